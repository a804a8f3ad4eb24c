/**
 * Skew directions with the least duplication (Cao, Sirisantana, Koh and Roy, 2005).
 *
 * A gate is skewed up when it precharges to 0 and evaluates by rising, and down when it precharges to 1. Its inputs
 * must precharge to the other level, with one exception: a NAND skewed down, or a NOR skewed up, is held by a single
 * such input, so those that settle before it may be skewed either way. The paper states this edge by edge, for each
 * reconvergent cycle; one variable for each gate and direction says the same for all cycles at once.
 */
import type { MilpSolver } from '../../solvers/milp.ts'
import { solveCover } from '../unate/two-sided-cover.ts'

/** Signals below `inputs` are the inputs; signal `inputs + i` is gate `i`. An inverter is a NAND of one. */
export interface StaticNetwork {
  inputs: number
  gates: { kind: 'nand' | 'nor'; fanins: number[] }[]
  outputs: number[]
}

export interface SkewedGate {
  kind: 'nand' | 'nor'
  fanins: number[]
  /** Its level after precharge. */
  rest: 0 | 1
  /** The gate of the static network that it is a version of. */
  original: number
}

export interface SkewedNetwork {
  inputs: number
  gates: SkewedGate[]
  outputs: number[]
  /** Whether no assignment with these orders of arrival duplicates fewer gates. */
  optimal: boolean
}

/** Whether one input at the other level is enough to precharge it. */
export const isHeldByOne = ({ kind, rest }: Pick<SkewedGate, 'kind' | 'rest'>): boolean =>
  (kind === 'nand') === (rest === 1)

/** `mustAlternate` says, by gate and pin, which edges may not be non-alternating. */
export function assignDirections(
  network: StaticNetwork,
  mustAlternate: boolean[][],
  nodes: number,
  solve: MilpSolver,
): SkewedNetwork {
  const { inputs, gates } = network
  const needs = gates.flatMap(({ kind, fanins }, gate) =>
    ([0, 1] as const).map((rest) =>
      fanins.flatMap((signal, pin) =>
        signal >= inputs && (mustAlternate[gate][pin] || !isHeldByOne({ kind, rest }))
          ? 2 * (signal - inputs) + 1 - rest
          : [],
      ),
    ),
  )
  const { built, cost, bound } = solveCover(
    { needs, weights: needs.map(() => 1), demanded: [...gates.keys()] },
    nodes,
    solve,
  )

  // A version that no other gate needs in particular may be left over.
  const used = new Uint8Array(built.length)
  const version = (signal: number, wanted: number): number => {
    const [best, other] = [wanted, 1 - wanted].map((rest) => 2 * (signal - inputs) + rest)
    return built[best] ? best : other
  }
  const outputs = network.outputs.map((signal) => (signal < inputs ? -1 : version(signal, 0)))
  for (const output of outputs) if (output >= 0) used[output] = 1
  for (let own = used.length - 1; own >= 0; own--)
    if (used[own])
      for (const signal of gates[own >> 1].fanins) if (signal >= inputs) used[version(signal, 1 - (own & 1))] = 1
  const kept = [...used.keys()].filter((own) => used[own])
  const signalOf = new Map(kept.map((own, at) => [own, inputs + at]))
  return {
    inputs,
    gates: kept.map((own) => {
      const { kind, fanins } = gates[own >> 1]
      const rest = (own & 1) as 0 | 1
      return {
        kind,
        rest,
        original: own >> 1,
        fanins: fanins.map((signal) => (signal < inputs ? signal : signalOf.get(version(signal, 1 - rest))!)),
      }
    }),
    outputs: network.outputs.map((signal, at) => signalOf.get(outputs[at]) ?? signal),
    optimal: cost === bound,
  }
}

/** The pins of a gate whose inputs precharge to its own level. */
export function nonAlternatingPins({ inputs, gates }: SkewedNetwork, gate: SkewedGate): number[] {
  return [...gate.fanins.keys()].filter(
    (pin) => gate.fanins[pin] >= inputs && gates[gate.fanins[pin] - inputs].rest === gate.rest,
  )
}

/**
 * The ordering condition: a non-alternating input must have settled when the last alternating one switches, or the
 * gate may glitch and recover on its slow edge. Returns the [gate, pin] pairs that break it.
 */
export function orderingViolations(network: SkewedNetwork, arrival: ArrayLike<number>): [number, number][] {
  return network.gates.flatMap((gate, at) => {
    const early = nonAlternatingPins(network, gate)
    const held = Math.max(...gate.fanins.filter((_, pin) => !early.includes(pin)).map((signal) => arrival[signal]))
    return early.filter((pin) => arrival[gate.fanins[pin]] >= held).map((pin): [number, number] => [at, pin])
  })
}
