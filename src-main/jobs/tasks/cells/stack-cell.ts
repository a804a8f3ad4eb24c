import { sensitivityWeights } from '../../../engines/cells/analog/sensitivities.ts'
import { stackCell, type StackedCell, type StackOptions } from '../../../engines/cells/analog/stack-cell.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import type { DeviceCard } from '../../../model/cells/device-card.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { Technology } from '../../../model/technology/technology.ts'

interface Input {
  cell: Cell
  technology: Technology
  options: StackOptions
  /** For sensitivities. */
  cards?: Map<string, DeviceCard>
}

/** Weights that the constraints give replace those derived. */
export default async function run(
  { cell, technology, options, cards }: Input,
  context: RunContext,
): Promise<StackedCell & { weights: Record<string, number> }> {
  const { sensitivity } = options.constraints
  const weights = {
    ...(sensitivity && cards && (await sensitivityWeights(cell, sensitivity, cards))),
    ...options.constraints.weights,
  }
  return {
    ...stackCell(cell, technology, { ...options, constraints: { ...options.constraints, weights } }, context),
    weights,
  }
}
