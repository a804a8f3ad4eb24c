/** The combinational cells of a library, indexed by every function that they give when inputs are permuted and inverted. */
import { InputError, type SourcePlace } from '../../../model/diagnostics.ts'
import { edges, lookUp, type Library, type LibraryCell, type LibraryPin } from '../../../model/liberty.ts'
import { evaluate, pinsOf } from '../../../model/logic-function.ts'
import { Truth, TruthMap } from '../functions/truth-table.ts'
import { bufferFunction, GateFunction, inverterFunction, type GateType } from './mapped-logic.ts'

/** A way to compute a function of some leaves with one gate. */
export interface Match {
  type?: GateType
  area: number
  /** The leaf on each input of the gate. */
  leaves: number[]
  /** Bit `i`: leaf `i` is taken inverted. */
  inverted: number
  /** By leaf. */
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

export function pinCapacitance({ capacitance }: LibraryPin): number {
  return capacitance ? (capacitance.rise + capacitance.fall) / 2 : 0
}

/** The slowest arc for each edge, and the mean of the two edges. */
export function arcValue(output: LibraryPin, input: string, kind: 'delay' | 'transition', slew: number, load: number): number {
  const arcs = output.timing.filter(({ relatedPin }) => relatedPin === input)
  const slowest = edges.map((edge) => Math.max(0, ...arcs.map((arc) => (arc[kind][edge] ? lookUp(arc[kind][edge], slew, load) : 0))))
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
    const truth = Truth.of((row) => evaluate(output.function!, (pin) => !!((row >> names.indexOf(pin)) & 1)))
    if (!names.every((_, variable) => truth.dependsOn(variable))) return []
    return {
      cell: cell.name,
      inputs: names,
      output: output.name,
      logic: GateFunction.of(truth),
      area: cell.area,
      hasOtherOutputs: outputs.length > 1,
      delays: names.map((name) => arcValue(output, name, 'delay', slew, load)),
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
    const cells = library.cells.some(({ area }) => area > 0) ? library.cells : library.cells.map((cell) => ({ ...cell, area: cell.pins.length }))
    const smallest = (slew: number, load: number, among: LibraryCell[]): GateType[] => {
      const types = among.flatMap((cell) => gateTypes(cell, slew, load))
      const effort = (type: GateType): number => total(type.delays) * (total(type.capacitances) + load / 2)
      return types.sort((a, b) => a.area - b.area || effort(a) - effort(b))
    }
    const refuse = (code: string, lacking: string): InputError =>
      new InputError(code, `library ${library.name} has no usable ${lacking}`, { place, hint: 'Cells marked dont_use are left out' })
    const unit = smallest(0, 0, cells.filter(({ pins }) => pins.length < 4)).find(({ logic }) => logic === inverterFunction)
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
      if (type.inputs.length > 1 && seen.size < seen.add(key).size) this.addMatches(type)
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

  private addMatches(type: GateType): void {
    const size = type.inputs.length
    const everyOrder = size <= 3 && (this.forDelay || type.hasOtherOutputs)
    const seen = new TruthMap<boolean>()
    const truth = new Truth().set(type.logic.low, type.logic.high)
    /** The gate's input on each leaf. */
    const pins = [...type.inputs.keys()]
    const swap = (a: number, b: number): void => {
      if (a === b) return
      truth.swap(a, b)
      ;[pins[a], pins[b]] = [pins[b], pins[a]]
    }
    const permute = (from: number): void => {
      if (from === size) {
        if (everyOrder || !seen.get(truth.low, truth.high)) this.addInversions(type, truth, pins, everyOrder)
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

  private addInversions(type: GateType, permuted: Truth, pins: number[], everyOrder: boolean): void {
    const { area } = type
    const leaves = pins.map((_, pin) => pins.indexOf(pin))
    const delays = pins.map((pin) => type.delays[pin])
    const capacitances = pins.map((pin) => type.capacitances[pin])
    const truth = new Truth()
    for (let inverted = 0; inverted < 1 << pins.length; inverted++) {
      truth.set(permuted.low, permuted.high)
      for (let leaf = 0; leaf < pins.length; leaf++) if ((inverted >> leaf) & 1) truth.flip(leaf)
      const phase = truth.low & 1
      const [low, high] = [truth.low ^ -phase, truth.high ^ -phase]
      let entry = this.functions.get(low, high)
      if (!entry) {
        entry = this.functions.set(low, high, { low, high, matches: [[], []], sharedMatches: [[], []], leastArea: area })
        this.bySize[pins.length].push(entry)
      }
      const list = (type.hasOtherOutputs ? entry.sharedMatches : entry.matches)[phase]
      const isBeaten = (other: Match): boolean =>
        other.inverted === inverted && (!this.forDelay || (other.type === type && !everyOrder) || other.delays.every((delay, leaf) => delay <= delays[leaf]))
      if (type.hasOtherOutputs || !list.some(isBeaten)) list.push({ type, area, leaves, inverted, delays, capacitances })
    }
  }
}
