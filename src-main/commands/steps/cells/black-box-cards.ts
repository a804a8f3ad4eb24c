/** Device cards for `--simulator`: the user's ngspice reads the model files, and a card only says how to call a device. */
import { spawnSync } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { resolve } from 'node:path'
import type { CharacterizationSetup } from '../../../engines/cells/characterization/setup.ts'
import { parseNetlist } from '../../../formats/spice/netlist.ts'
import { deviceNames, missingCorner, modelFiles, type ModelSources } from '../../../formats/spice/read-models.ts'
import { readStatements } from '../../../formats/spice/statements.ts'
import { contentHash } from '../../../jobs/task.ts'
import type { DeviceCards } from '../../../jobs/tasks/cells/device-cards.ts'
import type { Cell, Transistor } from '../../../model/cells/circuit.ts'
import { sizeKey, type DeviceCard } from '../../../model/cells/device-card.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { instanceLine, modelLines, runDeckOn } from '../../../solvers/spice/device-lines.ts'
import { SimulationFailure } from '../../../solvers/spice/ngspice.ts'

export async function blackBoxCards(
  given: string,
  technology: Technology,
  { corner }: CharacterizationSetup,
  sources: ModelSources,
): Promise<(cells: Cell[]) => Promise<DeviceCards>> {
  const program = /[/\\]/.test(given) ? resolve(given) : given
  const version = /ngspice-\S+/.exec(
    spawnSync(program, ['--version'], { encoding: 'utf8', timeout: 30_000 }).stdout ?? '',
  )
  if (!version)
    throw new InputError('simulator.not-ngspice', `${given} does not run as ngspice`, {
      hint: 'Give the path of the ngspice program, or leave out --simulator for the embedded one',
    })
  const files = modelFiles(technology, corner, sources)
  if (!files) throw missingCorner(technology, corner)
  const { scale, parameters, devices } = technology.simulation
  // Files that only their simulator can read are of unknown content, so nothing measured on them is reused.
  let [content, top]: [unknown, ReturnType<typeof parseNetlist>['top'] | undefined] = [randomUUID(), undefined]
  try {
    const statements = files.flatMap(({ file, section }) => readStatements(file, { ...sources, section }))
    ;[content, top] = [statements.map(({ text }) => text), parseNetlist([statements]).top]
  } catch (error) {
    if (!(error instanceof InputError)) throw error
  }
  const header = [
    ...Object.entries(parameters).map(([name, value]) => `.param ${name}=${value}`),
    ...files.map(({ file, section }) =>
      section ? `.lib "${resolve(file.path)}" ${section}` : `.include "${resolve(file.path)}"`,
    ),
    `.option scale=${top?.scale ?? scale}`,
  ].join('\n')
  const common = { program, header, scale: top?.scale ?? scale, fingerprint: contentHash([version[0], content]) }

  const cardOf = ({ device, polarity, width, length, parameters: own }: Transistor): DeviceCard => {
    const names = deviceNames(device, technology)
    const name = names.find((each) => top?.children.has(each) || top?.models.has(each)) ?? names[0]
    const element = top?.children.has(name) ? 'X' : top?.models.has(name) ? 'M' : (devices[device]?.element ?? 'X')
    const instance = { w: width / 1e9, l: length / 1e9, ...own }
    return {
      device,
      polarity,
      width,
      length,
      parameters: own,
      instance,
      model: {},
      blackBox: { ...common, name, element },
    }
  }
  /** One device at rest shows whether the simulator can read the models at all. */
  const tryOut = async (card: DeviceCard): Promise<void> => {
    const deck = [
      '* Cellwright',
      modelLines([card]),
      instanceLine('0', ['d', '0', '0', '0'], card, 0),
      'vd d 0 0',
      '.op',
      '.end\n',
    ]
    await runDeckOn(card, deck.join('\n')).catch((error) => {
      if (!(error instanceof SimulationFailure)) throw error
      throw new InputError('simulator.models', `${card.blackBox!.name} does not simulate: ${error.message}`, {
        place: { file: files[0].file.path },
      })
    })
  }
  return async (cells) => {
    const bySize = new Map(
      cells.flatMap(({ transistors }) => transistors.map((own) => [sizeKey(own), cardOf(own)] as const)),
    )
    for (const [card] of Map.groupBy(bySize.values(), ({ device }) => device).values()) await tryOut(card)
    return { bySize, failures: new Map() }
  }
}
