/**
 * The resistance of diffusion, poly, metals and their cuts, as a few resistors for each net. Parallel fingers carry
 * current together, so they stay on common nodes and a simulator can still take them as one device.
 */
import type { Passive, Polarity } from '../../../model/cells/circuit.ts'
import { contains, overlaps, type Label, type Rect } from '../../../model/geometry.ts'
import type { Resistances } from '../../../model/technology/parasitics.ts'
import { components, sharedLength } from '../../../model/region.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { common } from './derived-layers.ts'
import type { ExtractedCircuit, ExtractedDevice, ExtractedNet } from './extract-circuit.ts'
import { resistanceMatrix, type Cut, type Places, type Sheet } from './net-mesh.ts'
import { resistorTree, type Load, type TreeNode } from './resistor-tree.ts'

type End = 'drain' | 'gate' | 'source'

export interface WireResistance {
  resistors: Passive[]
  /** For each device, the nodes of its terminals. One node of each net has the net's name; on a port it is the pin. */
  nodes: Record<End, string>[]
}

interface Terminal extends Load {
  places: Places
  ends: [device: number, end: End][]
}

/** A sheet this conductive, in Ω a square, is cut at its corners and contacts only. */
const goodConductor = 1

const touches = (rects: Rect[], box: Rect): boolean => rects.some((rect) => overlaps(rect, box))

/** The sheets of a net by layer, and the cuts between them. Taps and wells carry no signal, and are left out. */
function conductorsOf(
  { shapes }: ExtractedNet,
  diffusions: Map<Rect[], Polarity>,
  { frontEnd, contact, metals }: Technology,
  values: Resistances,
): { sheets: Map<string, Sheet[]>; cuts: Cut[] } {
  const sheet = (rects: Rect[], ohmsPerSquare: number): Sheet => ({
    rects,
    ohmsPerSquare,
    step: ohmsPerSquare < goodConductor ? Infinity : 0.35 * contact.size,
  })
  const sheets = new Map(
    [frontEnd.poly, ...metals.map(({ layer }) => layer)].map((layer) => [
      layer,
      components(shapes[layer] ?? []).map((rects) => sheet(rects, values.sheets[layer])),
    ]),
  )
  sheets.set(
    frontEnd.diffusion,
    [...diffusions].map(([rects, polarity]) => sheet(rects, values.diffusion[polarity])),
  )
  const cuts: Cut[] = []
  const addCuts = (layer: string, between: [string, string], ohmsOn: (below: Sheet) => number): void => {
    for (const box of shapes[layer] ?? []) {
      const [below, above] = between.map((own) => sheets.get(own)!.find(({ rects }) => touches(rects, box)))
      if (below && above) cuts.push({ box, ohms: ohmsOn(below), sheets: [below, above] })
    }
  }
  addCuts(contact.layer, [frontEnd.diffusion, metals[0].layer], ({ rects }) => values.contacts[diffusions.get(rects)!])
  addCuts(contact.layer, [frontEnd.poly, metals[0].layer], () => values.contacts.poly)
  metals.forEach(({ layer, via }, level) => {
    if (via) addCuts(via.layer, [metals[level - 1].layer, layer], () => values.vias[via.layer])
  })
  return { sheets, cuts }
}

/** From the switch model. The typical delay is that of an inverter with a fanout of four. */
function loadOf({ polarity, width, length, device }: ExtractedDevice, end: End, technology: Technology): Load {
  const { resistance, gateCapacitance, junctionCapacitance } = technology.switchModel
  const stretch = length / technology.devices.find(({ name }) => name === device)!.minLength
  const delay = (resistance.n + resistance.p) * (4 * gateCapacitance + junctionCapacitance)
  const microns = width / 1000
  return end === 'gate'
    ? { conductance: 0, susceptance: (microns * stretch * gateCapacitance) / delay }
    : { conductance: microns / stretch / resistance[polarity], susceptance: (microns * junctionCapacitance) / delay }
}

const diffusionAt = (device: ExtractedDevice, end: 'drain' | 'source'): Rect[] => device[`${end}Diffusion`]

function terminalsOf(
  ends: Terminal['ends'],
  devices: ExtractedDevice[],
  sheets: Map<string, Sheet[]>,
  technology: Technology,
): Terminal[] {
  const { diffusion, poly } = technology.frontEnd
  const placesOf = (device: ExtractedDevice, end: End): Places => {
    if (end === 'gate')
      return [{ sheet: sheets.get(poly)!.find(({ rects }) => touches(rects, device.box))!, box: device.box }]
    const sheet = sheets.get(diffusion)!.find(({ rects }) => rects === diffusionAt(device, end))!
    return sheet.rects
      .map((rect) => ({ sheet, box: common(rect, device.box), rect }))
      .filter(({ box, rect }) => box[0] <= box[2] && box[1] <= box[3] && sharedLength(rect, device.box) > 0)
  }
  const parallel = Map.groupBy(ends, ([at, end]) => {
    const { polarity, gate, drain, source } = devices[at]
    return `${polarity} ${gate} ${Math.min(drain, source)} ${Math.max(drain, source)} ${end === 'gate'}`
  })
  return [...parallel.values()].map((own) => {
    const loads = own.map(([at, end]) => loadOf(devices[at], end, technology))
    return {
      ends: own,
      places: own.flatMap(([at, end]) => placesOf(devices[at], end)),
      conductance: loads.reduce((sum, load) => sum + load.conductance, 0),
      susceptance: loads.reduce((sum, load) => sum + load.susceptance, 0),
    }
  })
}

/** A wire may land anywhere on a pin, so the pin is all of the piece that carries its label, on the highest such layer. */
function pinOf(net: ExtractedNet, labels: Label[], sheets: Map<string, Sheet[]>, technology: Technology): Terminal[] {
  for (const layer of [technology.frontEnd.poly, ...technology.metals.map((metal) => metal.layer)].reverse()) {
    const own = labels.filter((label) => label.layer === layer && net.labels.includes(label.text))
    const places = sheets
      .get(layer)!
      .filter(({ rects }) => own.some(({ x, y }) => rects.some((rect) => contains(rect, [x, y, x, y]))))
      .flatMap((sheet) => sheet.rects.map((box) => ({ sheet, box })))
    if (places.length) return [{ places, ends: [], conductance: Infinity, susceptance: Infinity }]
  }
  return []
}

/** The node nearest to all terminals, which is the best place for the capacitance of an inner net's wires. */
function middleOf(tree: TreeNode[]): TreeNode {
  const pathOf = (node?: TreeNode): TreeNode[] => (node ? [node, ...pathOf(node.parent)] : [])
  const distance = (a: TreeNode, b: TreeNode): number =>
    a.depth + b.depth - 2 * pathOf(a).find((node) => pathOf(b).includes(node))!.depth
  const sums = tree.map((node) => tree.reduce((sum, other) => sum + other.terminals.length * distance(node, other), 0))
  return tree[sums.indexOf(Math.min(...sums))]
}

/** Resistors that change a delay by less than `tolerance`, as a share, are merged into their neighbours. */
export function wireResistance(
  { nets, devices }: ExtractedCircuit,
  labels: Label[],
  ports: string[],
  technology: Technology,
  tolerance: number,
): WireResistance {
  const nodes = devices.map(({ drain, gate, source }) => ({
    drain: nets[drain].name,
    gate: nets[gate].name,
    source: nets[source].name,
  }))
  const resistors: Passive[] = []
  const values = technology.parasitics.resistance
  if (!values) return { resistors, nodes }
  const taken = new Set(nets.map(({ name }) => name.toLowerCase()))
  const endsByNet = Map.groupBy(
    devices.flatMap((_, at) => (['drain', 'gate', 'source'] as const).map((end): [number, End] => [at, end])),
    ([at, end]) => devices[at][end],
  )
  for (const [index, ends] of endsByNet) {
    const net = nets[index]
    const diffusions = new Map(
      ends.flatMap(([at, end]) => (end === 'gate' ? [] : [[diffusionAt(devices[at], end), devices[at].polarity]])),
    )
    const { sheets, cuts } = conductorsOf(net, diffusions, technology, values)
    const pin = ports.includes(net.name) ? pinOf(net, labels, sheets, technology) : []
    const terminals = [
      ...pin,
      ...terminalsOf(ends, devices, sheets, technology).sort((a, b) => b.conductance - a.conductance),
    ]
    const places = terminals.map((terminal) => terminal.places)
    const matrix = terminals.length > 1 && resistanceMatrix([...sheets.values()].flat(), cuts, places)
    if (!matrix) continue
    const tree = resistorTree(matrix, terminals, tolerance)
    const names = new Map([[pin.length ? tree[0] : middleOf(tree), net.name]])
    for (const node of tree) {
      if (!names.has(node)) {
        let name = `${net.name}.${names.size}`
        while (taken.has(name.toLowerCase())) name += '_'
        taken.add(name.toLowerCase())
        names.set(node, name)
      }
      for (const [at, end] of node.terminals.flatMap((terminal) => terminals[terminal].ends))
        nodes[at][end] = names.get(node)!
    }
    for (const node of tree.slice(1))
      resistors.push({
        name: `R${resistors.length}`,
        nets: [names.get(node.parent!)!, names.get(node)!],
        value: Number((node.depth - node.parent!.depth).toPrecision(4)),
      })
  }
  return { resistors, nodes }
}
