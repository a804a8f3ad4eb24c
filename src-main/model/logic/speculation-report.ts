/** What `speculate` measures of a netlist. Periods are in ns, throughputs in MHz and areas in µm². */

export interface ErrorCurve {
  area: number
  /** The least period by static timing, with nominal delays. */
  staticPeriod: number
  /** At the best period. */
  throughput: number
  period: number
  errorRate: number
  /** By the report's `periods`. There is no throughput at a period that is too short to be allowed. */
  errorRates: number[]
  throughputs: (number | null)[]
}

export interface SpeculationSummary {
  throughputGainPercent: number
  areaCostPercent: number
}

export interface SpeculationReport extends SpeculationSummary {
  /** What the result was made from. */
  method: 'reordered' | 'remapped' | 'baseline'
  cycles: number
  periods: number[]
  baseline: ErrorCurve
  optimized: ErrorCurve
}
