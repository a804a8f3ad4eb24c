import { verifyCell, type Verification, type VerifyOptions } from '../../../engines/cells/verification/verify-cell.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import type { ImportedLayout } from '../../../model/cells/imported-layout.ts'
import type { Technology } from '../../../model/technology/technology.ts'

export default function run(input: {
  layout: ImportedLayout
  cell: Cell
  technology: Technology
  options: VerifyOptions
}): Pick<Verification, 'drc' | 'lvs'> {
  const { drc, lvs } = verifyCell(input.layout, input.cell, input.technology, input.options)
  return { drc, lvs }
}
