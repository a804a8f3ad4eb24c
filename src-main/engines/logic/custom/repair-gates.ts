/** Mends the domino gates whose dynamic nodes failed a check of noise. Each mended gate is a new cell. */
import type { Cell } from '../../../model/cells/circuit.ts'
import type { CheckedNode, NodeCheck } from '../../../model/timing/dynamic-report.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { clockPin, outputPins } from '../domino/domino-cell.ts'
import { GateBuilder } from '../../cells/networks/gate-builder.ts'
import type { CustomDesign } from './synthesize-custom.ts'

type Repair = (cell: Cell, gate: GateBuilder) => void

const isKeeper = ({ gate }: Cell['transistors'][number]): boolean => outputPins.includes(gate)

const prechargeInside: Repair = ({ transistors }, gate) => {
  const inner = new Set(transistors.flatMap(({ source, drain }) => [source, drain]).filter((net) => /^n\d+$/.test(net)))
  for (const net of inner)
    if (!transistors.some(({ polarity, drain }) => polarity === 'p' && drain === net))
      gate.transistor('p', clockPin, net, gate.power, 0.65)
}

const addKeeper: Repair = ({ transistors, ports }, gate) =>
  outputPins.forEach(
    (pin, at) =>
      !transistors.some(isKeeper) &&
      ports.some(({ name }) => name === pin) &&
      gate.transistor('p', pin, `dyn${at}`, gate.power, 0.2),
  )

const weakenKeeper: Repair = (_, { transistors }) =>
  transistors.forEach((own, at) => isKeeper(own) && (transistors[at] = { ...own, length: 2 * own.length }))

const repairs: Partial<Record<NodeCheck['kind'], [suffix: string, repair: Repair]>> = {
  'charge sharing': ['held', prechargeInside],
  coupling: ['held', prechargeInside],
  leakage: ['kept', addKeeper],
  'keeper contention': ['eased', weakenKeeper],
}

/** Nothing, if no failure can be mended. A node is named `instance/net`. */
export function repairGates(
  design: CustomDesign,
  nodes: CheckedNode[],
  technology: Technology,
): CustomDesign | undefined {
  const cells = new Map(design.cells.map((cell) => [cell.name, cell]))
  const failed = Map.groupBy(
    nodes.flatMap(({ net, checks }) => checks.filter(({ margin }) => margin < 0).map(({ kind }) => ({ net, kind }))),
    ({ net }) => net.slice(0, net.lastIndexOf('/')),
  )
  const instances = design.module.instances.map((instance) => {
    let cell = cells.get(instance.cell)!
    for (const [suffix, repair] of new Map(
      failed.get(instance.name)?.flatMap(({ kind }) => (repairs[kind] ? [repairs[kind]] : [])),
    )) {
      const gate = new GateBuilder(technology, [])
      gate.transistors.push(...cell.transistors)
      repair(cell, gate)
      if (gate.transistors.some((own, at) => own !== cell.transistors[at]))
        cell = { ...cell, name: `${cell.name}_${suffix}`, transistors: gate.transistors }
    }
    cells.set(cell.name, cell)
    return { ...instance, cell: cell.name }
  })
  if (
    cells.size === design.cells.length &&
    instances.every(({ cell }, at) => cell === design.module.instances[at].cell)
  )
    return undefined
  return {
    ...design,
    module: { ...design.module, instances },
    cells: [...new Set(instances.map(({ cell }) => cell))].map((name) => cells.get(name)!),
  }
}
