/** The folding problem for the transistors of one polarity (Cortadella, 2013), and the exact area of a solution. */
import { fewestTrails, type Edge } from '../layout/euler-trails.ts'

export interface FoldDevice {
  /** Its source and drain nets, and its gate net. */
  ends: Edge
  gate: number
  /** The interval in which the sum of its legs must lie. */
  min: number
  max: number
}

/** Legs that may share diffusion: one of the paper's graphs. With 1-D rules it has a single size. */
export interface LegGroup {
  /** The rows that it takes room in: two for merged double-height diffusion. */
  rows: number[]
  minSize: number
  maxSize: number
}

export interface StripProblem {
  devices: FoldDevice[]
  groups: LegGroup[]
  rows: number
  /** The width of a leg, of a break within a group, and of the gap between groups. Whole numbers. */
  legWidth: number
  sameSizeGap: number
  differentSizeGap: number
}

/** `legs[device][group]`: the paper's λ. */
export type LegCounts = number[][]

export function groupEdges({ devices }: StripProblem, legs: LegCounts, group: number): Edge[] {
  return devices.flatMap(({ ends }, device) => Array<Edge>(legs[device][group]).fill(ends))
}

/** The width of the widest row under the best chaining, by the paper's corollary 1. */
export function stripArea(problem: StripProblem, legs: LegCounts): number {
  const { groups, legWidth, sameSizeGap, differentSizeGap } = problem
  const widths = Array<number>(problem.rows).fill(-differentSizeGap)
  groups.forEach(({ rows }, group) => {
    const edges = groupEdges(problem, legs, group)
    if (!edges.length) return
    for (const row of rows)
      widths[row] += legWidth * edges.length + sameSizeGap * (fewestTrails(edges) - 1) + differentSizeGap
  })
  return Math.max(0, ...widths)
}

/** No folding has fewer legs in its widest row. */
export function leastLegWidth({ devices, groups, rows, legWidth }: StripProblem): number {
  const densest = Math.max(...groups.map((group) => group.maxSize / group.rows.length))
  const largest = Math.max(...groups.map((group) => group.maxSize))
  const slots = devices.reduce((sum, { min }) => sum + Math.max(Math.ceil(min / densest), Math.ceil(min / largest)), 0)
  return legWidth * Math.ceil(slots / rows)
}
