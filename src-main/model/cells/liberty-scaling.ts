/** Brings a library's cells to other operating conditions, by their k-factors. */
import {
  edges,
  type ByEdge,
  type Edge,
  type Library,
  type LibraryCell,
  type OperatingConditions,
  type Table,
  type TimingArc,
} from './liberty.ts'

/** The quantities whose k-factors are used. */
export const scaledQuantity =
  /^(cell_(rise|fall)|(rise|fall)_transition|(setup|hold|recovery|removal)_(rise|fall)|pin_cap|min_period|min_pulse_width_(high|low))$/

export function mapTables(
  tables: Partial<ByEdge<Table>>,
  change: (table: Table, edge: Edge) => Table,
): Partial<ByEdge<Table>> {
  return Object.fromEntries(edges.flatMap((edge) => (tables[edge] ? [[edge, change(tables[edge], edge)]] : [])))
}

function checkQuantity({ type }: TimingArc, edge: Edge): string {
  if (type === 'min_pulse_width') return `${type}_${edge === 'rise' ? 'high' : 'low'}`
  return type === 'minimum_period' ? 'min_period' : `${/setup|hold|recovery|removal/.exec(type)?.[0]}_${edge}`
}

export function scaledCell(cell: LibraryCell, conditions: OperatingConditions): LibraryCell {
  if (!cell.scaling) return cell
  const { factors, nominal, present } = cell.scaling
  const factorAt = (at: OperatingConditions, quantity: string): number =>
    (1 + (factors[`k_process_${quantity}`] ?? 0) * (at.process - nominal.process)) *
    (1 + (factors[`k_volt_${quantity}`] ?? 0) * (at.voltage - nominal.voltage)) *
    (1 + (factors[`k_temp_${quantity}`] ?? 0) * (at.temperature - nominal.temperature))
  const ratio = (quantity: string): number => factorAt(conditions, quantity) / factorAt(present, quantity)
  const scaled = (tables: Partial<ByEdge<Table>>, quantityOf: (edge: Edge) => string): Partial<ByEdge<Table>> =>
    mapTables(tables, (table, edge) => {
      const factor = ratio(quantityOf(edge))
      return { ...table, values: table.values.map((row) => row.map((value) => value * factor)) }
    })
  const load = ratio('pin_cap')
  const range = ([least, most]: [number, number]): [number, number] => [least * load, most * load]
  const pins = cell.pins.map(({ capacitance, capacitanceRange, ...pin }) => ({
    ...pin,
    capacitance: capacitance && { rise: capacitance.rise * load, fall: capacitance.fall * load },
    capacitanceRange: capacitanceRange && { rise: range(capacitanceRange.rise), fall: range(capacitanceRange.fall) },
    timing: pin.timing.map((arc) => ({
      ...arc,
      delay: scaled(arc.delay, (edge) => `cell_${edge}`),
      transition: scaled(arc.transition, (edge) => `${edge}_transition`),
      constraint: scaled(arc.constraint, (edge) => checkQuantity(arc, edge)),
    })),
  }))
  return { ...cell, pins, scaling: { factors, nominal, present: conditions } }
}

/** The library itself if nothing in it depends on them. */
export function atConditions(library: Library, name: string | undefined): Library {
  const conditions = library.conditions?.find((own) => own.name === name)
  if (!conditions || library.cells.every(({ scaling }) => !scaling || scaling.present.name === name)) return library
  return { ...library, cells: library.cells.map((cell) => scaledCell(cell, conditions)) }
}
