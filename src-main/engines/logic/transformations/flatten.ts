/** Flattening: covers the graph with six-input cuts, and writes each as two levels, balanced by when its inputs arrive. */
import { setBits } from '../../../model/bits.ts'
import type { Aig } from '../../../model/logic/aig.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { coverGraph } from '../mapping/cover.ts'
import { PriorityCuts, highAt, leavesAt, lowAt } from '../mapping/priority-cuts.ts'
import { GateFunction, unmap } from '../mapping/mapped-logic.ts'
import { requiredLevels } from '../drivers.ts'
import { LevelledAig } from './balance.ts'

const mostCubes = 6

/** Each cut of an area cover becomes its factored two-level form. Cuts have four inputs, so that XOR trees stay small. */
export function crush(aig: Aig, context: RunContext, leaves = 4): Aig {
  return unmap(coverGraph({ aig, others: [] }, { target: leaves, goal: 'area', cuts: 6 }, context)).aig.cleaned()
}

/** Gives up area for depth: a node near a longest path becomes the two-level form of the cut that is earliest so. */
export function flattenForDelay(aig: Aig, context: RunContext): Aig {
  const cuts = new PriorityCuts({ aig, others: [] }, 5, 8)
  const { words } = cuts
  const result = new LevelledAig(aig.inputCount, 2 * aig.andCount)
  const copy = new Int32Array(aig.size).map((_, node) => 2 * node)
  const moved = (literal: number): number => copy[literal >> 1] ^ (literal & 1)
  const levelOf = (cut: number, leaf: number): number => result.level(copy[words[cut + leavesAt + leaf]])
  /** Of the best tree over inputs at these levels, by Kraft's inequality. */
  const treeLevel = (levels: number[]): number => {
    const latest = Math.max(0, ...levels)
    return latest + Math.ceil(Math.log2(levels.reduce((sum, level) => sum + 2 ** (level - latest), 0) || 1))
  }
  const coversOf = (cut: number): number[][] =>
    GateFunction.of({ low: words[cut + lowAt], high: words[cut + highAt] }).covers
  const rankOf = (cut: number, cubes: number[]): number => {
    if (cubes.length > mostCubes) return Infinity
    const products = cubes.map((cube) => setBits(cube).map((literal) => levelOf(cut, literal >> 1)))
    return treeLevel(products.map(treeLevel)) + products.flat().length / 64
  }
  const ranking = {
    bound: (cut: number): number =>
      1 + Math.max(...Array.from({ length: words[cut] }, (_, leaf) => levelOf(cut, leaf))),
    rank: (cut: number): number => Math.min(...coversOf(cut).map((cubes) => rankOf(cut, cubes))),
  }
  const [levels, required] = [aig.levels(), requiredLevels(aig)]
  const slack = aig.depth() / 4
  for (let node = aig.inputCount + 1; node < aig.size; node++) {
    if (!(node & 1023)) context.checkCancelled()
    copy[node] = result.and(moved(aig.fanin0(node)), moved(aig.fanin1(node)))
    if (required[node] - levels[node] > slack) continue
    cuts.enumerate(node, ranking)
    const cut = cuts.first(node)
    const covers = coversOf(cut)
    const side = +(rankOf(cut, covers[1]) <= rankOf(cut, covers[0]))
    if (Math.floor(rankOf(cut, covers[side])) >= result.level(copy[node])) continue
    const leaf = (literal: number): number => copy[words[cut + leavesAt + (literal >> 1)]] ^ (literal & 1)
    copy[node] = result.product(covers[side].map((cube) => result.product(setBits(cube).map(leaf)) ^ 1)) ^ side
  }
  return result.aig.cleaned(aig.outputs.map(moved))
}
