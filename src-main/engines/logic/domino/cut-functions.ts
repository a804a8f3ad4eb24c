/** The functions of a node's small cuts as pull-down networks: what lets the mapper look past the AIG's structure. */
import { variableMasks } from '../../../model/bits.ts'
import type { Aig } from '../../../model/logic/aig.ts'
import { factor } from '../../cells/networks/factored-form.ts'
import { TruthSpace } from '../../cells/networks/switch-function.ts'
import { blockSize, complementBlock, type Block } from '../../cells/networks/switch-network.ts'

const cutSize = 5
const cutsPerNode = 14

export interface Cut {
  /** Nodes, in rising order. Variable `v` of the table is the v-th. */
  leaves: number[]
  table: number
}

/** Networks over the variables of a cut; literal `2v + 1` is the complement of variable `v`. */
export interface CutForms {
  /** For the function; their duals are for its complement. */
  blocks: Block[]
  /** The function as the parity of some variables and of `base`. */
  parity?: { variables: number[]; base: Block }
}

function tableOver(cut: Cut, leaves: number[]): number {
  let table = 0
  const places = cut.leaves.map((leaf) => leaves.indexOf(leaf))
  for (let row = 0; row < 32; row++) {
    let own = 0
    for (let at = 0; at < places.length; at++) own |= ((row >> places[at]) & 1) << at
    table |= ((cut.table >> own) & 1) << row
  }
  return table
}

/** Unlike `PriorityCuts`, it ranks by structure alone: small cuts that end at shared nodes, which are gates anyway. */
export function enumerateCuts(aig: Aig, fanouts: Int32Array): Cut[][] {
  const cuts: Cut[][] = []
  const withOwn = (node: number): Cut[] => [{ leaves: [node], table: variableMasks[0] }, ...cuts[node]]
  for (let node = 0; node < aig.size; node++) {
    cuts.push([])
    if (!aig.isAnd(node) || !fanouts[node]) continue
    const [left, right] = [aig.fanin0(node), aig.fanin1(node)]
    const merged = new Map<string, { leaves: number[]; one: Cut; other: Cut; rank: number }>()
    for (const one of withOwn(left >> 1))
      for (const other of withOwn(right >> 1)) {
        const leaves = [...new Set([...one.leaves, ...other.leaves])].sort((a, b) => a - b)
        if (leaves.length > cutSize) continue
        const rank = leaves.reduce((sum, leaf) => sum + (aig.isAnd(leaf) && fanouts[leaf] === 1 ? 2 : 1), 0)
        merged.set(leaves.join(), { leaves, one, other, rank })
      }
    cuts[node] = [...merged.values()]
      .sort((a, b) => a.rank - b.rank)
      .slice(0, cutsPerNode)
      .map(({ leaves, one, other }) => ({
        leaves,
        table: (tableOver(one, leaves) ^ -(left & 1)) & (tableOver(other, leaves) ^ -(right & 1)),
      }))
  }
  return cuts
}

export class FormCache {
  private readonly space = new TruthSpace(cutSize)
  private readonly known = new Map<number, CutForms>()

  forms(table: number): CutForms {
    if (!this.known.has(table)) this.known.set(table, this.derive(BigInt(table >>> 0)))
    return this.known.get(table)!
  }

  private blocks(table: bigint): Block[] {
    const { space } = this
    if (!table || table === space.all) return []
    const factored = (own: bigint): Block => factor(space.irredundantCover(own, space.primes(own)), 2)
    return [factored(table), complementBlock(factored(space.all ^ table))].sort((a, b) => blockSize(a) - blockSize(b))
  }

  private derive(table: bigint): CutForms {
    const { space } = this
    const flips = (variable: number): boolean =>
      (space.cofactor(table, 2 * variable) ^ space.cofactor(table, 2 * variable + 1)) === space.all
    const variables = [...variableMasks.keys()].filter(flips)
    const without = (list: number[]): bigint =>
      list.reduce((rest, variable) => space.cofactor(rest, 2 * variable + 1), table)
    // A pure parity keeps one variable as its base.
    if (!this.blocks(without(variables)).length) variables.shift()
    const [base] = variables.length ? this.blocks(without(variables)) : []
    return { blocks: this.blocks(table), parity: base === undefined ? undefined : { variables, base } }
  }
}
