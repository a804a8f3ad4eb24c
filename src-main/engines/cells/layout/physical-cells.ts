/** The cells that make a library complete by itself: ties, fill, the well tap, decaps and the diode, all drawn from the template. */
import type { DrawnCell } from '../../../model/cells/cell-layout.ts'
import { polarities, type Cell, type Polarity, type Port, type Transistor } from '../../../model/cells/circuit.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { boundingBox, ceilTo, distanceSquared, floorTo, grow, type Macro, type Rect } from '../../../model/geometry.ts'
import { spacingOf, templateDevice, widthOf } from '../../../model/technology/layer-rules.ts'
import { components, regionArea, subtract, union } from '../../../model/region.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { verifyCell } from '../verification/verify-cell.ts'
import { assemble, type Drawing } from './drawing/assemble.ts'
import { emptyFrame } from './drawing/frame.ts'
import { Wiring } from './drawing/wiring.ts'
import { defaultLayoutOptions, layoutCell } from './layout-cell.ts'
import { drawDecap, drawDiode, templateDecap, type FillOf } from './supply-cells.ts'

const fillSites = [1, 2, 4, 8]
const decapSites = [4, 8]

function supplyPorts({ template: { ports } }: Technology): Port[] {
  return (['ground', 'pwell', 'nwell', 'power'] as const).map((role) => ({ name: ports[role], role }))
}

/** A diode-connected transistor of the other polarity turns on the one that drives the pin, so no gate sees a supply. */
function tieCircuit(name: string, driver: Polarity, technology: Technology): Cell {
  const { ports } = technology.template
  const output = driver === 'p' ? 'HI' : 'LO'
  const transistors = polarities.map((polarity): Transistor => {
    const device = templateDevice(technology, polarity)
    const [low, high] = technology.template.diffusion[polarity]
    const [source, bulk] = polarity === 'n' ? [ports.ground, ports.pwell] : [ports.power, ports.nwell]
    const drain = polarity === driver ? output : 'bias'
    return {
      name: `M${polarity}`,
      polarity,
      device: device.name,
      drain,
      gate: 'bias',
      source,
      bulk,
      width: high - low,
      length: device.minLength,
    }
  })
  return {
    name,
    ports: [...supplyPorts(technology), { name: output, role: 'output' }],
    transistors,
    capacitors: [],
    resistors: [],
  }
}

/** Contacts down the middle of a tap, strapped to its rail. */
function contactTap(wiring: Wiring, net: number, tap: Rect, railY: number): void {
  const { technology } = wiring
  const { contact, metals, grid } = technology
  const pitch = contact.size + spacingOf(technology, contact.layer)
  const inset = contact.tapEnclosure[1]
  const x = floorTo((tap[0] + tap[2] - contact.size) / 2, grid)
  const cuts: Rect[] = []
  for (let y = tap[1] + inset; y + contact.size <= tap[3] - inset; y += pitch)
    cuts.push([x, y, x + contact.size, y + contact.size])
  for (const cut of cuts) wiring.add(net, contact.layer, cut)
  const side = Math.max(
    contact.metalEnclosure[0],
    ceilTo((widthOf(technology, metals[0].layer) - contact.size) / 2, grid),
  )
  const strap = grow(boundingBox(cuts), side, contact.metalEnclosure[1])
  wiring.add(net, metals[0].layer, [strap[0], Math.min(strap[1], railY), strap[2], Math.max(strap[3], railY)])
}

/** Gives each tap its own implant, in a window cut from the other one. */
function implantTaps({ layout }: Drawing, width: number, technology: Technology): void {
  const { frontEnd, template, masks } = technology
  const rules = (polarity: Polarity): (typeof masks)[number] | undefined =>
    masks.find(({ layer }) => layer === frontEnd.implants[polarity])
  for (const polarity of polarities) {
    const other = polarity === 'n' ? 'p' : 'n'
    const [own, around] = [frontEnd.implants[polarity], frontEnd.implants[other]]
    const feature = polarity === 'n' ? 'ntap' : 'ptap'
    const window = grow(
      template.tap[polarity],
      Math.max(rules(polarity)?.encloses[feature] ?? 0, rules(other)?.avoids[feature] ?? 0),
    )
    const band = template.bands.find(({ layer }) => layer === around)!
    // What would be left of the band beside the window must be wide enough to stand; if not, the window takes it.
    const least = widthOf(technology, around)
    if (window[0] + band.overhang < least) [window[0], window[2]] = [Math.min(0, window[0]), Math.max(width, window[2])]
    const cut: Rect = [...window]
    if (polarity === 'n' && window[1] - band.span[0] < least) cut[1] = Math.min(window[1], band.span[0])
    if (polarity === 'p' && band.span[1] - window[3] < least) cut[3] = Math.max(window[3], band.span[1])
    const touchesOwn = layout.shapes[own].some((rect) => distanceSquared(rect, cut) === 0)
    // A strip along the rail that is too small by itself reaches into the neighbours, which have the same implant there.
    const area = technology.layers[around].area ?? 0
    layout.shapes[around] = components(subtract(layout.shapes[around], [cut])).flatMap((piece) => {
      const box = boundingBox(piece)
      const lacking = area - regionArea(piece)
      const atRail = box[1] < 0 || box[3] > template.site.height
      return atRail && lacking > 0 ? [grow(box, ceilTo(lacking / (box[3] - box[1]) / 2, technology.grid), 0)] : piece
    })
    layout.shapes[own] = union(layout.shapes[own], [touchesOwn ? cut : window])
    layout.shapes[frontEnd.tap] = [...(layout.shapes[frontEnd.tap] ?? []), template.tap[polarity]]
  }
}

function spacer(name: string, kind: 'fill' | 'tap', sites: number, technology: Technology): DrawnCell {
  const { ports: names, tap } = technology.template
  const frame = emptyFrame(technology, sites, 1, 0, 1)
  const wiring = new Wiring(frame, technology)
  // In a tap cell each well is its supply, and has no port of its own.
  const ports = supplyPorts(technology).filter(({ role }) => kind === 'fill' || role === 'power' || role === 'ground')
  if (kind === 'tap') {
    contactTap(wiring, 0, tap.p, 0)
    contactTap(wiring, 1, tap.n, frame.height)
  }
  const drawing = assemble(name, ports, [names.ground, names.power], wiring)
  if (kind === 'tap') implantTaps(drawing, frame.width, technology)
  const circuit: Cell = { name, ports, transistors: [], capacitors: [], resistors: [] }
  const { drc, lvs } = verifyCell(drawing.layout, circuit, technology, { abutment: frame })
  const fault = drc[0]?.message ?? lvs.problems[0]
  if (fault)
    throw new InputError('technology.template', `the template gives a ${kind} cell that breaks its rules: ${fault}`, {
      cell: name,
    })
  const macro: Macro = { ...drawing.macro, kind }
  return {
    name,
    status: 'ok',
    sites,
    rows: 1,
    lowerBound: sites,
    placedSites: sites,
    layout: drawing.layout,
    macro,
    circuit,
    extracted: circuit,
    fingers: [],
  }
}

function fillsOf(technology: Technology): FillOf {
  return (sites) => spacer('fill', 'fill', sites, technology)
}

/** For a netlist that is a plain decap, on the template's own supply names. */
export function layoutDecap(cell: Cell, technology: Technology): DrawnCell | undefined {
  return drawDecap(cell, fillsOf(technology), technology)
}

/** Named `tiehi`, `tielo`, `fill_N`, `tap`, `decap_N` and `diode` after the prefix. All are verified; a decap or diode that does not fit is left out. */
export async function physicalCells(technology: Technology, prefix: string, context: RunContext): Promise<DrawnCell[]> {
  const cells: DrawnCell[] = []
  for (const [name, driver, kind] of [
    ['tiehi', 'p', 'tie-high'],
    ['tielo', 'n', 'tie-low'],
  ] as const) {
    const tie = await layoutCell(
      tieCircuit(prefix + name, driver, technology),
      technology,
      defaultLayoutOptions,
      context,
    )
    if (tie.status === 'failed')
      throw new InputError('technology.template', `the template gives no tie cell: ${tie.reason}`, { cell: tie.name })
    cells.push({ ...tie, macro: { ...tie.macro, kind } })
  }
  for (const sites of fillSites) cells.push(spacer(`${prefix}fill_${sites}`, 'fill', sites, technology))
  cells.push(spacer(`${prefix}tap`, 'tap', technology.template.tap.sites, technology))
  const fillOf = fillsOf(technology)
  const decaps = decapSites.map((sites) => templateDecap(`${prefix}decap_${sites}`, sites, fillOf, technology))
  return [...cells, ...decaps, drawDiode(`${prefix}diode`, fillOf, technology)].filter((cell) => cell !== undefined)
}
