/** What a project keeps of a placed block. */
import type { Layout, Rect } from '../geometry.ts'

export interface PlacementFigures {
  /** Those that were to be placed. */
  cells: number
  /** Their share of the free sites. */
  utilization: number
  wireLength: number
  wireLengthBefore: number
  /** The length of the nets' spanning trees, around the last step, which only flips. */
  treeLength: number
  treeLengthBefore: number
  /** By that step. */
  flipped: number
}

export interface PlacementSummary extends PlacementFigures {
  /** Of the lengths. */
  unit: 'µm' | 'DEF units' | 'Bookshelf units'
  worstSlack?: number | null
}

/** In nanometres, or in the units of a Bookshelf file. Pins of the block are cells of no size. */
export interface PlacementPicture extends Record<'x' | 'y' | 'width' | 'height', Float32Array> {
  die: Rect
  core: Rect
  names: string[]
  /** An index of `macros`, or -1. */
  macro: Int32Array
  macros: { name: string; masks?: Layout }[]
  /** `flipX + 2 * flipY`. */
  flips: Uint8Array
  isFixed: Uint8Array
  /** The setup slack of the worst path through each cell, in ns; infinite where there is none. */
  slack?: Float32Array
  netNames: string[]
  netStart: Int32Array
  pinCell: Int32Array
  /** x and y of each pin in turn. */
  pinPoints: Float32Array
}
