/** Finishes a drawn block: its outline, pins, and the checks that any cell must pass. */
import type { DrawnCell } from '../../../model/cells/cell-layout.ts'
import { withoutParasitics, type Cell } from '../../../model/cells/circuit.ts'
import { InputError } from '../../../model/diagnostics.ts'
import {
  boundingBox,
  ceilTo,
  floorTo,
  grow,
  translate,
  type Layout,
  type MacroPin,
  type Rect,
} from '../../../model/geometry.ts'
import { subtract, union } from '../../../model/region.ts'
import { extractParasitics } from '../verification/pex.ts'
import { verifyCell } from '../verification/verify-cell.ts'
import type { BlockRules } from './block-rules.ts'
import type { Shape } from './parts.ts'
import type { Band } from './strips.ts'

export { Parts, type Shape } from './parts.ts'

export const sides = ['left', 'bottom', 'right', 'top'] as const
export type Side = (typeof sides)[number]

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
  const extracted = extractParasitics(layout, cell, technology, { resistance: false })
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

  return {
    name: cell.name,
    status: 'ok',
    sites,
    rows,
    lowerBound: 0,
    placedSites: sites,
    layout,
    macro: { name: cell.name, kind: 'block', width, height, pins: macroPins, obstructions },
    circuit: withoutParasitics(extracted),
    extracted,
    fingers: [],
  }
}
