/** RC extraction (PEX) with coupling, from the wiring of a routed design and the technology's coefficients. */
import type { Design } from '../../../model/design/database.ts'
import { wiringShapes } from '../../../model/design/design-geometry.ts'
import { constantNets } from '../../../model/design/gate-netlist.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { Coupling, NetParasitics, WireParasitics } from '../../../model/physical/wire-parasitics.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { coupleWires, emptyPlane, ground } from './plane-capacitance.ts'
import { wireTree, type WireShape } from './wire-tree.ts'

export interface ExtractionOptions {
  /** In farads. Two nets that couple by less in all have that capacitance to ground instead. */
  leastCoupling?: number
}

export function extractWires(
  design: Design,
  technology: Technology,
  { leastCoupling = 1e-16 }: ExtractionOptions = {},
): WireParasitics {
  const planes = new Map(technology.metals.map(({ layer }) => [layer, emptyPlane(layer)]))
  const add = (net: number, shape: WireShape): void => {
    const plane = planes.get(shape.layer)
    if (!plane && net !== ground)
      throw new InputError(
        'extraction.unknown-layer',
        `${design.netNames[net]} has wire on ${shape.layer}, which is no metal of ${technology.name}`,
        { hint: 'Choose its technology with --tech' },
      )
    plane?.bins.add(shape.rect)
    plane?.shapes.push(shape)
    plane?.nets.push(net)
  }
  const oneNode = [0]
  for (const { wiring } of design.floorplan.supplies)
    for (const { layer, rect } of wiringShapes(design, wiring, true))
      add(ground, { layer, rect, axis: 0, places: oneNode, nodes: oneNode })
  const nets = new Map<number, NetParasitics>()
  for (let net = constantNets.length; net < design.netCount; net++) {
    if (!design.pinsOn(net).length) continue
    const { shapes, nodeCount, ...tree } = wireTree(design, net, technology)
    for (const shape of shapes) add(net, shape)
    nets.set(net, { net, ...tree, capacitances: Array<number>(nodeCount).fill(0), total: 0, coupling: 0 })
  }

  /** By the lower net: the other net, the two nodes and the capacitance of each piece. */
  const pieces = design.netNames.map((): number[] => [])
  coupleWires([...planes.values()], technology, (net, node, otherNet, otherNode, attofarads) => {
    const [own, farads] = [nets.get(net)!, attofarads * 1e-18]
    own.total += farads
    if (otherNet === ground) own.capacitances[node] += farads
    else if (farads) {
      const other = nets.get(otherNet)!
      other.total += farads
      other.coupling += farads
      own.coupling += farads
      if (net < otherNet) pieces[net].push(otherNet, node, otherNode, farads)
      else pieces[otherNet].push(net, otherNode, node, farads)
    }
  })
  const couplings: Coupling[] = []
  pieces.forEach((own, net) => {
    const sums = new Map<number, number>()
    for (let at = 0; at < own.length; at += 4) sums.set(own[at], (sums.get(own[at]) ?? 0) + own[at + 3])
    const listed = new Map<string, Coupling>()
    for (let at = 0; at < own.length; at += 4) {
      const [otherNet, node, otherNode, capacitance] = own.slice(at, at + 4)
      if (sums.get(otherNet)! < leastCoupling) {
        nets.get(net)!.capacitances[node] += capacitance
        nets.get(otherNet)!.capacitances[otherNode] += capacitance
        continue
      }
      const key = `${otherNet} ${node} ${otherNode}`
      if (listed.has(key)) listed.get(key)!.capacitance += capacitance
      else listed.set(key, { net, node, otherNet, otherNode, capacitance })
    }
    for (const coupling of listed.values()) couplings.push(coupling)
    own.length = 0
  })
  return { nets, couplings }
}
