/** Legs with coordinates, in a cell of a known width. */

export interface PlacedLeg {
  leg: number
  /** The centre of its gate. */
  x: number
  left: number
  right: number
  /** Whether it shares diffusion with the leg before it. */
  joined: boolean
}

export interface Placement {
  sites: number
  /** For each row, its N legs then its P legs, from left to right. */
  rows: [PlacedLeg[], PlacedLeg[]][]
  /** For each row, the centres of its gate columns. */
  columns: number[][]
  /** Places where poly contacts are known to fit. */
  pads: number[]
}
