import { chainCell, type ChainOptions } from '../../../engines/cells/chaining/chain-cell.ts'
import type { ChainedCell } from '../../../model/cells/chained-cell.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import type { RunContext } from '../../../model/run-context.ts'

export default function run(input: { cell: Cell; options: ChainOptions }, context: RunContext): ChainedCell {
  return chainCell(input.cell, input.options, context)
}
