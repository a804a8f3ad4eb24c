/** The SDC commands on the whole design: units, derates, limits, constants and wire loads. */
import type { Derate, DesignObject } from '../../model/timing/timing-constraints.ts'
import { chosen, isAmong, removeWhere, type Arguments, type SdcSession } from './sdc-session.ts'
import { numberOf } from './tcl-expression.ts'

const prefixes: Record<string, number> = { '': 1, k: 1e3, m: 1e-3, u: 1e-6, n: 1e-9, p: 1e-12, f: 1e-15 }

export function addDesignCommands(session: SdcSession): void {
  for (const add of [addConstants, addDerates, addLimits, addConditions]) add(session)
}

function addConstants(session: SdcSession): void {
  const { constraints } = session
  const setCase = (list: string | undefined, value?: boolean, isTie = false): void => {
    const { cases } = constraints
    const named = session.named(list, ['port', 'pin'])
    if (value === undefined) return removeWhere(cases, (own) => !own.isTie && isAmong(own.at, named))
    for (const at of named)
      if (isTie) cases.splice(cases.findLastIndex((own) => own.isTie) + 1, 0, { at, value, isTie })
      else cases.push({ at, value })
  }
  session.define('set_case_analysis', '| level objects', ({ rest: [level, list] }) => {
    if (['0', '1', 'zero', 'one'].includes(level)) setCase(list, level === '1' || level === 'one')
    else session.leaveOut('sdc.unsupported', `set_case_analysis ${level} is not supported, and is left out`)
  })
  session.define('unset_case_analysis', '| objects', ({ rest }) => setCase(rest[0]))
  session.define('set_logic_zero', '| ports', ({ rest }) => setCase(rest[0], false, true))
  session.define('set_logic_one', '| ports', ({ rest }) => setCase(rest[0], true, true))
  const disabled = (given: Arguments): DesignObject[] =>
    session.named(given.rest[0], ['cell', 'pin', 'port', 'libcell', 'libpin'])
  session.define('set_disable_timing', 'from= to= | objects', (given) => {
    for (const at of disabled(given))
      constraints.disabled.push({ at, from: given.value('from'), to: given.value('to') })
  })
  session.define('unset_disable_timing', 'from= to= | objects', (given) => {
    const named = disabled(given)
    removeWhere(
      constraints.disabled,
      ({ at, from, to }) => isAmong(at, named) && from === given.value('from') && to === given.value('to'),
    )
  })
  const setUntouchable = (list: string | undefined, isSet: boolean): void => {
    const named = session.named(list, ['cell', 'net', 'libcell'])
    if (isSet) constraints.untouchable = constraints.untouchable.concat(named)
    else removeWhere(constraints.untouchable, (at) => isAmong(at, named))
  }
  session.define('set_dont_touch', '| objects level', ({ rest: [list, level = 'true'] }) =>
    setUntouchable(list, !/^(false|0)$/.test(level)),
  )
  session.define('unset_dont_touch', '| objects', ({ rest }) => setUntouchable(rest[0], false))
}

function addDerates(session: SdcSession): void {
  const { constraints, tcl } = session
  session.define(
    'set_timing_derate',
    'early late rise fall clock data net_delay cell_delay cell_check | factor objects',
    (given) => {
      const factor = numberOf(tcl, given.rest[0])
      if (factor < 0) tcl.fail('a derate cannot be negative')
      const stated = (['net_delay', 'cell_delay', 'cell_check'] as const).filter((flag) => given.has(flag))
      const kinds = stated.length
        ? stated.map((flag) => (({ net_delay: 'net', cell_delay: 'cell', cell_check: 'check' }) as const)[flag])
        : (['net', 'cell'] as const)
      const corners = chosen(given, 'late', 'early').flatMap((bound) =>
        chosen(given, 'rise', 'fall').map((edge) => 2 * bound + edge),
      )
      for (const at of session.isDesign(given.rest[1])
        ? [undefined]
        : session.named(given.rest[1], ['cell', 'net', 'libcell'])) {
        const delays: Derate['delay'][] = at?.kind === 'net' ? ['net'] : kinds.filter((kind) => !at || kind !== 'net')
        if (!delays.length)
          session.leaveOut('sdc.unsupported', `${at!.name} is no net, so -net_delay is left out there`)
        for (const delay of delays)
          for (const path of chosen(given, 'data', 'clock'))
            for (const corner of corners) constraints.derates.push({ at, delay, isClock: !!path, corner, factor })
      }
    },
  )
  for (const name of ['unset_timing_derate', 'reset_timing_derate'])
    session.define(name, '|', () => void (constraints.derates.length = 0))
}

function addLimits(session: SdcSession): void {
  const { constraints, tcl } = session
  for (const kind of ['transition', 'capacitance', 'fanout'] as const)
    session.define(
      `set_max_${kind}`,
      `${kind === 'transition' ? 'clock_path data_path rise fall' : ''} | limit objects`,
      (given) => {
        const [word, list] = given.rest
        const value =
          kind === 'fanout'
            ? numberOf(tcl, word)
            : kind === 'transition'
              ? session.time(word)
              : session.capacitance(word)
        if (session.isDesign(list)) return void (constraints.limits[kind] = value)
        const path =
          given.has('clock_path') === given.has('data_path') ? undefined : given.has('clock_path') ? 'clock' : 'data'
        const edge = given.has('rise') === given.has('fall') ? undefined : +given.has('fall')
        for (const at of session.named(list, ['clock', 'port', 'pin', 'cell']))
          constraints.localLimits.push({ kind, at, value, path, edge })
      },
    )
}

function addConditions(session: SdcSession): void {
  const { constraints, tcl, library } = session
  session.define(
    'set_operating_conditions',
    'analysis_type= library= min= max= min_library= max_library= | name',
    (given) => {
      if ((given.value('analysis_type') ?? 'on_chip_variation') !== 'on_chip_variation')
        session.warn(
          'sdc.analysis-type',
          'early and late times are always set against each other, as in on_chip_variation',
        )
      const [name, other] = new Set(
        [given.value('max'), given.value('min'), given.rest[0]].filter((own) => own !== undefined),
      )
      if (other) session.leaveOut('sdc.unsupported', `a corner has one set of conditions, so ${other} is left out`)
      if (name === undefined) return
      if (name === library.corner || library.conditions?.some((own) => own.name === name))
        constraints.operatingConditions = { name, place: tcl.place }
      else session.leaveOut('sdc.no-match', `the library has no operating conditions ${name}`)
    },
  )
  session.define('set_wire_load_model', 'name= library= | objects', (given) => {
    const name = given.value('name')
    if (!session.isDesign(given.rest[0]))
      session.leaveOut('sdc.unsupported', 'a wire load model holds for the whole design, so this one is left out')
    else if (library.wireLoads?.models.some((model) => model.name === name)) constraints.wireLoadModel = name
    else session.leaveOut('sdc.no-match', `the library has no wire load model ${name}`)
  })
  session.define('set_wire_load_mode', '| mode', ({ rest: [mode] }) => {
    // With one model for all modules, the modes are the same.
    if (mode !== 'top' && library.wireLoads?.byArea)
      session.leaveOut('sdc.unsupported', `the wire load mode is always top, not ${mode}`)
  })
  session.define('set_hierarchy_separator', '| sign', ({ rest: [sign] }) => {
    if (sign !== '/') session.leaveOut('sdc.unsupported', `the hierarchy separator is always /, not ${sign}`)
  })
  session.define('current_instance', '| path', ({ rest: [path = '.'] }) => {
    if (path !== '.' && path !== '')
      session.leaveOut('sdc.unsupported', `names always start at the top, not at ${path}`)
  })
  for (const command of ['set_units', 'set_cmd_units'])
    session.define(command, 'time= capacitance= resistance= voltage= current= power= distance= digits= |', (given) => {
      for (const [kind, symbol] of [
        ['time', 's'],
        ['capacitance', 'f'],
        ['resistance', 'ohm'],
      ] as const) {
        const written = given.value(kind)
        if (written === undefined) continue
        const [, count, prefix] = new RegExp(`^([\\d.]*)\\s*([kmunpf]?)${symbol}$`).exec(written.toLowerCase()) ?? []
        const size = kind === 'resistance' && written.includes('M') ? 1e6 : prefixes[prefix]
        session.units[kind] = +(count || 1) * size || tcl.fail(`"${written}" is not a unit of ${kind}`)
      }
    })
}
