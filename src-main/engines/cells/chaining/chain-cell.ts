/** Transistor chaining in one to four P/N rows, for the minimum width and then the fewest tracks. */
import type { PlacedFinger } from '../../../model/cells/cell-layout.ts'
import type { ChainedCell } from '../../../model/cells/chained-cell.ts'
import { polarities, supplyNames, type Cell } from '../../../model/cells/circuit.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { Random } from '../../../model/random.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'
import { countColumns, leftAndRight, measureChaining, type ChainDevice, type ChainProblem } from './chain-model.ts'
import { solveChaining } from './solve-chaining.ts'

export interface ChainOptions {
  rows: number
  effort: Effort
  seed: number
}

const nodes: Record<Effort, number> = { quick: 500_000, normal: 8_000_000, high: 150_000_000 }

/** Above this the annealer alone would take minutes. */
const maxPairs = 500

export function chainCell(cell: Cell, { rows, effort, seed }: ChainOptions, context: RunContext): ChainedCell {
  const supplies = supplyNames(cell)
  const nets = [
    ...new Set([...supplies, ...cell.transistors.flatMap(({ gate, source, drain }) => [gate, source, drain])]),
  ]
  const sides = polarities.map((polarity) => cell.transistors.filter((transistor) => transistor.polarity === polarity))
  const [n, p] = sides.map((list) =>
    list.map(({ gate, source, drain }): ChainDevice => ({
      gate: nets.indexOf(gate),
      ends: [nets.indexOf(source), nets.indexOf(drain)],
    })),
  )
  const pairs = countColumns(n, p)
  const detail = { cell: cell.name, place: cell.place }
  if (rows > pairs)
    throw new InputError(
      'chain.too-many-rows',
      `every row needs a P/N pair, but there are ${rows} rows and ${pairs} pair${pairs === 1 ? '' : 's'}`,
      {
        ...detail,
        hint: pairs ? `Use --rows ${pairs} or fewer` : 'It has no transistors',
      },
    )
  if (pairs > maxPairs)
    throw new InputError('chain.too-large', `it has ${pairs} P/N pairs, and the limit is ${maxPairs}`, detail)

  const problem: ChainProblem = { devices: [n, p], nets: nets.length, supplies: supplies.length, rows }
  const annealingMoves = Math.min(nodes[effort] / 50, 60 * pairs ** 2)
  const budget = { annealingMoves, widthNodes: nodes[effort], trackNodes: nodes[effort] / 2 }
  const { chaining, lowerBound, tracksProved } = solveChaining(problem, budget, new Random(seed), context)
  const measure = measureChaining(problem, chaining)
  const fingers = chaining.rows.flatMap((columns, row) =>
    polarities.flatMap((polarity, side) => {
      let [x, open] = [-1, false]
      return columns.flatMap((column, at): PlacedFinger[] => {
        const gap = measure.rows[row].gaps[at]
        x += gap ? 2 : 1
        const [seat, joined] = [column[side], open && !gap]
        open = joined || seat !== undefined
        if (!seat) return []
        const { name, width, gate } = sides[side][seat.device]
        const [left, right] = leftAndRight(problem.devices[side][seat.device], seat.flipped).map((net) => nets[net])
        return [{ transistor: name, polarity, row, x, width, gate, left, right, joined }]
      })
    }),
  )
  return {
    name: cell.name,
    width: measure.width,
    tracks: measure.tracks,
    optimal: lowerBound === measure.width,
    lowerBound,
    tracksOptimal: tracksProved,
    bottom: chaining.bottom,
    supplies,
    rows: measure.rows.map(({ gaps, wires, tracks }) => ({
      pairs: gaps.length,
      gaps: gaps.filter(Boolean).length,
      wires: wires.map((net) => nets[net]),
      tracks,
    })),
    fingers,
  }
}
