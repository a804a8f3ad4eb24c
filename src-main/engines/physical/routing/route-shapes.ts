/** The wires, vias and shapes that a net's edges and pin accesses stand for. */
import { translate, type Rect } from '../../../model/geometry.ts'
import type { NetWiring } from '../../../model/physical/net-wiring.ts'
import { alongX, endOf, layerOf, startOf, stepOf, up, xOf, yOf } from './lattice.ts'
import { metalPlane, type GridVia, type RoutingGrid } from './routing-grid.ts'
import type { Shape } from './shape-index.ts'

/** The way from a pin to a node: a via up from the pins' metal if it lies there, and a stub on the node's layer. */
export interface Access {
  node: number
  /** On the pin. */
  x: number
  y: number
  /** An index of the grid's `pinVias`. */
  via?: number
}

type Wire = [layer: number, x0: number, y0: number, x1: number, y1: number]
/** The layer is the one above it. */
type Via = [layer: number, via: GridVia, x: number, y: number]

export interface Drawing {
  wires: Wire[]
  vias: Via[]
}

/** Edges in a line become one wire. */
export function drawRoute(grid: RoutingGrid, edges: ArrayLike<number>, accesses: Access[]): Drawing {
  const { wires, vias }: Drawing = { wires: [], vias: [] }
  const all = new Set(Array.from(edges))
  for (const edge of all) {
    const [node, kind] = [startOf(edge), edge % 3]
    const layer = layerOf(grid, node)
    const step = 3 * stepOf(grid, layer, kind)
    if (kind === up) vias.push([layer + 1, grid.layers[layer].via!, xOf(grid, node), yOf(grid, node)])
    if (kind === up || all.has(edge - step)) continue
    let last = edge
    while (all.has(last + step)) last += step
    const end = endOf(grid, last)
    wires.push([layer, xOf(grid, node), yOf(grid, node), xOf(grid, end), yOf(grid, end)])
  }
  for (const { node, x, y, via } of accesses) {
    const [layer, toX, toY] = [layerOf(grid, node), xOf(grid, node), yOf(grid, node)]
    const { isVertical } = grid.layers[layer]
    const [bendX, bendY] = isVertical ? [toX, y] : [x, toY]
    if (via !== undefined) vias.push([0, grid.pinVias[via], x, y])
    if (bendX !== x || bendY !== y) wires.push([layer, x, y, bendX, bendY])
    if (bendX !== toX || bendY !== toY) wires.push([layer, bendX, bendY, toX, toY])
  }
  return { wires, vias }
}

export function wiredShape({ planes }: RoutingGrid, plane: number, rect: Rect, net: number): Shape {
  return { plane, rect, net, spacing: planes[plane].spacing, isFixed: false }
}

/** Without the pads on the pins' metal, which pin-access analysis has cleared. */
export function shapesOf(grid: RoutingGrid, { wires, vias }: Drawing, net: number): Shape[] {
  const shapes = wires.map(([layer, x0, y0, x1, y1]) => {
    const half = grid.layers[layer].width / 2
    const rect: Rect = [
      Math.min(x0, x1) - half,
      Math.min(y0, y1) - half,
      Math.max(x0, x1) + half,
      Math.max(y0, y1) + half,
    ]
    return wiredShape(grid, metalPlane(layer), rect, net)
  })
  for (const [layer, { below, cut, above }, x, y] of vias) {
    const plane = metalPlane(layer)
    shapes.push(
      wiredShape(grid, plane, translate(above, x, y), net),
      wiredShape(grid, plane - 1, translate(cut, x, y), net),
    )
    if (layer) shapes.push(wiredShape(grid, plane - 2, translate(below, x, y), net))
  }
  return shapes
}

export interface EdgeShape {
  layer: number
  kind: number
  /** About the edge's first node. */
  rect: Rect
}

/** By plane, the edges that have a shape there. */
export function edgeShapes(grid: RoutingGrid): EdgeShape[][] {
  const planes = grid.planes.map((): EdgeShape[] => [])
  grid.layers.forEach(({ width, isVertical, stride, via }, layer) => {
    const [half, plane] = [width / 2, metalPlane(layer)]
    const [dx, dy] = [grid.pitchX * (isVertical ? stride : 1), grid.pitchY * (isVertical ? 1 : stride)]
    for (let kind = alongX; kind < up; kind++)
      planes[plane].push({ layer, kind, rect: [-half, -half, half + (kind ? 0 : dx), half + (kind ? dy : 0)] })
    if (via) [via.below, via.cut, via.above].forEach((rect, at) => planes[plane + at].push({ layer, kind: up, rect }))
  })
  return planes
}

export function netWiring(grid: RoutingGrid, { wires, vias }: Drawing, patches: Shape[]): NetWiring {
  return {
    segments: wires.map(([layer, x0, y0, x1, y1]) => ({ layer: grid.layers[layer].name, x0, y0, x1, y1 })),
    vias: vias.map(([, { name }, x, y]) => ({ via: name, x, y })),
    patches: patches.map(({ plane, rect }) => ({ layer: grid.planes[plane].name, rect })),
  }
}
