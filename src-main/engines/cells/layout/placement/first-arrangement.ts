/** Legal arrangements to start annealing from. */
import { polarities } from '../../../../model/cells/circuit.ts'
import type { Random } from '../../../../model/random.ts'
import { unobserved } from '../../../../model/run-context.ts'
import { countColumns, measureChaining, type ChainDevice, type ChainProblem } from '../../chaining/chain-model.ts'
import { solveChaining } from '../../chaining/solve-chaining.ts'
import { channelConnected } from '../../../../model/cells/channel-components.ts'
import type { FoldedCell } from '../legs.ts'
import { Arrangement, empty } from './arrangement.ts'

/** An N leg and a P leg, either of which may be `empty`. */
export type Column = [n: number, p: number]

/** Pairs N and P legs on one gate net within each component; the others get a column to themselves. */
export function pairColumns(cell: FoldedCell): Column[][] {
  const numbered = cell.legs.map(({ source, drain }, leg) => ({ source, drain, leg }))
  const components = channelConnected(numbered, (net: number) => net === cell.power || net === cell.ground)
  return components.map((component) =>
    [
      ...Map.groupBy(
        component.map(({ leg }) => leg),
        (leg) => cell.legs[leg].gate,
      ).values(),
    ].flatMap((legs) => {
      const n = legs.filter((leg) => cell.legs[leg].polarity === 'n')
      const p = legs.filter((leg) => cell.legs[leg].polarity === 'p')
      return Array.from({ length: Math.max(n.length, p.length) }, (_, at): Column => [n[at] ?? empty, p[at] ?? empty])
    }),
  )
}

/** Enough slots for every column, and a few empty ones for legs to move through. */
export function slotsFor(cell: FoldedCell, rows: number): number {
  const columns = pairColumns(cell).flat().length
  return Math.ceil((columns * (rows > 1 ? 1.2 : 1.05)) / rows) + 1
}

/** The narrowest in CLIP's model, where P and N share their breaks, if a short search proves it. */
export function chainedArrangement(cell: FoldedCell, rows: number, random: Random): Arrangement | undefined {
  const sides = polarities.map((polarity) =>
    [...cell.legs.keys()].filter((leg) => cell.legs[leg].polarity === polarity),
  )
  const [n, p] = sides.map((legs) =>
    legs.map((leg): ChainDevice => ({
      gate: cell.legs[leg].gate,
      ends: [cell.legs[leg].source, cell.legs[leg].drain],
    })),
  )
  if (countColumns(n, p) < rows) return undefined
  const problem: ChainProblem = { devices: [n, p], nets: cell.nets.length, supplies: 2, rows }
  const { chaining, lowerBound } = solveChaining(
    problem,
    { annealingMoves: 0, widthNodes: 15_000, trackNodes: 3000 },
    random,
    unobserved,
  )
  const slotsPerRow = slotsFor(cell, rows)
  if (
    lowerBound < measureChaining(problem, chaining).width ||
    chaining.rows.some((columns) => columns.length > slotsPerRow)
  )
    return undefined
  const arrangement = new Arrangement(rows, slotsPerRow, cell.legs.length)
  chaining.rows.forEach((columns, row) =>
    columns.forEach((column, at) =>
      column.forEach((seat, side) => {
        if (!seat) return
        arrangement.slots[side][row * slotsPerRow + at] = sides[side][seat.device]
        arrangement.flipped[sides[side][seat.device]] = Number(seat.flipped)
      }),
    ),
  )
  return arrangement
}

/** The channel-connected components side by side, with their gates paired. */
export function firstArrangement(cell: FoldedCell, rows: number, random: Random): Arrangement {
  const slotsPerRow = slotsFor(cell, rows)
  const arrangement = new Arrangement(rows, slotsPerRow, cell.legs.length)
  const columns = random.shuffle(pairColumns(cell)).flat()
  const perRow = Math.ceil(columns.length / rows)
  columns.forEach(([n, p], index) => {
    const slot = Math.floor(index / perRow) * slotsPerRow + (index % perRow)
    arrangement.slots[0][slot] = n
    arrangement.slots[1][slot] = p
  })
  return arrangement
}
