import {
  characterizeCell,
  type CellCharacterization,
  type CellOptions,
  type DeviceTable,
} from '../../../engines/cells/characterization/characterize-cell.ts'
import type { CharacterizationSetup } from '../../../engines/cells/characterization/setup.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import type { RunContext } from '../../../model/run-context.ts'

export default function run(
  input: { cell: Cell; setup: CharacterizationSetup; tables: DeviceTable[]; options: CellOptions },
  context: RunContext,
): Promise<CellCharacterization> {
  return characterizeCell(input.cell, input.setup, input.tables, context, input.options)
}
