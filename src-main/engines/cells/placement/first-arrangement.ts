/** A legal arrangement to start annealing from: channel-connected components side by side, gates paired. */
import type { Random } from '../../../model/random.ts'
import type { FoldedCell } from '../legs.ts'
import { Arrangement, empty } from './arrangement.ts'

/** An N leg and a P leg, either of which may be `empty`. */
export type Column = [n: number, p: number]

/** Groups the legs that reach each other through sources and drains without passing a supply. */
export function channelComponents(cell: FoldedCell): number[][] {
  const parent = cell.nets.map((_, net) => net)
  const root = (net: number): number => (parent[net] === net ? net : (parent[net] = root(parent[net])))
  const isSupply = (net: number): boolean => net === cell.power || net === cell.ground
  for (const { source, drain } of cell.legs)
    if (!isSupply(source) && !isSupply(drain)) parent[root(source)] = root(drain)
  const groups = Map.groupBy(cell.legs.keys(), (index) => {
    const { source, drain } = cell.legs[index]
    return root(isSupply(source) ? drain : source)
  })
  return [...groups.values()]
}

/** Pairs N and P legs on one gate net within each component; the others get a column to themselves. */
export function pairColumns(cell: FoldedCell): Column[][] {
  return channelComponents(cell).map((component) =>
    [...Map.groupBy(component, (leg) => cell.legs[leg].gate).values()].flatMap((legs) => {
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

export function firstArrangement(cell: FoldedCell, rows: number, slotsPerRow: number, random: Random): Arrangement {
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
