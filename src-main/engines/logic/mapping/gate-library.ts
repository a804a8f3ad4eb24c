/** Boolean matching: a library's combinational cells, by each function that permuted and inverted inputs give. */
import { InputError, type SourcePlace } from '../../../model/diagnostics.ts'
import { edges, lookUp, type Library, type LibraryCell, type LibraryPin } from '../../../model/cells/liberty.ts'
import { pinsOf, valueInRow } from '../../../model/logic/logic-function.ts'
import { Truth, TruthMap } from '../functions/truth-table.ts'
import { bufferFunction, GateFunction, inverterFunction, type GateType } from './mapped-logic.ts'

/** A way to compute a function of some leaves with one gate. */
export interface Match {
  type?: GateType
  area: number
  /** The leaf on each input of the gate. */
  leaves: number[]
  /** Bit `i`: input `i` takes its leaf inverted. */
  inverted: number
  /** By input. */
  delays: number[]
  capacitances: number[]
}

export interface MatchedFunction {
  /** It is false when all leaves are. */
  low: number
  high: number
  /** For the function, and for its complement. */
  matches: Match[][]
  /** The same, by an output of a cell that has several. */
  sharedMatches: Match[][]
  leastArea: number
}

export const mostGateInputs = 6
/** Delays are taken where a gate drives this many smallest inverters. */
const typicalFanout = 3
/** The share of a gate's output transition that the next gate is taken to lose. */
const slewCost = 0.1

export function pinCapacitance({ capacitance }: LibraryPin): number {
  return capacitance ? (capacitance.rise + capacitance.fall) / 2 : 0
}

/** The slowest arc for each edge, and the mean of the two edges. */
export function arcValue(
  output: LibraryPin,
  input: string,
  kind: 'delay' | 'transition',
  slew: number,
  load: number,
): number {
  const arcs = output.timing.filter(({ relatedPin }) => relatedPin === input)
  const slowest = edges.map((edge) =>
    Math.max(0, ...arcs.map((arc) => (arc[kind][edge] ? lookUp(arc[kind][edge], slew, load) : 0))),
  )
  return (slowest[0] + slowest[1]) / 2
}

function gateTypes(cell: LibraryCell, slew: number, load: number): GateType[] {
  const inputs = cell.pins.filter(({ direction }) => direction === 'input')
  const outputs = cell.pins.filter(({ direction }) => direction === 'output' || direction === 'inout')
  const names = inputs.map(({ name }) => name)
  const isPlain = (pin: LibraryPin): boolean =>
    !!pin.function && !pin.threeState && pinsOf(pin.function).every((name) => names.includes(name))
  if (cell.dontUse || cell.storage || cell.hasOtherState || cell.clockGate || cell.precharge) return []
  if (inputs.length > mostGateInputs || !outputs.every(isPlain)) return []
  return outputs.flatMap((output) => {
    const truth = Truth.of((row) => valueInRow(output.function!, names, row))
    if (!names.every((_, variable) => truth.dependsOn(variable))) return []
    return {
      cell: cell.name,
      inputs: names,
      output: output.name,
      logic: GateFunction.of(truth),
      area: cell.area,
      hasOtherOutputs: outputs.length > 1,
      delays: names.map(
        (name) =>
          arcValue(output, name, 'delay', slew, load) + slewCost * arcValue(output, name, 'transition', slew, load),
      ),
      capacitances: inputs.map(pinCapacitance),
    }
  })
}

const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0)

export class GateLibrary {
  readonly inverter: GateType
  readonly buffer: GateType | undefined
  /** For 0 and for 1. */
  readonly ties: (GateType | undefined)[]
  /** By the number of leaves, the cheapest first. */
  readonly bySize: MatchedFunction[][] = Array.from({ length: mostGateInputs + 1 }, () => [])
  readonly mostInputs: number
  readonly hasSharedGates: boolean
  private readonly functions = new TruthMap<MatchedFunction>()
  private readonly forDelay: boolean

  /** Of the cells with one function it takes the smallest: sizing is left to timing correction. */
  constructor(library: Pick<Library, 'name' | 'cells'>, forDelay = false, place?: SourcePlace) {
    this.forDelay = forDelay
    const cells = library.cells.some(({ area }) => area > 0)
      ? library.cells
      : library.cells.map((cell) => ({ ...cell, area: cell.pins.length }))
    const smallest = (slew: number, load: number, among: LibraryCell[]): GateType[] => {
      const types = among.flatMap((cell) => gateTypes(cell, slew, load))
      const effort = (type: GateType): number => total(type.delays) * (total(type.capacitances) + load / 2)
      return types.sort((a, b) => a.area - b.area || effort(a) - effort(b))
    }
    const refuse = (code: string, lacking: string): InputError =>
      new InputError(code, `library ${library.name} has no usable ${lacking}`, {
        place,
        hint: 'Cells marked dont_use are left out',
      })
    const unit = smallest(
      0,
      0,
      cells.filter(({ pins }) => pins.length < 4),
    ).find(({ logic }) => logic === inverterFunction)
    if (!unit) throw refuse('library.no-inverter', 'inverter')
    const load = typicalFanout * unit.capacitances[0]
    const unitOutput = cells.find(({ name }) => name === unit.cell)!.pins.find(({ name }) => name === unit.output)!
    const types = smallest(1.5 * arcValue(unitOutput, unit.inputs[0], 'transition', 0, load), load, cells)
    if (!types.some(({ delays }) => total(delays) > 0)) for (const type of types) type.delays.fill(1e-9)
    const single = types.filter(({ hasOtherOutputs }) => !hasOtherOutputs)
    this.inverter = types.find(({ logic }) => logic === inverterFunction)!
    this.buffer = single.find(({ logic }) => logic === bufferFunction)
    this.ties = [0, -1].map((word) => types.find(({ logic, inputs }) => !inputs.length && logic.low === word))
    const seen = new Set<string>()
    for (const type of types) {
      const key = `${type.logic.low} ${type.logic.high} ${type.hasOtherOutputs}`
      if (type.inputs.length > 1 && seen.size < seen.add(key).size) this.addType(type)
    }
    for (const functions of this.bySize) functions.sort((a, b) => a.leastArea - b.leastArea)
    this.mostInputs = this.bySize.findLastIndex(({ length }) => length)
    this.hasSharedGates = types.some(({ hasOtherOutputs, inputs }) => hasOtherOutputs && inputs.length > 1)
    if (!this.lookUp(0x88888888 | 0, 0x88888888 | 0)?.matches.flat().length)
      throw refuse('library.incomplete', 'AND, OR, NAND or NOR of two inputs')
  }

  /** Of a function that is false when all its variables are. */
  lookUp(low: number, high: number): MatchedFunction | undefined {
    return this.functions.get(low, high)
  }

  /** Two inputs may also take one leaf in its two polarities, which makes a multiplexer of an AND-OR gate. */
  private addType(type: GateType): void {
    const pins = [...type.inputs.keys()]
    const pairs =
      pins.length < 4 || type.hasOtherOutputs ? [] : pins.flatMap((a) => pins.slice(a + 1).map((b) => [a, b]))
    const bridgings = [[], ...pairs.map((pair) => [pair])]
    if (pins.length === 4)
      for (const pair of pairs.slice(0, 3)) bridgings.push([pair, pins.filter((pin) => !pair.includes(pin))])
    const seen = new TruthMap<boolean>()
    for (const bridges of bridgings) {
      const own = pins.filter((pin) => !bridges.some(([, second]) => second === pin))
      const leaves = pins.map((pin) => own.indexOf(bridges.find(([, second]) => second === pin)?.[0] ?? pin))
      const inverted = bridges.reduce((mask, [, second]) => mask | (1 << second), 0)
      const truth = Truth.of((row) => {
        const index = inverted ^ leaves.reduce((sum, leaf, pin) => sum | (((row >> leaf) & 1) << pin), 0)
        return ((index < 32 ? type.logic.low : type.logic.high) >> (index & 31)) & 1
      })
      const isUseful = own.every((_, leaf) => truth.dependsOn(leaf)) && !seen.get(truth.low, truth.high)
      if (isUseful)
        this.addOrders(
          { type, area: type.area, leaves, inverted, delays: type.delays, capacitances: type.capacitances },
          truth,
          seen,
        )
    }
  }

  private addOrders(wiring: Match, truth: Truth, seen: TruthMap<boolean>): void {
    const size = Math.max(...wiring.leaves) + 1
    const everyOrder = wiring.leaves.length <= 3 && (this.forDelay || wiring.type!.hasOtherOutputs)
    const order = Array.from({ length: size }, (_, leaf) => leaf)
    const swap = (a: number, b: number): void => {
      if (a === b) return
      truth.swap(a, b)
      ;[order[a], order[b]] = [order[b], order[a]]
    }
    const permute = (from: number): void => {
      if (from === size) {
        if (everyOrder || !seen.get(truth.low, truth.high))
          this.addInversions({ ...wiring, leaves: wiring.leaves.map((leaf) => order.indexOf(leaf)) }, truth, size)
        seen.set(truth.low, truth.high, true)
      }
      for (let other = from; other < size; other++) {
        swap(from, other)
        permute(from + 1)
        swap(from, other)
      }
    }
    permute(0)
  }

  private addInversions(wiring: Match, permuted: Truth, size: number): void {
    const { type, area, leaves, delays, capacitances } = wiring
    const truth = new Truth()
    for (let flips = 0; flips < 1 << size; flips++) {
      truth.set(permuted.low, permuted.high)
      for (let leaf = 0; leaf < size; leaf++) if ((flips >> leaf) & 1) truth.flip(leaf)
      const phase = truth.low & 1
      const [low, high] = [truth.low ^ -phase, truth.high ^ -phase]
      let entry = this.functions.get(low, high)
      if (!entry) {
        entry = this.functions.set(low, high, {
          low,
          high,
          matches: [[], []],
          sharedMatches: [[], []],
          leastArea: area,
        })
        this.bySize[size].push(entry)
      }
      const inverted = leaves.reduce((mask, leaf, pin) => mask ^ (((flips >> leaf) & 1) << pin), wiring.inverted)
      const match = { type, area, leaves, inverted, delays, capacitances }
      if (type!.hasOtherOutputs) entry.sharedMatches[phase].push(match)
      else if (!entry.matches[phase].some((other) => this.beats(other, match))) entry.matches[phase].push(match)
    }
  }

  /** `earlier` is no larger. */
  private beats(earlier: Match, later: Match): boolean {
    const needsAsLate = (leaf: number, pin: number): boolean =>
      later.leaves.some(
        (other, at) =>
          other === leaf &&
          !(((earlier.inverted >> pin) ^ (later.inverted >> at)) & 1) &&
          (!this.forDelay ||
            earlier.delays[pin] <= later.delays[at] ||
            (earlier.type === later.type && later.leaves.length > 3)),
      )
    return earlier.leaves.every(needsAsLate)
  }
}
