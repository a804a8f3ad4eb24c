/** The SDC commands that make and delete clocks. */
import { idealClock, type Clock } from '../../model/timing/timing-constraints.ts'
import { isAmong, removeWhere, type Arguments, type SdcSession } from './sdc-session.ts'
import { numberOf } from './tcl-expression.ts'
import { splitList } from './tcl.ts'

export function addClockCommands(session: SdcSession): void {
  const { constraints, tcl } = session
  /** By generated clock: the command that made it. */
  const generators = new Map<Clock, Arguments>()
  const reshapeFollowers = (master: Clock): void => {
    for (const [clock, given] of generators)
      if (clock.master === master.name)
        tcl.nested(() => reshapeFollowers(Object.assign(clock, generatedShape(session, given, master))))
  }
  const remove = (clocks: Clock[]): void => {
    const names: (string | undefined)[] = clocks.map(({ name }) => name)
    removeWhere(constraints.clocks, ({ name }) => names.includes(name))
    for (const { inputDelays, outputDelays } of clocks.length ? constraints.ports.values() : [])
      for (const delays of [inputDelays, outputDelays]) removeWhere(delays, ({ clock }) => names.includes(clock))
    for (const { name, master } of constraints.clocks)
      if (names.includes(master))
        session.leaveOut('sdc.no-match', `the generated clock ${name} has lost its master ${master}`)
  }
  for (const name of [
    'delete_clock',
    'remove_clock',
    'delete_generated_clock',
    'remove_generated_clock',
    'unset_generated_clock',
  ])
    session.define(name, 'all | clocks', (given) =>
      remove(
        given.has('all')
          ? constraints.clocks.filter(({ master }) => master || !name.includes('generated'))
          : session.clocks(given.rest[0]),
      ),
    )
  const create = (given: Arguments, shape: Pick<Clock, 'period' | 'edges' | 'master' | 'derivation'>): void => {
    const sources = given.rest.length ? session.named(given.rest.join(' '), ['port', 'pin', 'net']) : []
    const name = given.value('name') ?? sources[0]?.name
    if (name === undefined) return given.rest.length ? undefined : tcl.fail('a clock needs a name or a source')
    const [rises, falls] = shape.edges
    if (!(shape.period > 0 && falls > rises && falls - rises < shape.period))
      tcl.fail(`the clock ${name} needs a period above 0, and a fall within one period after its rise`)
    const earlier = constraints.clocks.find((other) => other.name === name)
    const replaced = given.has('add')
      ? []
      : constraints.clocks.filter(
          (other) => other !== earlier && other.sources.some((source) => isAmong(source, sources)),
        )
    for (const other of replaced) removeWhere(other.sources, (source) => isAmong(source, sources))
    remove(replaced.filter((other) => !other.sources.length))
    // What was set on a clock outlives a new definition of it.
    const clock = earlier ?? idealClock(name, shape.period, sources)
    if (!earlier) constraints.clocks.push(clock)
    Object.assign(clock, { sources, master: undefined, derivation: undefined }, shape)
    if (!shape.master) generators.delete(clock)
    else generators.set(clock, given)
    reshapeFollowers(clock)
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
}

/** The clock that is named, or that reaches `-source`, or else the only one that there is. */
function masterOf(session: SdcSession, given: Arguments): Clock {
  const clocks = session.constraints.clocks.filter(({ name }) => name !== given.value('name'))
  const sources = session.resolve(given.value('source'), ['port', 'pin'])
  const reaching = given.has('master_clock')
    ? session.clocks(given.value('master_clock'))
    : [...new Set(sources.flatMap((source) => [...session.objects.clocksAt(source, clocks).keys()]))]
  const candidates =
    reaching.length || given.has('master_clock')
      ? reaching
      : clocks.filter(({ sources, master }) => sources.length && !master)
  return candidates.length === 1
    ? candidates[0]
    : session.tcl.fail('the master of the generated clock is not clear: give -master_clock')
}

function generatedShape(
  session: SdcSession,
  given: Arguments,
  master: Clock,
): Pick<Clock, 'period' | 'edges' | 'derivation'> {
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
  const first = +given.has('invert')
  const causes = numbers ?? (divisor === 1 && multiplier === 1 ? [1, 2, 3] : undefined)
  return {
    period,
    edges: [times[first], times[first + 1]],
    derivation: {
      isCombinational: given.has('combinational'),
      masterEdges: causes && [(causes[first] - 1) & 1, (causes[first + 1] - 1) & 1],
    },
  }
}
