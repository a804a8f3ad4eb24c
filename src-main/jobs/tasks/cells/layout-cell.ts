import { layoutCell, type LayoutOptions } from '../../../engines/cells/layout/layout-cell.ts'
import { layoutDecap } from '../../../engines/cells/layout/physical-cells.ts'
import type { CellLayout } from '../../../model/cells/cell-layout.ts'
import { isSignal, type Cell } from '../../../model/cells/circuit.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { Technology } from '../../../model/technology/technology.ts'

export default async function run(
  input: { cell: Cell; technology: Technology; options: LayoutOptions },
  context: RunContext,
): Promise<CellLayout> {
  const { cell, technology, options } = input
  const decap = options.rows === 1 ? layoutDecap(cell, technology) : undefined
  const drawn = decap ?? (await layoutCell(cell, technology, options, context))
  if (drawn.status === 'ok' && !cell.ports.some(isSignal)) drawn.macro.kind = 'decap'
  return drawn
}
