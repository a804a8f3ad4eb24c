/** Sweeps the clock for a baseline and for the result, and says what was gained. */
import type { ErrorCurve, SpeculationReport } from '../../../model/logic/speculation-report.ts'
import { shortestPeriod, type Measurement } from './speculate.ts'
import { bestOperatingPoint, mostErrors, operatingPoint } from './throughput.ts'

const points = 60

/** A result that the estimator finds no faster gives way to the baseline. */
export function compareSpeculation(
  baseline: Measurement,
  result: Measurement,
  method: SpeculationReport['method'],
  penalty: number,
): SpeculationReport {
  const [from, to] = [shortestPeriod(0, baseline.staticPeriod), 1.1 * baseline.staticPeriod]
  const periods = Array.from({ length: points + 1 }, (_, at) => from + ((to - from) * at) / points)
  const [before, after] = [baseline, result].map(({ settlingTimes, staticPeriod, area }): ErrorCurve => {
    const shortest = shortestPeriod(staticPeriod, baseline.staticPeriod)
    const { throughput, period, errorRate } = bestOperatingPoint(settlingTimes, shortest, penalty)
    const swept = periods.map((own) => operatingPoint(settlingTimes, own, penalty))
    return {
      area,
      staticPeriod: staticPeriod * 1e9,
      throughput: throughput / 1e6,
      period: period * 1e9,
      errorRate,
      errorRates: swept.map((point) => point.errorRate),
      throughputs: swept.map((point) =>
        point.period < shortest || point.errorRate > mostErrors ? null : point.throughput / 1e6,
      ),
    }
  })
  const optimized = after.throughput > before.throughput ? after : before
  return {
    throughputGainPercent: 100 * (optimized.throughput / before.throughput - 1),
    areaCostPercent: before.area && 100 * (optimized.area / before.area - 1),
    method: optimized === before ? 'baseline' : method,
    cycles: baseline.settlingTimes.length,
    periods: periods.map((period) => period * 1e9),
    baseline: before,
    optimized,
  }
}
