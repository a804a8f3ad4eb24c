/** Draws each cell of a netlist as analog stacks. */
import type { StackReport } from '../../../engines/cells/analog/stack-cell.ts'
import { readConstraints } from '../../../formats/constraints/read-constraints.ts'
import { readCells } from '../../../formats/spice/read-cells.ts'
import { errorOf, task } from '../../../jobs/task.ts'
import { stackConstraintsSchema } from '../../../model/cells/stack-constraints.ts'
import type { NetlistOptions } from '../../framework/cell-options.ts'
import type { CommonOptions, Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { BlocksJson, StackFigures } from '../../framework/results.ts'
import { blockOutcome, type Block } from './block-outcome.ts'
import { planTiming } from './plan-timing.ts'
import { failedLayout } from './lay-out-cells.ts'
import { located, withoutPlaces, type Netlist } from './read-netlist.ts'

type Request = NetlistOptions & CommonOptions & { constraints?: string; alternative: number; models?: string[] }

/** A cell with the models of another process is read without the technology, so that it still gets a partition. */
async function readAnalog({ netlist, cells: select }: Request, context: CommandContext): Promise<Netlist> {
  const { sources } = context
  const [files, options] = [netlist.map((path) => sources.text(path)), { select, readInclude: sources.readInclude }]
  const own = readCells(files, await context.technology(), options)
  const isForeign = ({ diagnostic }: Netlist['failures'][number]): boolean => diagnostic.code === 'spice.unknown-model'
  const foreign = own.failures.some(isForeign)
    ? readCells(files, undefined, options).cells.filter(({ name }) =>
        own.failures.some((failure) => failure.name === name),
      )
    : []
  const failures = own.failures.filter(({ name }) => !foreign.some((cell) => cell.name === name))
  const cells = [...own.cells, ...foreign]
  const last = cells.length ? undefined : failures.pop()
  for (const diagnostic of [...own.warnings, ...failures.map((failure) => failure.diagnostic)])
    context.report(diagnostic)
  if (last) throw errorOf(last.diagnostic)
  return { cells, failures }
}

function tablesOf({ rows, matched, symmetricNets }: StackReport, drawn: number): Block<StackFigures>['tables'] {
  const alternatives = rows.flatMap((row, at) =>
    row.alternatives.map((stacks, number) => ({
      isDrawn: number === drawn % row.alternatives.length,
      row: [at + 1, number + 1, row.moduleWidth, row.cost, stacks.map((stack) => stack.join(' ')).join('  |  ')],
    })),
  )
  const headings = ['Row', 'Alternative', 'Module µm', 'Cost', 'Nets and devices']
  return [
    { title: 'Stacks', headings, rows: alternatives.filter(({ isDrawn }) => isDrawn).map(({ row }) => row) },
    {
      title: 'Matched devices',
      headings: ['Matched', 'As', 'Centroids apart µm'],
      rows: matched.map((group) => [group.devices.join(' '), group.kind, group.centroidDistance ?? '']),
    },
    {
      title: 'Symmetric nets',
      headings: ['Symmetric', 'Wire fF'],
      rows: symmetricNets.map(({ nets, capacitance = [] }) => [
        nets.join(' '),
        capacitance.map((value) => value.toFixed(2)).join(' '),
      ]),
    },
    {
      title: 'Alternatives of equal cost',
      headings,
      rows: alternatives.filter(({ isDrawn }) => !isDrawn).map(({ row }) => row),
      windowOnly: true,
    },
  ]
}

export async function drawStacks(
  request: Request,
  context: CommandContext,
): Promise<Outcome<BlocksJson<StackFigures>>> {
  const { effort, seed, models } = request
  const constraints = request.constraints
    ? readConstraints(context.sources.text(request.constraints), (diagnostic) => context.report(diagnostic))
    : stackConstraintsSchema.parse({})
  const technology = await context.technology()
  const { cells, failures } = await readAnalog(request, context)
  const cards =
    constraints.sensitivity && (await (await planTiming({ engine: 'ngspice', models }, context)).cardsFor(cells))
  for (const failure of cards?.failures.values() ?? []) throw errorOf(failure)
  const options = { constraints, alternative: request.alternative - 1, effort, seed }
  const tasks = cells.map((cell) =>
    task('stackCell', { cell: withoutPlaces(cell), technology, options, cards: cards?.bySize }, { label: cell.name }),
  )
  const blocks = (await context.runTasks('Stacks', tasks)).map((outcome, at): Block<StackFigures> => {
    const cell = cells[at]
    if (!outcome.ok && cells.length === 1) throw errorOf(located(outcome.diagnostic, cell))
    if (!outcome.ok) return { layout: failedLayout(cell.name, located(outcome.diagnostic, cell)) }
    const { layout, report, warnings, weights } = outcome.value
    for (const diagnostic of warnings) context.report(diagnostic)
    return {
      layout: layout.status === 'ok' ? layout : failedLayout(cell.name, located(layout.diagnostic, cell)),
      json: { ...report, weights },
      tables: tablesOf(report, options.alternative),
    }
  })
  return blockOutcome('stacks', blocks, failures, context)
}
