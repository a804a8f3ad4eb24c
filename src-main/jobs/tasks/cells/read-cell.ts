/** One cell of a netlist, in any process, to be drawn as a schematic. Nothing if it cannot be read. */
import { readCells } from '../../../formats/spice/read-cells.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { Technology } from '../../../model/technology/technology.ts'

export default function run({
  file,
  name,
  technology,
}: {
  file: SourceText
  name: string
  technology?: Technology
}): Cell | null {
  for (const process of new Set([technology, undefined]))
    try {
      const [cell] = readCells([file], process, { select: [name] }).cells
      if (cell) return cell
    } catch (error) {
      if (!(error instanceof InputError)) throw error
    }
  return null
}
