/** From the tables of a Liberty cell to curves, with the same arc of a second library beside them. */
import { formatFunction, lookUp, type Edge, type LibraryCell, type Table } from '../../src-preload/contract.ts'

type Tables = Partial<Record<Edge, Table>>

export interface Arc {
  /** The pins and the kind, which two libraries share. */
  key: string
  title: string
  sense?: string
  when?: string
  isConstraint: boolean
  quantities: Record<string, Tables>
}

export interface Plot {
  title: string
  axis: string
  positions: number[]
  curves: { label: string; color: string; dashed?: boolean; values: number[] }[]
}

/** Blue and orange stay apart under every common colour blindness. */
const colors: Record<Edge, string> = { rise: '#3b8cf0', fall: '#e58324' }

export function arcsOf(cell: LibraryCell): Arc[] {
  const arcs = cell.pins.flatMap(({ name, timing, power }) =>
    timing.map(({ relatedPin, type, sense, when: condition, delay, transition, constraint }): Arc => {
      const when = condition && formatFunction(condition)
      const isConstraint = Object.keys(constraint).length > 0
      const energies = power.filter((group) => group.relatedPin === relatedPin)
      const { energy = {} } =
        energies.find((group) => (group.when && formatFunction(group.when)) === when) ?? energies[0] ?? {}
      const kind = type === 'combinational' ? '' : `, ${type.replaceAll('_', ' ')}`
      const title = `${relatedPin} → ${name}${kind}${when ? `, when ${when}` : ''}`
      const quantities: Arc['quantities'] = isConstraint
        ? { 'Constraint (ns)': constraint }
        : { 'Delay (ns)': delay, 'Output transition (ns)': transition, 'Internal energy (fJ)': energy }
      return { key: `${relatedPin} ${name} ${type}`, title, sense, when, isConstraint, quantities }
    }),
  )
  return arcs.sort((a, b) => +a.isConstraint - +b.isConstraint)
}

export function counterpart(arc: Arc, others: Arc[]): Arc | undefined {
  const alike = others.filter(({ key }) => key === arc.key)
  return (
    alike.find(({ when, sense }) => when === arc.when && sense === arc.sense) ??
    alike.find(({ sense }) => sense === arc.sense) ??
    alike[0]
  )
}

export function transitionsOf(arc: Arc): number[] {
  return Object.values(Object.values(arc.quantities)[0])[0]?.rows ?? []
}

/** Each quantity against the table's second axis at one transition, then the first quantity against the transition. */
export function plotsOf(arc: Arc, other: Arc | undefined, transition: number, corner = ''): Plot[] {
  const plot = (title: string, alongRows: boolean): Plot[] => {
    const [first] = Object.values(arc.quantities[title])
    const points = (alongRows ? first?.rows : first?.columns) ?? []
    if (points.length < 2) return []
    const column = first.columns[first.columns.length >> 1] ?? 0
    const unit = title.endsWith('(fJ)') ? 1e15 : 1e9
    const curves = [arc, other].flatMap((source, isOverlay) =>
      (Object.entries(source?.quantities[title] ?? {}) as [Edge, Table][]).map(([edge, table]) => ({
        label: isOverlay ? `${edge}, overlay` : edge,
        color: colors[edge],
        dashed: !!isOverlay,
        values: points.map((at) => unit * (alongRows ? lookUp(table, at, column) : lookUp(table, transition, at))),
      })),
    )
    const isLoad = !alongRows && !arc.isConstraint
    const held = arc.isConstraint ? '' : ` at ${(column * 1e15).toPrecision(3)} fF`
    const slew = ` at ${Number((transition * 1e9).toPrecision(3))} ns`
    const axis = isLoad
      ? 'Load (fF)'
      : `${!arc.isConstraint ? 'Input' : alongRows ? 'Related pin' : 'Constrained pin'} transition (ns)`
    return [
      {
        title: `${title}${alongRows ? held : slew}${corner && `, ${corner}`}`,
        axis,
        positions: points.map((at) => at * (isLoad ? 1e15 : 1e9)),
        curves,
      },
    ]
  }
  const titles = Object.keys(arc.quantities)
  return [...titles.flatMap((title) => plot(title, false)), ...plot(titles[0], true)]
}
