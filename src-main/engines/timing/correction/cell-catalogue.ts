/** What correction needs to know of a library: the sizes of each cell, its symmetries, and the ways to build a function. */
import { variableMasks } from '../../../model/bits.ts'
import type { Library, LibraryCell } from '../../../model/cells/liberty.ts'
import { wordOf } from '../../../model/logic/logic-function.ts'
import { arcValue, GateLibrary } from '../../logic/mapping/gate-library.ts'
import { familyKey } from '../sta/cell-family.ts'
import { libertyCells } from '../sta/liberty-cells.ts'
import type { CellSource, TimedCell } from '../sta/timed-cell.ts'
import { Structures } from './structures.ts'

/** A straight line through a cell's delay, averaged over its arcs. */
export interface Profile {
  intrinsic: number
  resistance: number
  capacitance: number
}

/** The output of a plain gate, from a word for each input. */
export function outputWord({ pins, inputCount }: TimedCell, inputs: ArrayLike<number>): number {
  return wordOf(pins[inputCount].logic!, (name) => inputs[pins.findIndex((pin) => pin.name === name)])
}

const knownSwaps = new WeakMap<TimedCell, number[][]>()

/** Exchanges of one pair of inputs, or of two pairs at once, that keep a plain gate's function. */
export function pinSymmetries(cell: TimedCell): number[][] {
  let swaps = knownSwaps.get(cell)
  if (swaps) return swaps
  const inputs = cell.inputCount > 6 ? [] : [...Array(cell.inputCount).keys()]
  const truth = (pairs: number[]): string => {
    const source = (pin: number): number => (pairs.includes(pin) ? pairs[pairs.indexOf(pin) ^ 1] : pin)
    return `${[0, -1].map((sixth) =>
      outputWord(
        cell,
        inputs.map((pin) => variableMasks[source(pin)] ?? sixth),
      ),
    )}`
  }
  const keeps = (pairs: number[]): boolean => truth(pairs) === truth([])
  const pairs = inputs.flatMap((a) => inputs.slice(a + 1).map((b) => [a, b]))
  const others = pairs.filter((pair) => !keeps(pair))
  const doubles = others
    .flatMap((a, at) => others.slice(at + 1).map((b) => [...a, ...b]))
    .filter((both) => new Set(both).size === 4)
  swaps = [...pairs, ...doubles].filter(keeps)
  knownSwaps.set(cell, swaps)
  return swaps
}

export class CellCatalogue {
  readonly cellNamed: CellSource
  readonly structures: Structures
  readonly inverter: TimedCell
  /** A buffer, or else two inverters. */
  readonly repeater: TimedCell[]
  /** The smallest inverter's delay into three of its kind, and that load. */
  readonly unitDelay: number
  readonly unitLoad: number
  private readonly sources: Map<string, LibraryCell>
  private readonly families: Map<string, LibraryCell[]>
  private readonly knownSizes = new Map<TimedCell, TimedCell[]>()
  private readonly profiles = new Map<TimedCell, Profile>()

  constructor(library: Library) {
    const gates = new GateLibrary(library, true)
    this.cellNamed = libertyCells(library)
    this.sources = new Map(library.cells.map((cell) => [cell.name, cell]))
    this.families = Map.groupBy(
      library.cells.filter(({ dontUse }) => !dontUse),
      familyKey,
    )
    this.inverter = this.cellNamed(gates.inverter.cell)!
    this.repeater = gates.buffer ? [this.cellNamed(gates.buffer.cell)!] : [this.inverter, this.inverter]
    this.unitDelay = gates.inverter.delays[0]
    this.unitLoad = 3 * gates.inverter.capacitances[0] || 1e-15
    this.structures = new Structures(gates, this.cellNamed)
  }

  profile(cell: TimedCell): Profile {
    let profile = this.profiles.get(cell)
    if (profile) return profile
    const outputs = this.sources.get(cell.name)!.pins.filter(({ direction }) => direction === 'output')
    const inputs = cell.pins.slice(0, cell.inputCount)
    const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / (values.length || 1)
    const delay = (load: number): number =>
      mean(
        outputs
          .flatMap((output) => inputs.map(({ name }) => arcValue(output, name, 'delay', this.unitDelay, load)))
          .filter(Boolean),
      )
    const resistance = (delay(4 * this.unitLoad) - delay(this.unitLoad)) / (3 * this.unitLoad)
    const capacitance = mean(inputs.flatMap((pin) => pin.capacitance))
    profile = { intrinsic: delay(this.unitLoad) - resistance * this.unitLoad, resistance, capacitance }
    this.profiles.set(cell, profile)
    return profile
  }

  /** The usable cells with the same pins and function, the weakest first, less those that another beats in every way. */
  sizes(cell: TimedCell): TimedCell[] {
    let sizes = this.knownSizes.get(cell)
    if (sizes) return sizes
    const family = (this.families.get(familyKey(this.sources.get(cell.name)!)) ?? []).map(({ name }) =>
      this.cellNamed(name)!,
    )
    const figures = (own: TimedCell): number[] => {
      const { intrinsic, resistance, capacitance } = this.profile(own)
      return [
        own.area,
        0.85 * capacitance,
        intrinsic + resistance * this.unitLoad,
        intrinsic + 20 * resistance * this.unitLoad,
      ]
    }
    const beats = (a: number[], b: number[]): boolean =>
      a.every((value, at) => value <= b[at] * (at === 1 ? 1.15 : 1)) && a[2] < b[2]
    sizes = family.filter((own) => !family.some((other) => beats(figures(other), figures(own))))
    sizes.sort((a, b) => this.profile(b).resistance - this.profile(a).resistance)
    this.knownSizes.set(cell, sizes.length ? sizes : [cell])
    return this.knownSizes.get(cell)!
  }

  /** The size that best trades its own delay against its load on a typical driver, and its area at a price in seconds. */
  sizeFor(cell: TimedCell, load: number, areaPrice: number): TimedCell {
    const upstream = 0.6 * this.profile(this.inverter).resistance
    let [best, least] = [cell, Infinity]
    for (const size of this.sizes(cell)) {
      const { intrinsic, resistance, capacitance } = this.profile(size)
      const cost = intrinsic + 1.3 * resistance * load + upstream * capacitance + areaPrice * size.area
      if (cost < least) [best, least] = [size, cost]
    }
    return best
  }

  /** 0 for a buffer, 1 for an inverter, and nothing for other plain gates. */
  inversion(cell: TimedCell): number | undefined {
    return cell.inputCount === 1 ? { 2: 0, 1: 1 }[outputWord(cell, [2]) & 3] : undefined
  }
}
