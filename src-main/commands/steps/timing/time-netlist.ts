/** `timing` for a netlist of transistors: slack without a library, and the checks of its precharged nodes. */
import type { SourceText } from '../../../formats/spice/statements.ts'
import { contentHash, task, valueOrThrow } from '../../../jobs/task.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import type { TimedCircuit } from '../../../model/cells/circuit-stages.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { unitOf, type CheckedNode } from '../../../model/timing/dynamic-report.ts'
import type { Project } from '../../../project/project.ts'
import type { TimingOptions } from '../../framework/cell-options.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { TimingJson } from '../../framework/results.ts'
import { textTable } from '../../framework/text-table.ts'
import { samplingTasks } from '../cells/characterize-cells.ts'
import { planTiming } from '../cells/plan-timing.ts'
import { readNetlistAsWritten, withoutPlaces } from '../cells/read-netlist.ts'
import { readSdcFiles } from './read-sdc-files.ts'
import { absolute, storedPaths, timingOutcome, warnOfUnknownEndpoints } from './time-design.ts'

type Conditions = Omit<TimingOptions, 'engine'> & { to?: string[] }

const printedChecks = 12
/** The window gets the nodes with the least margins. */
const storedNodes = 2000

const leastMargin = ({ checks }: CheckedNode): number => Math.min(...checks.map(({ margin }) => margin))

function storeCircuit(project: Project, cell: Cell, slacks: TimedCircuit['slacks'], failed: { net: string }[]): void {
  const { name, ports } = cell
  const transistors = cell.transistors.map((own) => ({ ...own, place: absolute(own.place) }))
  const circuit = { name, ports, transistors, slacks, failing: [...new Set(failed.map(({ net }) => net))] }
  project.clearResults('circuit')
  project.putResult('circuit', name, { transistors: transistors.length, hash: contentHash(circuit) }, circuit)
}

export async function timeCircuit(
  cell: Cell,
  sdc: SourceText,
  conditions: Conditions,
  paths: number,
  context: CommandContext,
): Promise<Outcome<TimingJson>> {
  const { setup, cardsFor } = await planTiming({ ...conditions, engine: 'fast' }, context)
  const { bySize, failures } = await cardsFor([cell])
  for (const { code, message, ...detail } of failures.values()) throw new InputError(code, message, detail)
  const tables = (await context.runTasks('Device tables', samplingTasks(bySize, setup))).map(valueOrThrow)
  const input = {
    cell: withoutPlaces(cell),
    sdc,
    paths: Math.max(paths, storedPaths),
    to: conditions.to,
    technology: await context.technology(),
    setup,
  }
  const identity = [input, [...bySize.values()]]
  const { report, warnings, problems, dynamicNodes, heldNodes, evidence, slacks } = await context.runTask(
    'Timing',
    task('timeTransistors', { ...input, tables }, { label: cell.name, local: true, identity }),
  )
  for (const diagnostic of warnings) context.report(diagnostic)
  warnOfUnknownEndpoints(report, conditions.to, context)
  for (const message of problems)
    context.report({ severity: 'error', code: 'timing.not-timed', message, cell: cell.name, place: cell.place })

  const nodes = [...dynamicNodes, ...heldNodes]
    .filter(({ checks }) => checks.length)
    .sort((a, b) => leastMargin(a) - leastMargin(b))
  const checks = nodes
    .flatMap(({ net, checks: own }) => own.map((check) => ({ net, ...check })))
    .sort((a, b) => a.margin - b.margin)
  const failed = checks.filter(({ margin }) => margin < 0)
  const reasons = [
    failed.length && `${failed.length} ${failed.length > 1 ? 'checks' : 'check'} of precharged nodes`,
    problems.length && `${problems.length} ${problems.length > 1 ? 'parts are' : 'part is'} not timed`,
  ]
  // A change of technology drops every result here, so nothing may be stored before.
  const kept = nodes.slice(0, storedNodes)
  await context.beginResults(
    ['dynamicNode'],
    kept.map(({ net }) => net),
  )
  const outcome = timingOutcome(
    report,
    paths,
    context,
    reasons.filter((reason) => reason !== 0),
    { level: 'circuit', sdc },
  )
  context.project.transaction(() => {
    storeCircuit(context.project, cell, slacks, failed)
    context.project.clearResults('dynamicNode')
    for (const node of kept) {
      const least = (unit: string): number | undefined =>
        node.checks
          .filter((check) => unitOf(check.kind) === unit)
          .sort((a, b) => a.margin - b.margin)
          .at(0)?.margin
      const reason =
        node.checks
          .filter(({ margin }) => margin < 0)
          .map(({ kind }) => kind)
          .join(', ') || undefined
      context.project.putResult(
        'dynamicNode',
        node.net,
        { status: reason ? 'failed' : 'ok', reason, time: least('ns'), noise: least('V') },
        { ...node, evidence: evidence.filter(({ net }) => net === node.net) },
      )
    }
  })
  const shown = failed.length
    ? failed.slice(0, printedChecks)
    : [...Map.groupBy(checks, ({ kind }) => kind).values()].map(([worst]) => worst)
  const rows = shown.map((check) => [
    check.net,
    check.kind,
    check.margin.toFixed(3),
    unitOf(check.kind),
    check.input,
    [check.repair, check.deck && `(${check.deck})`].filter(Boolean).join(' '),
  ])
  return {
    passed: outcome.passed,
    json: { ...outcome.json, dynamicNodes, heldNodes, problems },
    lines: [
      ...(rows.length
        ? [
            ...textTable(['Node', 'Check', 'Margin', '', 'Input', failed.length ? 'Repair' : ''], rows),
            `${dynamicNodes.length} dynamic nodes.`,
            '',
          ]
        : []),
      ...outcome.lines,
    ],
    files: { ...outcome.files, ...Object.fromEntries(evidence.map(({ file, deck }) => [file, deck])) },
  }
}

/** Without `top`, the cell is the one with the most transistors. */
export async function timeNetlist(
  options: Conditions & { design: string[]; top?: string; sdc?: string[]; paths: number; resize?: string[] },
  context: CommandContext,
): Promise<Outcome<TimingJson>> {
  if (options.sdc === undefined)
    throw new InputError('timing.no-constraints', 'a netlist of transistors needs constraints, which name its clocks', {
      hint: 'Give --sdc',
    })
  if (options.resize)
    throw new InputError('timing.bad-resize', '--resize takes gates of a library, and this netlist has transistors', {
      hint: 'Change their widths in the netlist',
    })
  const sdc = readSdcFiles(options.sdc, context)
  const { cells, failures } = await readNetlistAsWritten(
    { netlist: options.design, cells: options.top ? [options.top] : undefined },
    context,
    true,
  )
  const [cell] = cells.toSorted((a, b) => b.transistors.length - a.transistors.length)
  const outcome = await timeCircuit(cell, sdc, options, options.paths, context)
  return { ...outcome, passed: outcome.passed && !failures.length }
}
