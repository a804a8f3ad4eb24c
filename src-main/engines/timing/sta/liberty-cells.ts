/** Turns the cells of a Liberty library into the timer's, each when it is first asked for. */
import { edges, type Library, type LibraryCell, type LibraryPin, type TimingArc } from '../../../model/cells/liberty.ts'
import { leftOut } from '../../../model/diagnostics.ts'
import { pinsOf, type LogicFunction } from '../../../model/logic/logic-function.ts'
import { early, fall, late, rise, type Corners } from '../../../model/timing/timing-constraints.ts'
import { canBe, sensitivity } from './sensitivity.ts'
import {
  ArcTable,
  timedPin,
  type Arc,
  type CellSource,
  type Check,
  type Gating,
  type TimedCell,
  type TimedPin,
} from './timed-cell.ts'

export function libertyCells(library: Library): CellSource {
  const sources = new Map(library.cells.map((cell) => [cell.name, cell]))
  const made = new Map<string, TimedCell>()
  return (name) => {
    if (!made.has(name) && sources.has(name)) made.set(name, timedCell(sources.get(name)!, library))
    return made.get(name)
  }
}

function timedCell(cell: LibraryCell, library: Library): TimedCell {
  const facing = (direction: string): LibraryPin[] =>
    cell.pins
      .filter((pin) => pin.direction === direction || pin.direction === 'inout')
      .sort((a, b) => (a.name < b.name ? -1 : 1))
  const inputs = facing('input')
  const sources = [...inputs, ...facing('output')]
  const indexOf = (name: string): number => sources.findIndex((pin) => pin.name === name)
  const unused = new Set<string>()
  const pins = sources.map((source, at): TimedPin => {
    const drives = at >= inputs.length
    const pin = timedPin(
      source.name,
      drives,
      drives && source.direction === 'inout' ? undefined : capacitanceOf(source),
    )
    pin.maxTransition = source.maxTransition ?? library.maxTransition ?? Infinity
    pin.maxCapacitance = source.maxCapacitance ?? Infinity
    if (drives && pinsOf(source.function).every((name) => indexOf(name) >= 0)) pin.logic = source.function
    pin.floatsWhen = source.threeState
    for (const timing of source.timing) {
      const related = indexOf(timing.relatedPin)
      const isCheck = !!(timing.constraint.rise ?? timing.constraint.fall)
      if (related < 0 || (drives && isCheck && source.direction !== 'inout')) {
        if (!/preset|clear|tree_path/.test(timing.type))
          unused.add(`the timing of ${source.name} against ${timing.relatedPin}`)
      } else if (drives && /^(preset|clear)$/.test(timing.type))
        (pin.asynchronousArcs ??= []).push(...arcsOf({ ...timing, type: 'combinational' }, related, pin))
      else if (drives) pin.arcs.push(...arcsOf(timing, related, pin))
      else addChecks(timing, related, pin)
    }
    return pin
  })
  const latched = cell.storage?.kind === 'latch' ? pinsOf(cell.storage.data).map(indexOf) : []
  for (const pin of pins) {
    if (pin.arcs.some(({ kind }) => kind === 'launch'))
      for (const arc of pin.arcs)
        if (arc.kind === 'logic' && latched.includes(arc.from)) {
          arc.kind = 'transparent'
          pins[arc.from].borrows = true
        }
    pin.after = [...new Set(pin.arcs.filter(({ kind }) => kind !== 'transparent').map(({ from }) => from))]
  }
  const arcs = pins.flatMap((pin) => pin.arcs)
  for (const { kind, from } of arcs)
    if (kind === 'launch')
      pins[from].onlyClocks = !pins[from].checks.length && arcs.every((arc) => arc.from !== from || arc.kind === kind)
  const hasState = !!(cell.storage || cell.hasOtherState || cell.clockGate)
  const isSequential = hasState || pins.some(({ checks }) => checks.length)
  return {
    name: cell.name,
    role: 'gate',
    area: cell.area,
    pins,
    inputCount: inputs.length,
    isSequential,
    gatings:
      isSequential || cell.precharge ? [] : pins.flatMap(({ logic }, output) => gatingsOf(logic, output, indexOf)),
    omissions: [
      ...(library.omissions ?? []),
      ...(cell.omissions ?? []),
      ...[...unused].map((what) => leftOut('liberty.unsupported', `${what} is not used`, { cell: cell.name })),
    ],
    otherPins: [...cell.powerPins, ...cell.pins.filter(({ direction }) => direction === 'internal')].map(
      ({ name }) => name,
    ),
    macro: undefined,
  }
}

function capacitanceOf({ capacitance = { rise: 0, fall: 0 }, capacitanceRange: range }: LibraryPin): Corners {
  const { rise, fall } = capacitance
  return range ? [range.rise[1], range.fall[1], range.rise[0], range.fall[0]] : [rise, fall, rise, fall]
}

/** By what the function does, however it is written: one level of the clock pin fixes the output, and the other does not. */
function gatingsOf(logic: LogicFunction | undefined, output: number, indexOf: (name: string) => number): Gating[] {
  const names = pinsOf(logic)
  if (names.length < 2) return []
  return names.flatMap((clock) => {
    const rest = [false, true].findIndex((level) =>
      [false, true].some((value) => !canBe(logic!, value, new Map([[clock, level]]))),
    )
    const enables = rest < 0 ? [] : names.filter((name) => name !== clock)
    return enables.map((enable) => ({ enable: indexOf(enable), clock: indexOf(clock), output, level: 1 - rest }))
  })
}

/** Paths do not run through `clear` and `preset`: recovery and removal checks end them. */
function arcsOf(
  { type, sense, when, delay, transition, relatedPin, sdfCondition }: TimingArc,
  from: number,
  to: TimedPin,
): Arc[] {
  const isLaunch = type === 'rising_edge' || type === 'falling_edge'
  if (!isLaunch && !type.startsWith('combinational') && !type.startsWith('three_state')) return []
  const implied =
    !sense && to.logic && type.startsWith('comb') ? sensitivity(to.logic, relatedPin, new Map()) : undefined
  const follows = sense ? sense !== 'negative_unate' : !implied || implied.follows || !implied.opposes
  const opposes = sense ? sense !== 'positive_unate' : !implied || implied.opposes || !implied.follows
  const threeState = /^three_state_(enable|disable)/.exec(type)?.[1] as Arc['threeState']
  return edges.flatMap((edge, toEdge) => {
    if (!delay[edge] || type.endsWith(`_${edges[1 - toEdge]}`)) return []
    const table = new ArcTable(delay[edge], transition[edge])
    // The sense of a three-state arc names the edge of the enable, whichever way the output then goes.
    const same = threeState ? rise : toEdge
    const fromEdges = isLaunch
      ? [type === 'rising_edge' ? rise : fall]
      : [...(follows ? [same] : []), ...(opposes ? [1 - same] : [])]
    return fromEdges.map((fromEdge): Arc => ({
      kind: isLaunch ? 'launch' : 'logic',
      from,
      fromEdge,
      toEdge,
      table,
      when,
      sdfCondition,
      threeState,
    }))
  })
}

function addChecks({ type, when, constraint }: TimingArc, clockPin: number, pin: TimedPin): void {
  const [, kind, clockEdge] = /^(?:non_seq_)?(setup|hold|recovery|removal)_(rising|falling)$/.exec(type) ?? []
  edges.forEach((name, edge) => {
    const table = constraint[name]
    if (!table) return
    if (type === 'min_pulse_width') pin.pulses.push({ edge, table })
    else if (type === 'minimum_period') pin.pulses.push({ table })
    else if (kind)
      pin.checks.push({
        kind: type.startsWith('non_seq') ? 'data' : (kind as Check['kind']),
        bound: kind === 'setup' || kind === 'recovery' ? late : early,
        edge,
        clockPin,
        clockEdge: clockEdge === 'rising' ? rise : fall,
        table,
        when,
      })
  })
}
