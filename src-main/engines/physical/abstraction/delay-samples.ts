/** The delays of all arcs of a timed design, for several slews at its inputs and loads at its outputs. */
import { none } from '../../../model/design/database.ts'
import { everyCorner } from '../../../model/timing/timing-constraints.ts'
import { untimedCell, type Arc } from '../../timing/sta/timed-cell.ts'
import type { Timer } from '../../timing/sta/timer.ts'

/** The slew of every input, and the load on each output port's pin. Without `loadOf`, loads are as constrained. */
export interface Sample {
  slew: number
  loadOf?: (pin: number) => number
}

/** An arc with the wire before it. Values are at `2 * sample + bound`. */
export interface Step {
  pin: number
  from: number
  to: number
  arc: Arc
  delays: Float32Array
}

/** From a net's driver to a sink, by edge and then as a step's. */
export interface SinkValues {
  delays: Float32Array[]
  slews: Float32Array[]
}

/** Steps come in the order of the signals. The timer is left as it was. */
export function sampleDelays(
  timer: Timer,
  samples: Sample[],
  sinks: Iterable<number>,
): { steps: Step[]; sinks: Map<number, SinkValues>; inputLoads: Map<number, number[]> } {
  const { design, circuit, arcs, levels, wires, delays } = timer.state
  const values = (): Float32Array => new Float32Array(2 * samples.length)
  const steps: Step[] = []
  for (const to of levels.order)
    for (const driver of arcs.isConstant(to) ? [] : design.driversOf(to))
      for (const arc of arcs.into(driver)) {
        const pin = design.firstPin[design.pinInstance[driver]] + arc.from
        if (design.pinNet[pin] !== none && !levels.cut.has(pin))
          steps.push({ pin, from: design.pinNet[pin], to, arc, delays: values() })
      }
  const atSinks = new Map([...sinks].map((pin) => [pin, { delays: [values(), values()], slews: [values(), values()] }]))
  const connected = (ports: Map<string, number>): number[] =>
    [...ports.values()].filter((pin) => design.pinNet[pin] !== none)
  const [inputs, outputs] = [connected(circuit.inputs), connected(circuit.outputs)]
  const masters = outputs.map((pin) => design.masterOf(pin))
  const setLoads = (loadOf: Sample['loadOf']): void =>
    outputs.forEach((pin, at) => {
      design.setMaster(
        design.pinInstance[pin],
        loadOf ? untimedCell(masters[at], everyCorner(loadOf(pin))) : masters[at],
      )
      wires.update(design.pinNet[pin])
    })
  const { corners } = wires
  wires.corners = 4
  for (let net = 0; net < design.netCount; net++) wires.update(net)
  setLoads(() => 0)
  const inputLoads = new Map(
    inputs.map((pin) => [pin, [...wires.loads.subarray(4 * design.pinNet[pin], 4 * design.pinNet[pin] + 4)]]),
  )
  // An output that is let go makes no edge. Its slew of next to nothing would derail the delay calculator outside.
  const releases = new Set(
    steps.filter(
      ({ arc, to }) =>
        arc.threeState === 'disable' && design.sinksOf(to).every((sink) => design.masterOf(sink).role === 'output'),
    ),
  )
  const isKnown = new Uint8Array(4 * design.netCount)
  samples.forEach(({ slew, loadOf }, sample) => {
    setLoads(loadOf)
    const { slews, isStiff } = delays
    for (const array of [slews, isStiff, isKnown]) array.fill(0)
    for (const net of inputs.map((pin) => design.pinNet[pin])) {
      slews.fill(slew, 4 * net, 4 * net + 4)
      isKnown.fill(1, 4 * net, 4 * net + 4)
      isStiff[net] = +(design.driversOf(net).length === 1)
    }
    for (const step of steps)
      for (let bound = 0; bound < 2; bound++) {
        const { fromEdge, toEdge, table } = step.arc
        delays.wire(step.pin, step.from, bound, fromEdge, design.pinOf(step.pin).capacitance[2 * bound + fromEdge])
        const wire = delays.delay
        delays.arc(table, delays.slew, step.to, bound, toEdge)
        step.delays[2 * sample + bound] = wire + delays.delay
        if (releases.has(step)) continue
        const at = 4 * step.to + 2 * bound + toEdge
        slews[at] = isKnown[at] ? (bound ? Math.min : Math.max)(slews[at], delays.slew) : delays.slew
        isKnown[at] = 1
      }
    for (const [pin, own] of atSinks)
      for (let corner = 0; corner < 4 && design.pinNet[pin] !== none; corner++) {
        delays.toSink(pin, corner >> 1, corner & 1)
        own.delays[corner & 1][2 * sample + (corner >> 1)] = delays.delay
        own.slews[corner & 1][2 * sample + (corner >> 1)] = delays.slew
      }
  })
  setLoads(undefined)
  wires.corners = corners
  timer.updateAll()
  return { steps, sinks: atSinks, inputLoads }
}

/** By `2 * net + edge`: the latest and earliest times, as a step's delays. */
export type Times = Map<number, Float32Array>

/** From one edge of an input: through logic alone, and through a register that it clocks. `isClocked` nets are left to their clocks. */
export function spread(
  steps: Step[],
  net: number,
  edge: number,
  isClocked: (net: number) => boolean,
): { direct: Times; launched: Times } {
  const [direct, launched]: Times[] = [
    new Map([[2 * net + edge, new Float32Array(steps[0]?.delays.length ?? 0)]]),
    new Map(),
  ]
  const pass = (times: Float32Array | undefined, { to, arc, delays }: Step, into: Times): void => {
    if (!times) return
    const known = into.get(2 * to + arc.toEdge)
    if (!known)
      into.set(
        2 * to + arc.toEdge,
        times.map((time, at) => time + delays[at]),
      )
    else
      for (let at = 0; at < known.length; at += 2) {
        known[at] = Math.max(known[at], times[at] + delays[at])
        known[at + 1] = Math.min(known[at + 1], times[at + 1] + delays[at + 1])
      }
  }
  for (const step of steps) {
    const key = 2 * step.from + step.arc.fromEdge
    if (step.arc.kind === 'logic') {
      pass(direct.get(key), step, direct)
      if (launched.size) pass(launched.get(key), step, launched)
    } else if (step.arc.kind === 'launch' && !isClocked(step.from))
      pass(direct.get(key) ?? (direct.has(key ^ 1) ? undefined : launched.get(key)), step, launched)
  }
  return { direct, launched }
}
