/** The schematic symbol of each cell of a library. */
import { libertyCells } from '../../engines/timing/liberty-cells.ts'
import { gateKind } from '../../engines/timing/list-gates.ts'
import type { SourceText } from '../../formats/text/source-text.ts'
import type { Library } from '../../model/liberty.ts'
import type { GateKind } from '../../model/timed-gates.ts'
import readLibrary from './read-liberty.ts'

export default function run(given: Library | SourceText): GateKind[] {
  const library = 'text' in given ? readLibrary(given) : given
  const cellNamed = libertyCells(library)
  return library.cells.map(({ name }) => gateKind(cellNamed(name)!))
}
