/** `build --route`: the macro on the cells that were just drawn. Precharged logic is checked again, as transistors with its wires. */
import { join } from 'node:path'
import { flatCircuit } from '../../../engines/logic/custom/built-circuit.ts'
import type { CustomDesign } from '../../../engines/logic/custom/synthesize-custom.ts'
import { followedBy, standaloneSdc } from '../../../formats/sdc/sdc-script.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import { writeGateNetlist } from '../../../formats/verilog/write-netlist.ts'
import type { RouteOutput } from '../../../jobs/tasks/physical/route-block.ts'
import type { DrawnCell } from '../../../model/cells/cell-layout.ts'
import { withoutResistance } from '../../../model/cells/circuit.ts'
import { netlistOfModule, topModule } from '../../../model/design/gate-netlist.ts'
import type { TimingOptions } from '../../framework/cell-options.ts'
import type { CommonOptions, Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { TimingJson } from '../../framework/results.ts'
import type { MacroRequest } from '../../framework/route-options.ts'
import { exportFiles } from '../export-formats.ts'
import { builtSdc } from '../timing/time-built.ts'
import { timeCircuit } from '../timing/time-netlist.ts'
import { finishMacro, routeSource, type MacroCells, type MacroOutcome } from './make-macro.ts'

type Request = MacroRequest &
  TimingOptions &
  Pick<CommonOptions, 'effort' | 'seed'> & { period?: number; sdc?: string[] }

const paths = 10
/** Times that the block is routed again, with room round the nets whose coupling fails. */
const spacingRounds = 2

async function timeWithWires(
  routed: RouteOutput,
  cells: MacroCells,
  request: Request,
  context: CommandContext,
): Promise<Outcome<TimingJson>> {
  const module = topModule(routed.netlist)
  const drawn = [...new Set(module.instances.map(({ cell }) => cell))].map((name) =>
    withoutResistance((context.project.result('layout', name) as DrawnCell).extracted),
  )
  const circuit = flatCircuit(module, drawn, await context.technology(), routed.wires)
  return timeCircuit(
    circuit,
    { path: 'design.sdc', text: standaloneSdc(followedBy(cells.sdc, routed.sdc)) },
    request,
    paths,
    context,
  )
}

function coupledNets({ dynamicNodes }: TimingJson): string[] {
  return dynamicNodes.flatMap(({ net, checks }) =>
    checks.flatMap(({ kind, margin, input }) => (kind === 'coupling' && margin < 0 ? (input ?? net) : [])),
  )
}

export async function routeBuilt(
  custom: CustomDesign,
  request: Request,
  context: CommandContext,
): Promise<MacroOutcome> {
  const files = await exportFiles(context.project, ['tech-lef', 'lef', 'gds', 'liberty'])
  const text = (path: string): SourceText => ({ path, text: files[path] as string })
  const written = (path: string): string[] | undefined => (context.folder ? [join(context.folder, path)] : undefined)
  const cells: MacroCells = {
    lef: [text('cells.tlef'), text('cells.lef')],
    gds: [{ path: 'cells.gds', bytes: files['cells.gds'] as Uint8Array }],
    library: [text('cells.lib')],
    sdc: builtSdc(custom, request, context),
    isOwnSdc: !request.sdc,
    phase: custom.phasePort,
    paths: { liberty: written('cells.lib'), lef: written('cells.lef'), sdc: written('design.sdc') },
  }
  const source = { files: [{ path: 'design.v', text: writeGateNetlist(netlistOfModule(custom.module)) }] }
  const spaced = new Set<string>()
  for (let round = 0; ; round++) {
    const routed = await routeSource(source, cells, { ...request, spaced: [...spaced] }, context)
    const timing = custom.phasePort && routed.wires ? await timeWithWires(routed, cells, request, context) : undefined
    const failing = timing && round < spacingRounds ? coupledNets(timing.json).filter((net) => !spaced.has(net)) : []
    for (const net of failing) spaced.add(net)
    if (!failing.length) return finishMacro(routed, cells, request, context, timing)
  }
}
