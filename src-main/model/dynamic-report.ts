/** What the checks of precharged nodes find. Times are in ns, and noise margins in volts. */

export type TimeCheck =
  | 'evaluate setup'
  | 'precharge setup'
  | 'hold'
  | 'precharge width'
  | 'evaluate width'
  | 'monotonicity'
  | 'precharge depth'
export const noiseChecks = ['charge sharing', 'coupling', 'leakage', 'keeper contention'] as const
export type NoiseCheck = (typeof noiseChecks)[number]

export interface NodeCheck {
  kind: TimeCheck | NoiseCheck
  margin: number
  /** The net that sets the margin. */
  input?: string
  /** Of an evaluate setup, by the two simpler rules of Venkat et al.: before evaluation ends, and before it starts. */
  optimistic?: number
  pessimistic?: number
  /** The rest are there when it fails. */
  repair?: string
  /** The nets on the way to `input`. */
  path?: string[]
  /** The file of a SPICE deck that shows it. */
  deck?: string
}

export interface CheckedNode {
  net: string
  /** An `internal` node is precharged but read by nothing. A `static` one is a complementary gate that a clock holds. */
  kind: 'footed' | 'footless' | 'internal' | 'static'
  clock: string
  devices: string[]
  checks: NodeCheck[]
}

/** A failing check, simulated on its gate alone. */
export interface Evidence {
  net: string
  kind: NodeCheck['kind']
  file: string
  deck: string
  time: number[]
  curves: { net: string; volts: number[] }[]
}
