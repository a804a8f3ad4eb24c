/** Reads a design, places and routes it, and writes its views. The design stays in this thread; only windows of routing go to others. */
import { deserialize, serialize } from 'node:v8'
import {
  implementBlock,
  knowsLayers,
  type FlowContext,
  type ImplementOptions,
} from '../../../engines/physical/flow/implement-block.ts'
import { routingPicture } from '../../../engines/physical/flow/routing-report.ts'
import { blockOf, inNanometres } from '../../../engines/physical/placement/design-block.ts'
import type { WindowResult } from '../../../engines/physical/routing/detailed/window-job.ts'
import { timedMasters } from '../../../engines/timing/sta/timed-masters.ts'
import { blockAbstract } from '../../../engines/physical/abstraction/block-abstract.ts'
import { metalsUpTo } from '../../../engines/physical/routing/routing-grid.ts'
import type { TimedCell } from '../../../engines/timing/sta/timed-cell.ts'
import { readDesign } from '../../../formats/design/read-design.ts'
import { writeBlockLef } from '../../../formats/lef/write-block-lef.ts'
import { writeSpef } from '../../../formats/spef/write-spef.ts'
import type { Library } from '../../../model/cells/liberty.ts'
import type { Design } from '../../../model/design/database.ts'
import { bitNames, type GateNetlist } from '../../../model/design/gate-netlist.ts'
import type { Design as LogicDesign } from '../../../model/logic/logic-design.ts'
import { extractionOf, lumpedWires, type LumpedWires } from '../../../model/physical/wire-parasitics.ts'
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
import { InputError, leftOut, warning, type Diagnostic } from '../../../model/diagnostics.ts'
import type { PlacementPicture } from '../../../model/physical/placement-report.ts'
import { hpwl } from '../../../model/physical/placement.ts'
import type { RoutingFigures, RoutingPicture } from '../../../model/physical/routing-report.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import type { TaskContext } from '../../task.ts'
import { libraryCorners } from '../cells/read-liberty.ts'
import compareDesigns from '../logic/compare-designs.ts'
import { blockPicture } from './block-picture.ts'
import { addedSdc, closureOf, restartedClocks, routedTiming } from './route-timing.ts'

export interface RouteInput {
  source: BlockSource
  lef: SourceText[]
  gds: { path: string; bytes: Uint8Array }[]
  library?: SourceText[]
  sdc?: SdcScript
  /** The SDC is not the user's, so its port delays may follow the clock tree's latency. */
  isOwnSdc?: boolean
  /** In seconds, where there is no SDC. */
  period?: number
  /** The port that clocks precharged logic. */
  phase?: string
  outline?: SourceText
  technology: Technology
  options: Omit<ImplementOptions, 'outline' | 'place' | 'technology'>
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
  netlist: GateNetlist
  /** Of precharged logic. */
  wires?: LumpedWires
  /** What is added to the user's constraints, or all if there were none. */
  sdc: string
  /** In ns. */
  skew: number | null
  equivalent: boolean | null
  suggestedUtilization?: number
  /** By file name. */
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

/** For the proof, an inout port is an output if a cell drives it, and else an input. */
function logicText(design: Design): string {
  const netlist = netlistOf(design)
  const isDriven = (port: number): boolean =>
    design.driversOf(design.pinNet[design.firstPin[port]]).some((pin) => design.masterOf(pin).role === 'gate')
  const driven = new Set(
    design
      .portInstances()
      .filter((port) => design.pinNet[design.firstPin[port]] >= 0 && isDriven(port))
      .map((port) => design.instanceNames[port]),
  )
  for (const port of netlist.modules[0].ports)
    if (port.direction === 'inout') port.direction = bitNames(port).some((bit) => driven.has(bit)) ? 'output' : 'input'
  return writeGateNetlist(netlist)
}

/** Nothing where the netlist has cells whose function is not known. */
async function isEquivalent(
  texts: string[],
  library: Library,
  { options: { effort, seed } }: RouteInput,
  context: TaskContext,
): Promise<boolean | null> {
  if (texts[0] === texts[1]) return true
  const read = (text: string): Promise<LogicDesign> =>
    readDesign([{ path: 'design.v', bytes: Buffer.from(text) }], { library })
  try {
    const { status } = await compareDesigns(
      { a: await read(texts[0]), b: await read(texts[1]), options: { effort, seed } },
      context,
    )
    return status === 'undecided' ? null : status === 'equivalent'
  } catch (error) {
    if (error instanceof InputError) return null
    throw error
  }
}

export default async function run(input: RouteInput, context: TaskContext): Promise<RouteOutput> {
  const { source, technology } = input
  context.beginStage('Reading the design')
  const lef = readLef(input.lef)
  const library = input.library && libraryCorners(input.library)[0].library
  const hasMasks = input.gds.length && knowsLayers(technology, metalsUpTo(lef, input.options.topLayer))
  const masks = hasMasks ? readMaskLibrary(input.gds) : undefined
  const masters = (library ? timedMasters(library, lef) : lefMasters(lef)) as Masters<TimedCell>
  const read = readBlock(source, lef, masters)
  const { design } = read
  // Tools take a dot or a slash in a structure's name for a file's.
  const plainName = design.name.replace(/\W/g, '_')
  if (plainName !== design.name)
    read.warnings.push(warning('route.renamed', `the macro of ${design.name} is named ${plainName}`))
  design.name = plainName
  const given = logicText(design)
  const outline = input.outline && readOutline(input.outline, lef, design.name)
  const place = { file: ('def' in source ? source.def : source.files[0]).path }
  tieConstants(design, masters, { library, fanout: tieFanout })
  const closure = library && closureOf(read, masters, library, input)

  const options = { ...input.options, outline, place, technology }
  const { violations, congestion, warnings, parasitics, ...rest } = await implementBlock(
    design,
    masters,
    closure,
    options,
    flowContext(context),
  )

  context.beginStage('Views')
  const netlist = netlistOf(design)
  const timing = closure && parasitics && routedTiming(closure, extractionOf(design, parasitics), library, input)
  const texts: RouteOutput['texts'] = {
    'design.def': writeDef(design),
    'design.v': writeGateNetlist(netlist),
    'design.powered.v': writeGateNetlist(netlistOf(design, { powered: true })),
    'design.lef': writeBlockLef(blockAbstract(design)),
    ...(parasitics && { 'design.spef': writeSpef(design, parasitics) }),
    ...(timing?.model && { 'design.lib': timing.model }),
  }
  const placement = blockPicture(design, technology, masks, input.gds[0]?.path)
  context.beginStage('Proof')
  const equivalent =
    library && !violations.length ? await isEquivalent([given, logicText(design)], library, input, context) : null
  if (library && !violations.length && equivalent === null)
    warnings.push(
      leftOut('route.unproved', 'the routed netlist could not be proved equivalent to the given one', { place }),
    )
  if (closure && !violations.length && !parasitics)
    warnings.push(
      leftOut(
        'route.no-extraction',
        `${technology.name} lacks the layers of the LEF, so the block is timed without its wires`,
        { hint: 'Choose its technology with --tech' },
      ),
    )
  return {
    ...rest,
    name: design.name,
    warnings: [...read.warnings, ...(closure && !input.sdc ? restartedClocks(closure) : []), ...warnings],
    placement: {
      ...placement,
      slack: timing && Float32Array.from(placement.names, (name) => timing.slacks.get(name) ?? Infinity),
    },
    cells: design.cellInstances().length - rest.figures.taps - rest.figures.fillers,
    hpwl: inNanometres(design, hpwl(blockOf(design))) / 1000,
    routing: { ...routingPicture(design, congestion), violations },
    netlist,
    wires: input.phase && parasitics ? lumpedWires(design, parasitics) : undefined,
    texts,
    gds: masks && !violations.length ? writeDesignGds(design, masks, technology) : undefined,
    sdc: closure ? addedSdc(closure, library, input) : '',
    skew: timing?.skew ?? null,
    equivalent,
  }
}
