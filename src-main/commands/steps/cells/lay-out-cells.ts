/** Lays out cells, one task each, and stores the results. */
import { contentHash, task } from '../../../jobs/task.ts'
import type { CellLayout, DrawnCell, FailedCell, Preference } from '../../../model/cells/cell-layout.ts'
import { warning, type Diagnostic } from '../../../model/diagnostics.ts'
import type { Effort } from '../../../model/run-context.ts'
import { removeTiming } from '../../../project/corners.ts'
import type { Project } from '../../../project/project.ts'
import type { LayoutSummary } from '../../../project/result-kinds.ts'
import type { CommandContext } from '../../framework/context.ts'
import { planLayouts } from './plan-layouts.ts'
import { located, namesOf, type Netlist } from './read-netlist.ts'

export interface LayoutRequest {
  rows: number
  flex: number
  effort: Effort
  seed: number
  fillers: boolean
  prefer?: Preference
  /** With a choice of cells, the constraint file may well name others. */
  cells?: string[]
  /** The path of a constraint file. */
  constraints?: string
  /** The caller goes on to characterise what is drawn. */
  replacesTiming?: boolean
}

export interface Layouts {
  /** One for each cell of the netlist. */
  cells: CellLayout[]
  fillers: DrawnCell[]
}

export function layoutSummary(cell: CellLayout): LayoutSummary {
  if (cell.status === 'failed') return { status: 'failed', reason: cell.reason }
  const { sites, rows, lowerBound, placedSites, macro, routability } = cell
  const access = routability && {
    blockedTrack: routability.blockedTrack / 1000,
    accessPoints: Object.values(routability.crossings).reduce((sum, count) => sum + count, 0),
    walledPins: routability.walled.length,
  }
  return { status: 'ok', sites, rows, lowerBound, placedSites, area: (macro.width * macro.height) / 1e6, ...access }
}

export function layoutHash({ extracted, macro }: DrawnCell): string {
  return contentHash([extracted, macro.width, macro.height])
}

export function failedLayout(name: string, diagnostic: Diagnostic): FailedCell {
  return { name, status: 'failed', reason: diagnostic.message, diagnostic }
}

/** Timing of another layout of the cell must not be exported beside this one. */
export function storeLayout(project: Project, cell: CellLayout, filler?: true): void {
  const hash = cell.status === 'ok' ? layoutHash(cell) : undefined
  removeTiming(
    project,
    cell.name,
    ({ layoutHash, status }) => !!layoutHash && (layoutHash !== hash || status === 'failed'),
  )
  project.putResult('layout', cell.name, { ...layoutSummary(cell), filler, hash }, cell)
}

/** Foundries start every name with the library's, up to a double underscore. */
function libraryPrefix(names: string[]): string {
  const prefixes = new Set(names.map((name) => /^.*?__/.exec(name)?.[0] ?? ''))
  return prefixes.size === 1 ? [...prefixes][0] : ''
}

export async function layOutCells(netlist: Netlist, request: LayoutRequest, context: CommandContext): Promise<Layouts> {
  const technology = await context.technology()
  const jobs = planLayouts(netlist, request, technology, context)
  const names = namesOf(netlist)
  const physical = request.fillers
    ? await context.runTask(
        'Tie, fill and tap cells',
        task('physicalCells', { technology, prefix: libraryPrefix(names) }, { local: true }),
      )
    : []
  const fillers = physical.filter(({ name }) => !names.includes(name))
  await context.beginResults(['layout', 'timing'], [...names, ...fillers.map(({ name }) => name)])

  const { project } = context
  const unread = netlist.failures.map(({ name, diagnostic }) => failedLayout(name, diagnostic))
  project.transaction(() => {
    for (const cell of unread) storeLayout(project, cell)
    for (const cell of fillers) storeLayout(project, cell, true)
  })
  const timed = project.results('timing').filter(({ name, layoutHash }) => !layoutHash && names.includes(name))
  if (timed.length && !request.replacesTiming)
    context.report(
      warning(
        'layout.other-timing',
        `the project's timing of ${timed.length > 1 ? `${timed.length} cells` : timed[0].name} is that of an earlier netlist, not of this layout`,
        {
          hint: 'Run library, so that GDS and Liberty are of the same cells',
        },
      ),
    )
  const cells = jobs.map(({ kept }) => kept) as CellLayout[]
  const open = [...jobs.keys()].filter((index) => !cells[index])
  project.transaction(() => cells.forEach((cell) => cell && storeLayout(project, cell)))
  await context.runTasks(
    'Layout',
    open.map((index) => jobs[index].task),
    (outcome, at) => {
      const index = open[at]
      const source = netlist.cells[index]
      let cell = outcome.ok ? outcome.value : failedLayout(source.name, outcome.diagnostic)
      if (cell.status === 'ok') cell = { ...cell, origin: jobs[index].origin }
      if (cell.status === 'failed') {
        cell = { ...cell, diagnostic: located(cell.diagnostic, source) }
        context.report(cell.diagnostic)
      }
      storeLayout(project, (cells[index] = cell))
    },
  )
  return { cells: [...cells, ...unread], fillers }
}
