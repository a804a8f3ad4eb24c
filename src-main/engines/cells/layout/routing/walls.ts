/** Where signals lie on the horizontal tracks of the upper metal, to tell which pins they wall in. */
import type { Route } from './congestion.ts'
import { upperMetal } from './footprints.ts'
import type { RoutingGrid } from './routing-grid.ts'

export class Walls {
  private readonly grid: RoutingGrid
  /** Triples of a net, a wire footprint and a column: one for each stretch of a connection on one track. */
  private marks: number[] = []

  constructor(grid: RoutingGrid) {
    this.grid = grid
  }

  survey(routes: Route[]): void {
    const { size, plane, technology } = this.grid
    this.marks.length = 0
    if (technology.metals[1].direction !== 'horizontal') return
    for (const { net, connections, usesUpperMetal } of routes)
      for (let at = 0; usesUpperMetal && at < connections.length; at++) {
        let last = -1
        for (const node of connections[at].usesUpperMetal ? connections[at].path : []) {
          const wire = node % size
          if (wire !== last && plane[wire] === upperMetal) this.marks.push(net, wire, (node - wire) / size)
          last = wire
        }
      }
  }

  /** Whether other nets lie on the track of this pin, on both sides of it. */
  close(node: number, net: number): boolean {
    const { marks, grid } = this
    if (marks.length === 0) return false
    const wire = node % grid.size
    const track = grid.plane[wire] === upperMetal ? wire : grid.viaUp[wire]!.to
    const column = (node - wire) / grid.size
    let sides = 0
    for (let at = 0; at < marks.length; at += 3)
      if (marks[at + 1] === track && marks[at] !== net) sides |= marks[at + 2] < column ? 1 : 2
    return sides === 3
  }
}
