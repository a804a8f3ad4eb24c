import { verifyCell, type Verification, type VerifyOptions } from '../../engines/verification/verify-cell.ts'
import type { Cell } from '../../model/circuit.ts'
import type { ImportedLayout } from '../../model/imported-layout.ts'
import type { Technology } from '../../model/technology.ts'

export default function run(input: {
  layout: ImportedLayout
  cell: Cell
  technology: Technology
  options: VerifyOptions
}): Pick<Verification, 'drc' | 'lvs'> {
  const { drc, lvs } = verifyCell(input.layout, input.cell, input.technology, input.options)
  return { drc, lvs }
}
