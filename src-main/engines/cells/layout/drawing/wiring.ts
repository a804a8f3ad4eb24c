/** The conductors of a cell while it is being finished, by net, with a test for what may still be added. */
import { contains, distanceSquared, grow, type Rect } from '../../../../model/geometry.ts'
import { spacingOf } from '../../../../model/technology/layer-rules.ts'
import type { Technology } from '../../../../model/technology/technology.ts'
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

  /** Whether `rect` keeps its spacing from other nets and from the neighbouring cells. */
  isClear(net: number, layer: string, rect: Rect): boolean {
    const { technology, frame } = this
    const spacing = spacingOf(technology, layer)
    if (!contains(grow([0, 0, frame.width, frame.height], -spacing / 2), rect)) return false
    const { poly, polyToDiffusion } = technology.frontEnd
    // In line with a gate, poly only lengthens its end cap.
    const isEndCap = (): boolean =>
      frame.gates.some(({ leg, poly: own }) => leg.gate === net && contains(grow(own, 0, polyToDiffusion), rect))
    if (
      layer === poly &&
      !isEndCap() &&
      frame.diffusion.some((piece) => distanceSquared(piece.rect, rect) < polyToDiffusion ** 2)
    )
      return false
    const tooNear = (other: Conductor): boolean =>
      other.layer === layer && other.net !== net && distanceSquared(other.rect, rect) < spacing ** 2
    return !this.conductors.some(tooNear)
  }
}
