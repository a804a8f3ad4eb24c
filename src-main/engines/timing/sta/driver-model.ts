/**
 * Effective capacitance (Ceff): how a gate drives a resistive wire (DMP: Dartu, Menezes and Pileggi, 1996). The gate is
 * a ramp behind a resistance, fitted so that into a capacitor it crosses the lower and the middle threshold when its
 * tables say. The effective capacitance is the one that draws the same charge as the wire, and the slew is that of the
 * ramp into the wire itself.
 *
 * With the table's slew as the unit of time, the answers depend on two numbers: `lag`, the gate's resistance times the
 * whole load, and `shielding`, the wire's resistance over the gate's. So they are solved once, on a grid.
 */

const steps = 32
const fields = 4

/** Where a rising function passes zero. */
function root(low: number, high: number, excess: (at: number) => number): number {
  for (let step = 0; step < 22; step++)
    if (excess((low + high) / 2) > 0) high = (low + high) / 2
    else low = (low + high) / 2
  return (low + high) / 2
}

/** How far the driven node trails an endless ramp of unit slope. */
function trail(time: number, lag: number, shielding: number): number {
  return time > 0 ? lag * (1 - Math.exp(-time / (lag * (1 + shielding)))) : 0
}

function crossing(level: number, ramp: number, lag: number, shielding: number): number {
  const voltage = (time: number): number =>
    (Math.min(time, ramp) - trail(time, lag, shielding) + trail(time - ramp, lag, shielding)) / ramp
  return root(0, ramp + 6 * lag * (1 + shielding), (time) => voltage(time) - level)
}

/** The charge that has flowed by then, in volts of the ramp times seconds. */
function charge(time: number, lag: number, shielding: number): number {
  return lag * (time - (1 + shielding) * trail(time, lag, shielding))
}

export class DriverModel {
  /** The effective capacitance over the whole. */
  static readonly share = 0
  /** The slew over the table's at the effective capacitance. */
  static readonly stretch = 1
  /** For a load that lies wholly behind the resistance, and is looked up whole: the change of delay, and the stretch. */
  static readonly farShift = 2
  static readonly farStretch = 3

  /** Beyond it even a step is too slow to fit, and the tables are taken as they are. */
  readonly mostLag: number
  private readonly grid = new Float64Array(fields * (steps + 1) ** 2)
  private static readonly known = new Map<string, DriverModel>()

  /** Thresholds are shares of the swing. */
  static of(lower: number, middle: number, upper: number): DriverModel {
    const key = `${lower} ${middle} ${upper}`
    if (!this.known.has(key)) this.known.set(key, new DriverModel(lower, middle, upper))
    return this.known.get(key)!
  }

  private constructor(lower: number, middle: number, upper: number) {
    const swing = 1 / (upper - lower)
    const lead = (middle - lower) * swing
    this.mostLag = lead > 0 && middle < 1 ? (0.99 * lead) / Math.log((1 - lower) / (1 - middle)) : 0
    const lagAt = (step: number): number => this.mostLag * Math.max(1e-4, step / steps)
    const ramps = Array.from({ length: steps + 2 }, (_, step) =>
      root(
        1e-3,
        1.01 * swing,
        (ramp) => crossing(middle, ramp, lagAt(step), 0) - crossing(lower, ramp, lagAt(step), 0) - lead,
      ),
    )
    const rampFor = (lag: number): number => {
      const at = (steps * lag) / this.mostLag
      return ramps[at | 0] + (at % 1) * (ramps[(at | 0) + 1] - ramps[at | 0])
    }
    for (let row = 0; row <= steps && this.mostLag; row++)
      for (let column = 0; column <= steps; column++) {
        const lag = lagAt(row)
        const shielding = column / Math.max(0.25, steps - column)
        const effective = root(0, lag, (trial) => {
          const time = Math.min(swing, 1.4 * rampFor(trial))
          return charge(time, trial, 0) - charge(time, lag, shielding)
        })
        const slew = (ramp: number): number =>
          crossing(upper, ramp, lag, shielding) - crossing(lower, ramp, lag, shielding)
        const shift = crossing(middle, ramps[row], lag, shielding) - crossing(middle, ramps[row], lag, 0)
        this.grid.set(
          [effective / lag, slew(rampFor(effective)), shift, slew(ramps[row])],
          fields * (row * (steps + 1) + column),
        )
      }
  }

  /** `wireShare` is the wire's resistance over the sum of both. */
  at(field: number, lag: number, wireShare: number): number {
    const { grid } = this
    const row = Math.min(lag / this.mostLag, 0.99999) * steps
    const column = Math.min(wireShare, 0.99999) * steps
    const low = fields * ((row | 0) * (steps + 1) + (column | 0)) + field
    const high = low + fields * (steps + 1)
    const across = column - (column | 0)
    const below = grid[low] + across * (grid[low + fields] - grid[low])
    const above = grid[high] + across * (grid[high + fields] - grid[high])
    return below + (row - (row | 0)) * (above - below)
  }
}
