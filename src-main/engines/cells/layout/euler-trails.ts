/**
 * Euler trails (Euler paths) for diffusion: nets are vertices, transistors are edges, and each unbroken chain is a
 * trail.
 */
import { UnionFind } from '../../../model/union-find.ts'

export type Edge = readonly [number, number]

export interface TrailComponent {
  vertices: number[]
  oddVertices: number
}

export function trailComponents(edges: Edge[]): TrailComponent[] {
  const joined = new UnionFind(edges.reduce((size, [from, to]) => Math.max(size, from + 1, to + 1), 0))
  const odd = new Set<number>()

  for (const [from, to] of edges) {
    joined.join(from, to)
    for (const end of [from, to]) if (!odd.delete(end)) odd.add(end)
  }
  return [...Map.groupBy(new Set(edges.flat()), (vertex) => joined.root(vertex)).values()].map((vertices) => ({
    vertices,
    oddVertices: vertices.filter((vertex) => odd.has(vertex)).length,
  }))
}

/** The fewest trails that cover the edges: half the odd vertices of each component, and at least one. */
export function fewestTrails(edges: Edge[]): number {
  return trailComponents(edges).reduce((sum, { oddVertices }) => sum + Math.max(1, oddVertices / 2), 0)
}
