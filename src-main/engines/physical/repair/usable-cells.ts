/** The cells that may be put into a placed design, chosen by function, tables and geometry: sizes, and repeaters. */
import type { Library } from '../../../model/cells/liberty.ts'
import { evaluate } from '../../../model/logic/logic-function.ts'
import { isSupply, routingLayers, type LefMacro } from '../../../model/physical/lef-library.ts'
import { rise } from '../../../model/timing/timing-constraints.ts'
import { familyKey } from '../../timing/sta/cell-family.ts'
import type { TimedCell } from '../../timing/sta/timed-cell.ts'
import type { Timer } from '../../timing/sta/timer.ts'

/** A buffer, or two inverters. */
export interface Repeater {
  cells: TimedCell[]
  area: number
  capacitance: number
}

export interface Drive {
  /** To a rising output, and the least of both edges. */
  delay: number
  leastDelay: number
  /** The worse of both edges. */
  slew: number
}

/** 0 for a buffer, 1 for an inverter, and nothing for any other cell. */
export function inversionOf({ pins, inputCount, isSequential }: TimedCell): number | undefined {
  const { logic, floatsWhen, arcs } = pins[1] ?? {}
  if (pins.length !== 2 || inputCount !== 1 || isSequential || !logic || floatsWhen || !arcs.length) return undefined
  const [low, high] = [false, true].map((level) => evaluate(logic, () => level))
  return low === high ? undefined : +low
}

export class UsableCells {
  /** The smallest first. */
  readonly repeaters: Repeater[]
  /** The least delay of a repeater into four of its kind. */
  readonly unitDelay: number
  private readonly timer: Timer
  private readonly families = new Map<string, TimedCell[]>()

  constructor(timer: Timer, library: Library) {
    this.timer = timer
    const { design, state } = timer
    const { lef, floorplan, masters } = design
    const supplies = new Set(floorplan.supplies.flatMap(({ pins }) => pins))
    const layersOf = ({ obstructions, pins }: LefMacro): string[] =>
      [obstructions, ...[...pins.values()].map(({ shapes }) => shapes)].flat().map(({ layer }) => layer)
    const macros = [...new Set(masters)].flatMap(({ macro }) => (macro?.kind.startsWith('CORE') ? macro : []))
    const used = new Set(macros.flatMap(layersOf))
    const routersOwn = routingLayers(lef).filter(({ name }, at) => at > 1 && !used.has(name))
    // This leaves out cells for other power domains, and those that stand in the way of the router.
    const fits = ({ macro }: TimedCell): boolean =>
      !!macro &&
      (!macros.length || macros.some(({ height }) => height === macro.height)) &&
      [...macro.pins].every(([name, pin]) => !isSupply(pin) || !supplies.size || supplies.has(name)) &&
      !routersOwn.some(({ name }) => layersOf(macro).includes(name))
    const all = [...Map.groupBy(library.cells, familyKey).values()].flatMap((family) => {
      const usable = family
        .flatMap(({ name, dontUse }) => (dontUse ? [] : (state.circuit.cellNamed(name) ?? [])))
        .filter(fits)
      usable.sort((a, b) => a.area - b.area)
      for (const { name } of family) this.families.set(name, usable)
      return usable
    })
    const [buffers, inverters] = [0, 1].map((inversion) => all.filter((cell) => inversionOf(cell) === inversion))
    const chains = buffers.length
      ? buffers.map((buffer) => [buffer])
      : inverters.flatMap((last) => inverters.filter(({ area }) => area <= last.area).map((first) => [first, last]))
    this.repeaters = chains
      .map((cells) => ({
        cells,
        area: cells.reduce((sum, { area }) => sum + area, 0),
        capacitance: cells[0].pins[0].capacitance[0],
      }))
      .sort((a, b) => a.area - b.area)
    const fanoutOfFour = (own: Repeater): number =>
      this.through(own, this.through(own, 0, 4 * own.capacitance).slew, 4 * own.capacitance).delay
    this.unitDelay = Math.min(...this.repeaters.map(fanoutOfFour))
  }

  /** With the same pins and function, the smallest first. */
  sizesOf(cell: TimedCell): TimedCell[] {
    return this.families.get(cell.name) ?? []
  }

  /** Of the worst arcs to a cell's pin, into a plain capacitor. */
  drive(cell: TimedCell, pin: number, inputSlew: number, load: number, edge: number = rise): Drive {
    const { delays } = this.timer.state
    const drive = { delay: 0, leastDelay: Infinity, slew: 0 }
    for (const { table, toEdge } of cell.pins[pin].arcs) {
      delays.drive(table, inputSlew, toEdge, load, 0, 0)
      if (toEdge === edge) drive.delay = Math.max(drive.delay, delays.delay)
      drive.leastDelay = Math.min(drive.leastDelay, delays.delay)
      drive.slew = Math.max(drive.slew, delays.slew)
    }
    return drive
  }

  through({ cells: [first, last], capacitance }: Repeater, inputSlew: number, load: number): Drive {
    if (!last) return this.drive(first, 1, inputSlew, load)
    const inner = this.drive(first, 1, inputSlew, last.pins[0].capacitance[0] + capacitance / 2, 1 - rise)
    const outer = this.drive(last, 1, inner.slew, load)
    return { delay: inner.delay + outer.delay, leastDelay: inner.leastDelay + outer.leastDelay, slew: outer.slew }
  }

  /** Whether it keeps this slew, when it is given that slew too. */
  canDrive(repeater: Repeater, load: number, slew: number): boolean {
    return load <= repeater.cells.at(-1)!.pins[1].maxCapacitance && this.through(repeater, slew, load).slew <= slew
  }

  /** The greatest load that it can drive. */
  capacity(repeater: Repeater, slew: number): number {
    let [low, high] = [0, 1e-10]
    for (let step = 0; step < 24; step++)
      if (this.canDrive(repeater, (low + high) / 2, slew)) low = (low + high) / 2
      else high = (low + high) / 2
    return low
  }
}
