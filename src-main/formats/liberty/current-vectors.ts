/** CCS output currents: the current into the load, as straight pieces whose integral is the measured waveform. */
import { swingShares, type Edge, type Thresholds, type TimingArc } from '../../model/cells/liberty.ts'

/** In SI units. Time starts with the input's ramp, which passes its threshold at `reference`. */
export interface CurrentVector {
  transition: number
  load: number
  reference: number
  times: number[]
  currents: number[]
}

/**
 * At a point of the waveform the slope is the harmonic mean of those beside it. Between two points, one more value
 * makes up the charge exactly. No value then changes sign. The current starts and ends at zero.
 */
function slopesThrough(times: number[]): { times: number[]; slopes: number[] } {
  const chords = times.slice(1).map((time, at) => (swingShares[at + 1] - swingShares[at]) / (time - times[at]))
  const slopeAt = (at: number): number => 2 / (1 / (chords[at - 1] ?? chords[at]) + 1 / (chords[at] ?? chords[at - 1]))
  const last = times.length - 1
  const points = [
    [times[0] - (2 * swingShares[0]) / slopeAt(0), 0],
    ...times.flatMap((time, at) => [
      [time, slopeAt(at)],
      at < last
        ? [(time + times[at + 1]) / 2, 2 * chords[at] - (slopeAt(at) + slopeAt(at + 1)) / 2]
        : [time + (2 * (1 - swingShares[last])) / slopeAt(last), 0],
    ]),
  ]
  return { times: points.map(([time]) => time), slopes: points.map(([, slope]) => slope) }
}

/** Where the straight pieces between the shape's points pass a share of the swing. */
function timeAt(offsets: number[], share: number): number {
  const after = Math.max(
    1,
    swingShares.findIndex((own) => own >= share),
  )
  const part = (share - swingShares[after - 1]) / (swingShares[after] - swingShares[after - 1])
  return offsets[after - 1] + part * (offsets[after] - offsets[after - 1])
}

export function currentVectors(arc: TimingArc, edge: Edge, thresholds: Thresholds, swing: number): CurrentVector[] {
  const [shape, delay, transition] = [arc.shape?.[edge], arc.delay[edge], arc.transition[edge]]
  if (!shape || !delay || !transition) return []
  const { slewLower, slewUpper, slewDerate, output } = thresholds
  const along = (level: number): number => (edge === 'rise' ? level : 1 - level)
  return delay.rows.flatMap((input, row) =>
    delay.columns.map((load, column): CurrentVector => {
      const offsets = shape.map(({ values }) => values[row][column])
      const span = Math.abs(timeAt(offsets, along(slewUpper[edge])) - timeAt(offsets, along(slewLower[edge])))
      const stretch = (transition.values[row][column] * slewDerate) / span
      const centre = timeAt(offsets, along(output[edge]))
      const { times, slopes } = slopesThrough(
        offsets.map((own) => delay.values[row][column] + (own - centre) * stretch),
      )
      const reference = Math.max((input * slewDerate) / (slewUpper[edge] - slewLower[edge]) / 2, -times[0])
      return {
        transition: input,
        load,
        reference,
        times: times.map((time) => time + reference),
        currents: slopes.map((slope) => slope * load * (edge === 'rise' ? swing : -swing)),
      }
    }),
  )
}
