/**
 * Characterisation, from transistors to Liberty. A caller goes through these steps; each value is structured-cloneable.
 *
 *   1. `setup = resolveSetup(technology, { engine, corner, voltage, temperature, like })`            (setup.ts)
 *   2. `models = await readDeviceModels(technology, setup, { files, readPdkFile, readInclude })`     (formats/spice/read-models.ts)
 *      `cards = models.cardsFor(cell)` for each cell. It throws `InputError` for a size that has no model: fail that cell.
 *   3. `table = await sampleDevice(card, setup)` once for each distinct card (`sizeKey`), about a second each.
 *      Cache it by the hash of `samplingKey(card, setup)`.
 *   4. `result = await characterizeCell(cell, setup, tablesOfItsCards, context, { area })`.
 *      It is plain JSON; cache it by the hash of `[cell, setup, cards, options]`. The spot check and the fall-back
 *      happen inside, and `combineSpotChecks` (spot-check.ts) sums up a run.
 *   5. `library = assembleLibrary(setup, cells)`, then `writeLiberty(library)` (formats/liberty/write-liberty.ts),
 *      `writeVerilogModels(library)` (formats/verilog/write-models.ts) and `writeDatasheet` (formats/datasheet/).
 */
import type { CellKind } from '../../../model/cells/cell-behaviour.ts'
import { withoutResistance, type Cell } from '../../../model/cells/circuit.ts'
import { cornerName } from '../../../model/technology/corner.ts'
import { sizeKey, type DeviceCard } from '../../../model/cells/device-card.ts'
import { InputError, leftOut, warning, type Diagnostic } from '../../../model/diagnostics.ts'
import type { Library, LibraryCell } from '../../../model/cells/liberty.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { SimulationFailure } from '../../../solvers/spice/ngspice.ts'
import type { DeviceTable } from '../../../solvers/transient/device-table.ts'
import { FastSimulator } from '../../../solvers/transient/fast-simulator.ts'
import { NgspiceSimulator } from '../../../solvers/transient/ngspice-simulator.ts'
import { tableObstacle } from '../../../solvers/transient/nodal-equations.ts'
import { sampleCard } from '../../../solvers/transient/sample-device.ts'
import { bitSlices, joinSlices } from './bit-slices.ts'
import { measureCell } from './measure-cell.ts'
import { recognizeCell } from './recognition/recognize-cell.ts'
import type { CharacterizationSetup, EngineName } from './setup.ts'
import { combineSpotChecks, spotCheck, type SpotCheck } from './spot-check.ts'
import { supplyDomains } from './supply-domains.ts'
import { largestWire, withWires } from './wired-circuit.ts'

export type { DeviceTable }

export interface CellOptions {
  /** Of the layout, in µm². Without it the area is estimated from the transistors. */
  area?: number
  /** What a cell with no function is. The default is `decap` if it has transistors, else `tap` or `fill` by its name. */
  physical?: LibraryCell['physical']
}

export type CellCharacterization =
  | {
      name: string
      status: 'ok'
      kind: CellKind
      cell: LibraryCell
      /** The engine whose numbers these are. */
      engine: EngineName
      spotCheck?: SpotCheck
      warnings: Diagnostic[]
    }
  | { name: string; status: 'failed'; diagnostic: Diagnostic }

/** All that a device's table depends on. */
export function samplingKey(card: DeviceCard, { engine, voltage, temperature }: CharacterizationSetup): unknown {
  return { card, engine, voltage, temperature }
}

/** For the `ngspice` engine this only wraps the card. A device that cannot be sampled sends its cells to ngspice. */
export async function sampleDevice(card: DeviceCard, setup: CharacterizationSetup): Promise<DeviceTable> {
  if (setup.engine === 'ngspice') return { card }
  try {
    return { card, samples: await sampleCard(card, setup) }
  } catch (error) {
    if (error instanceof SimulationFailure) return { card }
    throw error
  }
}

/** A fault of the cell is a `failed` result. Only `Cancelled` and faults of ours are thrown. */
export async function characterizeCell(
  cell: Cell,
  setup: CharacterizationSetup,
  tables: DeviceTable[],
  context: RunContext,
  options: CellOptions = {},
): Promise<CellCharacterization> {
  const { name, place } = cell
  try {
    const slices = bitSlices(cell, setup.smallestLoad)
    const bits: Characterized[] = []
    for (const part of slices ?? [{ cell }]) bits.push(await characterizeWhole(part.cell, setup, tables, context))
    const result = bits[0]
    if (slices) {
      result.cell = joinSlices(
        cell,
        slices,
        bits.map((bit) => bit.cell),
      )
      result.warnings = [...new Map(bits.flatMap(({ warnings }) => warnings).map((own) => [own.message, own])).values()]
      result.spotCheck = combineSpotChecks(bits.flatMap((bit) => bit.spotCheck ?? []))
      if (bits.some(({ engine }) => engine === 'ngspice')) result.engine = 'ngspice'
    }
    const measured = result.cell
    measured.area = options.area ?? measured.area
    if (options.physical || !measured.pins.length)
      measured.physical =
        options.physical ?? (cell.transistors.length ? 'decap' : /tap|tie/i.test(name) ? 'tap' : 'fill')
    measured.footprint = Object.hasOwn(setup.footprints, name) ? setup.footprints[name] : familyOf(name)
    return result
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    return { name, status: 'failed', diagnostic: { place, ...error.diagnostic, cell: name } }
  }
}

/** The name without its drive strengths. */
const familyOf = (name: string): string => name.replace(/(?<=.)(_x?\d+(p\d+)?)+$/i, '')

type Characterized = Extract<CellCharacterization, { status: 'ok' }>

async function characterizeWhole(
  cell: Cell,
  setup: CharacterizationSetup,
  tables: DeviceTable[],
  context: RunContext,
): Promise<Characterized> {
  const { name } = cell
  const sizes = new Set(cell.transistors.map(sizeKey))
  const cards = tables.map(({ card }) => card).filter((card) => sizes.delete(sizeKey(card)))
  if (sizes.size) throw new Error(`No device table was given for ${[...sizes][0]} of ${name}`)
  const powers = cell.ports.filter(({ role }) => role === 'power').map((port) => port.name)
  const supplies = Object.fromEntries(Object.entries(setup.supplies).filter(([port]) => powers.includes(port)))
  const voltsOf = (port = ''): number => (Object.hasOwn(supplies, port) ? supplies[port] : setup.voltage)
  const ngspice = withWires(cell, (circuit) => new NgspiceSimulator(circuit, cards, setup), supplies)
  const logic = withoutResistance(cell, largestWire)
  const recognition = recognizeCell(logic)
  const { circuit } = recognition.graph
  const domains = supplyDomains(logic, voltsOf)
  if (Object.keys(supplies).length) circuit.highs = circuit.nets.map((net) => voltsOf(domains.get(net)))
  const { kind } = recognition.behaviour
  const warnings = [
    ...recognition.warnings,
    ...cards.flatMap(({ caveat }) => (caveat ? warning('models.nearest-bin', caveat, { cell: name }) : [])),
    ...cell.transistors.flatMap((own) => {
      const { untaken } = cards.find((card) => sizeKey(card) === sizeKey(own))!
      const message = `${own.name} has ${untaken?.join(' and ')}, which its model does not take`
      return untaken ? leftOut('models.unknown-parameter', message, { cell: name }) : []
    }),
  ]
  let checked: SpotCheck | undefined
  const finished = (measured: LibraryCell, engine: EngineName): Characterized => {
    for (const pin of powers.length > 1 ? measured.pins : []) pin.supply = domains.get(pin.name)
    measured.powerPins = measured.powerPins.map((pin) =>
      Object.hasOwn(supplies, pin.name) ? { ...pin, voltage: supplies[pin.name] } : pin,
    )
    return { name, status: 'ok', kind, cell: measured, engine, ...(checked && { spotCheck: checked }), warnings }
  }

  if (setup.engine === 'fast') {
    let obstacle = tableObstacle(circuit, tables)
    // A second try in finer steps costs a tenth of the fall-back.
    for (const refinement of obstacle ? [] : [1, 2]) {
      const fast = withWires(cell, (part) => new FastSimulator(part, tables, setup.voltage, refinement), supplies)
      try {
        const measured = await measureCell(cell, recognition, setup, fast, context)
        if (setup.spotChecks > 0 && measured.points.length) checked = await spotCheck(measured, ngspice(circuit))
        if (!checked?.miss) return finished(measured.cell, 'fast')
        obstacle = `the fast engine missed its spot check with ${checked.miss}`
      } catch (error) {
        // Only the reference engine may condemn a cell.
        if (!(error instanceof InputError)) throw error
        obstacle = error.diagnostic.message
      }
    }
    warnings.push(
      warning('characterization.fallback', `characterised with ngspice, because ${obstacle}`, { cell: name }),
    )
  }
  return finished((await measureCell(cell, recognition, setup, ngspice, context)).cell, 'ngspice')
}

/** The default name is in the foundries' style, such as `sky130_tt_025C_1v80`. */
export function assembleLibrary(setup: CharacterizationSetup, cells: LibraryCell[], name?: string): Library {
  const { technology, corner, voltage, temperature, thresholds, maxTransition } = setup
  name ??= `${technology}_${cornerName(setup)}`
  return { name, corner, voltage, temperature, thresholds, maxTransition, cells }
}
