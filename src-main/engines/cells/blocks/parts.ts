/** The shapes that blocks are made of, each about a point. */
import { floorTo, grow, type Rect } from '../../../model/geometry.ts'
import type { BlockRules } from './block-rules.ts'

export type Shape = [layer: string, rect: Rect]

export class Parts {
  private readonly rules: BlockRules

  constructor(rules: BlockRules) {
    this.rules = rules
  }

  box(x: number, y: number, width: number, height: number): Rect {
    const half = (length: number): number => floorTo(length / 2, this.rules.technology.grid)
    return [x - half(width), y - half(height), x - half(width) + width, y - half(height) + height]
  }

  pad(level: number, x: number, y: number): Shape {
    const { layer, pad } = this.rules.metals[level]
    return [layer, this.box(x, y, pad.width, pad.height)]
  }

  cut(level: number, x: number, y: number): Shape {
    const { layer, size } = this.rules.metals[level].cut
    return [layer, this.box(x, y, size, size)]
  }

  /** From the metal below up to this one. */
  via(level: number, x: number, y: number): Shape[] {
    return [this.pad(level - 1, x, y), this.cut(level, x, y), this.pad(level, x, y)]
  }

  /** As many contacts as fit across a transistor's width, under first metal. */
  junction(x: number, y: number, width: number): Shape[] {
    const { metals, narrowest, technology, even } = this.rules
    const [{ layer, pad, cut }] = metals
    const pitch = even(cut.size + Math.max(cut.spacing, technology.contact.staggeredSpacing ?? 0))
    const gaps = Math.max(0, Math.floor((width - technology.grid - Math.max(narrowest, pad.height)) / pitch))
    const cuts = Array.from({ length: gaps + 1 }, (_, at) => this.cut(0, x, y + (at - gaps / 2) * pitch))
    return [...cuts, [layer, this.box(x, y, pad.width, gaps * pitch + pad.height)]]
  }

  polyContact(x: number, y: number, length: number): Shape[] {
    const { frontEnd, contact } = this.rules.technology
    const [across, along] = contact.polyEnclosure.map((enclosure) => contact.size + 2 * enclosure)
    return [[frontEnd.poly, this.box(x, y, Math.max(across, length), along)], this.cut(0, x, y), this.pad(0, x, y)]
  }

  /** A tap with its contacts and first metal, from one point to another. */
  tap(x0: number, x1: number, y: number, height: number): Shape[] {
    const { metals, technology, even } = this.rules
    const [{ layer, cut }] = metals
    const pitch = even(2 * (cut.size + cut.spacing))
    const end = even(cut.size) / 2 + Math.max(technology.contact.tapEnclosure[1], technology.contact.metalEnclosure[1])
    const rect = grow([x0, y, x1, y], end, height / 2)
    const cuts = Array.from({ length: Math.floor((x1 - x0) / pitch) + 1 }, (_, at) => this.cut(0, x0 + at * pitch, y))
    return [[technology.frontEnd.tap, rect], [layer, rect], ...cuts]
  }
}
