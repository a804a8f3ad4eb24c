/** The SDC commands that exempt paths, or give them other limits. */
import { early, late, type PathException, type PathPoints } from '../../model/timing-constraints.ts'
import { chosen, type Arguments, type SdcSession } from './sdc-session.ts'
import { numberOf } from './tcl-expression.ts'

export function addExceptions(session: SdcSession): void {
  const points = ['from', 'through', 'to']
    .flatMap((place) => [`${place}=`, `rise_${place}=`, `fall_${place}=`])
    .join(' ')
  const add = (given: Arguments, exception: Omit<PathException, 'through'>): void => {
    const path: PathException = { ...exception, through: [] }
    for (const [flag, list] of given.flags) {
      const [, edge, place] = /^-(?:(rise|fall)_)?(from|through|to)$/.exec(flag) ?? []
      if (!place) continue
      const objects = session.named(
        list,
        place === 'through' ? ['pin', 'port', 'net', 'cell'] : ['clock', 'port', 'pin', 'cell'],
      )
      // Without that list it would cover more paths, not fewer.
      if (!objects.length) return session.warn('sdc.no-match', `${flag} names nothing, so the exception is left out`)
      const own: PathPoints = { objects, edge: edge ? +(edge === 'fall') : undefined }
      if (place === 'through') path.through.push(own)
      else path[place as 'from' | 'to'] = own
    }
    if (path.from || path.to || path.through.length) session.constraints.exceptions.push(path)
    else session.tcl.fail('an exception needs -from, -through or -to')
  }
  session.define('set_false_path', `${points} setup hold comment= |`, (given) => {
    for (const bound of chosen(given, 'setup', 'hold')) add(given, { kind: 'false', bound, value: 0 })
  })
  session.define('set_multicycle_path', `${points} setup hold start end comment= | cycles`, (given) => {
    const value = numberOf(session.tcl, given.rest[0])
    for (const bound of given.has('hold') ? chosen(given, 'setup', 'hold') : [late])
      add(given, {
        kind: 'multicycle',
        bound,
        value,
        countsLaunches: bound === late ? given.has('start') : !given.has('end'),
      })
  })
  for (const [command, bound] of [
    ['set_max_delay', late],
    ['set_min_delay', early],
  ] as const)
    session.define(command, `${points} comment= | time`, (given) =>
      add(given, { kind: 'delay', bound, value: session.time(given.rest[0]) }),
    )
}
