/** Splits a circuit into its channel-connected components, and tells the complementary gates among them. */
import { channelConnected } from '../../../model/cells/channel-components.ts'
import {
  groundNet,
  supplyNet,
  type IndexedCircuit,
  type IndexedPassive,
  type IndexedTransistor,
} from '../../../model/cells/indexed-circuit.ts'
import { TruthSpace } from '../../cells/networks/switch-function.ts'

export interface Stage {
  transistors: IndexedTransistor[]
  /** The nets on its channels, but for rails and input ports. */
  nodes: number[]
  /** The nets that control it, or that an input port feeds into it. */
  inputs: number[]
  /** Its nodes that are ports, or that other stages read. */
  outputs: number[]
  /** Of a complementary gate: its output as a truth table over `inputs`. */
  high?: bigint
}

const mostGateInputs = 12
const spaces: TruthSpace[] = []
export const spaceOf = (inputs: number): TruthSpace => (spaces[inputs] ??= new TruthSpace(inputs))
export const ends = ({ source, drain }: IndexedTransistor): number[] => [source, drain]
export const isRail = (net: number): boolean => net <= supplyNet

/** What identical stages have in common, and the nets in the order in which that numbers them. */
export function shapeOf(transistors: IndexedTransistor[]): { key: string; nets: number[] } {
  const numbers = new Map([
    [groundNet, groundNet],
    [supplyNet, supplyNet],
  ])
  const number = (net: number): number => numbers.get(net) ?? numbers.set(net, numbers.size).get(net)!
  const key = transistors
    .map((own) =>
      [
        own.device,
        own.width,
        own.length,
        own.drainJunction?.area,
        own.sourceJunction?.area,
        ...[own.drain, own.gate, own.source, own.bulk].map(number),
      ].join(),
    )
    .join(' ')
  return { key, nets: [...numbers.keys()] }
}

function complementaryTable({ transistors, inputs, outputs, nodes }: Stage): bigint | undefined {
  const touching = (polarity: string): Set<number> =>
    new Set(transistors.filter((own) => own.polarity === polarity).flatMap(ends))
  const [n, p] = [touching('n'), touching('p')]
  const isPlain = transistors.every(
    (own) => !nodes.includes(own.gate) && ends(own).every((net) => isRail(net) || nodes.includes(net)),
  )
  if (
    !isPlain ||
    inputs.length > mostGateInputs ||
    outputs.length !== 1 ||
    n.intersection(p).size !== 1 ||
    !n.has(outputs[0]) ||
    !p.has(outputs[0]) ||
    n.has(supplyNet) ||
    p.has(groundNet)
  )
    return undefined
  const space = spaceOf(inputs.length)
  const [low, high] = (['n', 'p'] as const).map((polarity, rail) => {
    const reached = new Map([[rail, space.all]])
    const plane = transistors.filter((own) => own.polarity === polarity)
    for (let round = 0; round < nodes.length; round++)
      for (const { gate, source, drain } of plane) {
        const closed = isRail(gate) ? (gate === rail ? 0n : space.all) : space.tables[2 * inputs.indexOf(gate) + rail]
        for (const [from, to] of [
          [source, drain],
          [drain, source],
        ])
          reached.set(to, (reached.get(to) ?? 0n) | ((reached.get(from) ?? 0n) & closed))
      }
    return reached.get(outputs[0]) ?? 0n
  })
  return (low ^ high) === space.all && low && high ? high : undefined
}

export class Stages {
  readonly circuit: IndexedCircuit
  readonly all: Stage[]
  /** By net. */
  readonly driver: (Stage | undefined)[]
  readonly readers: Stage[][]
  readonly capacitors: IndexedPassive[][]
  readonly ports: Set<number>

  constructor(circuit: IndexedCircuit) {
    this.circuit = circuit
    this.ports = new Set([...circuit.inputs, ...circuit.outputs])
    const sources = new Set([groundNet, supplyNet, ...circuit.inputs])
    const inner = (own: IndexedTransistor): number[] => ends(own).filter((net) => !sources.has(net))
    // A transistor between two sources, such as a decoupling capacitor, changes no time.
    const switching = circuit.transistors.filter((own) => inner(own).length)
    this.all = channelConnected(switching, (net: number) => sources.has(net)).map((transistors) => {
      const nodes = new Set(transistors.flatMap(inner))
      const inputs = new Set(
        transistors.flatMap((own) => [own.gate, ...ends(own)]).filter((net) => !isRail(net) && !nodes.has(net)),
      )
      return { transistors, nodes: [...nodes], inputs: [...inputs], outputs: [] }
    })
    this.driver = circuit.nets.map(() => undefined)
    this.readers = circuit.nets.map(() => [])
    this.capacitors = circuit.nets.map(() => [])
    for (const capacitor of circuit.capacitors)
      for (const net of capacitor.nets) if (!isRail(net)) this.capacitors[net].push(capacitor)
    for (const stage of this.all) {
      for (const net of stage.nodes) this.driver[net] = stage
      for (const net of stage.inputs) this.readers[net].push(stage)
    }
    const tables = new Map<string, bigint | undefined>()
    for (const stage of this.all) {
      stage.outputs = stage.nodes.filter((net) => this.readers[net].length || this.ports.has(net))
      // A gate that drives nothing is still a gate.
      if (!stage.outputs.length)
        stage.outputs = stage.nodes.filter(
          (net) =>
            new Set(stage.transistors.filter((own) => ends(own).includes(net)).map(({ polarity }) => polarity)).size >
            1,
        )
      const { key, nets } = shapeOf(stage.transistors)
      const whole = `${key} ${stage.outputs.map((net) => nets.indexOf(net))} ${stage.nodes.length}`
      if (!tables.has(whole)) tables.set(whole, complementaryTable(stage))
      stage.high = tables.get(whole)
    }
  }

  /** The input of the inverter that drives a net, if one does. */
  inverted(net: number): number | undefined {
    const stage = this.driver[net]
    return stage?.high !== undefined && stage.inputs.length === 1 ? stage.inputs[0] : undefined
  }
}
