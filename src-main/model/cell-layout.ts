/** What laying out one cell gives. Plain data: it crosses threads and is stored in the project. */
import type { Cell, Polarity } from './circuit.ts'
import type { Diagnostic } from './diagnostics.ts'
import type { Layout, Macro, Rect } from './geometry.ts'

/** One gate finger as placed, with the nets on its left and right. */
export interface PlacedFinger {
  transistor: string
  polarity: Polarity
  row: number
  /** The centre of its gate. */
  x: number
  width: number
  gate: string
  left: string
  right: string
  /** Whether it shares diffusion with the finger before it. */
  joined: boolean
}

export interface DrawnCell {
  name: string
  status: 'ok'
  /** Width in sites, times the number of rows. */
  sites: number
  rows: number
  /** In the same measure: no layout of these transistors can be smaller, whatever its wiring. */
  lowerBound: number
  /** In the same measure: the narrowest placement found, before routing. */
  placedSites: number
  layout: Layout
  macro: Macro
  /** The transistors as drawn, finger by finger. */
  circuit: Cell
  /** The same with junction areas and wire capacitance. */
  extracted: Cell
  fingers: PlacedFinger[]
}

export interface FailedCell {
  name: string
  status: 'failed'
  reason: string
  diagnostic: Diagnostic
  /** When routing failed: the nets in conflict, where, and the closest attempt. It must never be exported. */
  unrouted?: { nets: string[]; region: Rect; layout: Layout }
}

export type CellLayout = DrawnCell | FailedCell
