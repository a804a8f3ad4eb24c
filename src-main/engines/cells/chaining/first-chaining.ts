/** A good chaining by annealing: the answer when the exact search runs out of budget, and its first upper bound. */
import type { Random } from '../../../model/random.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { accepts, temperatureAt } from '../../../solvers/annealing.ts'
import { measureChaining, type ChainColumn, type Chaining, type ChainProblem, type Seat } from './chain-model.ts'

const cooling = { from: 0.35, to: 0.035 }

function pairUp({ devices }: ChainProblem): ChainColumn[] {
  const byGate = devices.map((list) => Map.groupBy(list.keys(), (at) => list[at].gate))
  const seat = (device: number | undefined): Seat | undefined =>
    device === undefined ? undefined : { device, flipped: false }
  return [...new Set(devices.flat().map(({ gate }) => gate))].flatMap((gate) => {
    const [n, p] = byGate.map((groups) => groups.get(gate) ?? [])
    return Array.from({ length: Math.max(n.length, p.length) }, (_, at): ChainColumn => [seat(n[at]), seat(p[at])])
  })
}

const turn = (seat: Seat | undefined): Seat | undefined => seat && { device: seat.device, flipped: !seat.flipped }
const mirror = (columns: ChainColumn[]): ChainColumn[] =>
  columns.map(([n, p]): ChainColumn => [turn(n), turn(p)]).reverse()

function neighbour(problem: ChainProblem, { bottom, rows: before }: Chaining, random: Random): Chaining {
  const rows = before.map((columns) => [...columns])
  const [row, other] = [random.pick(rows), random.pick(rows)]
  const [at, otherAt] = [random.below(row.length), random.below(other.length)]
  const gateOf = ([n, p]: ChainColumn): number =>
    (n ? problem.devices[0][n.device] : problem.devices[1][p!.device]).gate
  const kind = random.next()
  if (kind < 0.02) return { bottom: bottom === 'n' ? 'p' : 'n', rows }
  if (kind < 0.25) row[at] = random.below(2) ? [turn(row[at][0]), row[at][1]] : [row[at][0], turn(row[at][1])]
  else if (kind < 0.45) {
    const [one, two] = [row[at], other[otherAt]]
    const repair = gateOf(one) === gateOf(two) && [...one, ...two].every(Boolean)
    ;[row[at], other[otherAt]] = repair
      ? [
          [one[0], two[1]],
          [two[0], one[1]],
        ]
      : [two, one]
  } else {
    const count = Math.min(1 + random.below(1 + random.below(row.length)), row.length - (row === other ? 0 : 1))
    const block = row.splice(at, count)
    const place = row === other && kind < 0.6 ? at : random.below(other.length + 1)
    other.splice(place, 0, ...(random.below(2) ? mirror(block) : block))
  }
  return { bottom, rows }
}

export function firstChaining(problem: ChainProblem, moves: number, random: Random, context: RunContext): Chaining {
  const columns = pairUp(problem)
  const cut = (row: number): number => Math.floor((row * columns.length) / problem.rows)
  let current: Chaining = {
    bottom: 'n',
    rows: Array.from({ length: problem.rows }, (_, row) => columns.slice(cut(row), cut(row + 1))),
  }
  let [best, bestRank, currentCost] = [current, Infinity, Infinity]
  for (let move = 0; move <= moves; move++) {
    if (move % 256 === 0) context.checkCancelled()
    const trial = move ? neighbour(problem, current, random) : current
    const { width, tracks, rows } = measureChaining(problem, trial)
    const cost = 0.5 * width + 0.1 * tracks + 0.5 * rows.reduce((sum, row) => sum + row.width, 0)
    const rank = width + tracks / (tracks + 1)
    if (rank < bestRank) [best, bestRank] = [trial, rank]
    if (accepts(cost - currentCost, temperatureAt(cooling, move / moves), random))
      [current, currentCost] = [trial, cost]
  }
  return best
}
