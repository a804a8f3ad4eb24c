/** Checks a routed block from its masks and the technology alone: DRC, LVS, supplies and antennas. */
import { flattenNetlist, type GateNetlist } from '../../../model/design/gate-netlist.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { boundingBox, grow, type Layout } from '../../../model/geometry.ts'
import type { BlockFault } from '../../../model/physical/block-faults.ts'
import type { MaskHierarchy } from '../../../model/physical/mask-hierarchy.ts'
import type { RectBins } from '../../../model/physical/rect-bins.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { reportInto, type Report, type Violation } from '../../cells/verification/violations.ts'
import { findAntennas, type Antenna, type Load } from './antennas.ts'
import { compareBlock } from './compare-block.ts'
import { Conductors, piecesOf, wiringLayers } from './conductors.ts'
import { drawnCircuit, type Finding } from './drawn-circuit.ts'
import { FlatBlock } from './flat-block.ts'
import { checkEnclosures, checkLayer, type FlatLayer } from './layer-rules.ts'
import { wayBetween } from './locate-short.ts'
import { checkOverlaps, checkTaps } from './row-rules.ts'

export interface BlockVerification {
  /** None if the block is clean. */
  faults: BlockFault[]
  /** The faults of design rules and antennas again, as those of a cell are given. */
  violations: Violation[]
  /** For the window: the cells' outlines, and the wiring. Of a large block, only that near the faults. */
  picture: Layout
}

const limits = { faultsOfRule: 1000, tracedShorts: 50, pictured: 60_000, surroundings: 5000 }

function flatLayer(block: FlatBlock, layer: string): FlatLayer {
  const shapes = block.flatten(layer)
  return { layer, shapes, pieces: piecesOf(shapes) }
}

function checkFrontEnd(block: FlatBlock, technology: Technology, report: Report): void {
  const { frontEnd, contact } = technology
  const skipped = [frontEnd.substrate, frontEnd.boundary, ...wiringLayers(technology)]
  for (const layer of Object.keys(technology.layers).filter((own) => !skipped.includes(own))) {
    const flat = flatLayer(block, layer)
    checkLayer(flat, technology, report)
    if (layer === frontEnd.nwell) checkTaps(block.cells, flat, technology, report)
    if ([frontEnd.diffusion, frontEnd.tap, frontEnd.poly, contact.layer].includes(layer))
      for (let at = block.starts.get(layer)!.at(-1)!; at < flat.shapes.count; at++)
        report(
          'cell.outside',
          'device',
          layer,
          `${layer} is in no cell, so what it makes cannot be checked`,
          flat.shapes.rect(at),
        )
  }
}

/** Adds the layers in the order in which they are made. */
function checkWiring(
  block: FlatBlock,
  technology: Technology,
  report: Report,
): { graph: Conductors; antennas: Antenna[] } {
  const graph = new Conductors()
  const loads: Load[] = []
  let antennas: Antenna[] = []
  let below: FlatLayer | undefined
  for (const layer of wiringLayers(technology)) {
    const flat = flatLayer(block, layer)
    checkLayer(flat, technology, report)
    graph.addPlane(layer, flat.shapes, graph.planes.slice(-1), flat.pieces)
    const { via } = technology.metals.find((metal) => metal.layer === layer || metal.via?.layer === layer)!
    if (!below)
      block.cells.forEach(({ masks }, cell) => {
        const first = block.starts.get(layer)![cell]
        for (const [a, b] of masks.joints) graph.join(first + a, first + b)
        for (const { index, gate, junction } of masks.loads) loads.push({ node: first + index, gate, junction })
      })
    else if (via?.layer === layer) checkEnclosures(`${layer}.below`, flat, below, via.below, report)
    else if (via) checkEnclosures(`${via.layer}.above`, below, flat, via.above, report)
    antennas = antennas.concat(findAntennas(graph, loads, technology))
    below = flat
  }
  return { graph, antennas }
}

function pictureOf(planes: { layer: string; shapes: RectBins }[], faults: BlockFault[]): Layout['shapes'] {
  const isSmall = planes.reduce((sum, { shapes }) => sum + shapes.count, 0) <= 3 * limits.pictured
  return Object.fromEntries(
    planes.map(({ layer, shapes }, level) => {
      const shown = new Set<number>(isSmall || !level ? Array(shapes.count).keys() : [])
      for (const { box } of isSmall ? [] : faults)
        if (shown.size < limits.pictured / planes.length)
          for (const at of shapes.near(box, limits.surroundings).slice(0, limits.pictured / planes.length))
            shown.add(at)
      return [layer, [...shown].map((at) => shapes.rect(at))]
    }),
  )
}

export function verifyBlock(hierarchy: MaskHierarchy, netlist: GateNetlist, technology: Technology): BlockVerification {
  const top = hierarchy.get(netlist.top)
  if (!top) throw new InputError('verify.no-cells', `the GDS has no structure ${netlist.top}, which is the top module`)
  // A module without content declares a cell or a macro.
  const modules = netlist.modules.filter(
    ({ name, instances, assigns }) => name === top.name || instances.length || assigns.length || !hierarchy.has(name),
  )
  const module = flattenNetlist({ ...netlist, modules })
  const block = new FlatBlock(hierarchy, top.name, new Set(module.instances.map(({ cell }) => cell)), technology)

  const violations: Violation[] = []
  const [record, counts] = [reportInto(violations, technology), new Map<string, number>()]
  const report: Report = (rule, ...rest) => {
    if (counts.set(rule, (counts.get(rule) ?? 0) + 1).get(rule)! <= limits.faultsOfRule) record(rule, ...rest)
  }
  for (const { kind, layer, message, box } of block.flaws) report(kind, kind, layer, message, box)
  const outlines = checkOverlaps(block.cells, technology, report)
  checkFrontEnd(block, technology, report)
  const { graph, antennas } = checkWiring(block, technology, report)
  const drawn = drawnCircuit(block, graph, top.labels, technology)
  const { findings, names } = compareBlock(drawn, graph, module, technology)

  const netsOf = (nodes: number[]): string[] => [...new Set(nodes.flatMap((node) => names.get(graph.root(node)) ?? []))]
  let traced = 0
  const located = ({ nodes, ...finding }: Finding): BlockFault => {
    const fault = { ...finding, nets: netsOf(nodes) }
    if (!nodes.length) return { ...fault, layer: technology.frontEnd.boundary, box: [0, 0, 0, 0] }
    const way =
      finding.rule === 'lvs.short' && traced++ < limits.tracedShorts ? wayBetween(graph, nodes[0], nodes[1]) : []
    if (!way.length) return { ...fault, ...graph.shapeOf(nodes[0]) }
    return { ...fault, layer: way[way.length >> 1].layer, box: boundingBox(way.map(({ box }) => box)) }
  }
  const faults = [
    ...[...drawn.findings, ...findings].map(located),
    ...violations.map((violation): BlockFault => {
      const layer = graph.plane(violation.layer) ? violation.layer : ''
      return { ...violation, kind: 'drc', nets: netsOf(graph.netsAt(layer, grow(violation.box, 1))) }
    }),
  ]
  for (const { node, layer, ratio, limit, box } of antennas) {
    const [rule, nets] = [`${layer}.antenna`, netsOf([node])]
    const message = `${layer} of ${nets.join(', ') || 'a net'} has an antenna ratio of ${ratio.toFixed(1)}, and may have ${+limit.toFixed(1)}`
    faults.push({ kind: 'antenna', rule, message, nets, layer, box })
    violations.push({ kind: 'area', rule, message, layer, box })
  }
  const shapes = pictureOf([{ layer: technology.frontEnd.boundary, shapes: outlines }, ...graph.planes], faults)
  return { faults, violations, picture: { name: top.name, shapes, labels: top.labels } }
}
