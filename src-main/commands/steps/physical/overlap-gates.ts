/** Places a design on NP cells, and makes one cell of each two neighbours that overlap. */
import { z } from 'zod'
import type { CustomDesign } from '../../../engines/logic/custom/synthesize-custom.ts'
import {
  expectedSaving,
  groupCell,
  groupInstances,
  groupName,
} from '../../../engines/physical/np-separate/group-cell.ts'
import { isOneStage } from '../../../engines/physical/np-separate/side-variants.ts'
import { writeGateNetlist } from '../../../formats/verilog/write-netlist.ts'
import { task, type TaskOutput } from '../../../jobs/task.ts'
import type { OverlapInput } from '../../../jobs/tasks/physical/overlap-cells.ts'
import type { DrawnCell } from '../../../model/cells/cell-layout.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import { netlistOfModule } from '../../../model/design/gate-netlist.ts'
import type { Project } from '../../../project/project.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import { placeOptions } from '../../framework/place-options.ts'
import type { PlacedJson } from '../../framework/results.ts'
import { gds, lef, liberty, technologyLef } from '../cells/cell-files.ts'
import { addToLibrary, drawLeastCoupled, type DrawRequest } from './draw-np-cells.ts'
import { placeSource } from './place-source.ts'

export type OverlapRequest = DrawRequest & { wireLimit: number }

export interface Overlapped {
  custom: CustomDesign
  groups: number
  /** In µW. */
  power: number
  /** In µm. */
  wireLengthBefore: number
  placement: Outcome<PlacedJson>
}

type Anneal = (changes: Pick<OverlapInput, 'savings'> & Partial<OverlapInput>) => Promise<TaskOutput<'overlapCells'>>

/** Annealing on expected savings shows which groups are worth drawing: up to `kinds` of them in each round. */
const budgets = {
  quick: { rounds: 2, kinds: 30, tries: 300 },
  normal: { rounds: 3, kinds: 50, tries: 1000 },
  high: { rounds: 4, kinds: 120, tries: 4000 },
}

/**
 * The annealer knows the members' pins and not the group's. So until the result fits the limit on wires, it gets a
 * smaller share of that, and then fewer pairs: shares of as many as it found before.
 */
const retreats = [
  { wire: 0.9, pairs: Infinity },
  { wire: 0.5, pairs: Infinity },
  { wire: 0.2, pairs: Infinity },
  ...[0.9, 0.85, 0.8, 0.7, 0.6, 0.5].map((pairs) => ({ wire: 0.2, pairs })),
]

const usualPlacement = z.object(placeOptions).omit({ design: true }).parse({})

const lefsOf = (project: Project): OverlapInput['lef'] => [
  { path: 'cells.tlef', text: technologyLef(project) },
  { path: 'cells.lef', text: lef(project) },
]

/** Draws and characterises the groups that annealing asks for most. Each new cell is added to `drawn`. */
async function makeGroups(
  cells: Cell[],
  drawn: Map<string, DrawnCell>,
  anneal: Anneal,
  request: OverlapRequest,
  context: CommandContext,
): Promise<{ cells: Cell[]; savings: Map<string, number> }> {
  const technology = await context.technology()
  const gates = cells.filter(isOneStage)
  const members = new Map(
    gates.flatMap((first, at) =>
      gates.slice(at).map((second) => [groupName(first.name, second.name), [first, second]] as const),
    ),
  )
  const layoutsOf = (name: string): DrawnCell[] => members.get(name)!.map((cell) => drawn.get(cell.name)!)
  const cellOf = (name: string): Cell => groupCell(...members.get(name)!)
  const savings = new Map(
    [...members.keys()].map((name) => {
      const [first, second] = layoutsOf(name)
      return [name, expectedSaving(first, second, technology)]
    }),
  )
  const { rounds, kinds } = budgets[request.effort]
  const saving: DrawnCell[] = []
  for (let round = 0; round < rounds; round++) {
    const { groups } = await anneal({ savings: new Map(savings) })
    const wanted = [...Map.groupBy(groups, ({ cell }) => cell)]
      .filter(([name]) => !saving.some((cell) => cell.name === name))
      .sort(([a, usesOfA], [b, usesOfB]) => usesOfB.length * savings.get(b)! - usesOfA.length * savings.get(a)!)
      .slice(0, kinds)
      .map(([name]) => name)
    for (const name of wanted) savings.delete(name)
    for (const cell of await drawLeastCoupled('Groups', wanted.map(cellOf), request, context)) {
      const [first, second] = layoutsOf(cell.name)
      if (cell.sites >= first.sites + second.sites) continue
      savings.set(cell.name, first.sites + second.sites - cell.sites)
      saving.push(cell)
    }
  }
  const usable = await addToLibrary(saving, request, context)
  for (const cell of usable) drawn.set(cell.name, cell)
  return {
    cells: usable.map(({ name }) => cellOf(name)),
    savings: new Map(usable.map(({ name }) => [name, savings.get(name)!])),
  }
}

/** The project holds the design's cells, and fill and taps. */
export async function overlapGates(
  custom: CustomDesign,
  drawn: Map<string, DrawnCell>,
  limits: Omit<NonNullable<OverlapInput['timing']>, 'liberty'>,
  request: OverlapRequest,
  context: CommandContext,
): Promise<Overlapped> {
  const { project } = context
  const { effort, seed, wireLimit } = request
  const { module } = custom
  const label = module.name
  const { tapDistance } = usualPlacement
  const input = {
    source: { files: [{ path: 'design.v', text: writeGateNetlist(netlistOfModule(module)) }] },
    lef: lefsOf(project),
    gds: [],
    technology: await context.technology(),
    options: { effort, seed, flipOnly: false, tapDistance, fill: false },
  }
  const apart = await context.runTask('Placement', task('placeCells', input, { label }))
  const anneal: Anneal = (changes) => {
    const def = { path: 'design.def', text: apart.def }
    const usual = { module, def, lef: input.lef, allowance: wireLimit / 100, tries: budgets[effort].tries, seed }
    return context.runTask('Overlap', task('overlapCells', { ...usual, ...changes }, { label }))
  }
  const { cells, savings } = await makeGroups(custom.cells, drawn, anneal, request, context)
  const timing = { ...limits, liberty: { path: 'cells.lib', text: liberty(project) } }
  const withGroups = { timing, lef: lefsOf(project) }
  const withinLimit = async (): ReturnType<Anneal> => {
    let found = module.instances.length
    for (const { wire, pairs } of retreats) {
      const tried = await anneal({
        ...withGroups,
        savings,
        allowance: (wire * wireLimit) / 100,
        mostPairs: pairs * (found || 1),
      })
      if (tried.grouped!.wireRatio <= 1 + wireLimit / 100) return tried
      found = tried.groups.length
    }
    return anneal({ ...withGroups, savings: new Map() })
  }
  const { groups, grouped } = await withinLimit()
  const placement = await placeSource(
    { def: { path: 'design.def', text: grouped!.def } },
    {
      lef: withGroups.lef,
      gds: [{ path: 'cells.gds', bytes: gds(project) }],
      library: timing.liberty,
      sdc: timing.sdc,
    },
    { ...usualPlacement, effort, seed, isPlaced: true },
    context,
  )
  return {
    custom: { ...custom, module: groupInstances(module, groups), cells: [...custom.cells, ...cells] },
    groups: groups.length,
    power: grouped!.power,
    wireLengthBefore: apart.figures.wireLength / apart.unitsPerMicron,
    placement,
  }
}
