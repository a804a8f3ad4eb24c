/** What laying out one cell gives. Plain data: it crosses threads and is stored in the project. */
import type { Cell, Polarity } from './circuit.ts'
import type { Diagnostic } from '../diagnostics.ts'
import type { Layout, Macro, Rect } from '../geometry.ts'

/** What a layout gives up last: the block router's metal, or a site of width. */
export const preferences = ['routability', 'width'] as const
export type Preference = (typeof preferences)[number]

export const pinSides = ['left', 'right', 'top', 'bottom'] as const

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

/** What a cell leaves to a block router. */
export interface Routability {
  /** The length of the upper metal's tracks that signals take from the block router, in nanometres. */
  blockedTrack: number
  /** By signal pin: the crossings of tracks at which it can be reached. */
  crossings: Record<string, number>
  /** The pins that no straight wire on the upper metal reaches from either edge. */
  walled: string[]
  /** The pins that cannot be reached while all the others are, whatever the neighbours draw. None in a good cell. */
  unreachable: string[]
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
  /** Only a generated standard cell has these. */
  routability?: Routability
  /** A hash of all that it was drawn from but an earlier layout, by which `stayClose` knows that nothing has changed. */
  origin?: string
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
