/** Finds dynamic nodes in the two steps of Venkat et al. (1996): by the pull-up, and then by the clock that reaches it. */
import { supplyNet, type IndexedTransistor } from '../../../model/cells/indexed-circuit.ts'
import type { Clocking } from './clock-levels.ts'
import { ends, isRail, type Stage, type Stages } from './stages.ts'

export interface DynamicGate {
  stage: Stage
  /** The nets that are precharged, and the net that times each. */
  precharged: Map<number, number>
  keepers: IndexedTransistor[]
  /** The inverters that feed the keepers. */
  feedback: Stage[]
}

/** A stage with no pull-up but single P transistors from the supply, and keepers. */
export function potentialGate(stage: Stage, stages: Stages): DynamicGate | undefined {
  const { transistors, nodes, high } = stage
  if (high !== undefined || transistors.some((own) => ends(own).some((net) => !isRail(net) && !nodes.includes(net))))
    return undefined
  const [ups, downs] = (['p', 'n'] as const).map((polarity) => transistors.filter((own) => own.polarity === polarity))
  const pulledDown = new Set(downs.flatMap(ends))
  const feedsBack = (net: number): boolean => nodes.includes(stages.inverted(net) ?? -1)
  const keepers = ups.filter(({ gate }) => !gate || nodes.includes(gate) || feedsBack(gate))
  const precharges = ups.filter((own) => !keepers.includes(own))
  const nodeOf = ({ source, drain }: IndexedTransistor): number =>
    source === supplyNet ? drain : drain === supplyNet ? source : -1
  if (!precharges.length || pulledDown.has(supplyNet) || !precharges.every((own) => pulledDown.has(nodeOf(own))))
    return undefined
  const feedback = [
    ...new Set(transistors.filter(({ gate }) => feedsBack(gate)).map(({ gate }) => stages.driver[gate]!)),
  ]
  return { stage, precharged: new Map(precharges.map((own) => [nodeOf(own), own.gate])), keepers, feedback }
}

export function isClocked({ stage, keepers, precharged }: DynamicGate, { nets }: Clocking): boolean {
  const pullUps = stage.transistors.filter((own) => own.polarity === 'p' && !keepers.includes(own))
  return pullUps.every(({ gate }) => nets.has(gate)) && stage.outputs.every((net) => precharged.has(net))
}
