/**
 * The rules across the edges of a cell. A neighbour can only narrow a gap or form a neck, so only widths,
 * spacings and cut sizes are checked, each in a window along the seam. The mirror images hold every shape to half a spacing from
 * the outline, which makes the cell safe beside any other cell that passes.
 */
import { boundingBox, distanceSquared, grow, overlaps, type Layout, type Rect } from '../../../model/geometry.ts'
import { subtract, union } from '../../../model/region.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { checkSize } from './cut-rules.ts'
import { Area, common, deriveLayers, type DerivedLayers } from './derived-layers.ts'
import { checkDistance, distanceRules, type DistanceRule } from './distance-rules.ts'
import { reportInto, type Report, type Violation } from './violations.ts'

/** The cell, or a blank cell of the template, with x' = sx x + dx and y' = sy y + dy. */
interface Placed {
  blank: boolean
  sx: number
  sy: number
  dx: number
  dy: number
}

interface Seam {
  description: string
  line: Rect
  cells: Placed[]
}

const blankSites = 4

/** The template's bands and rails, with the widest diffusion as near to the edges as any cell may put it. */
function blankCell({ template, layers, frontEnd }: Technology): Layout {
  const width = blankSites * template.site.width
  const inset = Math.ceil((layers[frontEnd.diffusion].spacing ?? 0) / 2)
  const shapes: Layout['shapes'] = {
    [frontEnd.diffusion]: Object.values(template.diffusion).map(([bottom, top]) => [inset, bottom, width - inset, top]),
  }
  for (const { layer, span, overhang } of template.bands)
    (shapes[layer] ??= []).push([-overhang, span[0], width + overhang, span[1]])
  for (const rail of template.rails)
    for (const y of [0, template.site.height])
      (shapes[rail.layer] ??= []).push([0, y - rail.width / 2, width, y + rail.width / 2])
  return { name: 'blank', shapes, labels: [] }
}

function seamsOf(width: number, height: number, { template: { site } }: Technology): Seam[] {
  const self: Placed = { blank: false, sx: 1, sy: 1, dx: 0, dy: 0 }
  const blanksAt = (dx: number): Placed[] =>
    Array.from({ length: Math.round(height / site.height) }, (_, row) =>
      row % 2
        ? { ...self, blank: true, dx, sy: -1, dy: (row + 1) * site.height }
        : { ...self, blank: true, dx, dy: row * site.height },
    )
  const [before, after] = [blanksAt(-blankSites * site.width), blanksAt(width)]
  const left: Rect = [0, 0, 0, height]
  const right: Rect = [width, 0, width, height]
  const seams: Seam[] = [
    { description: 'beside itself', line: right, cells: [self, { ...self, dx: width }] },
    { description: 'beside its mirror image', line: left, cells: [self, { ...self, sx: -1 }] },
    { description: 'beside its mirror image', line: right, cells: [self, { ...self, sx: -1, dx: 2 * width }] },
    { description: 'beside a blank cell', line: left, cells: [self, ...before] },
    { description: 'beside a blank cell', line: right, cells: [self, ...after] },
  ]
  const row = [...before, self, ...after]
  for (const y of [0, height])
    for (const shift of [0, site.width])
      seams.push({
        description: `${y ? 'under' : 'over'} a flipped row`,
        line: [0, y, width + shift, y],
        cells: [...row, ...row.map((cell) => ({ ...cell, sy: -cell.sy, dx: cell.dx + shift, dy: 2 * y - cell.dy }))],
      })
  return seams
}

function assemble(own: Area, blank: Area, cells: Placed[], window: Rect): Area {
  const rects: Rect[] = []
  for (const { blank: isBlank, sx, sy, dx, dy } of cells)
    for (const rect of (isBlank ? blank : own).rects) {
      const placed: Rect = [
        sx * rect[1 - sx] + dx,
        sy * rect[2 - sy] + dy,
        sx * rect[1 + sx] + dx,
        sy * rect[2 + sy] + dy,
      ]
      if (overlaps(placed, window)) rects.push(common(placed, window))
    }
  return new Area(own.name, union(rects))
}

/** How far the regions of a rule reach past the outline, in x and in y; negative when they stay inside. */
function overhang({ a, b }: DistanceRule, width: number, height: number): [number, number] {
  const box = boundingBox([...a.rects, ...b.rects])
  return [Math.max(-box[0], box[2] - width), Math.max(-box[1], box[3] - height)]
}

/** Metal other than the rails would come too near to what a neighbour may draw beside its own rail. */
function checkOverhang(
  { masks }: DerivedLayers,
  width: number,
  height: number,
  { metals, template }: Technology,
  report: Report,
): void {
  for (const { layer } of metals) {
    const rail = template.rails.find((it) => it.layer === layer)?.width ?? 0
    for (const rect of subtract(masks[layer].rects, [grow([0, 0, width, height], 0, rail / 2)]))
      report('template.outline', 'enclosure', layer, `${layer} reaches past the outline and the rails`, rect)
  }
}

export function checkAbutment(
  layout: Layout,
  width: number,
  height: number,
  technology: Technology,
  layers: DerivedLayers = deriveLayers(layout, technology),
): Violation[] {
  const violations: Violation[] = []
  const report = reportInto(violations, technology)
  const { site } = technology.template
  if (width <= 0 || height <= 0 || width % site.width || height % site.height) {
    report('template.site', 'size', technology.frontEnd.boundary, 'the cell is not a whole number of sites', [
      0,
      0,
      width,
      height,
    ])
    return violations
  }
  const blankRules = distanceRules(deriveLayers(blankCell(technology), technology), technology)
  const seams = seamsOf(width, height, technology)
  const cutSizes = new Map(technology.metals.map(({ via = technology.contact }) => [`${via.layer}.spacing`, via.size]))
  checkOverhang(layers, width, height, technology, report)
  distanceRules(layers, technology).forEach((rule, index) => {
    if (rule.test === 'inside') return
    const blank = blankRules[index]
    const cutSize = cutSizes.get(rule.key)
    const own = overhang(rule, width, height)
    const other = overhang(blank, blankSites * site.width, site.height)
    for (const { description, line, cells } of seams) {
      const axis = line[0] === line[2] ? 0 : 1
      const reach = Math.max(own[axis], other[axis])
      if (own[axis] + reach + rule.least <= 0 && rule.least > 0) continue
      // The window's own edges cut shapes, but too far from the zone for a false width to reach it.
      const zone = grow(line, Math.max(0, own[0], other[0]), Math.max(0, own[1], other[1]))
      const window = grow(zone, Math.max(rule.least, cutSize ?? 0) + 1)
      const a = assemble(rule.a, blank.a, cells, window)
      if (!a.rects.length) continue
      const b = rule.b === rule.a ? a : assemble(rule.b, blank.b, cells, window)
      const reportNearSeam: Report = (key, kind, layer, message, box) => {
        if (distanceSquared(box, zone) === 0) report(key, kind, layer, `${description}, ${message}`, box)
      }
      checkDistance({ ...rule, a, b }, reportNearSeam)
      // Cuts on a shared rail must coincide.
      if (cutSize) checkSize(a, cutSize, reportNearSeam)
    }
  })
  return violations
}
