/** The whole of `timing` for a netlist of library cells: times it, stores the result, and words it. */
import { createHash } from 'node:crypto'
import { resolve } from 'node:path'
import { standaloneSdc, type SdcScript } from '../../../formats/sdc/sdc-script.ts'
import { writeTimingReport } from '../../../formats/timing-report/write-timing-report.ts'
import { runUncached } from '../../../jobs/run-uncached.ts'
import { contentHash, task, type Executor, type TaskOutput } from '../../../jobs/task.ts'
import type { TimingInput } from '../../../jobs/tasks/timing/time-design.ts'
import type { DesignLevel } from '../../../model/design/design-parts.ts'
import { warning, type SourcePlace } from '../../../model/diagnostics.ts'
import type { TimedGates } from '../../../model/design/timed-gates.ts'
import { summaryOf } from '../../../model/timing/timing-corners.ts'
import { binOf, type Histogram, type StoredTiming, type TimingReport } from '../../../model/timing/timing-report.ts'
import type { Project } from '../../../project/project.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { TimingJson } from '../../framework/results.ts'
import { textTable } from '../../framework/text-table.ts'

/** Without `sdc`, one ideal clock of `period` seconds (10 ns) times all registers and ports. */
export type TimingRequest = Omit<TimingInput, 'period' | 'paths'> & Partial<Pick<TimingInput, 'period' | 'paths'>>

/** What the window can show of each bound. */
export const storedPaths = 100
const storedRows = 1000
const printedEndpoints = 10
const histogramBins = 24

/** What a host that outlives its commands lends to timing. */
export interface TimingHost {
  /** It keeps its timer, so an edit times again only what it reaches. */
  worker: Executor
  /** Spares the host from unpacking what has just been stored. */
  stored(name: string, gates: TimedGates): void
}

const hosts = new WeakMap<Project, TimingHost>()

export function keepTimerWarm(project: Project, host: TimingHost): void {
  hosts.set(project, host)
}

async function runTiming(input: TimingInput, context: CommandContext): Promise<TaskOutput<'timeDesign'>> {
  const { worker } = hosts.get(context.project) ?? {}
  if (!worker) return context.runTask('Timing', task('timeDesign', input, { label: 'timing', local: true }))
  context.progress({ stage: 'Timing', done: 0, total: 1, fraction: 0, active: [] })
  // Each edit gives another answer, so the cache would only grow.
  return runUncached(worker, 'timeDesign', { ...input, staysWarm: true }, context.signal)
}

/** As the project names its sources. */
export const absolute = (place?: SourcePlace): SourcePlace | undefined =>
  place && { ...place, file: resolve(place.file) }

/** Much quicker than `contentHash` on the long lists. */
function gatesHash({ names, netNames, kindOf, slack, pinNet, places, kinds, modules, originals }: TimedGates): string {
  const hash = createHash('sha256').update(JSON.stringify([names, netNames, kinds, modules, originals, places?.files]))
  for (const list of [kindOf, slack, pinNet, places?.fileOf, places?.lines]) if (list) hash.update(list)
  return hash.digest('hex').slice(0, 32)
}

function storeGates(project: Project, name: string, listed: TimedGates, verilog: string | undefined): void {
  const gates = {
    ...listed,
    modules: listed.modules?.map((module) => ({ ...module, place: absolute(module.place) })),
    places: listed.places && { ...listed.places, files: listed.places.files.map((file) => resolve(file)) },
  }
  project.transaction(() => {
    project.clearResults('gates')
    project.putResult('gates', name, { hash: gatesHash(gates) }, gates)
    project.clearResults('resizedNetlist')
    if (verilog) project.putResult('resizedNetlist', name, { resized: gates.originals!.length }, verilog)
  })
  hosts.get(project)?.stored(name, gates)
}

export function warnOfUnknownEndpoints(report: TimingReport, to: string[] | undefined, context: CommandContext): void {
  for (const name of to ?? [])
    if (!report.endpoints.some((endpoint) => endpoint.name === name))
      context.report(warning('timing.unknown-endpoint', `--to names ${name}, which is no endpoint with a check`))
}

export async function timeDesign(
  { period = 10e-9, paths = 10, ...request }: TimingRequest,
  context: CommandContext,
): Promise<Outcome<TimingJson>> {
  const input = { ...request, period, paths: Math.max(paths, storedPaths), listsGates: context.hasProjectFile }
  const { report, warnings, gates, verilog, sdf } = await runTiming(input, context)
  for (const diagnostic of warnings) context.report(diagnostic)
  warnOfUnknownEndpoints(report, request.to, context)
  if (gates) storeGates(context.project, report.design, gates, verilog)
  const outcome = timingOutcome(report, paths, context, [], {
    level: 'gates',
    sdc: request.sdc,
  })
  const delayFiles = sdf.map(({ corner, text }) => [corner ? `design__${corner}.sdf` : 'design.sdf', text])
  return {
    ...outcome,
    files: { ...outcome.files, ...Object.fromEntries(delayFiles), ...(verilog && { 'resized.v': verilog }) },
  }
}

/** Stores a report and words it. `otherFailures` are what else keeps it from passing. */
export function timingOutcome(
  report: TimingReport,
  paths: number,
  context: CommandContext,
  otherFailures: string[] = [],
  { level, sdc }: { level?: DesignLevel; sdc?: SdcScript } = {},
): Outcome<TimingJson> {
  const omissions = context.diagnostics.filter(({ leftOut }) => leftOut)
  const text = writeTimingReport(report, paths, omissions)
  const failed = [failure(report) ?? [], otherFailures].flat().join(', ') || undefined
  const reason =
    failed ?? (omissions.length && !context.acceptsIncomplete ? 'incomplete, since input was left out' : undefined)
  const { project } = context
  const scripts = sdc ? [sdc, ...(sdc.further ?? []), ...Object.values(sdc.sourced ?? {})] : []
  const sdcFiles = [...new Set(scripts.map(({ path }) => resolve(path)))]
  const { worstSlack, totalNegativeSlack, worstHoldSlack, corners } = report
  if (context.hasProjectFile)
    project.transaction(() => {
      if (!context.addsToProject) project.clearResults('slack')
      project.putResult(
        'slack',
        report.design,
        {
          status: reason ? 'failed' : 'ok',
          reason,
          ...summaryOf(report),
          level,
          sdc: sdc && resolve(sdc.path),
          ...(sdcFiles.length > 1 && { sdcFiles }),
          hash: contentHash([text, report.paths]),
        },
        {
          ...stored(report, text),
          constraints: sdc && standaloneSdc(sdc),
          omissions: omissions.map((own) => ({ ...own, place: absolute(own.place) })),
        },
      )
    })
  const figure = (slack: number | null): string => slack?.toFixed(3) ?? '-'
  const rows = report.endpoints
    .slice(0, printedEndpoints)
    .map(({ name, setupSlack, holdSlack }) => [name, figure(setupSlack), figure(holdSlack)])
  const listed = ['max', 'min'].flatMap((type) => report.paths.filter((path) => path.type === type).slice(0, paths))
  return {
    passed: !failed,
    json: { ...report, paths: listed, dynamicNodes: [] },
    lines: [
      ...(rows.length ? textTable(['Endpoint', 'Setup slack', 'Hold slack'], rows) : []),
      ...(corners
        ? textTable(
            ['Corner', 'Setup slack', 'Hold slack'],
            corners.map((own) => [own.name, figure(own.worstSlack), figure(own.worstHoldSlack)]),
          )
        : []),
      `${report.design}: ${report.endpoints.length} endpoints; worst slack ${figure(worstSlack)} ns, total negative ${figure(totalNegativeSlack)} ns; worst hold slack ${figure(worstHoldSlack)} ns.`,
      failed
        ? `Timing fails: ${failed}.`
        : omissions.length
          ? 'No check that was made fails, but the timing is incomplete.'
          : 'Timing is met.',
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
  const bins = { from: Math.floor(values[0] / step) * step, step }
  const counts = Array<number>(binOf(bins, values.at(-1)!) + 1).fill(0)
  for (const value of values) counts[binOf(bins, value)]++
  return { ...bins, counts }
}
