/** The circuit that the masks make: nets by connectivity, and a transistor wherever poly crosses diffusion. */
import type { Transistor } from '../../../model/cells/circuit.ts'
import { boundingBox, contains, overlaps, type Layout, type Rect } from '../../../model/geometry.ts'
import { nearPairs, sharedLength } from '../../../model/region.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { UnionFind } from '../../../model/union-find.ts'
import { deriveLayers, type Area, type DerivedLayers } from './derived-layers.ts'
import { RectIndex } from './rect-index.ts'
import { microns } from './violations.ts'

export interface ExtractedNet {
  /** Its first label, or a made-up name that no label has. */
  name: string
  labels: string[]
  /** Disjoint rectangles by layer. Diffusion is without its gates; the substrate has no shapes. */
  shapes: Record<string, Rect[]>
  /** Set on a well or the substrate that no tap connects to anything. */
  untappedWell?: 'nwell' | 'pwell'
}

/** One finger. Terminals are indices of nets. */
export interface ExtractedDevice extends Omit<Transistor<number>, 'name'> {
  box: Rect
  /** The pieces of diffusion on either side. Fingers that share a piece share the array. */
  drainDiffusion: Rect[]
  sourceDiffusion: Rect[]
}

export interface ExtractedCircuit {
  name: string
  nets: ExtractedNet[]
  devices: ExtractedDevice[]
  /** The net of the substrate. */
  substrate: number
  /** Opens, shorts, stray labels and gates that are no transistor. */
  problems: string[]
}

export const describePoint = (x: number, y: number): string => `(${x / 1000}, ${y / 1000}) µm`

/** The rectangles of one conductor. Rectangle `i` belongs to the piece `nodes[i]`. */
interface Conductor {
  rects: Rect[]
  nodes: number[]
  index?: RectIndex
}

/** Pieces of conductor, joined into nets. Node 0 is the substrate. */
class Connectivity extends UnionFind {
  readonly pieces: { layer: string; rects: Rect[] }[] = [{ layer: '', rects: [] }]

  constructor() {
    super(1)
  }

  addConductor(layer: string, area: Area): Conductor {
    const conductor: Conductor = { rects: [], nodes: [] }
    for (const rects of area.pieces) {
      const node = this.add()
      this.pieces.push({ layer, rects })
      for (const rect of rects) {
        conductor.rects.push(rect)
        conductor.nodes.push(node)
      }
    }
    return conductor
  }

  joinWhere(a: Conductor, b: Conductor, meet: (a: Rect, b: Rect) => boolean = overlaps): void {
    nearPairs(a.rects, b.rects, 0, (i, j) => {
      if (meet(a.rects[i], b.rects[j])) this.join(a.nodes[i], b.nodes[j])
    })
  }
}

const abuts = (a: Rect, b: Rect): boolean =>
  sharedLength(a, b) > 0 && a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3]

function connect(
  layers: DerivedLayers,
  { frontEnd, contact, metals }: Technology,
  graph: Connectivity,
): Record<string, Conductor> {
  const conductors: Record<string, Conductor> = {}
  const add = (layer: string, area: Area = layers.masks[layer]): Conductor =>
    (conductors[layer] = graph.addConductor(layer, area))
  const ntap = graph.addConductor(frontEnd.tap, layers.ntap)
  const ptap = graph.addConductor(frontEnd.tap, layers.ptap)
  const junctions = add(frontEnd.diffusion, layers.junctions)
  const contacts = add(contact.layer)
  graph.joinWhere(ntap, add(frontEnd.nwell))
  for (const node of ptap.nodes) graph.join(node, 0)
  for (const tap of [ntap, ptap]) graph.joinWhere(tap, junctions, abuts)
  for (const base of [ntap, ptap, junctions, add(frontEnd.poly)]) graph.joinWhere(contacts, base)
  metals.forEach(({ layer, via }, level) => {
    const metal = add(layer)
    if (level === 0) graph.joinWhere(contacts, metal)
    else if (via) {
      graph.joinWhere(add(via.layer), metal)
      graph.joinWhere(conductors[via.layer], conductors[metals[level - 1].layer])
    }
  })
  return conductors
}

function nodesAt(conductor: Conductor, boxes: Rect[], meets: (rect: Rect, box: Rect) => boolean): number[] {
  const { rects, nodes } = conductor
  const near = (conductor.index ??= new RectIndex(rects)).placesNear(boxes)
  return [...new Set(near.filter((at) => boxes.some((box) => meets(rects[at], box))).map((at) => nodes[at]))]
}

function nameNets(nets: ExtractedNet[], problems: string[]): void {
  const owners = new Map<string, number>()
  for (const { labels } of nets) {
    if (labels.length > 1) problems.push(`short: ${labels.join(' and ')} are one net`)
    for (const label of labels) owners.set(label, (owners.get(label) ?? 0) + 1)
  }
  for (const [label, count] of owners)
    if (count > 1) problems.push(`open: ${label} is in ${count} pieces that do not connect`)
  const taken = new Set<string>()
  nets.forEach((net, index) => {
    net.name = net.labels[0] ?? `net${index}`
    while (taken.has(net.name) || (net.name !== net.labels[0] && owners.has(net.name))) net.name += '_'
    taken.add(net.name)
  })
}

export function extractCircuit(
  layout: Layout,
  technology: Technology,
  layers: DerivedLayers = deriveLayers(layout, technology),
): ExtractedCircuit {
  const { frontEnd } = technology
  const graph = new Connectivity()
  const conductors = connect(layers, technology, graph)
  const nets: ExtractedNet[] = []
  const netOfRoot = new Map<number, number>()
  const netOf = graph.pieces.map(({ layer, rects }, node) => {
    const root = graph.root(node)
    if (!netOfRoot.has(root)) netOfRoot.set(root, nets.push({ name: '', labels: [], shapes: {} }) - 1)
    const net = netOfRoot.get(root)!
    for (const rect of rects) (nets[net].shapes[layer] ??= []).push(rect)
    return net
  })
  for (const net of nets)
    if (Object.keys(net.shapes).every((layer) => layer === frontEnd.nwell))
      net.untappedWell = net.shapes[frontEnd.nwell] ? 'nwell' : 'pwell'

  const problems: string[] = []
  const namingLayers = [
    frontEnd.substrate,
    frontEnd.nwell,
    frontEnd.poly,
    ...technology.metals.map((metal) => metal.layer),
  ]
  for (const { text, layer, x, y } of layout.labels) {
    const conductor = conductors[layer]
    // Texts on diffusion, cuts and masks are notes.
    if (!namingLayers.includes(layer)) continue
    const [node] = conductor ? nodesAt(conductor, [[x, y, x, y]], contains) : [0]
    if (node === undefined) problems.push(`the label ${text} at ${describePoint(x, y)} is not on ${layer}`)
    else if (!nets[netOf[node]].labels.includes(text)) nets[netOf[node]].labels.push(text)
  }
  nameNets(nets, problems)

  const devices: ExtractedDevice[] = []
  for (const { rects, polarity, device, width, length } of layers.gates) {
    const box = boundingBox(rects)
    const under = (layer: string): number => netOf[nodesAt(conductors[layer], [rects[0]], overlaps)[0]]
    const sides = nodesAt(conductors[frontEnd.diffusion], rects, abuts)
    if (sides.length !== 2 || !device) {
      const cause = device ? `has diffusion on ${sides.length} sides, not 2` : 'has the markers of no device'
      problems.push(`the gate at ${describePoint(box[0], box[1])}, ${microns(width)} wide, ${cause}`)
      continue
    }
    devices.push({
      polarity,
      device: device.name,
      width,
      length,
      box,
      source: netOf[sides[0]],
      drain: netOf[sides[1]],
      gate: under(frontEnd.poly),
      bulk: polarity === 'p' ? under(frontEnd.nwell) : netOf[0],
      sourceDiffusion: graph.pieces[sides[0]].rects,
      drainDiffusion: graph.pieces[sides[1]].rects,
    })
  }
  return { name: layout.name, nets, devices, substrate: netOf[0], problems }
}
