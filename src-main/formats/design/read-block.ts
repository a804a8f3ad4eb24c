/** Reads a design of cells into the database, from DEF or from structural Verilog. */
import type { Design, Master } from '../../model/design/database.ts'
import { elaborate, type Elaboration } from '../../model/design/design-netlist.ts'
import type { Masters } from '../../model/design/masters.ts'
import type { LefLibrary } from '../../model/physical/lef-library.ts'
import { readDef } from '../def/read-def.ts'
import type { SourceText } from '../text/source-text.ts'
import { readGateNetlist } from '../verilog/read-netlist.ts'

export type Resize = [instance: string, cell: string]

/** With the instances that have been given other cells of the same pins since. */
export type BlockSource = ({ def: SourceText } | { files: SourceText[]; top?: string }) & { resizes?: Resize[] }

function resize<M extends Master>(design: Design<M>, masters: Masters<M>, resizes: Map<string, string>): void {
  for (const instance of resizes.size ? design.cellInstances() : []) {
    const cell = resizes.get(design.instanceNames[instance])
    if (cell === undefined) continue
    if (!masters.named(cell)) throw masters.unknown(cell, design.instanceNames[instance], 1)
    design.setMaster(instance, masters.named(cell)!)
  }
}

export function readBlock<M extends Master>(source: BlockSource, lef: LefLibrary, masters: Masters<M>): Elaboration<M> {
  const isLibraryCell = (name: string): boolean => lef.macros.has(name)
  const read =
    'def' in source
      ? { design: readDef(source.def, lef, masters), uses: [], warnings: [] }
      : elaborate(readGateNetlist(source.files, { top: source.top, isLibraryCell }), masters, lef)
  resize(read.design, masters, new Map(source.resizes))
  return read
}
