/** The SDC commands on the whole design: units, derates, limits, constants and wire loads. */
import { chosen, type SdcSession } from './sdc-session.ts'
import { numberOf } from './tcl-expression.ts'

const prefixes: Record<string, number> = { '': 1, m: 1e-3, u: 1e-6, n: 1e-9, p: 1e-12, f: 1e-15 }

export function addDesignCommands(session: SdcSession): void {
  const { constraints, tcl, library } = session
  session.define('set_case_analysis', '| level objects', ({ rest: [level, list] }) => {
    if (!['0', '1', 'zero', 'one'].includes(level))
      return session.warn('sdc.unsupported', `set_case_analysis ${level} is not supported, and is left out`)
    for (const at of session.named(list, ['port', 'pin']))
      constraints.cases.push({ at, value: level === '1' || level === 'one' })
  })
  session.define('set_disable_timing', 'from= to= | objects', (given) => {
    for (const at of session.named(given.rest[0], ['cell', 'pin', 'port']))
      constraints.disabled.push({ at, from: given.value('from'), to: given.value('to') })
  })
  session.define('set_dont_touch', '| objects level', ({ rest: [list, level = 'true'] }) => {
    if (!/^(false|0)$/.test(level))
      constraints.untouchable = constraints.untouchable.concat(session.named(list, ['cell', 'net']))
  })
  session.define('set_timing_derate', 'early late', (given) => {
    if (given.rest.length > 1)
      return session.warn('sdc.unsupported', 'a derate holds for the whole design, so this one is left out')
    for (const bound of chosen(given, 'late', 'early')) constraints.derates[bound] = numberOf(tcl, given.rest[0])
  })
  for (const kind of ['transition', 'capacitance', 'fanout'] as const)
    session.define(`set_max_${kind}`, '', ({ rest: [word, target] }) => {
      if (target !== undefined && target !== tcl.run('current_design'))
        return session.warn(
          'sdc.unsupported',
          `set_max_${kind} holds for [current_design] only, so this one is left out`,
        )
      constraints.limits[kind] =
        kind === 'fanout' ? numberOf(tcl, word) : kind === 'transition' ? session.time(word) : session.capacitance(word)
    })
  session.define('set_wire_load_model', 'name= library=', (given) => {
    const name = given.value('name')
    if (library.wireLoads?.models.some((model) => model.name === name)) constraints.wireLoadModel = name
    else session.warn('sdc.no-match', `the library has no wire load model ${name}`)
  })
  session.define('set_wire_load_mode', '', ({ rest: [mode] }) => {
    if (mode !== 'top') session.warn('sdc.unsupported', `the wire load mode is always top, not ${mode}`)
  })
  session.define('set_units', 'time= capacitance= resistance= voltage= current= power=', (given) => {
    for (const [kind, symbol] of [
      ['time', 's'],
      ['capacitance', 'f'],
    ] as const) {
      const written = given.value(kind)
      if (written === undefined) continue
      const [, count, prefix] = new RegExp(`^([\\d.]*)\\s*([munpf]?)${symbol}$`).exec(written.toLowerCase()) ?? []
      session.units[kind] = +(count || 1) * prefixes[prefix] || tcl.fail(`"${written}" is not a unit of ${kind}`)
    }
  })
}
