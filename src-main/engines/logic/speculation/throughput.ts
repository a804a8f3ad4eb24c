/** Throughput under timing speculation (Liu et al., 2012, equation 1), from the times at which cycles settle. */

/** A cycle that settles late is detected only up to this many periods, so no shorter period than that allows is taken. */
export const detectionWindow = 2

/** The equation holds for rare errors only: it grows without bound as the period shrinks and every cycle fails. */
export const mostErrors = 0.2

export interface OperatingPoint {
  period: number
  errorRate: number
  /** Useful cycles a second. */
  throughput: number
}

/** `sorted` ascends. An error costs `penalty` cycles. */
export function operatingPoint(sorted: Float64Array, period: number, penalty: number): OperatingPoint {
  let [low, high] = [0, sorted.length]
  while (low < high)
    if (sorted[(low + high) >> 1] > period) high = (low + high) >> 1
    else low = ((low + high) >> 1) + 1
  const errorRate = 1 - low / sorted.length
  return { period, errorRate, throughput: (1 - errorRate + errorRate / penalty) / period }
}

/** Throughput falls between two settling times, so the best period is one of them, or the shortest that is allowed. */
export function bestOperatingPoint(sorted: Float64Array, shortest: number, penalty: number): OperatingPoint {
  const least = Math.max(shortest, sorted[Math.floor((1 - mostErrors) * sorted.length)])
  let best = operatingPoint(sorted, least, penalty)
  for (const period of sorted) {
    const point = period > least ? operatingPoint(sorted, period, penalty) : best
    if (point.throughput > best.throughput) best = point
  }
  return best
}
