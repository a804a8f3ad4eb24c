/**
 * Skew directions with the least duplication (Cao, Sirisantana, Koh and Roy, 2005).
 *
 * A gate is skewed up when it precharges to 0 and evaluates by rising, and down when it precharges to 1. Its inputs
 * must precharge to the other level, with one exception: a NAND skewed down, or a NOR skewed up, is held by a single
 * such input, so those that settle before it may be skewed either way. The paper states this edge by edge, for each
 * reconvergent cycle; one variable for each gate and direction says the same for all cycles at once.
 *
 * Beyond the paper, any gate can be held by a clock that is delayed until its inputs have settled.
 */
import type { Random } from '../../../model/random.ts'
import type { MilpSolver } from '../../../solvers/milp.ts'
import { closure, solveCover } from '../unate/two-sided-cover.ts'
import { annealVersions } from './anneal-versions.ts'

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
  /** It has a clock that waits for its non-alternating inputs. */
  late: boolean
}

export interface SkewedNetwork {
  inputs: number
  gates: SkewedGate[]
  outputs: number[]
}

/** Whether one input at the other level is enough to precharge it. */
export const isHeldByOne = ({ kind, rest }: Pick<SkewedGate, 'kind' | 'rest'>): boolean =>
  (kind === 'nand') === (rest === 1)

export interface DirectionSearch {
  /** By gate and pin, the edges that may not be non-alternating. */
  mustAlternate: boolean[][]
  /** By gate, what a late clock costs, in gates. Without them none is used. */
  latePrices?: number[]
  sweeps: number
  /** The most gates for which HiGHS improves on annealing. */
  exactUpTo: number
}

/** Branch-and-bound nodes times gates. */
const milpWork = 20_000
/** While annealing, for a version that lacks what it needs. */
const unmetPrice = 3.5
/** The gates of a short delay chain. */
const chainPrice = 6

export function assignDirections(
  network: StaticNetwork,
  { mustAlternate, latePrices, sweeps, exactUpTo }: DirectionSearch,
  solve: MilpSolver,
  random: Random,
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
  const problem = { needs, weights: needs.map(() => 1), demanded: [...gates.keys()] }
  let built = annealVersions(
    needs,
    needs.map((_, own) => latePrices?.[own >> 1] ?? unmetPrice),
    sweeps,
    random,
  )
  const start = [...built.keys()].filter((own) => built[own])
  if (!latePrices || gates.length <= exactUpTo) {
    const exact =
      gates.length <= exactUpTo
        ? solveCover(problem, Math.ceil(milpWork / (gates.length + 1)), solve, start)
        : closure(problem, start)
    const annealed = start.reduce(
      (sum, own) => sum + 1 + (needs[own].every((needed) => built[needed]) ? 0 : (latePrices?.[own >> 1] ?? Infinity)),
      0,
    )
    if (exact.cost <= annealed + (latePrices ? chainPrice : 0)) built = exact.built
  }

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
        late: needs[own].some((needed) => !built[needed]),
        fanins: fanins.map((signal) => (signal < inputs ? signal : signalOf.get(version(signal, 1 - rest))!)),
      }
    }),
    outputs: network.outputs.map((signal, at) => signalOf.get(outputs[at]) ?? signal),
  }
}

/** The pins of a gate whose inputs precharge to its own level. */
export function nonAlternatingPins({ inputs, gates }: SkewedNetwork, gate: SkewedGate): number[] {
  return [...gate.fanins.keys()].filter(
    (pin) => gate.fanins[pin] >= inputs && gates[gate.fanins[pin] - inputs].rest === gate.rest,
  )
}
