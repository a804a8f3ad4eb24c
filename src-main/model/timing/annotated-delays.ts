/** The delays and check limits of a timed design, gate by gate: the content of an SDF file. In seconds, without derates. */

/** Early and late. */
export type DelayRange = [least: number, most: number]
/** To a rise, and to a fall. The enable of a three-state driver also has 0 to Z, Z to 1, 1 to Z and Z to 0. */
export type EdgeDelays = (DelayRange | undefined)[]

export interface ArcDelay {
  from: string
  /** Of a clock pin that launches. */
  fromEdge?: number
  to: string
  condition?: string
  delays: EdgeDelays
}

export interface CheckLimit {
  kind: 'setup' | 'hold' | 'recovery' | 'removal' | 'width' | 'period'
  pin: string
  edge: number
  clock?: { pin: string; edge: number }
  limit: DelayRange
}

/** The instances from the top down, and then the pin. A port has only its name. */
export type PinPath = string[]

export interface AnnotatedDelays {
  design: string
  wires: { from: PinPath; to: PinPath; delays: EdgeDelays }[]
  gates: { path: string[]; cell: string; arcs: ArcDelay[]; checks: CheckLimit[] }[]
}
