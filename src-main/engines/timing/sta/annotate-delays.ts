/** Reads the delay of every wire and arc, and the limit of every check, out of a timer. */
import { lookUp } from '../../../model/cells/liberty.ts'
import { none } from '../../../model/design/database.ts'
import type {
  AnnotatedDelays,
  ArcDelay,
  CheckLimit,
  DelayRange,
  PinPath,
} from '../../../model/timing/annotated-delays.ts'
import { early, late } from '../../../model/timing/timing-constraints.ts'
import type { TimingState } from './timing-state.ts'

function rangeOf(valueAt: (bound: number) => number, earlier: number[] = []): DelayRange {
  const values = [valueAt(early), valueAt(late), ...earlier]
  return [Math.min(...values), Math.max(...values)]
}

export function annotateDelays(state: TimingState): AnnotatedDelays {
  const { design, circuit, delays } = state
  // An escaped name may hold the separator, so paths are taken from the modules and not from the flat names.
  const scopes = new Map<string, string[]>([['', []]])
  const paths = new Map(design.cellInstances().map((gate) => [gate, [design.instanceNames[gate]]]))
  for (const { module, prefix, instances: gates } of circuit.uses)
    module.instances.forEach(({ name }, at) => {
      const path = [...scopes.get(prefix)!, name]
      if (gates[at] === none) scopes.set(`${prefix}${name}/`, path)
      else if (paths.has(gates[at])) paths.set(gates[at], path)
    })
  const pinPath = (pin: number): PinPath => {
    const path = paths.get(design.pinInstance[pin])
    return path ? [...path, design.pinOf(pin).name] : [design.pinName(pin)]
  }
  const wireTo = (sink: number, edge: number): DelayRange =>
    rangeOf((bound) => (delays.toSink(sink, bound, edge), delays.delay))
  const wires = design.netNames.flatMap((_, net) =>
    design.driversOf(net).flatMap((driver) =>
      design
        .sinksOf(net)
        .filter((sink) => design.pinName(sink) !== design.pinName(driver))
        .reverse()
        .map((sink) => ({
          from: pinPath(driver),
          to: pinPath(sink),
          delays: [wireTo(sink, 0), wireTo(sink, 1)],
        })),
    ),
  )
  const gates = [...paths].map(([gate, path]) => ({
    path,
    cell: design.masters[gate].name,
    arcs: arcsOf(state, gate),
    checks: checksOf(state, gate),
  }))
  return {
    design: design.name,
    wires,
    gates: gates.filter(({ arcs, checks }) => arcs.length + checks.length),
  }
}

function slewAt(state: TimingState, pin: number, bound: number, edge: number, isClock = false): number {
  if (state.design.pinNet[pin] === none) return 0
  if (isClock) return state.clockSlew(pin, bound, edge)
  state.delays.toSink(pin, bound, edge)
  return state.delays.slew
}

/** Between two pins, an arc without a condition spans all those with one, and comes before them. */
function arcsOf(state: TimingState, gate: number): ArcDelay[] {
  const { design, delays } = state
  const first = design.firstPin[gate]
  const { pins } = design.masters[gate]
  const found = new Map<string, ArcDelay>()
  pins.forEach(({ name: to, arcs, asynchronousArcs = [] }, at) => {
    const net = design.pinNet[first + at]
    for (const { kind, from, fromEdge, toEdge, table, sdfCondition, threeState } of net === none
      ? []
      : [...arcs, ...asynchronousArcs])
      for (const condition of new Set([undefined, sdfCondition])) {
        const head = { from: pins[from].name, fromEdge: kind === 'launch' ? fromEdge : undefined, to, condition }
        const key = JSON.stringify(head)
        if (!found.has(key)) found.set(key, { ...head, delays: [] })
        const own = found.get(key)!.delays
        for (const change of threeState ? [toEdge, 2 + 2 * toEdge + +(threeState === 'enable')] : [toEdge])
          own[change] = rangeOf((bound) => {
            delays.arc(table, slewAt(state, first + from, bound, fromEdge, kind === 'launch'), net, bound, toEdge)
            return delays.delay
          }, own[change])
      }
  })
  return [...found.values()]
}

function checksOf(state: TimingState, gate: number): CheckLimit[] {
  const first = state.design.firstPin[gate]
  const { pins } = state.design.masters[gate]
  const found = new Map<string, CheckLimit>()
  const add = (head: Omit<CheckLimit, 'limit'>, valueAt: (bound: number) => number): void => {
    const key = JSON.stringify(head)
    found.set(key, { ...head, limit: rangeOf(valueAt, found.get(key)?.limit) })
  }
  pins.forEach(({ name: pin, checks, pulses }, at) => {
    for (const { kind, bound: own, edge, clockPin, clockEdge, table } of checks)
      add(
        {
          kind: kind === 'data' ? (own === late ? 'setup' : 'hold') : kind,
          pin,
          edge,
          clock: { pin: pins[clockPin].name, edge: clockEdge },
        },
        () =>
          lookUp(
            table,
            slewAt(state, first + clockPin, 1 - own, clockEdge, true),
            slewAt(state, first + at, own, edge),
          ),
      )
    for (const { edge, table } of pulses)
      add({ kind: edge === undefined ? 'period' : 'width', pin, edge: edge ?? 0 }, (bound) =>
        lookUp(
          table,
          slewAt(state, first + at, bound, edge ?? 0, true),
          slewAt(state, first + at, bound, 1 - (edge ?? 0), true),
        ),
      )
  })
  return [...found.values()]
}
