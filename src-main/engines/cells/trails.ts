/** Euler's theory for diffusion: nets are vertices, transistors are edges, and each unbroken chain is a trail. */

export type Edge = readonly [number, number]

export interface TrailComponent {
  vertices: number[]
  oddVertices: number
}

export function trailComponents(edges: Edge[]): TrailComponent[] {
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
  return [...Map.groupBy(new Set(edges.flat()), root).values()].map((vertices) => ({
    vertices,
    oddVertices: vertices.filter((vertex) => odd.has(vertex)).length,
  }))
}

/** The fewest trails that cover the edges: half the odd vertices of each component, and at least one. */
export function fewestTrails(edges: Edge[]): number {
  return trailComponents(edges).reduce((sum, { oddVertices }) => sum + Math.max(1, oddVertices / 2), 0)
}
