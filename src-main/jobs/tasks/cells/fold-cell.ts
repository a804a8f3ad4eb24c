import { foldCell, type Folding, type FoldOptions } from '../../../engines/cells/folding/fold-cell.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import type { RunContext } from '../../../model/run-context.ts'

export default function run(input: { cell: Cell; options: FoldOptions }, context: RunContext): Promise<Folding> {
  return foldCell(input.cell, input.options, context)
}
