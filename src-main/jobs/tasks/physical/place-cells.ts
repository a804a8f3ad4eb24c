/** Reads a DEF design or a netlist with its cells, places it, and writes it: a large block never crosses between threads. */
import { pictureOf } from '../../../engines/physical/placement/picture.ts'
import { placeDef, type DefPlaceOptions, type PlacedDef } from '../../../engines/physical/placement/place-def.ts'
import { designName, dieOf, unitsOf } from '../../../formats/def/def-block.ts'
import { parseDef, defText } from '../../../formats/def/def-file.ts'
import { defMasks } from '../../../formats/def/def-masks.ts'
import { netlistDef } from '../../../formats/def/def-netlist.ts'
import { readGds } from '../../../formats/gds/read-gds.ts'
import { readMaskLibrary, writeBlockGds } from '../../../formats/gds/write-block-gds.ts'
import { readLef } from '../../../formats/lef/read-abstracts.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import { readGateNetlist } from '../../../formats/verilog/read-netlist.ts'
import type { PlacementPicture } from '../../../model/physical/placement-report.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { Technology } from '../../../model/technology/technology.ts'

/** DEF, or files of structural Verilog. */
export type BlockSource = { def: SourceText } | { files: SourceText[]; top?: string }

export interface PlaceInput {
  source: BlockSource
  lef: SourceText[]
  gds: { path: string; bytes: Uint8Array }[]
  technology: Technology
  options: DefPlaceOptions
}

export interface PlaceOutput extends Omit<PlacedDef, 'placed'> {
  name: string
  unitsPerMicron: number
  def: string
  gds?: Uint8Array
  picture: PlacementPicture
}

export default async function run(
  { source, lef, gds, technology, options }: PlaceInput,
  context: RunContext,
): Promise<PlaceOutput> {
  const abstracts = readLef(lef)
  const isLibraryCell = (name: string): boolean => abstracts.cells.has(name)
  const def =
    'def' in source
      ? parseDef(source.def)
      : netlistDef(readGateNetlist(source.files, { top: source.top, isLibraryCell }), abstracts, source.files[0].path)
  const library = gds.length ? readMaskLibrary(gds) : undefined
  const { placed, ...verdict } = await placeDef(def, abstracts, options, context)
  const unitsPerMicron = unitsOf(def)
  const picture = pictureOf(
    placed.block,
    placed.netNames,
    placed.macros.map(({ name }) => name),
    1000 / unitsPerMicron,
    dieOf(def),
  )
  const output = { ...verdict, name: designName(def), unitsPerMicron, def: defText(def), picture }
  if (!library) return output
  const structureOf = ({ name }: { name: string }): string => abstracts.cells.get(name)!.foreign?.name ?? name
  const cells = picture.macros.map(structureOf)
  const standard = picture.macros
    .filter(({ name }) => abstracts.cells.get(name)!.kind.startsWith('CORE'))
    .map(structureOf)
  const { layouts } = readGds(writeBlockGds(library, standard), technology, gds[0].path)
  for (const macro of picture.macros) macro.masks = layouts.find(({ name }) => name === structureOf(macro))
  return { ...output, gds: writeBlockGds(library, cells, defMasks(def, placed, technology)) }
}
