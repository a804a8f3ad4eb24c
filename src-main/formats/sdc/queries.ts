/** The `get_*` and `all_*` queries, and the commands on their results. */
import { matchesGlob } from '../text/glob.ts'
import type { NamedObject } from './design-objects.ts'
import type { ObjectKind, SdcSession } from './sdc-session.ts'
import { joinList, splitList } from './tcl.ts'

const everyKind: ObjectKind[] = ['port', 'pin', 'cell', 'net', 'clock']

export function addQueries(session: SdcSession): void {
  const { objects, constraints, library } = session
  for (const kind of everyKind)
    for (const name of [`get_${kind}s`, `get_${kind}`])
      session.define(name, 'hierarchical quiet filter= of_objects=', (given) => {
        const options = { anywhere: given.has('hierarchical'), quiet: given.has('quiet') }
        const found = given.has('of_objects')
          ? related(session, kind, session.resolve(given.value('of_objects'), everyKind))
          : session.resolve(given.rest.length ? given.rest.join(' ') : kind === 'pin' ? '*/*' : '*', [kind], options)
        const kept = given.has('filter') ? filtered(session, found, given.value('filter')!) : found
        if (found.length && !kept.length && !options.quiet) session.warn('sdc.no-match', `no ${kind} passes the filter`)
        return session.collection(kept)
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
    'cells data_pins clock_pins async_pins output_pins edge_triggered level_sensitive',
    (given) => {
      const unwanted = given.has('edge_triggered') ? 'latch' : given.has('level_sensitive') ? 'flip-flop' : undefined
      const isRegister = (object: NamedObject): boolean => ![undefined, unwanted].includes(objects.storageOf(object))
      const roles = given.flags.flatMap(([flag]) => /^-(.*)_pins$/.exec(flag)?.[1] ?? [])
      const found = roles.length
        ? objects.all('pin').filter(({ role, direction }) => roles.includes(role ?? direction!))
        : objects.all('cell')
      return session.collection(found.filter(isRegister))
    },
  )
  for (const name of ['get_lib_cells', 'get_lib_cell'])
    session.define(name, 'quiet', ({ rest }) =>
      joinList(
        splitList(rest.join(' ')).flatMap((pattern) => {
          const cells = library.cells.filter((cell) => matchesGlob(pattern.replace(/.*\//, ''), cell.name))
          if (!cells.length) session.warn('sdc.no-match', `no library cell matches ${pattern}`)
          return cells.map((cell) => cell.name)
        }),
      ),
    )
  for (const name of ['get_object_name', 'get_full_name', 'get_name'])
    session.define(name, '', ({ rest }) => {
      const names = session.resolve(rest[0], everyKind).map((object) => object.name)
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

/** Cells, pins, nets and ports are related through the pins and the ports. */
function related({ objects }: SdcSession, kind: ObjectKind, sources: NamedObject[]): NamedObject[] {
  if (kind === 'clock') return []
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

/** Comparisons of properties, joined by `&&` and `||`. */
function filtered(session: SdcSession, found: NamedObject[], expression: string): NamedObject[] {
  const properties: Record<string, (object: NamedObject) => string | undefined> = {
    name: ({ name, prefix, cell }) => name.slice(cell ? cell.length + 1 : prefix.length),
    lib_pin_name: (object) => properties.name(object),
    full_name: ({ name }) => name,
    ref_name: ({ reference }) => reference,
    direction: ({ direction }) => direction?.replace(/put$/, ''),
    is_sequential: (object) => String(!!session.objects.storageOf(object)),
  }
  const alternatives = expression.split('||').map((all) =>
    all.split('&&').map((term) => {
      const [, key = '', sign = '==', written = 'true'] =
        /^\s*@?(\w+)\s*(?:([=!][=~])\s*"?([^\s"()]*)"?\s*)?$/.exec(term) ?? []
      if (!Object.hasOwn(properties, key))
        return void session.warn('sdc.unsupported', `the filter "${term.trim()}" is not supported`)
      const value = key === 'direction' ? written.replace(/put$/, '') : written
      return (object: NamedObject): boolean => {
        const own = properties[key](object) ?? ''
        return (sign[1] === '~' ? matchesGlob(value, own) : value === own) === (sign[0] === '=')
      }
    }),
  )
  return found.filter((object) => alternatives.some((tests) => tests.every((test) => test?.(object))))
}
