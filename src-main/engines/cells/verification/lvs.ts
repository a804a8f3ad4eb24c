/**
 * Layout versus schematic (LVS) of a cell: the extracted circuit must be the netlist's graph, with the same ports and
 * sizes.
 */
import { portWithRole, type Cell } from '../../../model/cells/circuit.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { describePoint, type ExtractedCircuit, type ExtractedNet } from './extract-circuit.ts'
import { matchGraphs, refineColours, type Colouring, type Graph, type GraphDevice } from './match-graphs.ts'
import { microns } from './violations.ts'

export interface CompareOptions {
  /** Relative, on the total width of parallel fingers. The default is 0.01. */
  widthTolerance?: number
  /**
   * Adds up parallel fingers whatever their widths. By default they must be equal on both sides or be the netlist's
   * own, since netgen adds up equal fingers only and reports the rest as property errors.
   */
  unevenFingers?: boolean
}

export interface Comparison {
  match: boolean
  problems: string[]
  /** For each extracted net, its name in the netlist, where that is known. */
  netNames: (string | undefined)[]
}

const lengthTolerance = 0.01
const mostMessages = 8
const wells = { nwell: { side: 'p', rail: 'power' }, pwell: { side: 'n', rail: 'ground' } } as const

/** The difference is relative to the mean of the two. */
const within = (a: number, b: number, tolerance: number): boolean => 2 * Math.abs(a - b) <= tolerance * (a + b)

function mergeParallel(fingers: Omit<GraphDevice, 'fingers'>[]): GraphDevice[] {
  const groups = Map.groupBy(fingers, (it) => `${it.model} ${it.length} ${it.gate} ${it.bulk} ${it.ends.toSorted()}`)
  return [...groups.values()].map((group) => ({
    ...group[0],
    width: group.reduce((sum, it) => sum + it.width, 0),
    fingers: group.map((it) => it.width).sort((a, b) => a - b),
  }))
}

/** A netlist with its bulks on the rails has no net for the well pins that the template draws, so those do not count. */
function labelsOf({ labels, untappedWell }: ExtractedNet, cell: Cell, { template }: Technology): string[] {
  if (!untappedWell || portWithRole(cell, untappedWell)) return labels
  const { side, rail } = wells[untappedWell]
  const isOnRail = cell.transistors.every(
    ({ polarity, bulk }) => polarity !== side || bulk === portWithRole(cell, rail),
  )
  return isOnRail ? labels.filter((label) => label !== template.ports[untappedWell]) : labels
}

/**
 * The netlist's name for a well that has no tap, where the row will supply one. With no label it stands for the
 * netlist's bulk net, unless that is a well port and the technology has well pins, which must then be drawn.
 * The row ties it to its own supply, so it stands for no other port.
 */
function impliedBulk(net: ExtractedNet, cell: Cell, technology: Technology): string | undefined {
  if (!net.untappedWell || labelsOf(net, cell, technology).length) return undefined
  const port = cell.ports.find(({ role }) => role === net.untappedWell)
  if (port) return technology.layers[technology.frontEnd.nwell].pin ? undefined : port.name
  const { side, rail } = wells[net.untappedWell]
  const bulk = cell.transistors.find(({ polarity }) => polarity === side)?.bulk
  return cell.ports.some(({ name, role }) => name === bulk && role !== rail) ? undefined : bulk
}

function fingersAgree(a: number[], b: number[], tolerance: number): boolean {
  if (a[0] === a.at(-1) && b[0] === b.at(-1)) return true
  return a.length === b.length && a.every((width, index) => within(width, b[index], tolerance))
}

function describeDevice(device: GraphDevice, names: string[]): string {
  return `${device.name} (${device.model}, gate ${names[device.gate]}, between ${names[device.ends[0]]} and ${names[device.ends[1]]}, bulk ${names[device.bulk]})`
}

/** The devices that lack a partner in the earliest round that tells the graphs apart: those nearest to the fault. */
function explainDifference(graphs: Graph[], names: string[][], rounds: Colouring[][]): string[] {
  for (const round of rounds) {
    const messages = graphs.flatMap((graph, side) => {
      const spare = [...round[1 - side].devices]
      return graph.devices.flatMap((device, index) => {
        const partner = spare.indexOf(round[side].devices[index])
        if (partner < 0)
          return [`${describeDevice(device, names[side])} has no match in the ${side ? 'layout' : 'netlist'}`]
        spare[partner] = -1
        return []
      })
    })
    if (messages.length > mostMessages) {
      const shown = [...messages.slice(0, mostMessages / 2), ...messages.slice(-mostMessages / 2)]
      return [...shown, `${messages.length - mostMessages} more transistors have no match`]
    }
    if (messages.length) return messages
  }
  return ['the transistors are connected differently']
}

function comparePorts(
  extracted: ExtractedCircuit,
  cell: Cell,
  anchors: string[],
  referenceNets: string[],
  technology: Technology,
): string[] {
  const problems: string[] = []
  const labels = new Set(extracted.nets.flatMap((net) => labelsOf(net, cell, technology)))
  const [anchored, known] = [new Set(anchors), new Set(referenceNets)]
  const wellPins = technology.layers[technology.frontEnd.nwell].pin !== undefined
  for (const { name, role } of cell.ports)
    if (!labels.has(name) && !anchored.has(name) && (wellPins || (role !== 'nwell' && role !== 'pwell')))
      problems.push(`the port ${name} has no label in the layout`)
  for (const label of labels) if (!known.has(label)) problems.push(`the label ${label} names no net of the netlist`)
  return problems
}

/** Capacitors of the netlist are taken as parasitic. */
export function checkLvs(
  extracted: ExtractedCircuit,
  cell: Cell,
  technology: Technology,
  { widthTolerance = 0.01, unevenFingers = false }: CompareOptions = {},
): Comparison {
  const ports = cell.ports.map((port) => port.name)
  const referenceNets = [
    ...new Set([...ports, ...cell.transistors.flatMap((it) => [it.drain, it.gate, it.source, it.bulk])]),
  ]
  const isPort = new Set(ports)
  const netNames = extracted.nets.map(
    (net) => net.labels.find((label) => isPort.has(label)) ?? impliedBulk(net, cell, technology),
  )
  const anchors = netNames.map((name) => (name && isPort.has(name) ? name : ''))
  const problems = [...extracted.problems, ...comparePorts(extracted, cell, anchors, referenceNets, technology)]
  for (const { name } of cell.resistors)
    problems.push(`the resistor ${name} cannot be compared: only transistors are extracted`)
  if (problems.length) return { match: false, problems, netNames }

  // An implied well is the same net as the rail of that name.
  const firstNet = new Map(anchors.map((anchor, net) => [anchor, net] as const).reverse())
  const merged = anchors.map((anchor, net) => (anchor ? firstNet.get(anchor)! : net))
  const drawn: Graph = {
    anchors,
    devices: mergeParallel(
      extracted.devices.map((it) => ({
        name: `the transistor at ${describePoint(it.box[0], it.box[1])}`,
        model: it.device,
        width: it.width,
        length: it.length,
        gate: merged[it.gate],
        bulk: merged[it.bulk],
        ends: [merged[it.drain], merged[it.source]],
      })),
    ),
  }
  const indices = new Map(referenceNets.map((name, index) => [name, index]))
  const net = (name: string): number => indices.get(name)!
  const wanted: Graph = {
    anchors: referenceNets.map((name, index) => (index < ports.length ? name : '')),
    devices: mergeParallel(
      cell.transistors.map((it) => ({
        name: it.name,
        model: it.device,
        width: it.width,
        length: it.length,
        gate: net(it.gate),
        bulk: net(it.bulk),
        ends: [net(it.drain), net(it.source)],
      })),
    ),
  }
  const rounds = [...refineColours([drawn, wanted])]
  const colours = rounds[rounds.length - 1]
  const sameSize = (a: GraphDevice, b: GraphDevice): boolean =>
    within(a.width, b.width, widthTolerance) && within(a.length, b.length, lengthTolerance)
  let matching = matchGraphs(drawn, wanted, colours, sameSize)
  if (matching === 'different') matching = matchGraphs(drawn, wanted, colours, () => true)
  if (matching === 'undecided') problems.push('the circuit is too symmetric to compare within the work budget')
  else if (matching === 'different') {
    const drawnNames = extracted.nets.map((it, index) => netNames[index] ?? it.name)
    problems.push(...explainDifference([drawn, wanted], [drawnNames, referenceNets], rounds))
  } else {
    matching.nets.forEach((partner, index) => (netNames[index] ??= referenceNets[partner]))
    matching.devices.forEach((partner, index) => {
      const [ours, theirs] = [drawn.devices[index], wanted.devices[partner]]
      const size = (it: GraphDevice): string => `W ${microns(it.width)}, L ${microns(it.length)}`
      if (!sameSize(ours, theirs))
        problems.push(
          `size: ${describeDevice(theirs, referenceNets)} needs ${size(theirs)} over all its fingers, but ${ours.name} has ${size(ours)}`,
        )
      else if (!unevenFingers && !fingersAgree(ours.fingers, theirs.fingers, widthTolerance))
        problems.push(
          `fingers: ${describeDevice(theirs, referenceNets)} has fingers of ${theirs.fingers.join(' + ')} nm but is drawn as ${ours.fingers.join(' + ')} nm; fingers must be equal or be those of the netlist`,
        )
    })
  }
  return { match: problems.length === 0, problems, netNames }
}

/** Gives extracted nets the names that a comparison found, and keeps the others distinct from them. */
export function adoptNames(extracted: ExtractedCircuit, netNames: (string | undefined)[]): void {
  const taken = new Set(netNames)
  extracted.nets.forEach((net, index) => {
    const name = netNames[index]
    if (name) net.name = name
    else {
      while (taken.has(net.name)) net.name += '_'
      taken.add(net.name)
    }
  })
}
