/** Resolves the settings and finds the device models of each corner, so that a mistake shows before any long work. */
import { existsSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { resolveSetup, type CharacterizationSetup } from '../../../engines/cells/characterization/setup.ts'
import { sectionsOf } from '../../../formats/spice/statements.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import { task } from '../../../jobs/task.ts'
import { deviceCards, type DeviceCards } from '../../../jobs/tasks/cells/device-cards.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import { cornerName, parseCorner } from '../../../model/technology/corner.ts'
import { sizeKey } from '../../../model/cells/device-card.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import type { TimingOptions } from '../../framework/cell-options.ts'
import type { CommandContext } from '../../framework/context.ts'
import { blackBoxCards } from './black-box-cards.ts'
import { readLibertyFile } from '../read-liberty-file.ts'
import { withoutPlaces } from './read-netlist.ts'

export interface TimingPlan {
  setup: CharacterizationSetup
  cardsFor(cells: Cell[]): Promise<DeviceCards>
  /** It is not the first corner of its run, which becomes the project's main one. */
  isFurther?: boolean
}

/**
 * A path under `PDK_ROOT` starts with a variant of the PDK. Any variant will do, the one that `PDK` names first, as
 * open_pdks installs it or in ciel's or volare's store; and `PDK_ROOT` may be the variant's own folder.
 */
function findPdkFile(path: string, { simulation: { pdk } }: Technology): string | undefined {
  const { PDK_ROOT: root, PDK: chosen } = process.env
  if (!root) return undefined
  const [stated, ...rest] = path.split('/')
  const variants = [stated, ...(pdk?.variants ?? [])].sort((a, b) => +(b === chosen) - +(a === chosen))
  const stores = ['ciel', 'volare'].flatMap((manager) => {
    const current = pdk && join(root, manager, pdk.family, 'current')
    return current && existsSync(current) ? join(current, '../versions', readFileSync(current, 'utf8').trim()) : []
  })
  const folders = [root, ...stores].flatMap((folder) => variants.map((variant) => join(folder, variant)))
  if (variants.includes(basename(root))) folders.push(root)
  return folders.map((folder) => join(folder, ...rest)).find(existsSync) ?? join(root, path)
}

function parseSupplies(given: string[] = []): Record<string, number> {
  const entries = given.map((text) => {
    const [, port, volts] = /^([^=\s]+)=(\d*\.?\d+)$/.exec(text) ?? []
    if (port) return [port, +volts] as const
    throw new InputError('usage.bad-option', `"${text}" is not a supply`, {
      hint: 'Write its port and volts: VDDL=1.2',
    })
  })
  return Object.fromEntries(entries)
}

export async function planTiming(options: TimingOptions, context: CommandContext): Promise<TimingPlan> {
  const { sources } = context
  const technology = await context.technology()
  const files = options.models?.map((path) => sources.text(path))
  const like = options.like ? await readLibertyFile(options.like, context) : undefined
  const setup = resolveSetup(technology, { ...options, like, supplies: parseSupplies(options.supplies) })
  const conditions = { corner: setup.corner, temperature: setup.temperature }
  const readPdkFile = (path: string): SourceText | undefined => {
    const found = findPdkFile(path, technology)
    return found ? sources.textIfPresent(found) : undefined
  }
  const models = { files, readPdkFile, readInclude: sources.readInclude }
  if (options.simulator) return { setup, cardsFor: await blackBoxCards(options.simulator, technology, setup, models) }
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
  const cardsFor = (cells: Cell[]): Promise<DeviceCards> => deviceCards({ cells, technology, conditions }, models)
  await cardsFor([])
  return { setup, cardsFor }
}

/** One plan for each of `--corners`, or else for the one corner of the other options. */
export async function planCorners(options: TimingOptions, context: CommandContext): Promise<TimingPlan[]> {
  if (!options.corners) return [await planTiming(options, context)]
  if (options.corner) throw new InputError('usage.bad-option', '--corner and --corners cannot both be given')
  const corners = options.corners.map(parseCorner)
  const processes = new Set(corners.map(({ corner }) => corner))
  if (processes.size > 1 && options.models?.every((path) => !sectionsOf(context.sources.text(path)).length))
    throw new InputError(
      'models.no-corner',
      `the model files have no sections, so they cannot be ${[...processes].join(' and ')}`,
      {
        place: { file: options.models[0] },
        hint: 'Give a file with a .lib section for each process, or run each corner with its own --models',
      },
    )
  const plans: TimingPlan[] = []
  for (const corner of corners) {
    const plan = await planTiming({ ...options, ...corner }, context)
    if (plans.some(({ setup }) => cornerName(setup) === cornerName(plan.setup)))
      throw new InputError('usage.bad-option', `the corner ${cornerName(plan.setup)} is given twice`)
    plans.push({ ...plan, isFurther: plans.length > 0 })
  }
  return plans
}
