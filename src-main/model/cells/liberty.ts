/** A characterised library, with its NLDM tables and CCS currents: a Liberty file as plain JSON values in SI units. */
import type { Bank, CellBehaviour } from './cell-behaviour.ts'
import type { PortRole } from './circuit.ts'
import type { Diagnostic } from '../diagnostics.ts'
import type { LogicFunction } from '../logic/logic-function.ts'

export type Edge = 'rise' | 'fall'
export const edges: readonly Edge[] = ['rise', 'fall']
export type ByEdge<T> = Record<Edge, T>

/**
 * `values[row][column]`. In delay, transition and energy tables, rows are input transitions and columns are loads.
 * In constraints, rows are the related pin's transitions and columns the constrained pin's. An axis that the values do
 * not depend on is empty, and has one row or column.
 */
export interface Table {
  rows: number[]
  columns: number[]
  values: number[][]
}

export type TimingSense = 'positive_unate' | 'negative_unate' | 'non_unate'

/** A `timing` group. Its pin is the arc's end, or the pin that the check constrains. */
export interface TimingArc {
  relatedPin: string
  /** Liberty's `timing_type`, such as `combinational`, `rising_edge` or `setup_rising`. */
  type: string
  sense?: TimingSense
  when?: LogicFunction
  /** The `sdf_cond` of a file that was read. */
  sdfCondition?: string
  /** In a block's model: the shortest path, beside an arc for the longest. */
  isEarly?: true
  delay: Partial<ByEdge<Table>>
  transition: Partial<ByEdge<Table>>
  constraint: Partial<ByEdge<Table>>
  /** For CCS: when the output has made each of `swingShares`, from its delay threshold and in units of its transition. */
  shape?: Partial<ByEdge<Table[]>>
}

export const swingShares = [0.04, 0.1, 0.2, 0.3, 0.5, 0.7, 0.8, 0.9, 0.97]

/** The energy of one edge of the pin, without that of the load. */
export interface InternalPower {
  relatedPin?: string
  when?: LogicFunction
  energy: Partial<ByEdge<Table>>
}

export interface LibraryPin {
  name: string
  direction: 'input' | 'output' | 'inout' | 'internal'
  capacitance?: ByEdge<number>
  /** The least and the greatest, through the swing and over the states of the other inputs. */
  capacitanceRange?: ByEdge<[least: number, most: number]>
  /** The same two from the charge up to the delay threshold, as some foundries define them. */
  halfSwing?: Pick<LibraryPin, 'capacitance' | 'capacitanceRange'>
  /** For CCS, by input transition: the capacitance before the delay threshold, and after it. */
  receiver?: ByEdge<[Table, Table]>
  /** Its power pin, in a cell that has several. */
  supply?: string
  isClock?: boolean
  function?: LogicFunction
  threeState?: LogicFunction
  maxCapacitance?: number
  maxTransition?: number
  timing: TimingArc[]
  power: InternalPower[]
}

export interface PowerPin {
  name: string
  role: Extract<PortRole, 'power' | 'ground' | 'nwell' | 'pwell'>
  /** Where it is not the library's. */
  voltage?: number
}

/** `contention` is Liberty's `contention_condition`, and `opposites` its `pin_opposite`. */
export interface LibraryCell extends Omit<CellBehaviour, 'kind' | 'inputs' | 'outputs'> {
  name: string
  /** In µm². */
  area: number
  pins: LibraryPin[]
  powerPins: PowerPin[]
  /** The mean over all states. */
  leakage: number
  leakageByState: { when: LogicFunction; power: number }[]
  /** It has state that `storage` cannot express, such as a bank or a general state table. */
  hasOtherState?: boolean
  bank?: Bank
  physical?: 'fill' | 'tap' | 'decap' | 'diode'
  /** It stands for a whole block. Its pins `a[0]` to `a[7]` are written as the buses that are listed here. */
  macro?: { buses: { name: string; range: [left: number, right: number] }[] }
  /** Cells of one footprint may be swapped in sizing. */
  footprint?: string
  dontUse?: boolean
  scaling?: Scaling
  /** What its file says that is not used, and could change the timing of a design that has this cell. */
  omissions?: Diagnostic[]
}

export interface OperatingConditions {
  name: string
  process: number
  voltage: number
  temperature: number
}

/** How a cell's values follow the operating conditions. */
export interface Scaling {
  /** Liberty's k-factors by name, such as `k_volt_cell_rise`. */
  factors: Record<string, number>
  nominal: OperatingConditions
  /** Those for which the cell's values now hold. */
  present: OperatingConditions
}

/** Shares of the supply. A transition in a table, times `slewDerate`, is the time between the two slew thresholds. */
export interface Thresholds {
  input: ByEdge<number>
  output: ByEdge<number>
  slewLower: ByEdge<number>
  slewUpper: ByEdge<number>
  slewDerate: number
}

/** The wire of a net by its fanout, before there is a layout. */
export interface WireLoad {
  name: string
  /** For each unit of length. */
  capacitance: number
  resistance: number
  /** The length that each load adds, outside `lengths`. */
  slope: number
  lengths: [fanout: number, length: number][]
}

export interface WireLoads {
  models: WireLoad[]
  /** The name of the one that holds unless constraints choose another. */
  usual?: string
  /** Without that: the first that reaches the design's area, or else the last. */
  byArea?: { upTo: number; name: string }[]
  /** Liberty's `tree_type`: how the resistance lies between the driver and the loads. */
  tree: string
}

export interface Library {
  name: string
  corner: string
  voltage: number
  temperature: number
  thresholds: Thresholds
  maxTransition?: number
  wireLoads?: WireLoads
  /** The units of the file, and so of its constraints, where they are not ns and pF. */
  units?: { time: number; capacitance: number; resistance?: number }
  /** Those that constraints may choose. */
  conditions?: OperatingConditions[]
  /** As a cell's, but for every design. */
  omissions?: Diagnostic[]
  cells: LibraryCell[]
}

/** Interpolates bilinearly, and extrapolates from the outermost intervals, as timers do. */
export function lookUp({ rows, columns, values }: Table, row: number, column: number): number {
  const along = (axis: number[], at: number, valueAt: (index: number) => number): number => {
    if (axis.length < 2) return valueAt(0)
    let low = 0
    while (low < axis.length - 2 && at > axis[low + 1]) low++
    const share = (at - axis[low]) / (axis[low + 1] - axis[low])
    return valueAt(low) * (1 - share) + valueAt(low + 1) * share
  }
  return along(rows, row, (index) => along(columns, column, (other) => values[index][other]))
}
