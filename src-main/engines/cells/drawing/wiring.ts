/** The conductors of a cell while it is being finished, by net, with a test for what may still be added. */
import { contains, distanceSquared, grow, type Rect } from '../../../model/geometry.ts'
import { spacingOf } from '../../../model/layer-rules.ts'
import { components } from '../../../model/region.ts'
import type { Technology } from '../../../model/technology.ts'
import type { Route } from '../routing/congestion.ts'
import { upperMetal, viaCuts } from '../routing/footprints.ts'
import type { RoutingGrid } from '../routing/routing-grid.ts'
import type { Frame } from './frame.ts'

export interface Conductor {
  net: number
  layer: string
  rect: Rect
}

/** Where a block router can reach a port. */
export interface PinAccess {
  layer: string
  x: number
  y: number
}

export class Wiring {
  conductors: Conductor[] = []
  /** Room kept for the block router's vias, which is not drawn. */
  readonly reserved: Conductor[] = []
  readonly access = new Map<number, PinAccess>()
  readonly frame: Frame
  readonly technology: Technology

  constructor(frame: Frame, technology: Technology) {
    this.frame = frame
    this.technology = technology
    this.conductors.push(...frame.rails, ...frame.railCuts)
    for (const { leg, poly } of frame.gates) this.add(leg.gate, technology.frontEnd.poly, poly)
  }

  add(net: number, layer: string, rect: Rect): void {
    this.conductors.push({ net, layer, rect })
  }

  rects(net: number, layer: string): Rect[] {
    return this.conductors.filter((shape) => shape.net === net && shape.layer === layer).map(({ rect }) => rect)
  }

  /** A route that rises to the upper metal only to be reached there leaves that via to the block router. */
  addRoute(route: Route, grid: RoutingGrid): void {
    const { layers } = grid.footprints
    let landing: Rect[] = []
    if (route.access !== undefined) {
      const [x, y] = [grid.x(route.access), grid.y(route.access)]
      const pad = grid.footprints.accessPad.map((at) => grid.rectOf(at * grid.points + (route.access! % grid.points)))
      const upper = route.shapes.filter(({ layer }) => layer === upperMetal).map(({ rect }) => rect)
      const piece = components(upper).find((rects) => rects.some((rect) => contains(rect, [x, y, x, y])))!
      const cuts = route.shapes.filter(
        ({ layer, rect }) => layer === viaCuts && piece.some((part) => distanceSquared(part, rect) === 0),
      )
      const bare =
        cuts.length === 1 &&
        contains(cuts[0].rect, [x, y, x + 1, y + 1]) &&
        piece.every((rect) => pad.some((box) => distanceSquared(box, rect) === 0))
      const centred = bare && Math.abs(cuts[0].rect[0] + cuts[0].rect[2] - 2 * x) <= this.technology.grid
      if (centred) landing = piece
      this.access.set(route.net, { layer: layers[centred ? upperMetal - 1 : upperMetal], x, y })
    }
    for (const { layer, rect } of route.shapes) {
      const spare =
        (layer === upperMetal || layer === viaCuts) && landing.some((part) => distanceSquared(part, rect) === 0)
      ;(spare ? this.reserved : this.conductors).push({ net: route.net, layer: layers[layer], rect })
    }
  }

  /** Whether `rect` keeps its spacing from other nets and from the neighbouring cells. */
  isClear(net: number, layer: string, rect: Rect): boolean {
    const { technology, frame } = this
    const spacing = spacingOf(technology, layer)
    if (!contains(grow([0, 0, frame.width, frame.height], -spacing / 2), rect)) return false
    const { poly, polyToDiffusion } = technology.frontEnd
    if (layer === poly && frame.diffusion.some((piece) => distanceSquared(piece.rect, rect) < polyToDiffusion ** 2))
      return false
    const tooNear = (other: Conductor): boolean =>
      other.layer === layer && other.net !== net && distanceSquared(other.rect, rect) < spacing ** 2
    return !this.conductors.some(tooNear) && !this.reserved.some(tooNear)
  }
}
