/** The network with the fewest switches for a function (Possani et al., 2016), improved by exact search. */
import { InputError } from '../../../model/diagnostics.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'
import type { NewSatSolver } from '../../../solvers/sat.ts'
import { findNetwork } from './exact-network.ts'
import { factor } from './factored-form.ts'
import { identifyKernels } from './kernels.ts'
import { shareSwitches } from './sharing.ts'
import { cubeSize, type Cube, type TruthSpace } from './switch-function.ts'
import {
  blockSize,
  complementBlock,
  conduction,
  expand,
  inParallel,
  stackHeight,
  type Block,
  type Network,
} from './switch-network.ts'

export interface NetworkOptions {
  /** The most switches in series; Infinity for no bound. */
  maxStack: number
  /** `quick` leaves out the exact search. */
  effort: Effort
}

export interface SynthesizedNetwork {
  network: Network
  stack: number
  /** Switches in the best factored form found, which may break the stack bound. */
  factoredSize: number
  /** Whether no network within the bound has fewer switches. */
  optimal: boolean
}

const conflictBudget: Record<Effort, number> = { quick: 0, normal: 6000, high: 200_000 }
const maxCubes = 300
/** Larger networks are beyond the exact search. */
const maxExactSwitches = 14

function covers(space: TruthSpace, table: bigint, primes: Cube[]): Cube[][] {
  const cover = space.irredundantCover(table, primes)
  return primes.length > cover.length && primes.length <= 24 ? [cover, primes] : [cover]
}

/** The paper's method, and the same sharing applied to each factored form. */
function searchByGraphs(
  space: TruthSpace,
  table: bigint,
  primes: Cube[],
  maxStack: number,
): { network: Network; factoredSize: number } {
  const own = covers(
    space,
    table,
    primes.filter((cube) => cubeSize(cube) <= maxStack),
  )
  const [cover] = own
  if (cover.length > maxCubes)
    throw new InputError(
      'network.too-large',
      `the function needs ${cover.length} products, and the limit for one gate is ${maxCubes}`,
      { hint: 'Use synth for it' },
    )
  const opposite = covers(space, space.all ^ table, space.primes(space.all ^ table)).filter(
    (cubes) => cubes.length <= maxCubes,
  )
  const factored = (cubes: Cube[]): Block => factor(cubes, cubes.length <= 12 ? 4 : cubes.length <= 24 ? 2 : 1)
  const forms = [...own.map(factored), ...opposite.map((cubes) => complementBlock(factored(cubes)))]
  const lowEnough = (network: Network): boolean => maxStack === Infinity || stackHeight(network) <= maxStack
  const implementing =
    (needed: bigint) =>
    (network: Network): boolean => {
      const conducts = conduction(network, space)
      return !(conducts & ~table) && !(needed & ~conducts) && lowEnough(network)
    }

  const starts = forms.map((label) => expand([{ from: 0, to: 1, label }])).filter(lowEnough)
  if (cover.length <= 64) {
    let composed: Network = []
    for (const part of identifyKernels(cover, implementing(0n))) {
      const both = inParallel(composed, part)
      composed = shareSwitches(both, implementing(conduction(both, space)))
    }
    starts.push(composed)
  }
  const networks = starts.map((start) => (start.length > 200 ? start : shareSwitches(start, implementing(table))))
  return {
    network: networks.reduce((best, network) => (network.length < best.length ? network : best)),
    factoredSize: Math.min(...forms.map(blockSize)),
  }
}

/** The function must not be constant. */
export function synthesizeNetwork(
  space: TruthSpace,
  table: bigint,
  { maxStack, effort }: NetworkOptions,
  newSolver: NewSatSolver,
  context: RunContext,
): SynthesizedNetwork {
  const primes = space.primes(table)
  const leastStack = space.leastStack(table, primes)
  if (maxStack < leastStack)
    throw new InputError(
      'network.stack',
      `no network of this function has a stack of ${maxStack}: the least is ${leastStack}`,
      { hint: `Use --max-stack ${leastStack} or more` },
    )
  const found = searchByGraphs(space, table, primes, maxStack)
  let { network } = found
  let bound = space.neededLiterals(table).length
  const search = (switches: number, nodes: number): Network | 'none' | 'unknown' =>
    findNetwork({ space, table, maxStack, switches, nodes }, conflictBudget[effort], newSolver, context)

  // A bridge has few nodes for its switches, and the search is far quicker with few, so those come first.
  const searchBySize = (switches: number): Network | 'none' | 'unknown' => {
    for (let nodes = Math.min(leastStack, switches) + 1; ; nodes++) {
      const result = search(switches, nodes)
      if (result !== 'none' || nodes > switches) return result
    }
  }
  if (effort !== 'quick' && bound <= maxExactSwitches && bound < network.length - 1) {
    const result = searchBySize(bound)
    if (result === 'none') bound++
    else if (result !== 'unknown') network = result
  }
  while (effort !== 'quick' && bound < network.length && network.length <= maxExactSwitches + 1) {
    const result = searchBySize(network.length - 1)
    if (result === 'unknown') break
    if (result === 'none') bound = network.length
    else network = result
  }
  if (conduction(network, space) !== table) throw new Error('the switch network does not have its function')
  return { network, stack: stackHeight(network), factoredSize: found.factoredSize, optimal: network.length === bound }
}
