/**
 * Latches, flip-flops, pass gates and three-state drivers are no single gates. Each is gathered into a cell, with the
 * stages that it feeds back through and the inverters of its controls, and goes to the characteriser.
 */
import { transistorOn, type Cell, type Port } from '../../../model/cells/circuit.ts'
import type { IndexedCircuit } from '../../../model/cells/indexed-circuit.ts'
import type { Stage, Stages } from './stages.ts'

export interface Group {
  /** The stages that it takes the place of. */
  own: Set<Stage>
  /** Those that other stages need too. Copies of them tell the characteriser how its inputs are related. */
  copied: Set<Stage>
}

const membersOf = ({ own, copied }: Group): Stage[] => [...own, ...copied]

export function groupInputs(group: Group): number[] {
  const nodes = new Set(membersOf(group).flatMap((stage) => stage.nodes))
  return [...new Set(membersOf(group).flatMap(({ inputs }) => inputs))].filter((net) => !nodes.has(net))
}

export function groupOutputs({ own }: Group, { readers, ports }: Stages): number[] {
  return [...own]
    .flatMap(({ outputs }) => outputs)
    .filter((net) => ports.has(net) || !readers[net].length || readers[net].some((reader) => !own.has(reader)))
}

/** `free` holds the complementary gates that no group has taken. */
export function takeDrivers(
  group: Group,
  stages: Stages,
  free: Set<Stage>,
  isWanted: (net: number, inputs: number[]) => boolean,
): void {
  for (let grown = true; grown;) {
    const inputs = groupInputs(group)
    const wanted = inputs.filter((net) => stages.driver[net]?.high !== undefined && isWanted(net, inputs))
    for (const net of wanted) {
      const stage = stages.driver[net]!
      const isOnlyOurs = !stages.ports.has(net) && stages.readers[net].every((reader) => group.own.has(reader))
      group[isOnlyOurs && free.delete(stage) ? 'own' : 'copied'].add(stage)
    }
    grown = wanted.length > 0
  }
}

export function findGroups(stages: Stages, free: Set<Stage>, dynamic: Set<Stage>): Group[] {
  const { all, driver, readers } = stages
  const inLoopWith = (stage: Stage): Stage[] =>
    stage.inputs
      .flatMap((net) => driver[net] ?? [])
      .filter((other) => !dynamic.has(other) && other.inputs.some((net) => driver[net] === stage))
  const taken = new Set<Stage>(dynamic)
  const groups = all.flatMap((seed): Group[] => {
    if (taken.has(seed) || (seed.high !== undefined && !inLoopWith(seed).length)) return []
    const own = new Set([seed])
    for (const stage of own) for (const other of inLoopWith(stage)) own.add(other)
    for (const stage of own) {
      taken.add(stage)
      free.delete(stage)
    }
    return [{ own, copied: new Set() }]
  })
  for (const group of groups) {
    const controls = (net: number, inputs: number[]): boolean => inputs.includes(stages.inverted(net) ?? -1)
    takeDrivers(group, stages, free, controls)
    // A stored node is measured through its own output inverter.
    for (const net of groupOutputs(group, stages))
      for (const reader of readers[net]) if (reader.inputs.length === 1 && free.delete(reader)) group.own.add(reader)
  }
  return groups
}

export function groupCell(name: string, circuit: IndexedCircuit): Cell {
  const { nets, inputs, outputs, transistors, capacitors } = circuit
  const ports: Port[] = [
    { name: nets[0], role: 'ground' },
    { name: nets[1], role: 'power' },
    ...inputs.map((net): Port => ({ name: nets[net], role: 'input' })),
    ...outputs.map((net): Port => ({ name: nets[net], role: 'output' })),
  ]
  return {
    name,
    ports,
    transistors: transistors.map((own) => transistorOn(own, (net) => nets[net])),
    capacitors: capacitors.map(({ nets: [a, b], value }, at) => ({ name: `C${at}`, nets: [nets[a], nets[b]], value })),
    resistors: [],
  }
}
