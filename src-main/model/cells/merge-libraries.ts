/** Several libraries as one, and as several corners. */
import { leftOut } from '../diagnostics.ts'
import { mapTables } from './liberty-scaling.ts'
import {
  edges,
  lookUp,
  type ByEdge,
  type Edge,
  type Library,
  type LibraryCell,
  type Table,
  type Thresholds,
  type TimingArc,
} from './liberty.ts'

const opposite = (edge: Edge): Edge => (edge === 'rise' ? 'fall' : 'rise')

/** The time of a full swing, over the transition that a table gives it. */
const swing = ({ slewLower, slewUpper, slewDerate }: Thresholds, edge: Edge): number =>
  slewDerate / (slewUpper[edge] - slewLower[edge])

/** The same straight edges, measured at other thresholds: transitions stretch, and delays shift by a share of them. */
function withThresholds(cell: LibraryCell, from: Thresholds, to: Thresholds): LibraryCell {
  const stretch = (edge: Edge): number => swing(from, edge) / swing(to, edge)
  /** How much later an edge passes the old threshold than the new, over its old transition. */
  const lag = (side: 'input' | 'output', edge: Edge): number =>
    (edge === 'rise' ? 1 : -1) * (from[side][edge] - to[side][edge]) * swing(from, edge)
  const regridded = (
    table: Table,
    factors: [number, number],
    shift: (row: number, column: number) => number,
    scale = 1,
  ): Table => {
    const [rows, columns] = [table.rows, table.columns].map((axis, at) =>
      axis.length > 1 ? axis : [0, at && factors[1] === 1 ? 1e-12 : 1e-9],
    )
    return {
      rows: rows.map((row) => row * factors[0]),
      columns: columns.map((column) => column * factors[1]),
      values: rows.map((row) => columns.map((column) => scale * lookUp(table, row, column) + shift(row, column))),
    }
  }
  const converted = (arc: TimingArc): TimingArc[] => {
    const { type, sense } = arc
    const isClocked = /rising|falling/.test(type)
    const treatsEdgesAlike = stretch('rise') === stretch('fall') && lag('input', 'rise') === lag('input', 'fall')
    if (sense === 'non_unate' && type.startsWith('combinational') && !treatsEdgesAlike)
      return (['positive_unate', 'negative_unate'] as const).flatMap((own) => converted({ ...arc, sense: own }))
    const cause = (edge: Edge): Edge => {
      if (isClocked) return type.includes('rising') ? 'rise' : 'fall'
      const same = type.startsWith('three_state') ? 'rise' : edge
      return sense === 'negative_unate' ? opposite(same) : same
    }
    const sign = /setup|recovery/.test(type) ? 1 : /hold|removal/.test(type) ? -1 : 0
    const outputLag = (edge: Edge, row: number, column: number): number =>
      arc.transition[edge] ? lag('output', edge) * lookUp(arc.transition[edge], row, column) : 0
    return [
      {
        ...arc,
        delay: mapTables(arc.delay, (table, edge) =>
          regridded(
            table,
            [stretch(cause(edge)), 1],
            (row, column) => lag('input', cause(edge)) * row - outputLag(edge, row, column),
          ),
        ),
        transition: mapTables(arc.transition, (table, edge) =>
          regridded(table, [stretch(cause(edge)), 1], () => 0, stretch(edge)),
        ),
        constraint: mapTables(arc.constraint, (table, edge) =>
          regridded(
            table,
            [stretch(cause(edge)), stretch(edge)],
            (row, column) => sign * (lag('input', edge) * column - lag('input', cause(edge)) * row),
          ),
        ),
      },
    ]
  }
  const energies = (tables: Partial<ByEdge<Table>>): Partial<ByEdge<Table>> =>
    mapTables(tables, (table, edge) => ({ ...table, rows: table.rows.map((row) => row * stretch(edge)) }))
  const pins = cell.pins.map((pin) => ({
    ...pin,
    maxTransition: pin.maxTransition && pin.maxTransition * Math.min(...edges.map(stretch)),
    timing: pin.timing.flatMap(converted),
    power: pin.power.map((power) => ({ ...power, energy: energies(power.energy) })),
  }))
  return { ...cell, pins }
}

/** The first gives the name, the units and the thresholds. Of two cells with one name, the first holds. */
export function mergeLibraries([first, ...others]: Library[]): Library {
  if (!others.length) return first
  const cells = new Map(first.cells.map((cell) => [cell.name, cell]))
  for (const library of others) {
    const isAlike = JSON.stringify(library.thresholds) === JSON.stringify(first.thresholds)
    for (const stated of library.cells) {
      const own = {
        ...stated,
        pins: stated.pins.map((pin) => ({ ...pin, maxTransition: pin.maxTransition ?? library.maxTransition })),
      }
      const earlier = cells.get(own.name)
      const timingOf = ({ pins }: LibraryCell): string =>
        JSON.stringify(pins.map(({ capacitance, timing }) => [capacitance, timing]))
      if (!earlier) cells.set(own.name, isAlike ? own : withThresholds(own, library.thresholds, first.thresholds))
      else if (timingOf(earlier) !== timingOf(own)) {
        const omission = leftOut(
          'liberty.duplicate-cell',
          `the library ${library.name} has other timing for it, which is not used`,
          { cell: own.name },
        )
        cells.set(own.name, { ...earlier, omissions: [...(earlier.omissions ?? []), omission] })
      }
    }
  }
  const all = [first, ...others]
  const models = all.flatMap(({ wireLoads }) => wireLoads?.models ?? [])
  return {
    ...first,
    wireLoads: models.length ? { tree: 'balanced_tree', ...first.wireLoads, models } : undefined,
    conditions: all.flatMap(({ conditions = [] }) => conditions),
    omissions: all.flatMap(({ omissions = [] }) => omissions),
    cells: [...cells.values()],
  }
}

/** Files that mostly describe the same things are alternatives, one for each corner. Each group keeps their order. */
export function alternatives<T>(files: T[], namesOf: (file: T) => string[]): T[][] {
  const groups: { names: Set<string>; members: T[] }[] = []
  for (const file of files) {
    const names = new Set(namesOf(file))
    const group = groups.find(
      (other) => 2 * names.intersection(other.names).size > Math.max(names.size, other.names.size),
    )
    if (group) group.members.push(file)
    else groups.push({ names, members: [file] })
  }
  return groups.map(({ members }) => members)
}
