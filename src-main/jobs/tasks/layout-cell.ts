import { layoutCell, type LayoutOptions } from '../../engines/cells/layout-cell.ts'
import type { CellLayout } from '../../model/cell-layout.ts'
import type { Cell } from '../../model/circuit.ts'
import type { RunContext } from '../../model/run-context.ts'
import type { Technology } from '../../model/technology.ts'

export default function run(
  input: { cell: Cell; technology: Technology; options: LayoutOptions },
  context: RunContext,
): Promise<CellLayout> {
  return layoutCell(input.cell, input.technology, input.options, context)
}
