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

/** Of a check's margin. */
export const unitOf = (kind: NodeCheck['kind']): 'V' | 'ns' =>
  (noiseChecks as readonly string[]).includes(kind) ? 'V' : 'ns'

/** Where a check lies in a cycle. Times count from the clock edge that starts evaluation, at the clock's source. */
export interface CheckWindow {
  period: number
  /** When evaluation starts and ends at the gate, and the clock's level in between. */
  opens: number
  closes: number
  level: number
  /** The edge that is checked. A check of noise has none. */
  edge?: {
    of: 'input' | 'clock' | 'node'
    rises: boolean
    time: number
    slew: number
    /** It must come before `time + margin`, and otherwise after `time - margin`. */
    isDeadline: boolean
  }
}

export interface NodeCheck {
  kind: TimeCheck | NoiseCheck
  margin: number
  /** The net that sets the margin. */
  input?: string
  /** Of an evaluate setup, by the two simpler rules of Venkat et al.: before evaluation ends, and before it starts. */
  optimistic?: number
  pessimistic?: number
  window?: CheckWindow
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
