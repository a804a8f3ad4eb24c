/** The ways to build a function of up to five leaves from one library gate, or from one that feeds another. */
import { countOnes, variableMasks } from '../../../model/bits.ts'
import type { GateLibrary, Match } from '../../logic/mapping/gate-library.ts'
import type { CellSource, TimedCell } from '../sta/timed-cell.ts'

export const mostLeaves = 5
/** Stands among a stage's inputs for the output of the stage before. */
export const innerOutput = -1

export interface Stage {
  cell: TimedCell
  /** The leaf on each input. */
  inputs: number[]
}

export interface Structure {
  /** The last gives the function. */
  stages: Stage[]
  /** Bit `i`: leaf `i` is taken inverted. */
  inverted: number
  /** By leaf, at a typical load. */
  delays: number[]
  area: number
}

function tableOf(valueAt: (row: number) => number): number {
  let word = 0
  for (let row = 0; row < 32; row++) word |= (valueAt(row) & 1) << row
  return word
}

/** The row in which these leaves take the bits of `values`, and all others are 0. */
const scatter = (values: number, leaves: number[]): number =>
  leaves.reduce((row, leaf, at) => row | (((values >> at) & 1) << leaf), 0)

export class Structures {
  private readonly gates: GateLibrary
  private readonly cellNamed: CellSource
  private readonly known = new Map<number, Structure[]>()

  constructor(gates: GateLibrary, cellNamed: CellSource) {
    this.gates = gates
    this.cellNamed = cellNamed
  }

  /** Leaves on which the function does not depend are left out. */
  of(truth: number): Structure[] {
    if (!this.known.has(truth)) this.known.set(truth, this.enumerate(truth))
    return this.known.get(truth)!
  }

  private enumerate(truth: number): Structure[] {
    const support = [...variableMasks.keys()].filter((leaf) => ((truth << (1 << leaf)) ^ truth) & variableMasks[leaf])
    const valueAt = (row: number): number => (truth >> row) & 1
    const found = this.matches(tableOf((row) => valueAt(scatter(row, support)))).map((match) =>
      this.join(match, support),
    )
    for (let subset = 1; subset < 1 << support.length; subset++) {
      if (countOnes(subset) < 2) continue
      const bound = support.filter((_, at) => (subset >> at) & 1)
      const free = support.filter((leaf) => !bound.includes(leaf))
      // The bound leaves act through one signal if they leave only two different functions of the others.
      const columns = Array.from({ length: 1 << bound.length }, (_, values) =>
        tableOf((row) => valueAt(scatter(values, bound) | scatter(row, free))),
      )
      const distinct = [...new Set(columns)]
      if (distinct.length !== 2) continue
      for (const [whenFalse, whenTrue] of [distinct, distinct.toReversed()]) {
        const inners = this.matches(tableOf((row) => +(columns[row % columns.length] === whenTrue)))
        const outers = this.matches(tableOf((row) => (row & 1 ? whenTrue : whenFalse) >> (row >> 1)))
        for (const outer of outers.filter(({ inverted, leaves }) => !((inverted >> leaves.indexOf(0)) & 1)))
          for (const inner of inners) found.push(this.join(outer, [innerOutput, ...free], this.join(inner, bound)))
      }
    }
    const isNoWorse = (a: Structure, b: Structure): boolean =>
      a.area <= b.area && a.delays.every((delay, leaf) => delay <= b.delays[leaf])
    return [...Map.groupBy(found, ({ inverted }) => inverted).values()].flatMap((group) => {
      const kept: Structure[] = []
      for (const own of group.sort((a, b) => a.area - b.area))
        if (!kept.some((other) => isNoWorse(other, own))) kept.push(own)
      return kept
    })
  }

  private matches(truth: number): Match[] {
    const phase = truth & 1
    const takesEachOnce = ({ leaves }: Match): boolean => new Set(leaves).size === leaves.length
    if (truth !== ~variableMasks[0])
      return this.gates.lookUp(truth ^ -phase, truth ^ -phase)?.matches[phase].filter(takesEachOnce) ?? []
    const type = this.gates.inverter
    return [{ type, area: type.area, leaves: [0], inverted: 0, delays: type.delays, capacitances: type.capacitances }]
  }

  /** `leaves` are what the match's variables stand for. */
  private join(match: Match, leaves: number[], inner?: Structure): Structure {
    const type = match.type!
    const cell = this.cellNamed(type.cell)!
    const inputs = cell.pins
      .slice(0, cell.inputCount)
      .map(({ name }) => leaves[match.leaves[type.inputs.indexOf(name)]])
    const delays =
      inner?.delays.map((delay) => delay + match.delays[match.leaves.indexOf(0)]) ??
      Array<number>(mostLeaves).fill(-Infinity)
    let inverted = inner?.inverted ?? 0
    match.leaves.forEach((variable, pin) => {
      const leaf = leaves[variable]
      if (leaf === innerOutput) return
      delays[leaf] = match.delays[pin]
      inverted |= ((match.inverted >> pin) & 1) << leaf
    })
    return {
      stages: [...(inner?.stages ?? []), { cell, inputs }],
      inverted,
      delays,
      area: match.area + (inner?.area ?? 0),
    }
  }
}
