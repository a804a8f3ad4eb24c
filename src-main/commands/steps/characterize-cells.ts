/** Characterises cells: resolves their device models, samples each device once, then runs one task for each cell. */
import { join } from 'node:path'
import {
  assembleLibrary,
  samplingKey,
  type CellCharacterization,
  type CellOptions,
  type DeviceTable,
} from '../../engines/characterization/characterize-cell.ts'
import { resolveSetup, type CharacterizationSetup } from '../../engines/characterization/setup.ts'
import type { SourceText } from '../../formats/text/source-text.ts'
import { contentHash, task, type Task } from '../../jobs/task.ts'
import { deviceCards, type DeviceCards } from '../../jobs/tasks/device-cards.ts'
import type { Cell } from '../../model/circuit.ts'
import { sizeKey } from '../../model/device-card.ts'
import { warning, type Diagnostic } from '../../model/diagnostics.ts'
import type { Project } from '../../project/project.ts'
import type { TimingSummary } from '../../project/result-kinds.ts'
import type { TimingOptions } from '../framework/cell-options.ts'
import type { CommandContext } from '../framework/context.ts'
import { readLibertyFile } from './read-liberty-file.ts'
import { located, withoutPlaces } from './read-netlist.ts'

export interface Subject {
  cell: Cell
  options?: CellOptions
  /** Of the layout that the cell was extracted from. */
  layoutHash?: string
}

export interface TimingPlan {
  setup: CharacterizationSetup
  cardsFor(cells: Cell[]): Promise<DeviceCards>
}

/** Checks the settings and the models, so that a mistake in them shows before any long work. */
export async function planTiming(options: TimingOptions, context: CommandContext): Promise<TimingPlan> {
  const { sources } = context
  const technology = await context.technology()
  const files = options.models?.map((path) => sources.text(path))
  const like = options.like ? await readLibertyFile(options.like, context) : undefined
  const setup = resolveSetup(technology, { ...options, like })
  const conditions = { corner: setup.corner, temperature: setup.temperature }
  const root = process.env.PDK_ROOT
  const readPdkFile = (path: string): SourceText | undefined =>
    root ? sources.textIfPresent(join(root, path)) : undefined
  const corner = technology.simulation.corners[setup.corner]
  if (!files && corner?.embedded && !corner.pdk?.every(({ file }) => readPdkFile(file)))
    return {
      setup,
      cardsFor: (cells) =>
        context.runTask(
          'Device models',
          task(
            'deviceCards',
            { cells: cells.map(withoutPlaces), technology, conditions },
            {
              local: true,
              simulationsNext: new Set(cells.flatMap(({ transistors }) => transistors.map(sizeKey))).size,
            },
          ),
        ),
    }
  const cardsFor = (cells: Cell[]): Promise<DeviceCards> =>
    deviceCards({ cells, technology, conditions }, { files, readPdkFile, readInclude: sources.readInclude })
  await cardsFor([])
  return { setup, cardsFor }
}

export function timingSummary(result: CellCharacterization): TimingSummary {
  if (result.status === 'failed') return { status: 'failed', reason: result.diagnostic.message }
  const { kind, engine, cell } = result
  const middle = <T>(list: T[]): T => list[list.length >> 1]
  const delays = cell.pins.flatMap(({ timing }) =>
    timing.flatMap(({ delay }) => Object.values(delay).map(({ values }) => middle(middle(values)))),
  )
  const delay = delays.length ? Number((Math.max(...delays) * 1e9).toPrecision(4)) : undefined
  return { status: 'ok', kind, engine, area: cell.area, delay }
}

export function storeTiming(project: Project, result: CellCharacterization, layoutHash?: string): void {
  project.putResult('timing', result.name, { ...timingSummary(result), layoutHash }, result)
}

/** One Liberty file has one set of conditions, so timing under others is dropped. */
function storeConditions(setup: CharacterizationSetup, context: CommandContext): void {
  const { project } = context
  const conditions = { ...assembleLibrary(setup, []), cells: undefined }
  const stored = project.result('conditions', 'cells')
  project.transaction(() => {
    if (stored && contentHash(stored) !== contentHash(conditions)) {
      if (context.addsToProject)
        context.report(warning('project.conditions-changed', `the timing of ${stored.name} is replaced`))
      project.clearResults('timing')
    }
    project.putResult('conditions', 'cells', { name: conditions.name }, conditions)
  })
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
  { setup, cardsFor }: TimingPlan,
  context: CommandContext,
): Promise<CellCharacterization[]> {
  const { bySize, failures } = await cardsFor(subjects.map(({ cell }) => cell))
  const sizes = [...bySize.keys()]
  const sampling = samplingTasks(bySize, setup)
  const sampled = await context.runTasks('Device tables', sampling)
  storeConditions(setup, context)

  const results = new Array<CellCharacterization>(subjects.length)
  const finish = (index: number, result: CellCharacterization): void => {
    const { cell, layoutHash } = subjects[index]
    if (result.status === 'failed') result = { ...result, diagnostic: located(result.diagnostic, cell) }
    for (const diagnostic of result.status === 'ok' ? result.warnings : [result.diagnostic])
      context.report(diagnostic.leftOut ? located(diagnostic, cell) : diagnostic)
    storeTiming(context.project, (results[index] = result), layoutHash)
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
    'Characterisation',
    runnable.map((entry) => entry.task),
    (outcome, at) =>
      outcome.ok ? finish(runnable[at].index, outcome.value) : fail(runnable[at].index, outcome.diagnostic),
  )
  return results
}
