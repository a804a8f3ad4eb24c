/** Reads a DEF design or a netlist with its cells, places it, and writes it: a large block never crosses between threads. */
import {
  floorplanAndPlace,
  type DesignPlaceOptions,
  type PlacedDesign,
} from '../../../engines/physical/placement/floorplan-and-place.ts'
import { writeDef } from '../../../formats/def/write-def.ts'
import { readBlock, type BlockSource } from '../../../formats/design/read-block.ts'
import { writeDesignGds } from '../../../formats/gds/design-masks.ts'
import { readMaskLibrary } from '../../../formats/gds/write-block-gds.ts'
import { readLef } from '../../../formats/lef/read-lef.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import { writeGateNetlist } from '../../../formats/verilog/write-netlist.ts'
import { netlistOf } from '../../../model/design/design-netlist.ts'
import { lefMasters } from '../../../model/design/masters.ts'
import { tieConstants } from '../../../model/design/supplies.ts'
import type { PlacementPicture } from '../../../model/physical/placement-report.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import readLibrary from '../cells/read-liberty.ts'
import { blockPicture } from './block-picture.ts'

export interface PlaceInput {
  source: BlockSource
  lef: SourceText[]
  gds: { path: string; bytes: Uint8Array }[]
  technology: Technology
  options: DesignPlaceOptions
  /** To find tie cells by their function. */
  library?: SourceText | SourceText[]
}

export interface PlaceOutput extends PlacedDesign {
  name: string
  unitsPerMicron: number
  def: string
  /** Of a design that came as DEF. */
  verilog?: string
  gds?: Uint8Array
  picture: PlacementPicture
}

export default async function run(input: PlaceInput, context: RunContext): Promise<PlaceOutput> {
  const { source, gds, technology, options } = input
  const lef = readLef(input.lef)
  const masters = lefMasters(lef)
  const { design, warnings } = readBlock(source, lef, masters)
  const hasConstants = design.fanouts[0] + design.fanouts[1] > 0
  if (hasConstants) tieConstants(design, masters, { library: input.library && readLibrary(input.library) })
  const library = gds.length ? readMaskLibrary(gds) : undefined
  const place = { file: ('def' in source ? source.def : source.files[0]).path }
  const verdict = await floorplanAndPlace(design, masters, { ...options, place }, context)
  const { name, unitsPerMicron } = design
  const picture = blockPicture(design, technology, library, gds[0]?.path)
  const verilog = 'def' in source ? writeGateNetlist(netlistOf(design)) : undefined
  const output = {
    ...verdict,
    warnings: [...warnings, ...verdict.warnings],
    name,
    unitsPerMicron,
    def: writeDef(design),
    verilog,
    picture,
  }
  if (!library) return output
  return { ...output, gds: writeDesignGds(design, library, technology, { wiring: false }) }
}
