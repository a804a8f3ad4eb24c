/** Folds a linear order of gates into columns, and improves a folding by annealing. */
import type { Random } from '../../../model/random.ts'
import { allowedRise, temperatureAt } from '../../../solvers/annealing.ts'
import type { MatrixStructure } from './matrix-structure.ts'
import type { Columns } from './place-nets.ts'

/** A gate with a pin at the top must be the last of its column, and one with a pin at the bottom the first. */
export function pinsAreClear({ pins }: MatrixStructure, columns: Columns): boolean {
  return (
    !pins.size ||
    columns.every((gates) =>
      gates.every(
        (gate, at) => (pins.get(gate) !== 'top' || at === gates.length - 1) && (pins.get(gate) !== 'bottom' || !at),
      ),
    )
  )
}

/**
 * The order is laid to and fro in `passes` passes. As in the paper, each gate then tries the last few columns from the
 * left, and starts a new one if none is free for the passes that its paths are in. Such a folding has no cycle.
 */
export function foldOrder(
  { paths, pins, outer }: MatrixStructure,
  order: number[],
  passes: number,
  backColumns: number,
): Columns {
  const perPass = order.length / passes
  const position = new Map(order.map((gate, at) => [gate, at]))
  const life = new Map(
    order.map((gate) => [
      gate,
      { first: pins.get(gate) === 'bottom' ? -1 : Infinity, last: pins.get(gate) === 'top' ? passes : -1 },
    ]),
  )
  for (const { gates } of paths) {
    const own = gates.filter((gate) => position.has(gate)).sort((a, b) => position.get(a)! - position.get(b)!)
    const pass = Math.floor((position.get(own[own.length >> 1]) ?? 0) / perPass)
    for (const span of own.map((gate) => life.get(gate)!))
      [span.first, span.last] = [Math.min(span.first, pass), Math.max(span.last, pass)]
  }
  const across = (gate: number): number => Math.abs(((position.get(gate)! / perPass + 1) % 2) - 1)
  const isApart = (a: number, b: number): boolean =>
    life.get(a)!.last < life.get(b)!.first || life.get(b)!.last < life.get(a)!.first
  const columns: Columns = []
  for (const gate of order.toSorted((a, b) => across(a) - across(b))) {
    const free = columns.slice(-backColumns).find((gates) => gates.every((other) => isApart(gate, other)))
    if (free) free.push(gate)
    else columns.push([gate])
  }
  for (const gates of columns) gates.sort((a, b) => life.get(a)!.first - life.get(b)!.first)
  return [...outer.left.map((gate) => [gate]), ...columns, ...outer.right.map((gate) => [gate])]
}

/** `costOf` is infinite for a folding that cannot be placed, and a logarithm otherwise. */
export function annealFolding(
  { outer }: MatrixStructure,
  start: Columns,
  costOf: (columns: Columns) => number,
  moves: number,
  random: Random,
): Columns {
  const [left, right] = [start.slice(0, outer.left.length), start.slice(start.length - outer.right.length)]
  const whole = (inner: Columns): Columns => [...left, ...inner, ...right]
  let inner = start.slice(left.length, start.length - right.length)
  let [cost, best, least] = [costOf(start), start, costOf(start)]
  const hottest = 0.3 / (inner.flat().length + 4)
  const cooling = { from: hottest, to: hottest / 20 }
  for (let move = 0; move < moves && inner.length; move++) {
    const next = inner.map((gates) => [...gates])
    const from = random.below(next.length)
    const to = Math.max(
      0,
      Math.min(next.length - 1, from + Math.round((2 * random.next() - 1) ** 3 * next.length + random.next() * 2 - 1)),
    )
    const [kind, at] = [random.next(), random.below(next[from].length)]
    if (kind < 0.25) next.splice(to, 0, ...next.splice(from, 1))
    else if (kind < 0.5) {
      const other = random.below(next[to].length)
      ;[next[from][at], next[to][other]] = [next[to][other], next[from][at]]
    } else if (kind < 0.88) next[to].splice(random.below(next[to].length + 1), 0, ...next[from].splice(at, 1))
    else next.splice(to, 0, next[from].splice(at, 1))
    const candidate = next.filter((gates) => gates.length)
    const own = costOf(whole(candidate))
    if (own > cost + allowedRise(temperatureAt(cooling, move / moves), random.next())) continue
    ;[inner, cost] = [candidate, own]
    if (cost < least) [best, least] = [whole(inner), cost]
  }
  return best
}
