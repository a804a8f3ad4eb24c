/** The `get_*` and `all_*` queries, and the commands on their results. */
import { pinsOf } from '../../model/logic/logic-function.ts'
import type { NamedObject } from './design-objects.ts'
import { filtered, propertyOf } from './properties.ts'
import { edgeFlags, edgeLists, type Arguments, type ObjectKind, type SdcSession } from './sdc-session.ts'
import { regularExpression } from './tcl-strings.ts'
import { joinList } from './tcl.ts'

const everyKind: ObjectKind[] = ['port', 'pin', 'cell', 'net', 'clock', 'libcell', 'libpin']

export function addQueries(session: SdcSession): void {
  const { objects, constraints, library } = session
  for (const kind of everyKind)
    for (const ending of ['s', ''])
      session.define(
        `get_${kind.replace('lib', 'lib_')}${ending}`,
        'hierarchical quiet regexp nocase filter= of_objects=',
        (given) => {
          const search = { anywhere: given.has('hierarchical'), quiet: given.has('quiet') }
          const found = given.has('of_objects')
            ? related(session, kind, session.resolve(given.value('of_objects'), everyKind))
            : given.has('regexp') || given.has('nocase')
              ? matchingExpressions(session, kind, given)
              : session.resolve(
                  given.rest.length ? given.rest.join(' ') : kind.endsWith('pin') ? '*/*' : '*',
                  [kind],
                  search,
                )
          const kept = given.has('filter') ? filtered(session, found, given.value('filter')!) : found
          if (found.length && !kept.length && !search.quiet)
            session.leaveOut('sdc.no-match', `no ${kind} passes the filter`)
          return session.collection(kept)
        },
      )
  session.define('get_libs', 'quiet', () => library.name)
  for (const name of ['get_property', 'get_attribute'])
    session.define(name, 'object_type= quiet | objects property', (given) => {
      const kinds = everyKind.filter(
        (kind) => kind === (given.value('object_type') ?? kind).replace('instance', 'cell'),
      )
      const values = session
        .resolve(given.rest[0], kinds)
        .map((object) => propertyOf(session, object, given.rest[1] ?? ''))
      if (values.includes(undefined)) return session.tcl.unknown(`${name} ${given.rest[1]}`)
      return values.length === 1 ? values[0] : joinList(values as string[])
    })
  session.define('all_inputs', 'no_clocks', (given) => {
    const clocks = given.has('no_clocks')
      ? constraints.clocks.flatMap(({ sources }) => sources.map(({ name }) => name))
      : []
    return session.collection(
      objects.all('port').filter(({ direction, name }) => direction !== 'output' && !clocks.includes(name)),
    )
  })
  session.define('all_outputs', '', () =>
    session.collection(objects.all('port').filter(({ direction }) => direction !== 'input')),
  )
  session.define('all_clocks', '', () => session.collection(session.matching('clock', '*')))
  session.define(
    'all_registers',
    `${edgeFlags('clock')} cells data_pins clock_pins async_pins output_pins edge_triggered level_sensitive no_hierarchy |`,
    (given) => {
      const unwanted = given.has('edge_triggered') ? 'latch' : given.has('level_sensitive') ? 'flip-flop' : undefined
      const isRegister = (object: NamedObject): boolean =>
        ![undefined, unwanted].includes(objects.storageOf(object)) &&
        !(given.has('no_hierarchy') && object.prefix) &&
        edgeLists(given, 'clock').every(({ list, edges }) => isClockedBy(session, object, list, edges))
      const roles = given.flags.flatMap(([flag]) => /^-(.*)_pins$/.exec(flag)?.[1] ?? [])
      const found = roles.length
        ? objects.all('pin').filter(({ role, direction }) => roles.includes(role ?? direction!))
        : objects.all('cell')
      return session.collection(found.filter(isRegister))
    },
  )
  for (const name of ['get_object_name', 'get_full_name', 'get_name'])
    session.define(name, '', ({ rest }) => {
      const names = session
        .resolve(rest[0], everyKind)
        .map((object) => propertyOf(session, object, name === 'get_name' ? 'name' : 'full_name')!)
      return names.length === 1 ? names[0] : joinList(names)
    })
  session.define('sizeof_collection', '', ({ rest }) => session.resolve(rest[0], everyKind).length)
  session.define('add_to_collection', 'unique', ({ rest }) =>
    session.collection(session.resolve(rest.join(' '), everyKind)),
  )
  session.define('filter_collection', '', ({ rest }) =>
    session.collection(filtered(session, session.resolve(rest[0], everyKind), rest[1] ?? '')),
  )
  for (const name of ['remove_from_collection', 'delete_from_list'])
    session.define(name, '', ({ rest }) => {
      const unwanted = new Set(session.resolve(rest[1], everyKind).map((object) => object.name))
      return session.collection(session.resolve(rest[0], everyKind).filter((object) => !unwanted.has(object.name)))
    })
}

function matchingExpressions(session: SdcSession, kind: ObjectKind, given: Arguments): NamedObject[] {
  // A list would lose the backslashes.
  const patterns = given.rest.flatMap((word) => word.replace(/^\{(.*)\}$/s, '$1').match(/\S+/g) ?? [])
  return patterns.flatMap((pattern) => {
    const source = given.has('regexp')
      ? pattern
      : pattern.replace(/\W/g, (sign) => (sign === '*' ? '[^/]*' : sign === '?' ? '.' : `\\${sign}`))
    const expression = regularExpression(session.tcl, `^(?:${source})$`, given.has('nocase') ? 'i' : '')
    const found = session
      .all(kind)
      .filter(({ name, prefix }) =>
        given.has('hierarchical')
          ? expression.test(name.slice(prefix.length)) || expression.test(name)
          : expression.test(name) && (!prefix || pattern.includes('/')),
      )
    if (!found.length && !given.has('quiet')) session.leaveOut('sdc.no-match', `no ${kind} matches ${pattern}`)
    return found
  })
}

/** Whether one of these edges of these clocks triggers the register, or the one that the pin belongs to. */
function isClockedBy(
  session: SdcSession,
  { name, cell = name, reference }: NamedObject,
  list: string,
  edges: number[],
): boolean {
  const { objects, constraints } = session
  const trigger = objects.libraryCells.get(reference!)?.storage?.clock
  const wanted = session.clocks(list)
  return pinsOf(trigger).some((pin) =>
    [...objects.clocksAt({ kind: 'pin', name: `${cell}/${pin}` }, constraints.clocks)].some(
      ([clock, inversions]) =>
        wanted.includes(clock) && edges.some((edge) => inversions.has(edge ^ +(trigger!.op === 'not'))),
    ),
  )
}

/** Cells, pins, nets and ports are related through the pins and the ports. */
function related({ objects, constraints }: SdcSession, kind: ObjectKind, sources: NamedObject[]): NamedObject[] {
  if (kind === 'libcell' || kind === 'libpin')
    return sources.flatMap(({ reference }) =>
      objects.matching(kind, kind === 'libcell' ? `${reference}` : `${reference}/*`),
    )
  if (kind === 'clock')
    return sources.flatMap((source) =>
      [...objects.clocksAt(source, constraints.clocks).keys()].map(({ name }) => ({ kind, name, prefix: '' })),
    )
  if (sources.some((source) => source.kind === 'libcell'))
    return objects.all(kind).filter(({ reference }) => sources.some(({ name }) => name === reference))
  const names = new Set(sources.map((source) => `${source.kind === 'port' ? 'net' : source.kind} ${source.name}`))
  const pins = objects
    .all('pin')
    .filter(({ name, cell, net }) => names.has(`pin ${name}`) || names.has(`cell ${cell}`) || names.has(`net ${net}`))
  if (kind === 'pin') return pins
  const isOwnNet = kind !== 'cell' && sources.every((source) => source.kind === 'port' || source.kind === 'net')
  const wanted = new Set(
    isOwnNet ? sources.map(({ name }) => name) : pins.map((pin) => (kind === 'cell' ? pin.cell : pin.net)),
  )
  return objects.all(kind).filter(({ name }) => wanted.has(name))
}
