/**
 * The gates that could build each literal. It is the paper's dynamic program: a node keeps its best pull-down for each
 * height and width, made from those of its children or from the children as finished gates. On a tree that is exact.
 */
import type { Aig } from '../../../model/logic/aig.ts'
import { complementBlock, join, type Block } from '../../cells/networks/switch-network.ts'
import { enumerateCuts, FormCache, type Cut } from './cut-functions.ts'
import {
  gateOverhead,
  gateSwitches,
  joinShapes,
  relabel,
  shapeOf,
  switchesOf,
  type DelayModel,
  type DominoGate,
  type Shape,
} from './domino-gate.ts'

export interface Library {
  maxWidth: number
  maxHeight: number
  /**
   * `tree` ends gates at every fan-out. `dag` lets gates overlap, and also matches the functions of small cuts.
   * `dual` adds dual-monotonic gates.
   */
  covering: 'tree' | 'dag' | 'dual'
  delay: DelayModel
}

/** A pull-down so far, with its share of the area behind it and the arrival of its latest input. */
interface Partial extends Shape {
  pullDown: Block
  leaves: number[]
  flow: number
  arrival: number
}

export class GateCandidates {
  /** By literal, least area flow first. A dual-monotonic gate is in the lists of both phases. */
  gates: DominoGate[][] = []
  /** By literal: the area of its best gate and of all behind it that it does not share. */
  readonly flow: Float64Array
  private readonly aig: Aig
  private readonly library: Library
  private readonly roots: Uint8Array
  private readonly fanouts: Int32Array
  private readonly cuts: Cut[][]
  private readonly forms = new FormCache()
  private readonly arrival: Float64Array

  constructor(aig: Aig, library: Library, roots: Uint8Array, fanouts: Int32Array) {
    this.aig = aig
    this.library = library
    this.roots = roots
    this.fanouts = fanouts
    this.cuts = library.covering === 'tree' ? [] : enumerateCuts(aig, fanouts)
    this.flow = new Float64Array(2 * aig.size)
    this.arrival = new Float64Array(2 * aig.size)
  }

  /** `shares` says, by literal, what part of a gate's area each of its users bears. */
  generate(shares: ArrayLike<number>, forDelay: boolean): void {
    const { aig, library, flow, arrival } = this
    const partials: Partial[][] = []
    const isTree = library.covering === 'tree'
    const partial = (pullDown: Block, shape: Shape, leaves: number[]): Partial => {
      let [behind, latest] = [shape.size, 0]
      for (const leaf of leaves)
        [behind, latest] = [behind + flow[leaf] * shares[leaf], Math.max(latest, arrival[leaf])]
      return {
        height: shape.height,
        width: shape.width,
        size: shape.size,
        pullDown,
        leaves,
        flow: behind,
        arrival: latest,
      }
    }
    const whole = (block: Block): Partial => partial(block, shapeOf(block), this.gateLeaves(switchesOf(block)))
    const choices = (literal: number): Partial[] => [
      whole(literal),
      ...(isTree && this.roots[literal >> 1] ? [] : (partials[literal] ?? [])),
    ]
    this.gates = Array.from({ length: 2 * aig.size }, () => [])

    for (let node = 0; node < aig.size; node++) {
      if (!aig.isAnd(node) || !this.fanouts[node]) continue
      const duals = library.covering === 'dual' ? this.dualGates(node) : []
      for (const side of [0, 1]) {
        const literal = 2 * node + side
        const kind = side ? 'parallel' : 'series'
        const found: Partial[] = []
        const others = choices(aig.fanin1(node) ^ side)
        for (const one of choices(aig.fanin0(node) ^ side))
          for (const other of others) {
            const shape = joinShapes(kind, one, other)
            if (this.fits(shape))
              found.push(
                partial({ kind, parts: [one.pullDown, other.pullDown] }, shape, [
                  ...one.leaves,
                  ...other.leaves.filter((leaf) => !one.leaves.includes(leaf)),
                ]),
              )
          }
        for (const cut of this.cuts[node] ?? [])
          for (const block of this.forms.forms(cut.table).blocks)
            if (this.fits(shapeOf(side ? complementBlock(block) : block)))
              found.push(whole(overCut(side ? complementBlock(block) : block, cut)))
        partials[literal] = prune(found, isTree ? 1 : 3, forDelay)

        const singles = partials[literal].map((own) => ({
          gate: this.finish(own),
          flow: own.flow + gateOverhead,
          arrival: own.arrival,
        }))
        const shared = duals
          .map((gate) => ({ gate, ...partial(gate.pullDown, gate, gate.leaves) }))
          .map((own) => ({ ...own, flow: 0.6 * (own.flow + 2 * gateOverhead) }))
        const all = [...singles, ...shared].sort((a, b) => a.flow - b.flow)
        this.gates[literal] = all.map(({ gate }) => gate)
        flow[literal] = all[0].flow
        arrival[literal] = Math.min(...all.map((own) => own.arrival + library.delay(own.gate, this.fanouts[node])))
      }
    }
  }

  private fits({ height, width }: Shape): boolean {
    return height <= this.library.maxHeight && width <= this.library.maxWidth
  }

  private gateLeaves(switches: number[]): number[] {
    return [...new Set(switches)].filter((literal) => this.aig.isAnd(literal >> 1))
  }

  private finish({ height, width, size, pullDown, leaves }: Partial): DominoGate {
    return { height, width, size, pullDown, leaves, cost: size + gateOverhead }
  }

  private dualGates(node: number): DominoGate[] {
    return this.cuts[node].flatMap((cut) => {
      const { parity } = this.forms.forms(cut.table)
      if (!parity) return []
      const [pullDown, complement] = [overCut(parity.base, cut), overCut(complementBlock(parity.base), cut)]
      const [own, other] = [shapeOf(pullDown), shapeOf(complement)]
      const selectors = parity.variables.map((variable) => 2 * cut.leaves[variable]).reverse()
      const size = 4 * selectors.length + own.size + other.size
      const shape = {
        height: selectors.length + Math.max(own.height, other.height),
        width: Math.max(2, own.width, other.width),
        size,
      }
      const gate: DominoGate = {
        ...shape,
        pullDown,
        dual: { selectors, complement },
        cost: size + 2 * gateOverhead,
        leaves: [],
      }
      return this.fits(shape) ? { ...gate, leaves: this.gateLeaves(gateSwitches(gate)) } : []
    })
  }
}

const overCut = (block: Block, { leaves }: Cut): Block =>
  relabel(block, (label) => 2 * leaves[label >> 1] + (label & 1))

/** Keeps a pull-down unless `rivals` others are as small in both directions and as cheap, or one has its very leaves. */
function prune(found: Partial[], rivals: number, forDelay: boolean): Partial[] {
  const kept: Partial[] = []
  for (const own of found.sort((a, b) => a.flow - b.flow || a.height + a.width - b.height - b.width)) {
    const better = kept.filter(
      (other) => other.height <= own.height && other.width <= own.width && (!forDelay || other.arrival <= own.arrival),
    )
    const repeats = (other: Partial): boolean =>
      other.size <= own.size && other.leaves.every((leaf) => own.leaves.includes(leaf))
    if (better.length < rivals && !better.some(repeats)) kept.push(own)
  }
  return kept
}

/** The block with nested parts of one kind written flat. */
export function flatten(block: Block): Block {
  return typeof block === 'number' ? block : join(block.kind, block.parts.map(flatten))
}
