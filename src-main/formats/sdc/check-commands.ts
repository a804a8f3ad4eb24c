/** The SDC commands that add checks or change them: clock gating, data to data, borrowing and pulse widths. */
import { early, late, type DataCheck, type DesignObject } from '../../model/timing/timing-constraints.ts'
import { chosen, edgeFlags, edgeLists, isAmong, removeWhere, type Arguments, type SdcSession } from './sdc-session.ts'

export function addCheckCommands(session: SdcSession): void {
  const { constraints, tcl } = session
  const targets = (list: string | undefined): (DesignObject | undefined)[] =>
    session.isDesign(list) ? [undefined] : session.named(list, ['clock', 'cell', 'pin', 'port'])
  session.define('set_clock_gating_check', 'setup= hold= rise fall high low | objects', (given) => {
    const level = given.has('high') === given.has('low') ? undefined : +given.has('high')
    const bounds = [late, early].filter((bound) => given.has(bound ? 'hold' : 'setup'))
    for (const at of targets(given.rest[0]))
      for (const bound of bounds.length ? bounds : [late, early])
        for (const edge of chosen(given, 'rise', 'fall')) {
          const value = session.time(given.value(bound ? 'hold' : 'setup') ?? '0')
          constraints.gatingChecks.push({ at, bound, edge, level, value, place: tcl.place })
        }
  })
  for (const name of ['disable_inferred_clock_gating', 'disable_clock_gating_check']) {
    session.define(`set_${name}`, '| objects', ({ rest }) => {
      for (const at of session.named(rest[0], ['cell', 'pin'])) constraints.ungated.push(at)
    })
    session.define(`unset_${name}`, '| objects', ({ rest }) => {
      const named = session.named(rest[0], ['cell', 'pin'])
      removeWhere(constraints.ungated, (at) => isAmong(at, named))
    })
  }

  const dataChecks = (given: Arguments): Omit<DataCheck, 'margin'>[] => {
    const [starts, ends] = ['from', 'to'].map((place) => {
      const lists = edgeLists(given, place)
      if (!lists.length) tcl.fail('a data check needs -from and -to')
      return lists.flatMap(({ list, edges }) =>
        session.named(list, ['pin', 'port']).flatMap((at) => edges.map((edge) => ({ at, edge }))),
      )
    })
    const clock = given.has('clock') ? session.clocks(given.value('clock')).at(0)?.name : undefined
    return chosen(given, 'setup', 'hold').flatMap((bound) =>
      starts.flatMap((start) =>
        ends.map((end) => ({ from: start.at, fromEdge: start.edge, to: end.at, toEdge: end.edge, bound, clock })),
      ),
    )
  }
  const replaceChecks = (given: Arguments, margin?: number): void => {
    const checks = dataChecks(given)
    const keys = new Set(checks.map((check) => JSON.stringify(check)))
    removeWhere(constraints.dataChecks, (check) => keys.has(JSON.stringify({ ...check, margin: undefined })))
    if (margin !== undefined) for (const check of checks) constraints.dataChecks.push({ ...check, margin })
  }
  const flags = `${edgeFlags('from', 'to')} setup hold clock=`
  session.define('set_data_check', `${flags} | margin`, (given) => replaceChecks(given, session.time(given.rest[0])))
  session.define('unset_data_check', `${flags} |`, (given) => replaceChecks(given))

  session.define('set_max_time_borrow', '| time objects', ({ rest: [time, list] }) => {
    for (const at of targets(list)) constraints.borrowLimits.push({ at, value: session.time(time) })
  })
  session.define('set_min_pulse_width', 'high low | time objects', (given) => {
    for (const at of targets(given.rest[1]))
      for (const edge of chosen(given, 'high', 'low'))
        constraints.pulseWidths.push({ at, edge, value: session.time(given.rest[0]) })
  })
}
