/** The delay calculator: slews of nets, and the delay of an arc or a wire. Answers are left in fields, to spare allocations. */
import { edges, type Thresholds } from '../../../model/cells/liberty.ts'
import { withRoom } from '../../../model/typed-arrays.ts'
import { DriverModel } from './driver-model.ts'
import type { ArcTable, TimedDesign } from './timed-cell.ts'
import type { Wires } from './wires.ts'

/** A wire with less than this share of its driver's resistance is a plain capacitor. */
const leastResistance = 1e-3

export class Delays {
  /** By net, bound and edge, at the driver. */
  slews = new Float64Array(0)
  /** By net: 1 if it is an input with no driving cell. */
  isStiff = new Uint8Array(0)
  delay = 0
  slew = 0
  private readonly design: TimedDesign
  private readonly wires: Wires
  private readonly slewDerate: number
  /** By edge. */
  private readonly models: DriverModel[] = []
  private readonly shapes: { stepDelay: number; spread: number }[]
  private readonly levels: [number, number, number][]

  constructor(design: TimedDesign, wires: Wires, { slewLower, slewUpper, output, slewDerate }: Thresholds) {
    this.design = design
    this.wires = wires
    this.slewDerate = slewDerate
    this.levels = edges.map((edge) => [slewLower[edge], output[edge], slewUpper[edge]])
    this.shapes = this.levels.map(([lower, middle, upper]) => {
      const [low, high] = [Math.max(lower, 0.01), Math.min(upper, 0.99)]
      return {
        stepDelay: -Math.log(1 - middle),
        // The time between the thresholds of a Gaussian edge, in deviations, by its logistic likeness.
        spread: Math.log((high * (1 - low)) / (low * (1 - high))) / 1.65 / slewDerate,
      }
    })
  }

  makeRoom(): void {
    this.slews = withRoom(this.slews, 4 * this.design.netCount)
    this.isStiff = withRoom(this.isStiff, this.design.netCount)
  }

  /** From the driver of a net to one of its sinks, whose capacitance is given. */
  wire(pin: number, net: number, bound: number, edge: number, capacitance: number): void {
    const elmore = this.wires.elmore(pin, net, 2 * bound + edge, capacitance)
    const slew = this.slews[4 * net + 2 * bound + edge]
    const { stepDelay, spread } = this.shapes[edge]
    if (this.isStiff[net] || !elmore) {
      this.delay = elmore
      this.slew = slew
      return
    }
    // The variances of the edge and the wire add. The delay falls from Elmore's, for a slow edge, to that of a step.
    const added = spread * spread * elmore * elmore
    const variance = slew * slew + added
    this.slew = Math.sqrt(variance)
    this.delay = elmore * (1 - ((1 - stepDelay) * added) / variance)
  }

  toSink(pin: number, bound: number, edge: number): void {
    const { design } = this
    if (design.pinOf(pin).drives) {
      this.delay = 0
      this.slew = this.slews[4 * design.pinNet[pin] + 2 * bound + edge]
      return
    }
    // A wire load model says nothing of the way to a port, so the load outside slows the driver only.
    const isOutside = design.masterOf(pin).role === 'output' && !this.wires.isPlaced
    this.wire(pin, design.pinNet[pin], bound, edge, isOutside ? 0 : design.pinOf(pin).capacitance[2 * bound + edge])
  }

  /** Through a cell, onto a net. */
  arc(table: ArcTable, inputSlew: number, net: number, bound: number, edge: number): void {
    const { wires } = this
    const at = 4 * net + 2 * bound + edge
    this.drive(table, inputSlew, edge, wires.loads[at], wires.resistances[at], wires.isFar[at])
  }

  drive(table: ArcTable, inputSlew: number, edge: number, load: number, resistance: number, isFar: number): void {
    const { slews, loads, values } = table
    let row = 0
    let column = 0
    while (row < slews.length - 2 && inputSlew > slews[row + 1]) row++
    while (column < loads.length - 2 && load > loads[column + 1]) column++
    const down = (inputSlew - slews[row]) / (slews[row + 1] - slews[row])
    const low = 2 * (row * loads.length + column)
    const high = low + 2 * loads.length
    const perLoad = 1 / (loads[column + 1] - loads[column])
    const firstDelay = values[low] + down * (values[high] - values[low])
    const firstSlew = values[low + 1] + down * (values[high + 1] - values[low + 1])
    const delaySlope = (values[low + 2] + down * (values[high + 2] - values[low + 2]) - firstDelay) * perLoad
    const slewSlope = (values[low + 3] + down * (values[high + 3] - values[low + 3]) - firstSlew) * perLoad
    const delay = (this.delay = firstDelay + delaySlope * (load - loads[column]))
    const slew = (this.slew = Math.max(0, firstSlew + slewSlope * (load - loads[column])))

    if (!resistance) return
    // The gate's resistance is the slope of its delay somewhat below the whole load, where the effective one lies.
    const isStraight = !column || 0.75 * load >= loads[column]
    const rise = isStraight ? 0 : delayAt(table, row, down, 0.825 * load) - delayAt(table, row, down, 0.75 * load)
    const own = Math.abs(isStraight ? delaySlope : rise / (0.075 * load))
    if (resistance <= leastResistance * own || !own || !slew) return
    const model = (this.models[edge] ??= DriverModel.of(...this.levels[edge]))
    const lag = (own * load) / (slew * this.slewDerate)
    if (lag >= model.mostLag) return
    const wireShare = resistance / (resistance + own)
    if (isFar) {
      this.delay = delay + slew * this.slewDerate * model.at(DriverModel.farShift, lag, wireShare)
      this.slew = slew * model.at(DriverModel.farStretch, lag, wireShare)
      return
    }
    const hidden = load * (1 - model.at(DriverModel.share, lag, wireShare))
    const effectiveSlew = Math.max(slew - slewSlope * hidden, 0.1 * slew)
    this.delay = delay - delaySlope * hidden
    this.slew = effectiveSlew * model.at(DriverModel.stretch, (lag * slew) / effectiveSlew, wireShare)
  }
}

/** At the share `down` of the way from one row of the table to the next. */
function delayAt({ loads, values }: ArcTable, row: number, down: number, load: number): number {
  let column = 0
  while (column < loads.length - 2 && load > loads[column + 1]) column++
  const across = (load - loads[column]) / (loads[column + 1] - loads[column])
  const low = 2 * (row * loads.length + column)
  const high = low + 2 * loads.length
  const above = values[low] + across * (values[low + 2] - values[low])
  return above + down * (values[high] + across * (values[high + 2] - values[high]) - above)
}
