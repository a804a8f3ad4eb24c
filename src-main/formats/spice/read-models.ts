/**
 * Reads a process's model files into one numeric card for each transistor size. Wrappers, parameters and bins are
 * resolved here, so ngspice parses a few lines in place of megabytes, and never sees a stranger's text.
 */
import type { Cell } from '../../model/cells/circuit.ts'
import { lengthParameters, sizeKey, type DeviceCard, type DeviceSize } from '../../model/cells/device-card.ts'
import { InputError } from '../../model/diagnostics.ts'
import type { SimulationRules } from '../../model/technology/simulation.ts'
import type { Technology } from '../../model/technology/technology.ts'
import { embeddedFiles } from '../../solvers/spice/ngspice.ts'
import type { ReadInclude, SourceText } from '../text/source-text.ts'
import { Scope } from './expression.ts'
import { splitFields } from './fields.ts'
import { chooseBins } from './model-bins.ts'
import { findOutwards, parseNetlist, type ModelStatement, type Subcircuit } from './netlist.ts'
import { readStatements, sectionsOf, type Statement } from './statements.ts'

export interface ModelSources {
  /** The user's model files. In a file with `.lib` sections, the corner picks the section. */
  files?: SourceText[]
  /** Reads a file by its path under `PDK_ROOT`, or returns nothing. */
  readPdkFile?: (path: string) => SourceText | undefined
  readInclude?: ReadInclude
}

export interface DeviceModels {
  /** One card for each distinct size in the cell. Throws `InputError` for a size that the models do not cover. */
  cardsFor(cell: Cell): DeviceCard[]
}

/** Takes the user's files if there are any, else the corner's under `PDK_ROOT`, else the embedded ones. */
export async function readDeviceModels(
  technology: Technology,
  { corner, temperature }: { corner: string; temperature: number },
  sources: ModelSources = {},
): Promise<DeviceModels> {
  const { statements, parameters } = await modelStatements(technology, corner, sources)
  const { top } = parseNetlist([statements])
  if (sources.files?.length && !top.models.size && !top.children.size)
    throw new InputError('models.none', 'there is no .model or .subckt in the model files', {
      place: { file: sources.files[0].path },
    })
  const given = Object.entries({ ...technology.simulation.parameters, ...parameters, temper: temperature }).flatMap(
    ([name, value]): [string, number][] =>
      Array.isArray(value) ? value.map((each, bin) => [`${name}_${bin}`, each]) : [[name, value]],
  )
  const scope = new Scope(
    top.parameters,
    undefined,
    given.map(([name, value]) => [name.toLowerCase(), value]),
  )
  const cards = new Map<string, DeviceCard>()
  return {
    cardsFor: (cell) =>
      [...new Map(cell.transistors.map((transistor) => [sizeKey(transistor), transistor]))].map(([key, transistor]) => {
        const fail = (code: string, cause: string): never => {
          throw new InputError(code, `${transistor.name}: ${cause}`, { cell: cell.name, place: transistor.place })
        }
        if (!cards.has(key)) cards.set(key, resolveCard(transistor, technology, top, scope, fail))
        return cards.get(key)!
      }),
  }
}

const cornerOf = (
  { simulation: { corners } }: Technology,
  name: string,
): SimulationRules['corners'][string] | undefined => (Object.hasOwn(corners, name) ? corners[name] : undefined)

/** The user's files or else the PDK's, each with the section to read. */
export function modelFiles(
  technology: Technology,
  name: string,
  { files, readPdkFile }: ModelSources,
): { file: SourceText; section?: string }[] | undefined {
  const corner = cornerOf(technology, name)
  if (files?.length) {
    const sections = files.map(sectionsOf)
    const chosen = sections.map((own) =>
      [name, corner?.section].find((section) => section && own.includes(section.toLowerCase())),
    )
    if (sections.flat().length && !chosen.some(Boolean))
      throw new InputError('models.no-corner', `the model files have no section "${name}"`, {
        place: { file: files[0].path },
        hint: `Name one of these as the corner: ${sections.flat().slice(0, 12).join(', ')}`,
      })
    return files.map((file, index) => ({ file, section: chosen[index] }))
  }
  const found = corner?.pdk?.map(({ file, section }) => ({ file: readPdkFile?.(file), section }))
  return found?.every(({ file }) => file) ? found.map(({ file, section }) => ({ file: file!, section })) : undefined
}

export function missingCorner(technology: Technology, name: string): InputError {
  const { corners, pdk } = technology.simulation
  const file = cornerOf(technology, name)?.pdk?.[0].file
  const install = pdk
    ? ` ciel installs it in ~/.ciel: pip install ciel, then ciel enable --pdk-family ${pdk.family} VERSION`
    : ''
  return new InputError('models.no-corner', `there are no models for the corner "${name}" of ${technology.name}`, {
    hint: file
      ? `Give them with --models, or set PDK_ROOT to the folder that holds ${file}${install && `.${install}`}`
      : `Give them with --models, or choose from ${Object.keys(corners).join(', ')}`,
  })
}

/** What model files may call a device, in lower case and the likeliest first. */
export function deviceNames(device: string, { devices, simulation }: Technology): string[] {
  const aliases = devices.find(({ name }) => name === device)?.aliases ?? []
  return [simulation.devices[device]?.model ?? device, device, ...aliases].map((name) => name.toLowerCase())
}

async function modelStatements(
  technology: Technology,
  name: string,
  sources: ModelSources,
): Promise<{ statements: Statement[]; parameters?: Record<string, number | number[]> }> {
  const { readInclude } = sources
  const files = modelFiles(technology, name, sources)
  if (files) return { statements: files.flatMap(({ file, section }) => readStatements(file, { readInclude, section })) }
  const corner = cornerOf(technology, name)
  if (corner?.embedded) {
    const read = await embeddedFiles()
    const readEmbedded = (path: string): SourceText => ({ path, text: read(path) })
    const statements = corner.embedded.flatMap(({ file, section }) =>
      readStatements(readEmbedded(file), { readInclude: readEmbedded, section }),
    )
    return { statements, parameters: corner.embeddedParameters }
  }
  throw missingCorner(technology, name)
}

/** What ngspice's MOS models take on an M line, besides sizes and junctions. */
const instanceParameters = /^(s[abdc]|sc[abc]|nr[ds]|delvto|mulu0|xgw|ngcon|min|rb(db|sb|pb|ps|pd)|(geo|rgeo)mod)$/
const junctionParameters = new Set(['ad', 'as', 'pd', 'ps'])
const plainName = /^[a-z]\w*$/

function resolveCard(
  { device, width, length, parameters }: DeviceSize,
  technology: Technology,
  top: Subcircuit,
  globalScope: Scope,
  fail: (code: string, cause: string) => never,
): DeviceCard {
  const known = technology.devices.find(({ name }) => name === device)
  const names = deviceNames(device, technology)
  let name =
    names.find((name) => top.children.has(name) || top.models.has(name)) ??
    fail('models.missing-device', `the models do not define ${names[0]}`)
  const scale = top.scale ?? technology.simulation.scale
  let values = new Map([
    ['w', (width * 1e-9) / scale],
    ['l', (length * 1e-9) / scale],
  ])
  const untaken: string[] = []
  for (const [key, value] of Object.entries(parameters ?? {}))
    if (top.children.get(name)?.parameters.has(key) ?? instanceParameters.test(key))
      values.set(key, lengthParameters.has(key) ? value / scale : value)
    else if (value !== 0 && key !== 'mult') untaken.push(key)
  let scope = globalScope
  let level = top
  let isWrapper = top.children.has(name)
  for (let depth = 0; isWrapper; depth++) {
    const wrapper = findOutwards(level, ({ children }) => children.get(name))
    const [element, ...others] = wrapper?.elements ?? []
    if (!wrapper || !element || others.length || depth > 8 || !/^[mx]/.test(element.statement.keyword))
      return fail('models.unsupported', `the subcircuit ${name} is not a single transistor, so it needs --simulator`)
    const inner = new Scope(wrapper.parameters, scope, values)
    values = new Map([...element.values].map(([key, value]) => [key, inner.evaluate(value, element.statement.place)]))
    ;[scope, level, name, isWrapper] = [
      inner,
      wrapper,
      element.words.at(-1)!.toLowerCase(),
      element.statement.keyword[0] === 'x',
    ]
  }
  const instance: Record<string, number> = {}
  for (const [key, value] of values)
    if (plainName.test(key) && !junctionParameters.has(key))
      instance[key] = lengthParameters.has(key) ? Number((value * scale).toPrecision(12)) : value

  if (!(instance.w > 0 && instance.l > 0)) fail('models.unsupported', `the subcircuit gives ${name} no w and l`)

  const bins =
    findOutwards(level, ({ models }) => models.get(name)) ??
    fail('models.missing-device', `the models do not define ${name}`)
  const uncovered = `no bin of ${name} covers W = ${width / 1000} µm, L = ${length / 1000} µm`
  const isBinned = bins.length > 1 || /^\S+\s+\S+\.\d+\s/.test(bins[0].statement.text)
  const ranged = bins.map((bin) => ({ ...bin, l: rangeOf(bin, 'l', scope), w: rangeOf(bin, 'w', scope) }))
  const { shares, isOutside } = isBinned
    ? (chooseBins(ranged, { l: instance.l, w: instance.w }) ?? fail('models.out-of-range', uncovered))
    : { shares: [[ranged[0], 1] as const], isOutside: false }
  const { type } = shares[0][0]
  if (type !== 'nmos' && type !== 'pmos')
    return fail('models.unsupported', `${name} is a ${type} model, not nmos or pmos`)
  const card: DeviceCard = { device, width, length, polarity: type === 'nmos' ? 'n' : 'p', instance, model: {} }
  if (parameters) card.parameters = parameters
  if (untaken.length) card.untaken = untaken
  if (isOutside) card.caveat = `${uncovered}, so the nearest is used`
  if (known && known.polarity !== card.polarity) fail('models.unsupported', `${name} has the wrong polarity`)
  const fields = shares.map(([{ statement }]) => splitFields(statement).values)
  for (const [key, first] of fields[0]) {
    if (key === 'version' && /^[\d.]+$/.test(first)) card.version = first
    else if (plainName.test(key) && !(key === 'type' && /^[np]$/.test(first))) {
      const found = shares.map(([{ statement }], index) =>
        scope.evaluate(fields[index].get(key) ?? first, statement.place),
      )
      // Summed as differences, so that a flag which all bins share stays a whole number.
      card.model[key] = found.reduce((sum, value, index) => sum + shares[index][1] * (value - found[0]), found[0])
    }
  }
  return card
}

function rangeOf({ statement }: ModelStatement, axis: 'l' | 'w', scope: Scope): [number, number] {
  const limit = (key: string): number | undefined => {
    const value = new RegExp(`[\\s(]${key}\\s*=\\s*('[^']*'|\\{[^}]*\\}|[^\\s)]+)`, 'i').exec(statement.text)?.[1]
    return value === undefined ? undefined : scope.evaluate(value, statement.place)
  }
  return [limit(`${axis}min`) ?? 0, limit(`${axis}max`) ?? Infinity]
}
