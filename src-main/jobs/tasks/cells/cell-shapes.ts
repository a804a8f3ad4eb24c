/** The schematic symbol of each cell of a library. */
import { libertyCells } from '../../../engines/timing/sta/liberty-cells.ts'
import { gateKind } from '../../../engines/timing/sta/list-gates.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import type { Library } from '../../../model/cells/liberty.ts'
import type { GateKind } from '../../../model/design/timed-gates.ts'
import readLibrary from './read-liberty.ts'

export default function run(given: Library | SourceText): GateKind[] {
  const library = 'text' in given ? readLibrary(given) : given
  const cellNamed = libertyCells(library)
  return library.cells.map(({ name }) => gateKind(cellNamed(name)!))
}
