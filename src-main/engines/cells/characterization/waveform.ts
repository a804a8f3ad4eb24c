/** Reads threshold crossings off simulated waveforms. */
import type { Waveforms } from '../../../solvers/transient/simulator.ts'

/** When a probe last passed `level` in the given direction, on a parabola through three points; NaN if it never did. */
export function lastCrossing(
  { count, time, voltages }: Waveforms,
  probe: number,
  level: number,
  rising: boolean,
): number {
  const voltage = voltages[probe]
  for (let after = count - 1; after > 0; after--) {
    const before = after - 1
    if (voltage[after] >= level !== rising || voltage[before] >= level === rising) continue
    const width = time[after] - time[before]
    const slope = (voltage[after] - voltage[before]) / width
    const straight = (level - voltage[before]) / slope
    const third = (straight > width / 2 && after + 1 < count) || before === 0 ? after + 1 : before - 1
    if (third >= count) return time[before] + straight
    const bend =
      ((voltage[third] - voltage[after]) / (time[third] - time[after]) - slope) / (time[third] - time[before])
    const bent = straight - (bend * straight * (straight - width)) / (slope + bend * (2 * straight - width))
    return time[before] + (bent >= 0 && bent <= width ? bent : straight)
  }
  return NaN
}

export function countCrossings({ count, voltages }: Waveforms, probe: number, level: number): number {
  const voltage = voltages[probe]
  let crossings = 0
  for (let point = 1; point < count; point++) if (voltage[point] >= level !== voltage[point - 1] >= level) crossings++
  return crossings
}
