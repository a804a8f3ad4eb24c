/**
 * A cell with wire resistance has several nodes to a net, and one with several supplies has several rails to its logic
 * high. Logic is recognised and experiments are planned on its nets; only the simulators see its nodes.
 */
import { netsOfNodes, withoutResistance, type Cell } from '../../../model/cells/circuit.ts'
import {
  drivenFlag,
  indexCircuit,
  supplyNet,
  type IndexedCircuit,
  type IndexedPassive,
  type NetLevels,
} from '../../../model/cells/indexed-circuit.ts'
import type { Simulator } from '../../../solvers/transient/simulator.ts'

export type SimulatorOf = (circuit: IndexedCircuit) => Simulator

/** In ohms. A larger resistor is taken for a part of the circuit, such as a load. */
export const largestWire = 3000

/**
 * Makes simulators that are asked in the nets of `withoutResistance(cell, largestWire)`, and simulate `cell`.
 * `supplies` has the volts of the power ports that are not at the main supply.
 */
export function withWires(cell: Cell, simulatorOf: SimulatorOf, supplies: Record<string, number> = {}): SimulatorOf {
  return (circuit) => {
    const wired = onNodes(cell, circuit, simulatorOf, supplies)
    if (!cell.resistors.length) return wired
    // Leakage drops no voltage on a wire, whose conductance would drown it in rounding errors.
    const plain = onNodes(withoutResistance(cell, largestWire), circuit, simulatorOf, supplies)
    return { run: (experiment) => wired.run(experiment), leakage: (state) => plain.leakage(state) }
  }
}

function onNodes(
  cell: Cell,
  circuit: IndexedCircuit,
  simulatorOf: SimulatorOf,
  supplies: Record<string, number>,
): Simulator {
  const netOf = netsOfNodes(cell, largestWire)
  const others = cell.ports.filter(({ name }) => Object.hasOwn(supplies, name))
  if (!netOf.size && !others.length) return simulatorOf(circuit)
  const whole = indexCircuit({ ...cell, ports: cell.ports.filter((port) => !others.includes(port)) })
  const levels = new Map(cell.ports.map(({ name, role }) => [name, +(role === 'power' || role === 'nwell')]))
  const nodes = [...circuit.nets]
  const owners = [...nodes.keys()]
  const highs = circuit.highs && [...circuit.highs]
  const numbers = whole.nets.map((name, at) => {
    if (at <= supplyNet) return at
    const net = netOf.get(name) ?? name
    const owner = circuit.nets.indexOf(net, supplyNet + 1)
    if (net === name && owner >= 0) return owner
    owners.push(owner >= 0 ? owner : (levels.get(net) ?? 0))
    highs?.push(Object.hasOwn(supplies, net) ? supplies[net] : highs[owners.at(-1)!])
    return nodes.push(name) - 1
  })
  const rails = others.map(({ name }) => nodes.indexOf(name)).filter((node) => node >= 0)
  const renumbered = ({ nets: [a, b], value }: IndexedPassive): IndexedPassive => ({
    nets: [numbers[a], numbers[b]],
    value,
  })
  const simulator = simulatorOf({
    nets: nodes,
    inputs: [...circuit.inputs, ...rails],
    outputs: circuit.outputs,
    transistors: whole.transistors.map((own) => ({
      ...own,
      drain: numbers[own.drain],
      gate: numbers[own.gate],
      source: numbers[own.source],
      bulk: numbers[own.bulk],
    })),
    resistors: whole.resistors.map(renumbered),
    capacitors: whole.capacitors.map(renumbered),
    highs,
    rails,
  })
  const isFed = owners.map((net, node) => net !== node && (net <= supplyNet || circuit.inputs.includes(net)))
  const known = new WeakMap<NetLevels, NetLevels>()
  const byNode = (state: NetLevels): NetLevels => {
    if (!known.has(state))
      known.set(
        state,
        Uint8Array.from(owners, (net, node) => state[net] | (isFed[node] ? drivenFlag : 0)),
      )
    return known.get(state)!
  }
  return {
    leakage: (state) => simulator.leakage(byNode(state)),
    async run(experiment) {
      const waveforms = await simulator.run({
        ...experiment,
        start: byNode(experiment.start),
        goal: byNode(experiment.goal),
      })
      // The main supply stands for all, with the charge that has their energy.
      for (const rail of rails)
        waveforms.charge[supplyNet] += (waveforms.charge[rail] * highs![rail]) / highs![supplyNet]
      return waveforms
    },
  }
}
