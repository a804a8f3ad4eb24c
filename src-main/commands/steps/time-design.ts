/** The whole of `timing` for a netlist of library cells: times it, stores the result, and words it. */
import { writeTimingReport } from '../../formats/timing-report/write-timing-report.ts'
import { contentHash, task } from '../../jobs/task.ts'
import type { TimingInput } from '../../jobs/tasks/time-design.ts'
import type { Histogram, StoredTiming, TimingReport } from '../../model/timing-report.ts'
import type { Outcome } from '../framework/command.ts'
import type { CommandContext } from '../framework/context.ts'
import { textTable } from '../framework/text-table.ts'

/** Without `sdc`, one ideal clock of `period` seconds (10 ns) times all registers and ports. */
export type TimingRequest = Omit<TimingInput, 'period' | 'paths'> & Partial<Pick<TimingInput, 'period' | 'paths'>>

/** What the window can show of each bound. */
export const storedPaths = 100
const storedRows = 1000
const printedEndpoints = 10
const histogramBins = 24

export async function timeDesign(
  { period = 10e-9, paths = 10, ...request }: TimingRequest,
  context: CommandContext,
): Promise<Outcome> {
  const input = { ...request, period, paths: Math.max(paths, storedPaths), listsGates: context.hasProjectFile }
  const { report, warnings, gates } = await context.runTask(
    'Timing',
    task('timeDesign', input, { label: 'timing', local: true }),
  )
  for (const diagnostic of warnings) context.report(diagnostic)
  if (gates)
    context.project.transaction(() => {
      context.project.clearResults('gates')
      context.project.putResult('gates', report.design, { hash: contentHash(gates) }, gates)
    })
  return timingOutcome(report, paths, context)
}

/** Stores a report and words it. `otherFailures` are what else keeps it from passing. */
export function timingOutcome(
  report: TimingReport,
  paths: number,
  context: CommandContext,
  otherFailures: string[] = [],
): Outcome {
  const text = writeTimingReport(report, paths)
  const reason = [failure(report) ?? [], otherFailures].flat().join(', ') || undefined
  const { project } = context
  const { gates, worstSlack, totalNegativeSlack, worstHoldSlack, totalNegativeHoldSlack, worstPulseSlack } = report
  const summary = { gates, worstSlack, totalNegativeSlack, worstHoldSlack, totalNegativeHoldSlack, worstPulseSlack }
  if (context.hasProjectFile)
    project.transaction(() => {
      if (!context.addsToProject) project.clearResults('slack')
      project.putResult(
        'slack',
        report.design,
        { status: reason ? 'failed' : 'ok', reason, ...summary },
        stored(report, text),
      )
    })
  const figure = (slack: number | null): string => slack?.toFixed(3) ?? '-'
  const rows = report.endpoints
    .slice(0, printedEndpoints)
    .map(({ name, setupSlack, holdSlack }) => [name, figure(setupSlack), figure(holdSlack)])
  const listed = ['max', 'min'].flatMap((type) => report.paths.filter((path) => path.type === type).slice(0, paths))
  return {
    passed: !reason,
    json: { ...report, paths: listed, dynamicNodes: [] },
    lines: [
      ...(rows.length ? textTable(['Endpoint', 'Setup slack', 'Hold slack'], rows) : []),
      `${report.design}: ${report.endpoints.length} endpoints; worst slack ${figure(worstSlack)} ns, total negative ${figure(totalNegativeSlack)} ns; worst hold slack ${figure(worstHoldSlack)} ns.`,
      reason ? `Timing fails: ${reason}.` : 'Timing is met.',
    ],
    files: { 'timing.rpt': text },
  }
}

function failure({ endpoints, pulses, limits }: TimingReport): string | undefined {
  if (!endpoints.length) return 'no endpoint is constrained, so nothing was checked'
  const counts = {
    setup: endpoints.filter(({ setupSlack }) => setupSlack! < 0).length,
    hold: endpoints.filter(({ holdSlack }) => holdSlack! < 0).length,
    'pulse width': pulses.filter(({ slack }) => slack < 0).length,
    'slew, load or fanout': limits.filter(({ isConstraint }) => isConstraint).length,
  }
  const found = Object.entries(counts).flatMap(([kind, count]) =>
    count ? `${count} ${kind} ${count > 1 ? 'violations' : 'violation'}` : [],
  )
  return found.join(', ') || undefined
}

function stored(report: TimingReport, text: string): StoredTiming {
  const { endpoints, unconstrained, pulses, limits, loops } = report
  const byHold = endpoints.filter(({ holdSlack }) => holdSlack !== null).sort((a, b) => a.holdSlack! - b.holdSlack!)
  const head = <T>(list: T[]): T[] => list.slice(0, storedRows)
  return {
    ...report,
    endpoints: [...new Set([...head(endpoints), ...head(byHold)])],
    unconstrained: head(unconstrained),
    pulses: head(pulses),
    limits: head(limits),
    loops: head(loops),
    endpointCount: endpoints.length,
    unconstrainedCount: unconstrained.length,
    histograms: {
      max: histogram(endpoints.flatMap(({ setupSlack }) => setupSlack ?? [])),
      min: histogram(byHold.map(({ holdSlack }) => holdSlack!)),
    },
    text,
  }
}

/** Of ascending values. Bins have a round width, and none lies across zero. */
function histogram(values: number[]): Histogram {
  if (!values.length) return { from: 0, step: 1, counts: [] }
  const least = Math.max(1e-3, (values.at(-1)! - values[0]) / histogramBins)
  const step = [1, 2, 5, 10]
    .map((digit) => digit * 10 ** Math.floor(Math.log10(least)))
    .find((width) => width >= least)!
  const binOf = (value: number): number => Math.floor(value / step) - Math.floor(values[0] / step)
  const counts = Array<number>(binOf(values.at(-1)!) + 1).fill(0)
  for (const value of values) counts[binOf(value)]++
  return { from: Math.floor(values[0] / step) * step, step, counts }
}
