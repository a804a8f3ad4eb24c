/** What a block's check needs of each kind of cell, found once from its masks: pins, inner nets, gates and taps. */
import { boundingBox, type Label, type Rect } from '../../../model/geometry.ts'
import { RectBins } from '../../../model/physical/rect-bins.ts'
import { intersect, maximalRects, subtract, union } from '../../../model/region.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { areaOf } from '../../cells/verification/derived-layers.ts'
import { Conductors, wiringLayers } from './conductors.ts'

export type Supply = 'power' | 'ground'

/** By the template's names, or by the customary ones. */
export function supplyOf(name: string, { template: { ports } }: Technology): Supply | undefined {
  if (name === ports.power || name === ports.nwell || /^([ad]?v(dd|cc|pwr)[ad]?\d*|vpb|vnw)!?$/i.test(name))
    return 'power'
  if (name === ports.ground || name === ports.pwell || /^([ad]?(vss|v?gnd)[ad]?\d*|vnb|vpw)!?$/i.test(name))
    return 'ground'
  return undefined
}

export interface CellNet {
  /** None on an inner net. */
  labels: string[]
  /** One of its rectangles, and how many it has on the wiring layers. */
  layer: string
  index: number
  size: number
}

export interface CellMasks {
  name: string
  shapes: Record<string, Rect[]>
  outline?: Rect
  nets: CellNet[]
  /** Rectangles of the first metal that poly or diffusion joins, and the areas in nm² of gate and junction under them. */
  joints: [number, number][]
  loads: { index: number; gate: number; junction: number }[]
  /** By the polarity of the transistors: their diffusion, and the taps of their well. */
  bodies: Record<'n' | 'p', { diffusion: Rect[]; taps: Rect[] }>
}

/** Up to this many rectangles, a layer is redrawn without slivers, which are slow to check. */
const mostRedrawn = 1000

function connect(
  shapes: Record<string, Rect[]>,
  labels: Label[],
  technology: Technology,
  hasResistors: boolean,
): Pick<CellMasks, 'nets' | 'joints' | 'loads'> {
  const { frontEnd, contact } = technology
  const [diffusion, allPoly] = [union(shapes[frontEnd.diffusion]), union(shapes[frontEnd.poly])]
  const [gates, junctions] = [intersect(diffusion, allPoly), subtract(diffusion, allPoly)]
  const graph = new Conductors()
  const gatePlane = graph.addPlane('gate', new RectBins(gates), [])
  let poly = graph.addPlane('poly', new RectBins(allPoly), [gatePlane])
  if (hasResistors)
    poly = graph.addPlane(
      'gate poly',
      new RectBins(allPoly.filter((_, at) => graph.root(poly.first + at) < gates.length)),
      [gatePlane],
    )
  const junctionPlane = graph.addPlane('junction', new RectBins(junctions), [])
  const contacts = graph.addPlane('contact', new RectBins(shapes[contact.layer]), [poly, junctionPlane])
  const [lowest, ...upper] = wiringLayers(technology)
  let plane = graph.addPlane(lowest, new RectBins(shapes[lowest]), [contacts])
  const loads = new Map<number, CellMasks['loads'][number]>()
  const joints: CellMasks['joints'] = []
  for (let index = 0; index < plane.shapes.count; index++) {
    const root = graph.root(plane.first + index)
    if (loads.has(root)) joints.push([loads.get(root)!.index, index])
    else loads.set(root, { index, gate: 0, junction: 0 })
  }
  for (const [key, rects, { first }] of [
    ['gate', gates, gatePlane],
    ['junction', junctions, junctionPlane],
  ] as const)
    rects.forEach((rect, at) => {
      const load = loads.get(graph.root(first + at))
      if (load) load[key] += areaOf([rect])
    })
  for (const layer of upper) plane = graph.addPlane(layer, new RectBins(shapes[layer]), [plane])
  const nets = new Map<number, CellNet>()
  for (const { layer, shapes: own, first } of graph.planes.slice(-upper.length - 1))
    for (let index = 0; index < own.count; index++) {
      const root = graph.root(first + index)
      if (!nets.has(root)) nets.set(root, { labels: [], layer, index, size: 0 })
      nets.get(root)!.size++
    }
  for (const { text, layer, x, y } of labels) {
    const net = nets.get(graph.netsAt(layer, [x, y, x, y])[0])
    if (net && !net.labels.includes(text)) net.labels.push(text)
  }
  return {
    nets: [...nets.values()],
    joints,
    loads: [...loads.values()].filter(({ gate, junction }) => gate || junction),
  }
}

function bodiesOf(shapes: Record<string, Rect[]>, { frontEnd }: Technology): CellMasks['bodies'] {
  const merged = (layer: string): Rect[] => union(shapes[layer])
  const well = merged(frontEnd.nwell)
  let [diffusion, taps] = [merged(frontEnd.diffusion), merged(frontEnd.tap)]
  if (frontEnd.tap === frontEnd.diffusion) {
    taps = intersect(
      taps,
      union(intersect(merged(frontEnd.implants.n), well), subtract(merged(frontEnd.implants.p), well)),
    )
    diffusion = subtract(diffusion, taps)
  }
  return {
    n: { diffusion: subtract(diffusion, well), taps: subtract(taps, well) },
    p: { diffusion: intersect(diffusion, well), taps: intersect(taps, well) },
  }
}

/** `drawn` is flat. */
export function analyseCell(
  name: string,
  drawn: Record<string, Rect[]>,
  allLabels: Label[],
  technology: Technology,
): CellMasks {
  const { frontEnd, template, metals } = technology
  const shapes = Object.fromEntries(
    Object.keys(technology.layers).map((layer) => {
      const rects = drawn[layer] ?? []
      return [layer, rects.length > mostRedrawn ? rects : maximalRects(union(rects))]
    }),
  )
  const labels = allLabels.filter((label) => metals.some(({ layer }) => layer === label.layer))
  const isSupply = (label: string): boolean => !!supplyOf(label, technology)
  let circuit = connect(shapes, labels, technology, false)
  // A tie cell may reach its rails through poly resistors, whose marker the technology does not list.
  if (circuit.nets.some((net) => net.labels.some(isSupply) && !net.labels.every(isSupply)))
    circuit = connect(shapes, labels, technology, true)
  const exactBands = template.bands.filter(
    ({ span, overhang }) => !overhang && !span[0] && span[1] === template.site.height,
  )
  const outline = [frontEnd.boundary, ...exactBands.map(({ layer }) => layer)].find((layer) => shapes[layer].length)
  return {
    name,
    shapes,
    outline: outline ? boundingBox(shapes[outline]) : undefined,
    ...circuit,
    bodies: bodiesOf(shapes, technology),
  }
}
