/** A width that no layout of a folded cell can beat: diffusion alone, with the fewest breaks and no wiring. */
import { seriesNets, type FoldedCell } from './legs.ts'
import { polarities, type Pitches } from './pitches.ts'

/** The fewest trails that cover a multigraph's edges: half the odd vertices of each component, and at least one. */
export function fewestTrails(edges: [number, number][]): number {
  const parent = new Map<number, number>()
  const odd = new Set<number>()
  const root = (vertex: number): number => {
    while ((parent.get(vertex) ?? vertex) !== vertex) vertex = parent.get(vertex)!
    return vertex
  }
  for (const [from, to] of edges) {
    parent.set(root(from), root(to))
    for (const end of [from, to]) if (!odd.delete(end)) odd.add(end)
  }
  const oddCounts = new Map(edges.map(([from]) => [root(from), 0]))
  for (const vertex of odd) oddCounts.set(root(vertex), oddCounts.get(root(vertex))! + 1)
  return [...oddCounts.values()].reduce((sum, count) => sum + Math.max(1, count / 2), 0)
}

/** In nanometres, for the N side and the P side of a single row. */
export function diffusionWidths(cell: FoldedCell, pitches: Pitches): number[] {
  const series = seriesNets(cell)
  return polarities.map((polarity) => {
    const legs = cell.legs.filter((leg) => leg.polarity === polarity)
    const trails = fewestTrails(legs.map(({ source, drain }) => [source, drain]))
    const uncontacted = new Set(legs.flatMap(({ source, drain }) => [source, drain]).filter((net) => series[net])).size
    const gates = legs.reduce((sum, leg) => sum + leg.length, 0)
    const shared =
      (legs.length - trails) * pitches.contactedGap - uncontacted * (pitches.contactedGap - pitches.plainGap)
    return gates + shared + trails * pitches.breakGap
  })
}

/** In sites for each row. */
export function lowerBound(cell: FoldedCell, pitches: Pitches, rows: number): number {
  return Math.ceil(Math.max(...diffusionWidths(cell, pitches)) / rows / pitches.site)
}
