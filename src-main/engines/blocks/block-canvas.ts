/** Collects the shapes of a block, and finishes it: outline, pins, and the checks that any cell must pass. */
import type { DrawnCell } from '../../model/cell-layout.ts'
import type { Cell } from '../../model/circuit.ts'
import { InputError } from '../../model/diagnostics.ts'
import { boundingBox, grow, translate, type Layout, type MacroPin, type Rect } from '../../model/geometry.ts'
import { subtract, union } from '../../model/region.ts'
import { ceilTo, floorTo } from '../cells/pitches.ts'
import { extractParasitics } from '../verification/extract-parasitics.ts'
import { verifyCell } from '../verification/verify-cell.ts'
import type { BlockRules } from './block-rules.ts'
import type { Band } from './strips.ts'

export type Shape = [layer: string, rect: Rect]
export const sides = ['left', 'bottom', 'right', 'top'] as const
export type Side = (typeof sides)[number]

/** The shapes that blocks are made of, each about a point. */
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

export interface BlockPin {
  net: string
  shape: Shape
  /** The shape is drawn out to this side of the outline. */
  side?: Side
}

export interface BlockDrawing {
  shapes: Shape[]
  bands: Band[]
  pins: BlockPin[]
}

/** The masks from the origin, and their outline in whole sites. */
export function frameBlock(
  name: string,
  { shapes, bands, pins }: BlockDrawing,
  { technology, rowGap }: BlockRules,
): { layout: Layout; pins: BlockPin[]; width: number; height: number } {
  const { frontEnd, template, grid } = technology
  const [x0, , x1] = boundingBox(shapes.map(([, rect]) => rect))
  const all = [...shapes, ...bands.map(({ layer, y0, y1, reach }): Shape => [layer, [x0 - reach, y0, x1 + reach, y1]])]
  const box = grow(boundingBox(all.map(([, rect]) => rect)), rowGap / 2)
  const [width, height] = [ceilTo(box[2] - box[0], template.site.width), ceilTo(box[3] - box[1], template.site.height)]
  const [dx, dy] = [floorTo((width - box[0] - box[2]) / 2, grid), floorTo((height - box[1] - box[3]) / 2, grid)]
  const outline: Rect = [0, 0, width, height]
  const placed = pins.map((pin): BlockPin => {
    const rect = translate(pin.shape[1], dx, dy)
    if (pin.side) rect[sides.indexOf(pin.side)] = outline[sides.indexOf(pin.side)]
    return { ...pin, shape: [pin.shape[0], rect] }
  })
  const moved = [
    ...all.map(([layer, rect]): Shape => [layer, translate(rect, dx, dy)]),
    ...placed.map(({ shape }) => shape),
  ]
  const layout: Layout = { name, shapes: { [frontEnd.boundary]: [outline] }, labels: [] }
  for (const [layer, own] of Map.groupBy(moved, ([key]) => key))
    layout.shapes[layer] = union(own.map(([, rect]) => rect))
  for (const {
    net,
    shape: [layer, rect],
  } of placed) {
    layout.labels.push({
      text: net,
      layer,
      x: floorTo((rect[0] + rect[2]) / 2, grid),
      y: floorTo((rect[1] + rect[3]) / 2, grid),
    })
    if (technology.layers[layer].pin) (layout.shapes[`${layer}.pin`] ??= []).push(rect)
  }
  return { layout, pins: placed, width, height }
}

export function finishBlock(cell: Cell, drawing: BlockDrawing, rules: BlockRules): DrawnCell {
  const { technology, metals, gateToContact, contactToEnd } = rules
  const { layout, pins, width, height } = frameBlock(cell.name, drawing, rules)
  const { drc, lvs } = verifyCell(layout, cell, technology)
  const fault = drc[0]?.message ?? lvs.problems[0]
  if (drc.length || !lvs.match)
    throw new InputError('block.unverified', `the layout fails its check: ${fault}`, {
      cell: cell.name,
      hint: 'Check the rules of the technology file',
    })
  const extracted = extractParasitics(layout, cell, technology)
  const macroPins = cell.ports.map((port): MacroPin => {
    const [layer, rect] = pins.find(({ net }) => net === port.name)!.shape
    const sum = (area: (transistor: Cell['transistors'][number]) => number): number =>
      cell.transistors.reduce((total, own) => total + area(own), 0)
    return {
      ...port,
      shapes: { [layer]: [rect] },
      gateArea: sum((own) => (own.gate === port.name ? own.width * own.length : 0)),
      diffusionArea: sum((own) =>
        [own.source, own.drain].includes(port.name) ? own.width * Math.min(gateToContact, contactToEnd) : 0,
      ),
    }
  })
  const obstructions = Object.fromEntries(
    metals.map(({ layer }) => [
      layer,
      subtract(
        layout.shapes[layer] ?? [],
        macroPins.flatMap((pin) => pin.shapes[layer] ?? []),
      ),
    ]),
  )
  const rows = height / technology.template.site.height
  const sites = (rows * width) / technology.template.site.width
  const transistors = extracted.transistors.map((finger) => ({
    ...finger,
    drainJunction: undefined,
    sourceJunction: undefined,
  }))
  return {
    name: cell.name,
    status: 'ok',
    sites,
    rows,
    lowerBound: 0,
    placedSites: sites,
    layout,
    macro: { name: cell.name, kind: 'block', width, height, pins: macroPins, obstructions },
    circuit: { ...extracted, transistors, capacitors: [] },
    extracted,
    fingers: [],
  }
}
