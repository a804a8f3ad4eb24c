import { physicalCells } from '../../../engines/cells/layout/physical-cells.ts'
import type { DrawnCell } from '../../../model/cells/cell-layout.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { Technology } from '../../../model/technology/technology.ts'

export default function run(
  input: { technology: Technology; prefix: string },
  context: RunContext,
): Promise<DrawnCell[]> {
  return physicalCells(input.technology, input.prefix, context)
}
