/** The transistors of a domino gate: precharge, pull-down, foot, output inverter, keeper and internal precharge. */
import type { Cell } from '../../../model/cells/circuit.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { pinName } from '../custom/logic-builder.ts'
import { GateBuilder } from '../../cells/networks/gate-builder.ts'
import { nodeCount, type Network } from '../../cells/networks/switch-network.ts'
import { unitInverter } from '../../cells/networks/unit-inverter.ts'

/** Node 0 is the dynamic node and node 1 the foot. In a dual-monotonic gate, node 2 is the second dynamic node. */
export interface DominoCircuit {
  /** Labels number the input pins. */
  network: Network
  outputs: 1 | 2
  height: number
  footed: boolean
  keeper: boolean
  /** The output inverter's strength. */
  drive: number
}

export const clockPin = 'CLK'
export const outputPins = ['Y', 'Z']

/** The share of the supply that a dynamic node may lose to its pull-down. An output inverter trips near a half. */
const toleratedDroop = 0.22

const dynamicNodes = ({ outputs }: DominoCircuit): number[] => (outputs === 1 ? [0] : [0, 2])

/** Switches get wider with the stack, but by less than logical effort asks: each one loads a dynamic gate. */
const switchStrength = ({ height, footed }: DominoCircuit): number => (height + Number(footed) > 3 ? 1.5 : 1)

/**
 * The inner nodes to precharge, largest first, until the rest could not pull the dynamic node too far down. An inner
 * node takes charge only until it is a threshold below the supply, about two thirds of the way.
 */
export function nodesToPrecharge(circuit: DominoCircuit, technology: Technology): number[] {
  const { network, drive } = circuit
  const unit = unitInverter(technology)
  const junctions = (node: number): number =>
    network.filter(({ from, to }) => from === node || to === node).length * unit.junction.n * switchStrength(circuit)
  const held = junctions(0) + 2 * unit.junction.p + drive * (unit.gate.n + 1.5 * unit.gate.p)
  const inner = Array.from({ length: nodeCount(network) }, (_, node) => node).filter(
    (node) => node !== 1 && !dynamicNodes(circuit).includes(node),
  )
  inner.sort((a, b) => junctions(b) - junctions(a))
  const droop = (nodes: number[]): number =>
    (0.65 * nodes.reduce((sum, node) => sum + junctions(node), 0)) / circuit.outputs / held
  return inner.filter((_, at) => droop(inner.slice(at)) > toleratedDroop)
}

export function dominoCell(name: string, circuit: DominoCircuit, technology: Technology): Cell {
  const { network, footed, keeper, drive } = circuit
  const inputs = Array.from({ length: Math.max(...network.map(({ label }) => label)) + 1 }, (_, pin) => pinName(pin))
  const outputs = outputPins.slice(0, circuit.outputs)
  const gate = new GateBuilder(technology, [clockPin, ...inputs, ...outputs])
  const nets = Array.from({ length: nodeCount(network) }, (_, node) => {
    const output = dynamicNodes(circuit).indexOf(node)
    return node === 1 ? (footed ? 'foot' : gate.ground) : output >= 0 ? `dyn${output}` : `n${node}`
  })
  const strength = switchStrength(circuit)
  for (const { from, to, label } of network) gate.transistor('n', inputs[label], nets[from], nets[to], strength)
  if (footed) gate.transistor('n', clockPin, 'foot', gate.ground, 1.5)
  dynamicNodes(circuit).forEach((node, at) => {
    gate.transistor('p', clockPin, nets[node], gate.power, 1)
    gate.inverter(nets[node], outputs[at], { n: drive, p: 1.5 * drive })
    if (keeper) gate.transistor('p', outputs[at], nets[node], gate.power, 0.2)
  })
  for (const node of nodesToPrecharge(circuit, technology)) gate.transistor('p', clockPin, nets[node], gate.power, 0.65)
  return gate.cell(name, [clockPin, ...inputs], outputs)
}
