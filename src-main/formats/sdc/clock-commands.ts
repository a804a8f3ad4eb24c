/** The SDC commands that make clocks and describe them. */
import { everyCorner, idealClock, type Clock, type DesignObject } from '../../model/timing-constraints.ts'
import { chosen, chosenCorners, type Arguments, type SdcSession } from './sdc-session.ts'
import { numberOf } from './tcl-expression.ts'
import { splitList } from './tcl.ts'

const isSame = (a: DesignObject, b: DesignObject): boolean => a.kind === b.kind && a.name === b.name

export function addClockCommands(session: SdcSession): void {
  const { constraints, tcl } = session
  const create = (given: Arguments, shape: Pick<Clock, 'period' | 'edges' | 'master'>): void => {
    const sources = given.rest.length ? session.named(given.rest.join(' '), ['port', 'pin', 'net']) : []
    const name = given.value('name') ?? sources[0]?.name
    if (name === undefined) return given.rest.length ? undefined : tcl.fail('a clock needs a name or a source')
    const [rises, falls] = shape.edges
    if (!(shape.period > 0 && falls > rises && falls - rises < shape.period))
      tcl.fail(`the clock ${name} needs a period above 0, and a fall within one period after its rise`)
    for (const other of given.has('add') ? [] : constraints.clocks)
      other.sources = other.sources.filter((source) => !sources.some((own) => isSame(own, source)))
    constraints.clocks = [
      ...constraints.clocks.filter((other) => other.name !== name),
      { ...idealClock(name, shape.period, sources), ...shape },
    ]
  }
  session.define('create_clock', 'name= period= waveform= add comment=', (given) => {
    const period = session.time(given.value('period') ?? tcl.fail('create_clock needs -period'))
    const times = given.has('waveform')
      ? splitList(given.value('waveform')!).map((word) => session.time(word))
      : [0, period / 2]
    if (times.length !== 2) tcl.fail('a waveform has one rise and one fall', 'sdc.unsupported')
    create(given, { period, edges: [times[0], times[1]] })
  })
  session.define(
    'create_generated_clock',
    'name= source= master_clock= divide_by= multiply_by= duty_cycle= edges= edge_shift= invert add combinational comment=',
    (given) => {
      const master = masterOf(session, given)
      create(given, { ...generatedShape(session, given, master), master: master.name })
    },
  )
  session.define('set_propagated_clock', '', ({ rest }) => {
    const named = session.named(rest.join(' '), ['clock', 'port', 'pin'])
    for (const clock of constraints.clocks)
      clock.propagated ||= [{ kind: 'clock' as const, name: clock.name }, ...clock.sources].some((own) =>
        named.some((other) => isSame(own, other)),
      )
  })
  session.define('set_clock_latency', 'source min max early late rise fall | time clocks', (given) => {
    const bounds = chosen(given, 'late', 'early')
    for (const clock of session.clocks(given.rest[1]))
      for (const corner of chosenCorners(given).filter((each) => bounds.includes(each >> 1)))
        (given.has('source') ? (clock.sourceLatency ??= everyCorner(0)) : clock.latency)[corner] = session.time(
          given.rest[0],
        )
  })
  session.define('set_clock_transition', 'min max rise fall | time clocks', (given) => {
    for (const clock of session.clocks(given.rest[1]))
      for (const corner of chosenCorners(given)) clock.transition[corner] = session.time(given.rest[0])
  })
  session.define('set_clock_uncertainty', 'setup hold from= to= | time clocks', (given) => {
    const value = session.time(given.rest[0])
    for (const bound of chosen(given, 'setup', 'hold'))
      if (!given.has('from') && !given.has('to'))
        for (const clock of session.clocks(given.rest[1])) clock.uncertainty[bound] = value
      else
        for (const { name: from } of session.clocks(given.value('from')))
          for (const { name: to } of session.clocks(given.value('to')))
            constraints.uncertainties.push({ from, to, bound, value })
  })
  session.define(
    'set_clock_groups',
    'name= group= asynchronous logically_exclusive physically_exclusive comment= |',
    (given) => {
      const groups = given.flags.filter(([flag]) => flag === '-group').map(([, list]) => session.named(list, ['clock']))
      if (groups.length === 1)
        groups.push(session.named('*', ['clock']).filter((clock) => !groups[0].some((own) => isSame(own, clock))))
      for (const from of groups)
        for (const to of groups)
          if (from !== to)
            constraints.exceptions.push({
              kind: 'false',
              value: 0,
              from: { objects: from },
              through: [],
              to: { objects: to },
            })
    },
  )
}

/** The clock that is named, or that starts at `-source` or on its net, or the only one that there is. */
function masterOf(session: SdcSession, given: Arguments): Clock {
  const { clocks } = session.constraints
  const at = session.resolve(given.value('source'), ['port', 'pin']).flatMap(({ name, net }) => [name, net])
  const isThere = ({ name, kind }: DesignObject): boolean =>
    at.includes(name) || (kind === 'pin' && session.matching(kind, name).some(({ net }) => net && at.includes(net)))
  const starting = given.has('master_clock')
    ? session.clocks(given.value('master_clock'))
    : clocks.filter(({ sources }) => sources.some(isThere))
  const candidates =
    starting.length || given.has('master_clock')
      ? starting
      : clocks.filter(({ sources, master }) => sources.length && !master)
  return candidates.length === 1
    ? candidates[0]
    : session.tcl.fail('the master of the generated clock is not clear: give -master_clock')
}

function generatedShape(session: SdcSession, given: Arguments, master: Clock): Pick<Clock, 'period' | 'edges'> {
  const number = (flag: string, usual: number): number =>
    given.has(flag) ? numberOf(session.tcl, given.value(flag)) : usual
  const [divisor, multiplier] = [number('divide_by', 1), number('multiply_by', 1)]
  const numbers = given.has('edges')
    ? splitList(given.value('edges')!).map((word) => numberOf(session.tcl, word))
    : undefined
  const shifts = splitList(given.value('edge_shift') ?? '').map((word) => session.time(word))
  const edgeTime = (edge: number, at: number): number =>
    master.edges[(edge - 1) & 1] + ((edge - 1) >> 1) * master.period + (shifts[at] ?? 0)
  // An even divider toggles on rising edges only. Otherwise the master's waveform is scaled.
  const scaled = [...master.edges, master.edges[0] + master.period].map((time) => (time * divisor) / multiplier)
  const times = numbers?.map(edgeTime) ?? (divisor % 2 ? scaled : [1, 1 + divisor, 1 + 2 * divisor].map(edgeTime))
  if (times.length !== 3) session.tcl.fail('-edges takes three edges', 'sdc.unsupported')
  const period = times[2] - times[0]
  if (given.has('duty_cycle')) times[1] = times[0] + (period * number('duty_cycle', 50)) / 100
  return { period, edges: given.has('invert') ? [times[1], times[2]] : [times[0], times[1]] }
}
