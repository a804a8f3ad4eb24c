import { cellVariants } from '../../../engines/cells/layout/variants.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import type { Technology } from '../../../model/technology/technology.ts'

export default function run(input: {
  cells: Cell[]
  technology: Technology
  wanted: Parameters<typeof cellVariants>[2]
}): Cell[] {
  return input.cells.flatMap((cell) => cellVariants(cell, input.technology, input.wanted))
}
