/** The gates, ports and supplies that a block's masks hold, and the faults that show without a netlist. */
import type { Label } from '../../../model/geometry.ts'
import type { BlockFault } from '../../../model/physical/block-faults.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { supplyOf, type Supply } from './cell-masks.ts'
import type { Conductors } from './conductors.ts'
import type { FlatBlock } from './flat-block.ts'

/** A fault whose nets are still nodes of the masks. It lies at the first. */
export type Finding = Pick<BlockFault, 'kind' | 'rule' | 'message'> & { nodes: number[] }

export interface DrawnCircuit {
  /** With a node of each signal pin. */
  gates: { type: string; pins: Map<string, number> }[]
  /** A node for each piece that has the label. */
  labels: Map<string, number[]>
  /** A node of the piece that feeds the most cells. */
  supplies: Partial<Record<Supply, number>>
  findings: Finding[]
}

export function drawnCircuit(
  block: FlatBlock,
  graph: Conductors,
  texts: Label[],
  technology: Technology,
): DrawnCircuit {
  const circuit: DrawnCircuit = { gates: [], labels: new Map(), supplies: {}, findings: [] }
  const { findings, labels, supplies } = circuit
  const sizes = new Int32Array(graph.size)
  for (let node = 0; node < graph.size; node++) sizes[graph.root(node)]++
  const fed: Record<Supply, number[]> = { power: [], ground: [] }
  block.cells.forEach(({ masks: { name, nets } }, cell) => {
    const pins = new Map<string, number>()
    for (const net of nets) {
      const node = graph.plane(net.layer)!.first + block.starts.get(net.layer)![cell] + net.index
      if (!net.labels.length && sizes[graph.root(node)] > net.size)
        findings.push({
          kind: 'lvs',
          rule: 'lvs.innerNet',
          message: `an inner net of ${name} is touched from outside`,
          nodes: [node],
        })
      for (const label of net.labels) {
        const supply = supplyOf(label, technology)
        if (supply) fed[supply].push(node)
        else if (!pins.has(label)) pins.set(label, node)
        else if (graph.root(pins.get(label)!) !== graph.root(node))
          findings.push({
            kind: 'lvs',
            rule: 'lvs.open',
            message: `open: the pin ${label} of ${name} is in pieces that do not connect`,
            nodes: [node, pins.get(label)!],
          })
      }
    }
    if (pins.size) circuit.gates.push({ type: name, pins })
  })
  for (const { text, layer, x, y } of texts) {
    const plane = technology.metals.some((metal) => metal.layer === layer) ? graph.plane(layer) : undefined
    const [at] = plane?.shapes.near([x, y, x, y]) ?? []
    if (at === undefined) continue
    const [node, known] = [plane!.first + at, labels.get(text) ?? []]
    if (!known.some((other) => graph.root(other) === graph.root(node))) labels.set(text, [...known, node])
  }
  for (const supply of ['power', 'ground'] as const) {
    const [main, ...others] = [...Map.groupBy(fed[supply], (node) => graph.root(node)).values()].sort(
      (a, b) => b.length - a.length,
    )
    supplies[supply] = main?.[0]
    for (const nodes of others)
      findings.push({
        kind: 'supply',
        rule: 'supply.open',
        message: `${nodes.length} ${supply} pins of cells are cut off from the other ${main.length}`,
        nodes: [nodes[0], main[0]],
      })
  }
  const powered = new Set(fed.power.map((node) => graph.root(node)))
  const shorted = fed.ground.find((node) => powered.has(graph.root(node)))
  if (shorted !== undefined)
    findings.push({ kind: 'supply', rule: 'supply.short', message: 'power and ground are one net', nodes: [shorted] })
  return circuit
}
