/** Characterises cells: resolves their device models, samples each device once, then runs one task for each cell. */
import {
  assembleLibrary,
  samplingKey,
  type CellCharacterization,
  type CellOptions,
  type DeviceTable,
} from '../../../engines/cells/characterization/characterize-cell.ts'
import type { CharacterizationSetup } from '../../../engines/cells/characterization/setup.ts'
import { contentHash, task, type Task } from '../../../jobs/task.ts'
import type { DeviceCards } from '../../../jobs/tasks/cells/device-cards.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import { cornerName, type Corner } from '../../../model/technology/corner.ts'
import { sizeKey } from '../../../model/cells/device-card.ts'
import { leftOut, warning, type Diagnostic } from '../../../model/diagnostics.ts'
import { conditionsAt, cornersOf, putCorner, putTiming, removeTiming, summariesAt } from '../../../project/corners.ts'
import type { TimingSummary } from '../../../project/result-kinds.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { TimingPlan } from './plan-timing.ts'
import { located, withoutPlaces } from './read-netlist.ts'

export interface Subject {
  cell: Cell
  options?: CellOptions
  /** Of the layout that the cell was extracted from. */
  layoutHash?: string
}

export interface CornerTiming {
  setup: Corner
  results: CellCharacterization[]
}

export function timingSummary(result: CellCharacterization): TimingSummary {
  if (result.status === 'failed') return { status: 'failed', reason: result.diagnostic.message }
  const { kind, engine, cell } = result
  const middle = <T>(list: T[]): T => list[list.length >> 1]
  const shown = (value: number): number => Number(value.toPrecision(4))
  const [slowest] = cell.pins
    .flatMap(({ timing }) => timing.flatMap(({ delay }) => Object.values(delay)))
    .map(({ rows, columns, values }) => ({
      delay: shown(middle(middle(values)) * 1e9),
      transition: shown(middle(rows) * 1e9),
      load: shown(middle(columns) * 1e12),
    }))
    .sort((a, b) => b.delay - a.delay)
  return { status: 'ok', kind, engine, area: cell.area, ...slowest }
}

const circuitHash = ({ cell, options }: Subject): string => contentHash([withoutPlaces(cell), options?.area])

const listed = (names: string[]): string => (names.length > 3 ? `${names.length} cells` : names.join(', '))

/** A corner's Liberty has one set of thresholds, and all corners have one circuit for each cell. What differs is dropped. */
function beginCorner({ setup, isFurther }: TimingPlan, subjects: Subject[], context: CommandContext): void {
  const { project } = context
  const corner = cornerName(setup)
  const conditions = { ...assembleLibrary(setup, []), cells: undefined }
  const stored = conditionsAt(project, corner)
  project.transaction(() => {
    if (stored && contentHash(stored) !== contentHash(conditions)) {
      if (context.addsToProject)
        context.report(warning('project.conditions-changed', `the timing of ${stored.name} is replaced`))
      for (const { name } of summariesAt(project, corner)) removeTiming(project, name, (_, own) => own === corner)
    }
    putCorner(project, conditions, !isFurther)
    for (const subject of subjects) {
      const hash = circuitHash(subject)
      removeTiming(project, subject.cell.name, (summary) =>
        summary.circuitHash ? summary.circuitHash !== hash : summary.layoutHash !== subject.layoutHash,
      )
    }
  })
}

/** The cells that each corner holds now. Give it to `characterizeCorners` from before the run changed anything. */
export function cellsByCorner({ project }: CommandContext): Map<string, string[]> {
  return new Map(cornersOf(project).map((corner) => [corner, summariesAt(project, corner).map(({ name }) => name)]))
}

/** Says which corners lack cells that another has, also one that has just lost them all. */
function reportGaps(before: Map<string, string[]>, context: CommandContext): void {
  const now = cellsByCorner(context)
  const all = new Set([...now.values()].flat())
  for (const corner of new Set([...now.keys(), ...before.keys()])) {
    const lacking = [...all.difference(new Set(now.get(corner)))]
    if (lacking.length)
      context.report(
        warning('project.corner-incomplete', `the corner ${corner} has no present timing of ${listed(lacking)}`, {
          hint: `Run with --corners ${[...new Set([...now.keys(), corner])].join()}`,
        }),
      )
  }
}

/** `unread` are cells that have failed already. */
export async function characterizeCorners(
  subjects: Subject[],
  plans: TimingPlan[],
  { before, unread = [] }: { before: Map<string, string[]>; unread?: CellCharacterization[] },
  context: CommandContext,
): Promise<CornerTiming[]> {
  const timings: CornerTiming[] = []
  for (const port of Object.keys(plans[0].setup.supplies))
    if (!subjects.some(({ cell }) => cell.ports.some(({ name, role }) => name === port && role === 'power')))
      context.report(leftOut('characterization.unknown-supply', `no cell has the power port ${port} of --supplies`))
  for (const { name } of unread) removeTiming(context.project, name)
  for (const plan of plans) {
    const { setup } = plan
    const results = await characterizeCells(subjects, plan, context, plans.length > 1 ? ` at ${cornerName(setup)}` : '')
    for (const result of unread) putTiming(context.project, cornerName(setup), timingSummary(result), result)
    timings.push({ setup, results: [...results, ...unread] })
  }
  reportGaps(before, context)
  return timings
}

/** Arcs and their states multiply with the inputs, and each costs in proportion to the devices. */
function expectedWork({ transistors, ports }: Cell): number {
  return 1 + transistors.length ** 1.5 * ports.filter(({ role }) => role === 'input').length ** 2
}

export function samplingTasks(cards: DeviceCards['bySize'], setup: CharacterizationSetup): Task<'sampleDevice'>[] {
  return [...cards].map(([label, card]) =>
    task('sampleDevice', { card, setup }, { label, identity: samplingKey(card, setup), local: true }),
  )
}

/** Results are in the order of the subjects. Call `context.beginResults` first. */
export async function characterizeCells(
  subjects: Subject[],
  plan: TimingPlan,
  context: CommandContext,
  where = '',
): Promise<CellCharacterization[]> {
  const { setup, cardsFor } = plan
  const { bySize, failures } = await cardsFor(subjects.map(({ cell }) => cell))
  const sizes = [...bySize.keys()]
  const sampling = samplingTasks(bySize, setup)
  const sampled = await context.runTasks(`Device tables${where}`, sampling)
  beginCorner(plan, subjects, context)

  const results = new Array<CellCharacterization>(subjects.length)
  const finish = (index: number, result: CellCharacterization): void => {
    const { cell, layoutHash } = subjects[index]
    if (result.status === 'failed')
      result = {
        ...result,
        diagnostic: located({ ...result.diagnostic, message: result.diagnostic.message + where }, cell),
      }
    for (const diagnostic of result.status === 'ok' ? result.warnings : [result.diagnostic])
      if (!plan.isFurther || !diagnostic.code.startsWith('recognition.'))
        context.report(diagnostic.leftOut ? located(diagnostic, cell) : diagnostic)
    const summary = { ...timingSummary(result), layoutHash, circuitHash: circuitHash(subjects[index]) }
    putTiming(context.project, cornerName(setup), summary, (results[index] = result))
  }
  const fail = (index: number, diagnostic: Diagnostic): void =>
    finish(index, { name: subjects[index].cell.name, status: 'failed', diagnostic })

  const runnable = subjects.flatMap(({ cell: source, options = {} }, index) => {
    let obstacle = failures.get(source.name)
    const used = obstacle ? [] : [...new Set(source.transistors.map(sizeKey))].map((size) => sizes.indexOf(size))
    const tables: DeviceTable[] = []
    for (const outcome of used.map((at) => sampled[at]))
      if (outcome.ok) tables.push(outcome.value)
      else obstacle = outcome.diagnostic
    if (obstacle) {
      fail(index, obstacle)
      return []
    }
    const cell = withoutPlaces(source)
    const identity = [cell, setup, options, used.map((at) => sampling[at].hash)]
    return {
      index,
      task: task(
        'characterizeCell',
        { cell, setup, tables, options },
        { label: cell.name, cost: expectedWork(cell), identity },
      ),
    }
  })
  await context.runTasks(
    `Characterisation${where}`,
    runnable.map((entry) => entry.task),
    (outcome, at) =>
      outcome.ok ? finish(runnable[at].index, outcome.value) : fail(runnable[at].index, outcome.diagnostic),
  )
  return results
}
