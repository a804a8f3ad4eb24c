/** Decaps and the antenna diode. Each is drawn into a fill cell, which has the rails, wells and implants already. */
import type { DrawnCell } from '../../../model/cells/cell-layout.ts'
import {
  isSignal,
  polarities,
  portWithRole,
  withoutParasitics,
  type Cell,
  type Polarity,
  type Transistor,
} from '../../../model/cells/circuit.ts'
import { boundingBox, ceilTo, floorTo, grow, overlaps, type Layout, type Rect } from '../../../model/geometry.ts'
import { spacingOf, templateDevice, widthOf } from '../../../model/technology/layer-rules.ts'
import { regionArea, subtract, union } from '../../../model/region.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { extractParasitics } from '../verification/pex.ts'
import { verifyCell } from '../verification/verify-cell.ts'

/** Gives the fill cell of so many sites. */
export type FillOf = (sites: number) => DrawnCell

type Shapes = [layer: string, rect: Rect][]

/** From the cell's side to its diffusion. */
function sideMargin(technology: Technology): number {
  const { frontEnd, grid } = technology
  return ceilTo(spacingOf(technology, frontEnd.diffusion) / 2, grid)
}

/** From the edge of the diffusion to the gate, with a column of contacts between them. */
function endLength({ frontEnd, contact }: Technology): number {
  return Math.max(frontEnd.diffusionExtension, contact.diffusionEnclosure[0] + contact.size + contact.toGate)
}

function contactColumn(x: number, [, y0, , y1]: Rect, technology: Technology): Rect[] {
  const { contact } = technology
  const pitch = contact.size + Math.max(spacingOf(technology, contact.layer), contact.staggeredSpacing ?? 0)
  const cuts: Rect[] = []
  for (let y = y0 + contact.diffusionEnclosure[1]; y + contact.size + contact.diffusionEnclosure[1] <= y1; y += pitch)
    cuts.push([x, y, x + contact.size, y + contact.size])
  return cuts
}

/** First metal over some contacts, and as far as the rail at `railY`. */
function strapOver(cuts: Rect[], technology: Technology, railY?: number): Rect {
  const { contact, metals, grid } = technology
  const side = Math.max(
    contact.metalEnclosure[0],
    ceilTo((widthOf(technology, metals[0].layer) - contact.size) / 2, grid),
  )
  const [x0, y0, x1, y1] = grow(boundingBox(cuts), side, contact.metalEnclosure[1])
  return [x0, Math.min(y0, railY ?? y0), x1, Math.max(y1, railY ?? y1)]
}

function withShapes({ layout }: DrawnCell, name: string, shapes: Shapes): Layout {
  const all = { ...layout.shapes }
  for (const [layer, rect] of shapes) all[layer] = union(all[layer] ?? [], [rect])
  return { name, shapes: all, labels: [...layout.labels] }
}

function passes(layout: Layout, circuit: Cell, { macro }: DrawnCell, technology: Technology): boolean {
  const { drc, lvs } = verifyCell(layout, circuit, technology, { abutment: macro })
  return !drc.length && lvs.match
}

/** The fill's own obstructions, and the first metal that was added to it. */
function obstructionsOf(
  layout: Layout,
  fill: DrawnCell,
  pin: Rect[],
  { metals: [{ layer }] }: Technology,
): Record<string, Rect[]> {
  const pins = fill.macro.pins.flatMap(({ shapes }) => shapes[layer] ?? [])
  const rest = subtract(layout.shapes[layer], [...pins, ...pin])
  return { ...fill.macro.obstructions, ...(rest.length && { [layer]: rest }) }
}

/** The N and the P transistor of a cell that is nothing but these, each with its channel on its rail and its gate on the other. */
function capacitorsOf(cell: Cell): Record<Polarity, Transistor> | undefined {
  const rails = { n: portWithRole(cell, 'ground'), p: portWithRole(cell, 'power') }
  const [n, p] = polarities.map((polarity) =>
    cell.transistors.find(
      (own) =>
        own.polarity === polarity &&
        own.drain === rails[polarity] &&
        own.source === rails[polarity] &&
        own.gate === rails[polarity === 'n' ? 'p' : 'n'],
    ),
  )
  return n && p && cell.transistors.length === 2 && !cell.ports.some(isSignal) ? { n, p } : undefined
}

/**
 * The P gate has a contact on the left, in line with the ground strap of the N source, and the N gate one on the right,
 * in line with the power strap. Nothing, if the cell is no such decap or does not pass its checks so.
 */
export function drawDecap(cell: Cell, fillOf: FillOf, technology: Technology): DrawnCell | undefined {
  const devices = capacitorsOf(cell)
  if (!devices) return undefined
  const { frontEnd, contact, metals, template, masks, grid } = technology
  const [margin, end] = [sideMargin(technology), endLength(technology)]
  const sites = Math.ceil((Math.max(devices.n.length, devices.p.length) + 2 * (margin + end)) / template.site.width)
  const fill = fillOf(sites)
  const { width, height } = fill.macro
  const diffusions: Record<Polarity, Rect> = {
    n: [margin, template.diffusion.n[0], width - margin, template.diffusion.n[0] + devices.n.width],
    p: [margin, template.diffusion.p[1] - devices.p.width, width - margin, template.diffusion.p[1]],
  }
  const gateOf = (polarity: Polarity): Rect => {
    const left = floorTo((width - devices[polarity].length) / 2, grid)
    const [, y0, , y1] = diffusions[polarity]
    return [left, y0 - frontEnd.gateExtension, left + devices[polarity].length, y1 + frontEnd.gateExtension]
  }
  const [polyGap, [across, along]] = [spacingOf(technology, frontEnd.poly), contact.polyEnclosure]
  const inset = Math.max(margin + contact.diffusionEnclosure[0], ceilTo(polyGap / 2, grid) + along)
  const tabCut = (x: number, y: number): Rect => [x, y, x + contact.size, y + contact.size]
  const tabCuts = {
    p: tabCut(inset, Math.max(gateOf('n')[3] + polyGap + across, diffusions.n[3] + frontEnd.polyToDiffusion + across)),
    n: tabCut(
      width - inset - contact.size,
      Math.min(gateOf('p')[1] - polyGap, diffusions.p[1] - frontEnd.polyToDiffusion) - across - contact.size,
    ),
  }
  const shapes: Shapes = []
  for (const polarity of polarities) {
    const [gate, tab] = [gateOf(polarity), grow(tabCuts[polarity], along, across)]
    const neckWidth = widthOf(technology, frontEnd.poly)
    const neck: Rect =
      polarity === 'p'
        ? [gate[0], tab[1], gate[0] + neckWidth, gate[3]]
        : [gate[2] - neckWidth, gate[1], gate[2], tab[3]]
    const arm: Rect = [Math.min(tab[0], neck[0]), tab[1], Math.max(tab[2], neck[2]), tab[3]]
    // The arm joins its gate over the whole length that they share, so that no notch is left between them.
    const joint: Rect = [Math.max(arm[0], gate[0]), neck[1], Math.min(arm[2], gate[2]), neck[3]]
    shapes.push([frontEnd.diffusion, diffusions[polarity]], [contact.layer, tabCuts[polarity]])
    for (const rect of [gate, arm, joint]) shapes.push([frontEnd.poly, rect])
    const first = margin + contact.diffusionEnclosure[0]
    for (const x of [first, width - first - contact.size]) {
      const cuts = contactColumn(x, diffusions[polarity], technology)
      const gateCut = (x === first) === (polarity === 'n') ? [tabCuts[polarity === 'n' ? 'p' : 'n']] : []
      for (const cut of cuts) shapes.push([contact.layer, cut])
      shapes.push([metals[0].layer, strapOver([...cuts, ...gateCut], technology, polarity === 'n' ? 0 : height)])
    }
  }
  const layout = withShapes(fill, cell.name, shapes)
  // A band moves over the whole cell, so that it leaves no notch with its neighbour's.
  for (const { layer, encloses, avoids } of masks)
    for (const cut of Object.values(tabCuts)) {
      const band = boundingBox(layout.shapes[layer])
      const stripe = (by: number): Rect[] => [[band[0], cut[1] - by, band[2], cut[3] + by]]
      if (encloses.polyContact !== undefined)
        layout.shapes[layer] = union(layout.shapes[layer], stripe(encloses.polyContact))
      if (avoids.polyContact !== undefined)
        layout.shapes[layer] = subtract(layout.shapes[layer], stripe(avoids.polyContact))
    }
  if (!passes(layout, cell, fill, technology)) return undefined
  const extracted = extractParasitics(layout, cell, technology)
  const pins = fill.macro.pins.filter(({ name }) => cell.ports.some((port) => port.name === name))
  const obstructions = obstructionsOf(layout, fill, [], technology)
  const macro = { ...fill.macro, name: cell.name, kind: 'decap' as const, pins, obstructions }
  return { ...fill, name: cell.name, layout, macro, circuit: withoutParasitics(extracted), extracted }
}

/** The largest that fits so many sites, of transistors that the template's markers allow. */
export function templateDecap(
  name: string,
  sites: number,
  fillOf: FillOf,
  technology: Technology,
): DrawnCell | undefined {
  const { template, devices, grid } = technology
  const { ports } = template
  const length = sites * template.site.width - 2 * (sideMargin(technology) + endLength(technology))
  const step = ceilTo(template.site.height / 64, grid)
  for (let cutBack = 0; ; cutBack += step) {
    const transistors = polarities.map((polarity): Transistor => {
      const device = templateDevice(technology, polarity)
      const [rail, gate, bulk] =
        polarity === 'n' ? [ports.ground, ports.power, ports.pwell] : [ports.power, ports.ground, ports.nwell]
      const [low, high] = template.diffusion[polarity]
      return {
        name: `M${polarity}`,
        polarity,
        device: device.name,
        drain: rail,
        gate,
        source: rail,
        bulk,
        width: high - low - cutBack,
        length,
      }
    })
    const isTooSmall = ({ device, width }: Transistor): boolean => {
      const { minWidth, minLength } = devices.find((own) => own.name === device)!
      return width < minWidth || length < minLength
    }
    if (transistors.some(isTooSmall)) return undefined
    const drawn = drawDecap({ ...fillOf(sites).circuit, name, transistors }, fillOf, technology)
    if (drawn) return drawn
  }
}

/**
 * N diffusion in the substrate, under a pin that crosses the whole row. It has no diode marker, so LVS sees no device,
 * as in the foundries' CDL of such cells.
 */
export function drawDiode(name: string, fillOf: FillOf, technology: Technology): DrawnCell | undefined {
  const { frontEnd, contact, metals, template, grid } = technology
  const fill = fillOf(2)
  const { width, height } = fill.macro
  const [margin, { layer }] = [sideMargin(technology), metals[0]]
  const diffusion: Rect = [margin, template.diffusion.n[0], width - margin, template.diffusion.n[1]]
  const gap = spacingOf(technology, layer)
  const [side, rail] = [ceilTo(gap / 2, grid), template.rails[0].width / 2 + gap]
  const pin: Rect = [side, rail, width - side, height - rail]
  const within = grow(pin, 0, -contact.metalEnclosure[1] + contact.diffusionEnclosure[1])
  const reach: Rect = [0, Math.max(diffusion[1], within[1]), 0, diffusion[3]]
  const cuts = contactColumn(floorTo((width - contact.size) / 2, grid), reach, technology)
  const shapes: Shapes = [
    [frontEnd.diffusion, diffusion],
    [layer, pin],
    ...cuts.map((cut): Shapes[number] => [contact.layer, cut]),
  ]
  const layout = withShapes(fill, name, shapes)
  const [x, y] = [width, height].map((size) => floorTo(size / 2, grid))
  layout.labels.push({ text: 'DIODE', layer, x, y })
  if (technology.layers[layer].pin)
    layout.shapes[`${layer}.pin`] = [grow([x, y, x, y], floorTo(widthOf(technology, layer) / 2, grid))]
  const port = { name: 'DIODE', role: 'input' as const }
  const circuit: Cell = { ...fill.circuit, name, ports: [port, ...fill.circuit.ports] }
  if (!cuts.some((cut) => overlaps(cut, diffusion)) || !passes(layout, circuit, fill, technology)) return undefined
  const pins = [
    { ...port, shapes: { [layer]: [pin] }, gateArea: 0, diffusionArea: regionArea([diffusion]) },
    ...fill.macro.pins,
  ]
  const macro = {
    ...fill.macro,
    name,
    kind: 'diode' as const,
    pins,
    obstructions: obstructionsOf(layout, fill, [pin], technology),
  }
  return { ...fill, name, layout, macro, circuit, extracted: extractParasitics(layout, circuit, technology) }
}

/** For characterisation: a diode cell with its junction as the drain of the smallest N transistor, which is off. */
export function withDiodeJunction({ extracted, macro }: DrawnCell, { devices, template }: Technology): Cell {
  const { name: device, minWidth: width, minLength: length } = devices.find(({ polarity }) => polarity === 'n')!
  const pin = macro.pins.find(isSignal)!
  const { ground, pwell } = template.ports
  const area = pin.diffusionArea * 1e-18
  const drainJunction = { area, perimeter: 4 * Math.sqrt(area) }
  const junction: Transistor = {
    name: 'D',
    polarity: 'n',
    device,
    drain: pin.name,
    gate: ground,
    source: ground,
    bulk: pwell,
    width,
    length,
    drainJunction,
  }
  return { ...extracted, transistors: [junction] }
}
