/**
 * A configured array of single-electron transistors, as the papers' diamond fabric. The current detector is at (0, 0).
 * The node at (x, y) has a left edge to (x - 1, y + 1) and a right edge to (x + 1, y + 1).
 */

export type EdgeState = 'high' | 'low' | 'short' | 'open'

export const setConstraints = ['none', 'granularity', 'fabric'] as const
export type SetConstraint = (typeof setConstraints)[number]

export type SetNode = [x: number, y: number, left: EdgeState, right: EdgeState]

export interface SetArray {
  /** By row, the input that controls it; null for a row of shorts. */
  rows: (number | null)[]
  /** Those that have an edge that is not open. Each is the top of one hexagon. */
  nodes: SetNode[]
  /** The x of each node under the last row that is on the current source. */
  sources: number[]
}
