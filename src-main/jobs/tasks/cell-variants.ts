import { cellVariants } from '../../engines/cells/variants.ts'
import type { Cell } from '../../model/circuit.ts'
import type { Technology } from '../../model/technology.ts'

export default function run(input: {
  cells: Cell[]
  technology: Technology
  wanted: Parameters<typeof cellVariants>[2]
}): Cell[] {
  return input.cells.flatMap((cell) => cellVariants(cell, input.technology, input.wanted))
}
