/**
 * Parasitic extraction (PEX) of a cell: its fingers with their junctions, and the capacitance and resistance of its
 * wires.
 */
import type { Cell, Junction } from '../../../model/cells/circuit.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { Layout, Rect } from '../../../model/geometry.ts'
import { edges } from '../../../model/region.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { adoptNames, checkLvs } from './lvs.ts'
import { areaOf, edgeLength } from './derived-layers.ts'
import { extractCircuit, type ExtractedDevice } from './extract-circuit.ts'
import { wireCapacitances } from './wire-capacitance.ts'
import { wireResistance } from './wire-resistance.ts'

export interface ExtractionOptions {
  /** Default true. Without resistors, each net is one node. */
  resistance?: boolean
  /** A resistor that changes a delay by less than this share is merged into its neighbours. */
  tolerance?: number
  /** The name of the transistor whose channel this is. Those with none are numbered. */
  nameOf?: (channel: Rect) => string | undefined
}

/** Smaller capacitors, in farads, are left out. */
const leastCapacitance = 1e-18

const rounded = (value: number): number => Number(value.toPrecision(5))

/** Fingers share a piece of diffusion in proportion to their widths. The perimeter includes the gate edge. */
function junctionSharer(devices: ExtractedDevice[]): (piece: Rect[], width: number) => Junction {
  const widths = new Map<Rect[], number>()
  for (const device of devices)
    for (const piece of [device.drainDiffusion, device.sourceDiffusion])
      widths.set(piece, (widths.get(piece) ?? 0) + device.width)
  return (piece, width) => {
    const share = width / widths.get(piece)!
    const perimeter = edges(piece)
      .flat()
      .reduce((sum, edge) => sum + edgeLength(edge), 0)
    return { area: rounded(areaOf(piece) * share * 1e-18), perimeter: rounded(perimeter * share * 1e-9) }
  }
}

/**
 * Keeps the ports of `cell` in their order, and its internal net names. Sizes are those drawn, whatever the netlist
 * asks. A layout whose connections differ from the netlist's is refused.
 */
export function extractParasitics(
  layout: Layout,
  cell: Cell,
  technology: Technology,
  { resistance = true, tolerance = 0.01, nameOf }: ExtractionOptions = {},
): Cell {
  const extracted = extractCircuit(layout, technology)
  const { match, problems, netNames } = checkLvs(extracted, cell, technology, {
    widthTolerance: Infinity,
    unevenFingers: true,
  })
  if (!match)
    throw new InputError('extract.mismatch', `the layout does not match the netlist: ${problems[0]}`, {
      cell: cell.name,
      place: cell.place,
    })
  adoptNames(extracted, netNames)
  const name = (net: number): string => extracted.nets[net].name
  const junction = junctionSharer(extracted.devices)
  const transistors = extracted.devices.map((it, index) => ({
    name: nameOf?.(it.box) ?? `M${index}`,
    polarity: it.polarity,
    device: it.device,
    drain: name(it.drain),
    gate: name(it.gate),
    source: name(it.source),
    bulk: name(it.bulk),
    width: it.width,
    length: it.length,
    drainJunction: junction(it.drainDiffusion, it.width),
    sourceJunction: junction(it.sourceDiffusion, it.width),
  }))
  // A net on no port and no transistor would have no path to ground in a simulator, so it counts as ground.
  const live = new Set([
    ...cell.ports.map((port) => port.name),
    ...transistors.flatMap((it) => [it.drain, it.gate, it.source, it.bulk]),
  ])
  const ground = cell.ports.find((port) => port.role === 'ground')?.name ?? '0'
  const capacitors = wireCapacitances(extracted, technology)
    .map(({ nets, value }) => ({
      nets: nets.map((net) => (live.has(name(net)) ? name(net) : ground)) as [string, string],
      value: rounded(value),
    }))
    .filter(({ nets, value }) => nets[0] !== nets[1] && value >= leastCapacitance)
    .map((capacitor, index) => ({ name: `C${index}`, ...capacitor }))
  const drawn: Cell = { name: cell.name, ports: cell.ports, transistors, capacitors, resistors: [] }
  if (!resistance) return drawn
  const ports = cell.ports.map((port) => port.name)
  const { resistors, nodes } = wireResistance(extracted, layout.labels, ports, technology, tolerance)
  return { ...drawn, transistors: transistors.map((own, at) => ({ ...own, ...nodes[at] })), resistors }
}
