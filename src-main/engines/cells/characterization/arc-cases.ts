/** The cases of an arc: its tables in some states of the other inputs, and how cases are compared and merged. */
import { edges, type ByEdge, type Table, type TimingArc } from '../../../model/cells/liberty.ts'
import type { Stimulus } from './test-bench.ts'

export type Quantity = 'delay' | 'transition' | 'energy'
export type Tables = Record<Quantity, Table> & { shape?: Table[] }

/** The tables that hold in some states of the other inputs. */
export interface Case {
  sideInputs: number[]
  tables: Partial<ByEdge<Partial<Tables>>>
}

export type Sweep = (stimulus: Stimulus) => Promise<Tables>

/** States whose values agree to these shares, or to the absolute amounts, stand under one `when`. */
const alike = { delay: [0.01, 0.5e-12], transition: [0.01, 0.5e-12], energy: [0.05, 1e-16] }

export const sideInputsOf = ({ state, input }: Stimulus): number => state.inputs & state.next[input].inputs

export const worst = (values: number[]): number => Math.max(...values)
export const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length

export function mergeTables(tables: Table[], reduce: (values: number[]) => number): Table {
  return {
    ...tables[0],
    values: tables[0].values.map((row, r) => row.map((_, c) => reduce(tables.map(({ values }) => values[r][c])))),
  }
}

export function merge(cases: Case[], quantity: Quantity, reduce: (values: number[]) => number): Partial<ByEdge<Table>> {
  const merged: Partial<ByEdge<Table>> = {}
  for (const edge of edges) {
    const tables = cases.flatMap((each) => each.tables[edge]?.[quantity] ?? [])
    if (tables.length) merged[edge] = mergeTables(tables, reduce)
  }
  return merged
}

/** The mean shape of the cases' waveforms, which the worst delay and transition then place and stretch. */
export function mergeShapes(cases: Case[]): Pick<TimingArc, 'shape'> {
  const shape: TimingArc['shape'] = {}
  for (const edge of edges) {
    const shapes = cases.map(({ tables }) => tables[edge]?.shape).filter((own) => own !== undefined)
    if (shapes.length)
      shape[edge] = shapes[0].map((_, at) =>
        mergeTables(
          shapes.map((own) => own[at]),
          mean,
        ),
      )
  }
  return shape.rise || shape.fall ? { shape } : {}
}

export function agree(quantity: Quantity, a: number, b: number): boolean {
  const [share, amount] = alike[quantity]
  return Math.abs(a - b) <= Math.max(amount, share * Math.abs(a))
}

export function casesAgree(a: Case, b: Case, compared: Quantity[]): boolean {
  return edges.every((edge) =>
    compared.every((quantity) => {
      const [own, others] = [a, b].map(({ tables }) => tables[edge]?.[quantity]?.values ?? [])
      return own.every((row, r) => row.every((value, c) => agree(quantity, value, others[r][c])))
    }),
  )
}

/** Groups in which every two members are alike. */
export function cluster<T>(items: T[], areAlike: (a: T, b: T) => boolean): T[][] {
  const groups: T[][] = []
  for (const item of items) {
    const group = groups.find((members) => members.every((member) => areAlike(member, item)))
    if (group) group.push(item)
    else groups.push([item])
  }
  return groups
}
