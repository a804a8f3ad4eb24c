import { physicalCells } from '../../engines/cells/physical-cells.ts'
import type { DrawnCell } from '../../model/cell-layout.ts'
import type { RunContext } from '../../model/run-context.ts'
import type { Technology } from '../../model/technology.ts'

export default function run(
  input: { technology: Technology; prefix: string },
  context: RunContext,
): Promise<DrawnCell[]> {
  return physicalCells(input.technology, input.prefix, context)
}
