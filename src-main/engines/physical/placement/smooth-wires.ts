/** The weighted-average model: a wire length that has a gradient, and nears the HPWL as its softness falls. */
import type { Rect } from '../../../model/geometry.ts'
import { pinPosition, roles, type Block } from '../../../model/physical/placement.ts'

/** Beyond this many softnesses from the edge of its net, a pin has no weight. */
const reach = 12

export class SmoothWires {
  /** By body. */
  readonly pinCounts: Float64Array
  private weights: Float64Array | undefined
  private readonly starts: Int32Array
  /** Twice the body of each pin, or -1 for a pin that stays. */
  private readonly bodies: Int32Array
  /** From the body's centre, or from the origin; x and y in turn. */
  private readonly offsets: Float64Array
  private readonly freePins: { pin: number; net: number }[] = []
  private readonly places: Float64Array
  private readonly highs: Float64Array
  private readonly lows: Float64Array

  /** Body n is `cells[n]`. Lengths are in `unit`, from the corner of the `core`. */
  constructor(block: Block, cells: number[], core: Rect, unit: number) {
    const { netStart, pinCell } = block
    const bodyOf = new Int32Array(block.names.length).fill(-1)
    cells.forEach((cell, body) => (bodyOf[cell] = 2 * body))
    this.starts = netStart
    this.bodies = pinCell.map((cell) => bodyOf[cell])
    this.offsets = new Float64Array(2 * pinCell.length)
    this.pinCounts = new Float64Array(cells.length)
    let largest = 0
    for (let net = 0; net + 1 < netStart.length; net++) {
      largest = Math.max(largest, netStart[net + 1] - netStart[net])
      for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
        const cell = pinCell[pin]
        let [x, y] = pinPosition(block, pin).map((place, axis) => place - core[axis])
        if (bodyOf[cell] >= 0) {
          // An orientation that is still to be chosen leaves the pin at the centre on average.
          x = block.mayFlipX[cell] ? 0 : block.pinX[pin] * (block.flipX[cell] ? -1 : 1)
          y = block.rows[0].flipY === undefined ? block.pinY[pin] * (block.flipY[cell] ? -1 : 1) : 0
        } else if (block.role[cell] === roles.freePin) {
          ;[x, y] = [(core[2] - core[0]) / 2, (core[3] - core[1]) / 2]
          this.freePins.push({ pin, net })
        }
        this.offsets.set([x / unit, y / unit], 2 * pin)
      }
    }
    this.places = new Float64Array(largest)
    this.highs = new Float64Array(largest)
    this.lows = new Float64Array(largest)
    this.weigh(block.netWeights)
  }

  weigh(weights: Float64Array | undefined): void {
    const { starts, bodies, pinCounts } = this
    this.weights = weights
    pinCounts.fill(0)
    for (let net = 0; net + 1 < starts.length; net++)
      for (let pin = starts[net]; pin < starts[net + 1]; pin++)
        if (bodies[pin] >= 0) pinCounts[bodies[pin] / 2] += weights?.[net] ?? 1
  }

  /** Moves each free pin to the edge that is nearest to a cell of its net, or the share `outward` of the way there. */
  followWithPins(positions: Float64Array, extent: [number, number], outward: number): void {
    const { starts, bodies, offsets } = this
    for (const { pin, net } of this.freePins) {
      let least = Infinity
      for (const body of bodies.subarray(starts[net], starts[net + 1]))
        for (let side = 0; side < 4 && body >= 0; side++) {
          const axis = side & 1
          const gap = (side < 2 ? 0 : extent[axis]) - positions[body + axis]
          if (Math.abs(gap) >= least) continue
          least = Math.abs(gap)
          offsets[2 * pin + axis] = positions[body + axis] + outward * gap
          offsets[2 * pin + 1 - axis] = positions[body + 1 - axis]
        }
    }
  }

  /** Writes the gradient, and returns the true HPWL. */
  gradient(positions: Float64Array, softness: number, gradient: Float64Array): number {
    const { starts, bodies, offsets, places, highs, lows, weights } = this
    const sharpness = 1 / softness
    let total = 0
    gradient.fill(0)
    for (let net = 0; net + 1 < starts.length; net++) {
      const first = starts[net]
      const count = starts[net + 1] - first
      const weight = weights ? weights[net] : 1
      for (let axis = 0; axis < 2 && count > 1; axis++) {
        let low = Infinity
        let high = -Infinity
        for (let at = 0; at < count; at++) {
          const body = bodies[first + at]
          const place = (places[at] = offsets[2 * (first + at) + axis] + (body < 0 ? 0 : positions[body + axis]))
          if (place < low) low = place
          if (place > high) high = place
        }
        total += high - low
        const span = (high - low) * sharpness
        const across = span < reach ? Math.exp(-span) : 0
        let highSum = 0
        let lowSum = 0
        let highMean = 0
        let lowMean = 0
        for (let at = 0; at < count; at++) {
          const place = (places[at] = (places[at] - low) * sharpness)
          const up = place === span ? 1 : place === 0 ? across : span - place < reach ? Math.exp(place - span) : 0
          const down = across ? across / up : place === 0 ? 1 : place < reach ? Math.exp(-place) : 0
          highSum += highs[at] = up
          lowSum += lows[at] = down
          highMean += up * place
          lowMean += down * place
        }
        highMean /= highSum
        lowMean /= lowSum
        for (let at = 0; at < count; at++) {
          const body = bodies[first + at]
          if (body >= 0)
            gradient[body + axis] +=
              weight *
              ((highs[at] * (1 + places[at] - highMean)) / highSum - (lows[at] * (1 - places[at] + lowMean)) / lowSum)
        }
      }
    }
    return total
  }
}
