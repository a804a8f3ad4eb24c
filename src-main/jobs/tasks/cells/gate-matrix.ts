import { layOutMatrix, type GateMatrix, type MatrixOptions } from '../../../engines/cells/gate-matrix/gate-matrix.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { Technology } from '../../../model/technology/technology.ts'

export default function run(
  input: { cell: Cell; technology: Technology; options: MatrixOptions },
  context: RunContext,
): GateMatrix {
  return layOutMatrix(input.cell, input.technology, input.options, context)
}
