/** The SDC commands that exempt paths, or give them other limits. */
import { early, late, type PathException, type PathPoints } from '../../model/timing/timing-constraints.ts'
import { chosen, edgeFlags, isAmong, removeWhere, type Arguments, type SdcSession } from './sdc-session.ts'
import { numberOf } from './tcl-expression.ts'

type Path = Pick<PathException, 'from' | 'through' | 'to' | 'endEdge'>

/** Nothing if one of its lists is empty: without that list it would cover more paths, not fewer. */
function pathOf(session: SdcSession, given: Arguments, addsChecks = false): Path | undefined {
  const path: Path = { through: [], endEdge: given.has('rise') === given.has('fall') ? undefined : +given.has('fall') }
  for (const [flag, list] of given.flags) {
    const [, edge, place] = /^-(?:(rise|fall)_)?(from|through|to)$/.exec(flag) ?? []
    if (!place) continue
    const objects = session.named(
      list,
      place === 'through' ? ['pin', 'port', 'net', 'cell'] : ['clock', 'port', 'pin', 'cell'],
    )
    if (!objects.length)
      return void session[addsChecks ? 'leaveOut' : 'warn'](
        'sdc.no-match',
        `${flag} names nothing, so the exception is left out`,
      )
    const own: PathPoints = { objects, edge: edge ? +(edge === 'fall') : undefined }
    if (place === 'through') path.through.push(own)
    else if (path[place as 'from' | 'to'])
      return void session.leaveOut('sdc.unsupported', `-${place} is given twice, so the exception is left out`)
    else path[place as 'from' | 'to'] = own
  }
  return path.from || path.to || path.through.length
    ? path
    : session.tcl.fail('an exception needs -from, -through or -to')
}

/** An exception on several starts or ends keeps those that the path does not name. */
function reset(exceptions: PathException[], path: Path, bounds: number[]): void {
  const shares = (own: PathPoints | undefined, named: PathPoints | undefined): boolean =>
    !named || (!!own && own.edge === named.edge && own.objects.some((object) => isAmong(object, named.objects)))
  const isHit = (own: PathException): boolean =>
    own.group === undefined &&
    bounds.includes(own.bound!) &&
    shares(own.from, path.from) &&
    shares(own.to, path.to) &&
    (!path.through.length ||
      (own.through.length === path.through.length &&
        own.through.every((points, at) => shares(points, path.through[at])))) &&
    (path.endEdge ?? own.endEdge) === own.endEdge
  const part = (own: PathPoints | undefined, named: PathPoints | undefined, isNamed: boolean): PathPoints | undefined =>
    own && { ...own, objects: own.objects.filter((object) => (!named || isAmong(object, named.objects)) === isNamed) }
  const rests = exceptions.filter(isHit).flatMap((own) => {
    const [from, to] = [part(own.from, path.from, false), part(own.to, path.to, false)]
    return [
      ...(from?.objects.length ? [{ ...own, from }] : []),
      ...(to?.objects.length ? [{ ...own, from: part(own.from, path.from, true), to }] : []),
    ]
  })
  removeWhere(exceptions, isHit)
  exceptions.push(...rests)
}

export function addExceptions(session: SdcSession): void {
  const { constraints, tcl } = session
  const flags = `${edgeFlags('from', 'through', 'to')} rise fall`
  const add = (
    given: Arguments,
    bounds: number[],
    exceptionFor: (bound: number) => Omit<PathException, 'through'>,
  ): void => {
    const path = pathOf(session, given, exceptionFor(bounds[0]).kind === 'delay')
    if (!path) return
    if (given.has('reset_path')) reset(constraints.exceptions, path, bounds)
    for (const bound of bounds)
      constraints.exceptions.push({ ...exceptionFor(bound), ...path, bound, place: tcl.place })
  }
  session.define('set_false_path', `${flags} setup hold reset_path comment= |`, (given) =>
    add(given, chosen(given, 'setup', 'hold'), () => ({ kind: 'false', value: 0 })),
  )
  session.define('set_multicycle_path', `${flags} setup hold start end reset_path comment= | cycles`, (given) =>
    add(given, given.has('hold') ? chosen(given, 'setup', 'hold') : [late], (bound) => ({
      kind: 'multicycle',
      value: numberOf(tcl, given.rest[0]),
      countsLaunches: bound === late ? given.has('start') : !given.has('end'),
    })),
  )
  for (const [command, bound] of [
    ['set_max_delay', late],
    ['set_min_delay', early],
  ] as const)
    session.define(command, `${flags} ignore_clock_latency reset_path comment= | time`, (given) =>
      add(given, [bound], () => ({
        kind: 'delay',
        value: session.time(given.rest[0]),
        ignoresLatency: given.has('ignore_clock_latency'),
      })),
    )
  for (const command of ['unset_path_exceptions', 'reset_path'])
    session.define(command, `${flags} setup hold |`, (given) => {
      const path = pathOf(session, given, true)
      if (path) reset(constraints.exceptions, path, chosen(given, 'setup', 'hold'))
    })
}
