/**
 * A transistor's current and charges on a grid of voltages. All is in the N device's sense (a P device is mirrored),
 * with the lower of the two channel ends as the source.
 */
import type { DeviceCard } from '../../model/cells/device-card.ts'

export interface DeviceSamples {
  /** Channel current, then gate, drain and source charge, at `4 * ((body * drains + drain) * gates + gate)`. */
  values: Float32Array
  /** Static power outside the channel (gate and junction leakage), on the same grid. */
  loss: Float32Array
  /** The charge that a junction adds, over the body axis: for each m² of area, and each m of perimeter past `gateEdge`. */
  areaCharge: Float32Array
  perimeterCharge: Float32Array
  gateEdge: number
}

export interface DeviceTable {
  card: DeviceCard
  /** Absent when the engine is ngspice, or when ngspice could not sweep the device. */
  samples?: DeviceSamples
}

/** Grid points are whole multiples of the supply divided by this, so one array look-up finds a voltage's interval. */
const divisions = 144

export interface Axis {
  points: Float64Array
  inverseWidths: Float64Array
  /** The interval of voltage v is `intervals[floor((v - points[0]) * perVolt)]`. */
  intervals: Uint8Array
  perVolt: number
}

export interface Axes {
  /** Gate to source, drain to source, and source to bulk. */
  gate: Axis
  drain: Axis
  body: Axis
}

function axis(ticks: number[], supply: number): Axis {
  const points = Float64Array.from(ticks, (tick) => (tick * supply) / divisions)
  return {
    points,
    inverseWidths: points.subarray(1).map((point, index) => 1 / (point - points[index])),
    intervals: new Uint8Array(ticks.at(-1)! - ticks[0]).map((_, step) =>
      ticks.findLastIndex((tick) => tick <= ticks[0] + step),
    ),
    perVolt: divisions / supply,
  }
}

/**
 * Dense where the current bends: through the threshold, and at small drain voltages. One body point lies close to zero,
 * for the sources that a wire's resistance lifts just off their rail.
 */
export function axesFor(supply: number): Axes {
  const steps = (from: number, to: number, step: number): number[] =>
    Array.from({ length: (to - from) / step }, (_, index) => from + index * step)
  // Below about half a volt under the bulk, the junctions conduct.
  const under = Math.max(2, Math.min(48, Math.round((0.5 / supply) * divisions)))
  return {
    gate: axis(
      [
        -180,
        -144,
        -112,
        -88,
        -70,
        -56,
        -44,
        -32,
        -22,
        -14,
        -9,
        -6,
        -4,
        -3,
        -2,
        -1,
        ...steps(0, 96, 2),
        ...steps(96, 144, 3),
        144,
        150,
        160,
        172,
        188,
      ],
      supply,
    ),
    drain: axis([0, 1, 2, 4, 6, 9, 12, 16, 20, 25, 30, 36, 43, 51, 60, 70, 82, 96, 112, 128, 144, 164, 190], supply),
    body: axis([-under, -(under >> 1), 0, 2, 8, 20, 36, 54, 74, 96, 120, 144, 176], supply),
  }
}

/** Voltages beyond the axis fall in its outermost intervals. */
export function intervalOf({ points, intervals, perVolt }: Axis, voltage: number): number {
  const step = ((voltage - points[0]) * perVolt + 1e-9) | 0
  return intervals[step < 0 ? 0 : step < intervals.length ? step : intervals.length - 1]
}
