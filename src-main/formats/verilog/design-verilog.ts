/** Structural Verilog to and from the design database. */
import type { Library } from '../../model/cells/liberty.ts'
import type { Design } from '../../model/design/database.ts'
import { designOf, netlistOf } from '../../model/design/design-netlist.ts'
import { lefMasters, libertyMasters } from '../../model/design/masters.ts'
import type { LefLibrary } from '../../model/physical/lef-library.ts'
import type { SourceText } from '../text/source-text.ts'
import { readGateNetlist } from './read-netlist.ts'
import { writeGateNetlist } from './write-netlist.ts'

/** Flattened, on the cells of a LEF or of a Liberty library. */
export function readVerilogNetlist(
  files: SourceText[],
  cells: LefLibrary | Library,
  { top }: { top?: string } = {},
): Design {
  const masters = 'macros' in cells ? lefMasters(cells) : libertyMasters(cells)
  const netlist = readGateNetlist(files, { top, isLibraryCell: (name) => !!masters.named(name) })
  return designOf(netlist, masters, 'macros' in cells ? cells : undefined)
}

/** With `powered`, the supplies are ports and are connected to the cells. */
export function writeVerilogNetlist(design: Design, options?: { powered?: boolean }): string {
  return writeGateNetlist(netlistOf(design, options))
}
