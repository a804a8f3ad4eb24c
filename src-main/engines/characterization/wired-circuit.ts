/**
 * A cell with wire resistance has several nodes to a net. Logic is recognised and experiments are planned on its nets;
 * only transients run on its nodes.
 */
import { netsOfNodes, type Cell } from '../../model/circuit.ts'
import {
  drivenFlag,
  indexCircuit,
  supplyNet,
  type IndexedCircuit,
  type IndexedPassive,
  type NetLevels,
} from '../../model/indexed-circuit.ts'
import type { Simulator } from '../../solvers/transient/simulator.ts'

export type SimulatorOf = (circuit: IndexedCircuit) => Simulator

/** In ohms. A larger resistor is taken for a part of the circuit, such as a load. */
export const largestWire = 3000

/** Makes simulators that are asked in the nets of `withoutResistance(cell, largestWire)`, and simulate `cell`. */
export function withWires(cell: Cell, simulatorOf: SimulatorOf): SimulatorOf {
  const netOf = netsOfNodes(cell, largestWire)
  if (!netOf.size) return simulatorOf
  const whole = indexCircuit(cell)
  const rails = new Map(cell.ports.map(({ name, role }) => [name, +(role === 'power' || role === 'nwell')]))
  return (circuit) => {
    const nodes = [...circuit.nets]
    const owners = [...nodes.keys()]
    const numbers = whole.nets.map((name, at) => {
      if (at <= supplyNet) return at
      const net = netOf.get(name) ?? name
      const owner = circuit.nets.indexOf(net, supplyNet + 1)
      if (net === name && owner >= 0) return owner
      owners.push(owner >= 0 ? owner : (rails.get(net) ?? 0))
      return nodes.push(name) - 1
    })
    const renumbered = ({ nets: [a, b], value }: IndexedPassive): IndexedPassive => ({
      nets: [numbers[a], numbers[b]],
      value,
    })
    const wired = simulatorOf({
      ...circuit,
      nets: nodes,
      transistors: whole.transistors.map((own) => ({
        ...own,
        drain: numbers[own.drain],
        gate: numbers[own.gate],
        source: numbers[own.source],
        bulk: numbers[own.bulk],
      })),
      resistors: whole.resistors.map(renumbered),
      capacitors: whole.capacitors.map(renumbered),
    })
    const isFed = owners.map((net, node) => net !== node && (net <= supplyNet || circuit.inputs.includes(net)))
    const known = new WeakMap<NetLevels, NetLevels>()
    const byNode = (levels: NetLevels): NetLevels => {
      if (!known.has(levels))
        known.set(
          levels,
          Uint8Array.from(owners, (net, node) => levels[net] | (isFed[node] ? drivenFlag : 0)),
        )
      return known.get(levels)!
    }
    // Leakage drops no voltage on a wire, whose conductance would drown it in rounding errors.
    const plain = simulatorOf(circuit)
    return {
      run: (experiment) => wired.run({ ...experiment, start: byNode(experiment.start), goal: byNode(experiment.goal) }),
      leakage: (state) => plain.leakage(state),
    }
  }
}
