/** What a project keeps of one synthesis run. Times are in ns, areas in µm², and power in µW. */

export interface SynthesisSummary {
  style: string
  /** Counts the runs of `synth` in the project. */
  run: number
  gates?: number
  area?: number
  delay?: number
  power?: number
  /** Null when the proof ran out of budget, or was not asked for. */
  equivalent: boolean | null
}

export interface CellUse {
  cell: string
  count: number
  area: number
}

export interface PathStage {
  instance: string
  cell: string
  net: string
  fanout: number
  arrival: number
}

/** One cell of the flat netlist, for following cones. */
export interface GateView {
  name: string
  cell: string
  /** Pins and their nets. */
  inputs: [string, string][]
  outputs: [string, string][]
  arrival: number
  isRegister: boolean
}

export interface SynthesisReport {
  cells: CellUse[]
  /** Each module alone, without those under it. */
  modules: { name: string; uses: number; gates: number; area: number }[]
  longestPath: PathStage[]
  /** The gates nearest to the longest path: all of a small design. */
  gates: GateView[]
  /** Only those that passed the proof, by name. */
  files: Record<string, string>
}
