/** Reads a design, places and routes it, and writes its views. The design stays in this thread; only windows of routing go to others. */
import { deserialize, serialize } from 'node:v8'
import {
  implementBlock,
  type FlowContext,
  type ImplementOptions,
} from '../../../engines/physical/flow/implement-block.ts'
import { routingPicture } from '../../../engines/physical/flow/routing-report.ts'
import { blockOf, inNanometres } from '../../../engines/physical/placement/design-block.ts'
import type { WindowResult } from '../../../engines/physical/routing/detailed/window-job.ts'
import { timedMasters } from '../../../engines/timing/sta/timed-masters.ts'
import { writeDef } from '../../../formats/def/write-def.ts'
import { readBlock, type BlockSource } from '../../../formats/design/read-block.ts'
import { readOutline } from '../../../formats/design/read-outline.ts'
import { writeDesignGds } from '../../../formats/gds/design-masks.ts'
import { readMaskLibrary } from '../../../formats/gds/write-block-gds.ts'
import { readLef } from '../../../formats/lef/read-lef.ts'
import type { SdcScript } from '../../../formats/sdc/sdc-script.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import { writeGateNetlist } from '../../../formats/verilog/write-netlist.ts'
import { netlistOf } from '../../../model/design/design-netlist.ts'
import { lefMasters, type Masters } from '../../../model/design/masters.ts'
import { tieConstants } from '../../../model/design/supplies.ts'
import type { Diagnostic } from '../../../model/diagnostics.ts'
import type { PlacementPicture } from '../../../model/physical/placement-report.ts'
import { hpwl } from '../../../model/physical/placement.ts'
import type { RoutingFigures, RoutingPicture } from '../../../model/physical/routing-report.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import type { TaskContext } from '../../task.ts'
import { libraryCorners } from '../cells/read-liberty.ts'
import { blockPicture } from './block-picture.ts'

export interface RouteInput {
  source: BlockSource
  lef: SourceText[]
  gds: { path: string; bytes: Uint8Array }[]
  library?: SourceText[]
  sdc?: SdcScript
  outline?: SourceText
  technology: Technology
  options: Omit<ImplementOptions, 'outline' | 'place'>
}

export interface RouteOutput {
  name: string
  figures: RoutingFigures
  warnings: Diagnostic[]
  placement: PlacementPicture
  cells: number
  /** In µm. */
  hpwl: number
  routing: RoutingPicture
  /** The netlist as it came, flat. */
  given: string
  /** By file name. A block with violations has only its DEF and its Verilog. */
  texts: Record<string, string>
  gds?: Uint8Array
}

/** Fewer pieces of nets than this are routed before a cluster's queue would start them. */
const clusterPieces = 20_000
const tieFanout = 8

function flowContext(context: TaskContext): FlowContext {
  return {
    ...context,
    async runWindows(jobs) {
      const parts = jobs.map((job) => ({
        input: new Uint8Array(serialize(job)),
        cost: job.nets.reduce((sum, { pieces }) => sum + pieces.length, 0),
      }))
      const isSmall = parts.reduce((sum, { cost }) => sum + cost, 0) < clusterPieces
      const results = await context.delegate('routeWindow', parts, isSmall)
      return results.map((bytes) => deserialize(bytes as Uint8Array) as WindowResult)
    },
  }
}

export default async function run(input: RouteInput, context: TaskContext): Promise<RouteOutput> {
  const { source, technology } = input
  context.beginStage('Reading the design')
  const lef = readLef(input.lef)
  const library = input.library && libraryCorners(input.library)[0].library
  const masks = input.gds.length ? readMaskLibrary(input.gds) : undefined
  const masters: Masters = library ? timedMasters(library, lef) : lefMasters(lef)
  const read = readBlock(source, lef, masters)
  const { design } = read
  const given = writeGateNetlist(netlistOf(design))
  const outline = input.outline && readOutline(input.outline, lef, design.name)
  const place = { file: ('def' in source ? source.def : source.files[0]).path }
  tieConstants(design, masters, { library, fanout: tieFanout })

  const options = { ...input.options, outline, place }
  const { figures, violations, congestion, warnings } = await implementBlock(
    design,
    masters,
    undefined,
    options,
    flowContext(context),
  )

  context.beginStage('Views')
  const texts: RouteOutput['texts'] = {
    'design.def': writeDef(design),
    'design.v': writeGateNetlist(netlistOf(design)),
    'design.powered.v': writeGateNetlist(netlistOf(design, { powered: true })),
  }
  return {
    name: design.name,
    figures,
    warnings: [...read.warnings, ...warnings],
    placement: blockPicture(design, technology, masks, input.gds[0]?.path),
    cells: design.cellInstances().length - figures.taps - figures.fillers,
    hpwl: inNanometres(design, hpwl(blockOf(design))) / 1000,
    routing: { ...routingPicture(design, congestion), violations },
    given,
    texts,
    gds: masks && !violations.length ? writeDesignGds(design, masks, technology) : undefined,
  }
}
