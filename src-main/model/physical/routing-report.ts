/** What a project keeps of a routed block. */
import type { Rect } from '../geometry.ts'
import type { BlockFault } from './block-faults.ts'

/** Lengths are in µm, areas in µm² and times in ns. */
export interface RoutingFigures {
  dieArea: number
  /** Of the cells that have signals, and their share of the core. */
  area: number
  utilization: number
  /** The centre lines of the signals, in all and by layer. */
  wireLength: number
  layers: { name: string; wireLength: number }[]
  vias: number
  /** What the flow added. */
  clockBuffers: number
  repairBuffers: number
  holdBuffers: number
  jumpers: number
  diodes: number
  taps: number
  fillers: number
}

/** `routing` is a conflict that the router could not resolve, or a pin that it could not reach. */
export type RoutingViolation = Omit<BlockFault, 'kind'> & { kind: BlockFault['kind'] | 'routing' }

/** In nanometres. */
export interface RoutingPicture {
  netNames: string[]
  /** From the bottom up: four numbers for each rectangle, and its net, which is -1 on a supply. */
  layers: { name: string; rects: Int32Array; nets: Int32Array }[]
  /** By gcell, row after row: the global routes as a percentage of its capacity, in the fuller direction. */
  congestion: { box: Rect; columns: number; rows: number; percents: Uint8Array }
  violations: RoutingViolation[]
}
