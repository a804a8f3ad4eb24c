/**
 * A quasi-reduced BDD, whose every path visits every variable, as an array's rows do. It is copied from a `Bdd` and has
 * no Boolean operations. Two levels swap without touching the others, so Rudell's sifting is simple, and the reduced
 * BDD is the nodes whose two children differ.
 */
import type { Aig } from '../../../model/logic/aig.ts'
import { Bdd, TooLarge } from '../../../solvers/bdd.ts'
import { outputEdges } from '../transformations/collapse.ts'

/** The low and the high child, as places in the next level. Place 0 of every level is false, and 1 of the last is true. */
export type Children = [low: number, high: number]

export type Measure = (bdd: LevelBdd) => number

class Level {
  readonly nodes: Children[] = [[0, 0]]
  private readonly places = new Map([[0, 0]])

  place(low: number, high: number): number {
    const key = low * 2 ** 24 + high
    return this.places.get(key) ?? this.places.set(key, this.nodes.push([low, high]) - 1).get(key)!
  }
}

export class LevelBdd {
  /** By level, its input. */
  readonly inputs: number[]
  /** The root is place 1 of the first. */
  readonly levels: Children[][]

  constructor(inputs: number[], levels: Children[][]) {
    this.inputs = inputs
    this.levels = levels
  }

  /** Of the graph's first output, over those of `order` that it depends on. A constant is itself. Throws `TooLarge`. */
  static of(aig: Aig, order: number[], mostNodes: number): LevelBdd | boolean {
    const built = new Bdd(mostNodes)
    let functions = [
      0,
      outputEdges(
        aig,
        built,
        order.map((input) => input + 1),
      )[0],
    ]
    if (functions[1] < 2) return functions[1] === 1
    const bdd = new LevelBdd([], [])
    order.forEach((input, variable) => {
      if (functions.every((edge) => built.top(edge) !== variable)) return
      const next = new Map([[0, 0]])
      const place = (edge: number): number => next.get(edge) ?? next.set(edge, next.size).get(edge)!
      bdd.inputs.push(input)
      bdd.levels.push(
        functions.map((edge) => [place(built.cofactor(edge, variable, 0)), place(built.cofactor(edge, variable, 1))]),
      )
      functions = [...next.keys()]
      if (fullSize(bdd) > mostNodes) throw new TooLarge()
    })
    return bdd
  }

  copy(): LevelBdd {
    return new LevelBdd([...this.inputs], [...this.levels])
  }

  /** With the level below it. */
  swap(level: number): void {
    const { inputs, levels } = this
    const [below, swapped] = [levels[level + 1], new Level()]
    levels[level] = levels[level].map(([low, high]) => [
      swapped.place(below[low][0], below[high][0]),
      swapped.place(below[low][1], below[high][1]),
    ])
    levels[level + 1] = swapped.nodes
    ;[inputs[level], inputs[level + 1]] = [inputs[level + 1], inputs[level]]
  }

  /** Whether its input and the next can be exchanged, either as they are or inverted. */
  isSymmetric(level: number): boolean {
    const below = this.levels[level + 1]
    return [0, 1].some((side) => this.levels[level].every(([low, high]) => below[low][side] === below[high][1 - side]))
  }

  /** Moves each block of levels in turn to where the measure is least (Rudell). With `symmetric`, symmetric neighbours are one block. */
  sift(measure: Measure, symmetric = false): this {
    const blocks: number[][] = []
    this.inputs.forEach((input, level) =>
      symmetric && level && this.isSymmetric(level - 1) ? blocks.at(-1)!.push(input) : blocks.push([input]),
    )
    const exchange = (at: number): void => {
      const [start, upper, lower] = [this.inputs.indexOf(blocks[at][0]), blocks[at].length, blocks[at + 1].length]
      for (let moved = upper - 1; moved >= 0; moved--)
        for (let step = 0; step < lower; step++) this.swap(start + moved + step)
      ;[blocks[at], blocks[at + 1]] = [blocks[at + 1], blocks[at]]
    }
    for (const block of [...blocks]) {
      let at = blocks.indexOf(block)
      let [best, least] = [at, measure(this)]
      const largest = 2 * fullSize(this)
      for (const step of [1, -1]) {
        while (blocks[at + step] && fullSize(this) <= largest) {
          exchange(Math.min(at, at + step))
          at += step
          if (measure(this) < least) [best, least] = [at, measure(this)]
        }
        for (; at !== best; at += Math.sign(best - at)) exchange(at < best ? at : at - 1)
      }
    }
    return this
  }

  /** The paths to true, which are disjoint. By level, each has 0, 1, or 2 for a variable that it skips. */
  terms(): number[][] {
    const walk = (level: number, place: number): number[][] => {
      if (!place || level === this.levels.length) return place ? [[]] : []
      const [low, high] = this.levels[level][place]
      return (low === high ? [2] : [0, 1]).flatMap((bit) =>
        walk(level + 1, bit ? high : low).map((rest) => [bit, ...rest]),
      )
    }
    return walk(0, 1)
  }
}

export const fullSize: Measure = ({ levels }) => levels.reduce((sum, { length }) => sum + length - 1, 0)
export const reducedSize: Measure = ({ levels }) =>
  levels.reduce((sum, nodes) => nodes.reduce((own, [low, high]) => own + Number(low !== high), sum), 0)
export const termCount: Measure = ({ levels }) =>
  levels.reduceRight(
    (below, nodes) => nodes.map(([low, high]) => below[low] + (low === high ? 0 : below[high])),
    [0, 1],
  )[1]
