/** A domino gate of the parameterised library (Zhao and Sapatnekar, 2002). Its switches are labelled by AIG literals. */
import type { Block } from '../../cells/networks/switch-network.ts'

export interface Shape {
  /** Switches in series, chains in parallel, and switches in all. */
  height: number
  width: number
  size: number
}

export interface DominoGate extends Shape {
  /** The pull-down network; in a dual-monotonic gate, the one below the selectors. */
  pullDown: Block
  /**
   * A dual-monotonic gate builds both phases of a node: the parity of these signals and of `pullDown`. Each selector
   * is four cross-coupled switches, over `pullDown` and the network of its complement.
   */
  dual?: { selectors: number[]; complement: Block }
  /** Transistors, as the paper counts them: the pull-down and 4 for each output. */
  cost: number
  /** The literals that other gates must build for it. */
  leaves: number[]
}

/** Precharge, foot and the output inverter. */
export const gateOverhead = 4

export function shapeOf(block: Block): Shape {
  if (typeof block === 'number') return { height: 1, width: 1, size: 1 }
  return block.parts.map(shapeOf).reduce((one, other) => joinShapes(block.kind, one, other))
}

export function joinShapes(kind: 'series' | 'parallel', one: Shape, other: Shape): Shape {
  const size = one.size + other.size
  return kind === 'series'
    ? { height: one.height + other.height, width: Math.max(one.width, other.width), size }
    : { height: Math.max(one.height, other.height), width: one.width + other.width, size }
}

export function switchesOf(block: Block): number[] {
  return typeof block === 'number' ? [block] : block.parts.flatMap(switchesOf)
}

export function relabel(block: Block, labelOf: (label: number) => number): Block {
  return typeof block === 'number'
    ? labelOf(block)
    : { kind: block.kind, parts: block.parts.map((part) => relabel(part, labelOf)) }
}

/** The label of every switch of a gate, repeats included. */
export function gateSwitches({ pullDown, dual }: DominoGate): number[] {
  if (!dual) return switchesOf(pullDown)
  return [
    ...dual.selectors.flatMap((literal) => [literal, literal, literal ^ 1, literal ^ 1]),
    ...switchesOf(pullDown),
    ...switchesOf(dual.complement),
  ]
}

/** The paper's equation (1), in seconds, for switches of one size. */
export type DelayModel = (shape: Shape, fanout: number) => number
