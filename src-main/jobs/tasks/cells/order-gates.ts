import { orderGates, type GateOrder } from '../../../engines/cells/gate-matrix/ordering/order-gates.ts'
import type { GateArray } from '../../../model/cells/gate-array.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'

export default function run({ array, effort }: { array: GateArray; effort: Effort }, context: RunContext): GateOrder {
  return orderGates(array, effort, context)
}
