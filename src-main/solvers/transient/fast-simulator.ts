/**
 * The fast engine: second-order backward differences (BDF2, or Gear's method) on charge, with variable steps. A
 * parabola through the last three points predicts each step, so one Newton-Raphson iteration mostly suffices, and its
 * size is the error that sets the next step.
 */
import {
  drivenFlag,
  storedFlag,
  supplyNet,
  type IndexedCircuit,
  type NetLevels,
} from '../../model/cells/indexed-circuit.ts'
import { lengthened } from '../../model/typed-arrays.ts'
import { SimulationFailure } from '../spice/ngspice.ts'
import type { DeviceTable } from './device-table.ts'
import { NodalEquations } from './nodal-equations.ts'
import {
  arrivedWithin,
  highLevels,
  isAtGoal,
  rampsEnd,
  settledWithin,
  type Experiment,
  type Simulator,
  type Waveforms,
} from './simulator.ts'

/** Shares of the supply: the miss of the prediction that steps aim at, and the Newton step that needs no successor. */
const stepTolerance = 0.003
const newtonTolerance = 0.006
/**
 * Steps aim at a miss this many times smaller while the inputs ramp and the timed net has yet to swing halfway. What
 * is lost there goes into the delay, which may be a small difference between two long times.
 */
const leadInGain = 3

const mostMisses = 7
const jumpStep = 1e-14
const maxSteps = 20_000
const smallestStep = 1e-17
/** ngspice puts this across each junction. It decides where the nets between two closed transistors rest. */
const junctionConductance = 1e-12

/**
 * In a slow ramp the voltages barely move while the short-circuit current rises, and a millivolt is worth picoseconds,
 * so the prediction alone would allow too long a step. A fast ramp is over before either matters.
 */
function longestStepIn(duration: number): number {
  return Math.max(Math.min(duration / 5, 12e-12), Math.min(duration / 20, 80e-12), duration / 100)
}

export class FastSimulator implements Simulator {
  private readonly circuit: IndexedCircuit
  private readonly supply: number
  private readonly highs: Float64Array
  private readonly refinement: number
  /** In volts. */
  private readonly aimedMiss: number
  private readonly equations: NodalEquations
  private readonly sources: Int32Array
  private readonly operatingPoints = new WeakMap<NetLevels, Float64Array>()
  /** The last three voltages by net; and the last two charges, which for a source is the integral of its current. */
  private readonly pastVoltages: Float64Array[]
  private readonly pastCharges: Float64Array[]
  private readonly predicted: Float64Array
  private readonly waveforms: Waveforms

  /** Check `tableObstacle` first. A `refinement` of 2 takes about twice as many steps. */
  constructor(circuit: IndexedCircuit, tables: DeviceTable[], supply: number, refinement = 1) {
    this.refinement = refinement
    this.aimedMiss = (stepTolerance * supply) / refinement ** 3
    const byNet = (): Float64Array => new Float64Array(circuit.nets.length)
    this.circuit = circuit
    this.supply = supply
    this.highs = highLevels(circuit, supply)
    this.equations = new NodalEquations(circuit, tables, supply)
    this.sources = Int32Array.from([supplyNet, ...circuit.inputs])
    this.pastVoltages = [byNet(), byNet(), byNet()]
    this.pastCharges = [byNet(), byNet()]
    this.predicted = byNet()
    const [time, delivered] = [new Float64Array(256), new Float64Array(256)]
    this.waveforms = { count: 0, time, voltages: [], reachedGoal: false, charge: byNet(), delivered }
  }

  leakage(state: NetLevels): number {
    this.solveOperatingPoint(state, 1e-17)
    return this.equations.staticPower()
  }

  run({ start, goal, ramps, loads, probes, metered = supplyNet, timed, patience }: Experiment): Waveforms {
    const { equations, highs, sources, predicted, waveforms } = this
    const { voltage, current, charge, freeNets } = equations
    if (!this.operatingPoints.has(start))
      this.operatingPoints.set(start, this.solveOperatingPoint(start, junctionConductance).slice())
    const initial = this.operatingPoints.get(start)!
    voltage.set(initial)
    for (let index = 0; index < loads.length; index++) equations.load[this.circuit.outputs[index]] = loads[index]
    equations.evaluate()
    let [v1, v2, v3] = this.pastVoltages
    let [q1, q2] = this.pastCharges
    for (const past of this.pastVoltages) past.set(voltage)
    for (const past of this.pastCharges) past.set(charge)
    for (const net of sources) {
      waveforms.charge[net] = -charge[net]
      q1[net] = q2[net] = 0
    }
    waveforms.count = 0
    this.record(0, probes, 0)

    const end = rampsEnd(ramps)
    let now = 0
    let h = end
    // The circuit has been at rest, so any spacing of its past is right; it is set at the first step.
    let h1 = 0
    let h2 = 0
    let misses = 0
    for (let attempts = 0; now < end + patience; attempts++) {
      if (attempts > maxSteps || !(h > smallestStep))
        throw new SimulationFailure('the transient solution does not converge')
      let corner = end + patience
      for (let index = 0; index < ramps.length; index++) {
        const { start: from, duration } = ramps[index]
        if (from > now + smallestStep) corner = Math.min(corner, from)
        else if (from + duration > now + smallestStep) {
          corner = Math.min(corner, from + duration)
          h = Math.min(h, longestStepIn(duration) / this.refinement)
        }
      }
      const reachesCorner = now + 1.05 * h >= corner
      if (reachesCorner) h = corner - now
      else if (now + 2 * h > corner) h = (corner - now) / 2
      if (now === 0) h1 = h2 = h / 2
      const next = reachesCorner ? corner : now + h

      this.driveInputs(ramps, initial, next)
      const p2 = (-h * (h + h1 + h2)) / (h1 * h2)
      const p3 = (h * (h + h1)) / (h2 * (h1 + h2))
      for (let index = 0; index < freeNets.length; index++) {
        const net = freeNets[index]
        voltage[net] = predicted[net] = v1[net] + p2 * (v2[net] - v1[net]) + p3 * (v3[net] - v1[net])
      }
      // dq/dt = a0 · (q − q1) + a2 · (q2 − q1)
      const a0 = 1 / h + 1 / (h + h1)
      const a2 = h / (h1 * (h + h1))
      // A miss that shorter steps do not cure is a jump, not a curve: a net with almost no capacitance has crossed a
      // corner of the tables. It is solved in full and accepted.
      const isJump = misses >= mostMisses || (misses > 0 && h < jumpStep)
      const miss = this.correct(a0, a2, q1, q2, isJump)
      if (!(miss <= 3)) {
        h *= miss < 64 ? 0.8 / Math.cbrt(miss) : 0.2
        misses++
        continue
      }
      misses = miss > 1.1 ? misses + 1 : 0

      equations.followStep()
      const stored = charge[metered]
      for (let index = 0; index < sources.length; index++) {
        const net = sources[index]
        charge[net] = q1[net] + (current[net] - a2 * (q2[net] - q1[net])) / a0
      }
      const oldVoltages = v3
      const oldCharges = q2
      v3 = v2
      v2 = v1
      v1 = oldVoltages
      q2 = q1
      q1 = oldCharges
      for (let net = 0; net < voltage.length; net++) {
        v1[net] = voltage[net]
        q1[net] = charge[net]
      }
      if (isJump) for (const past of [v2, v3]) past.set(voltage)
      now = next
      h2 = h1
      h1 = h
      const isLeadIn = timed !== undefined && now < end && Math.abs(voltage[timed] - initial[timed]) < highs[timed] / 2
      const excess = isLeadIn ? leadInGain * miss : miss
      h *= excess < 0.125 ? 2 : 1 / Math.cbrt(excess)
      this.record(now, probes, waveforms.charge[metered] + charge[metered] + stored)
      if (now > end && isAtGoal(goal, highs, voltage, settledWithin)) break
    }
    equations.evaluate()
    for (const net of sources) waveforms.charge[net] += q1[net] + charge[net]
    waveforms.reachedGoal = isAtGoal(goal, highs, voltage, arrivedWithin)
    return waveforms
  }

  private record(now: number, probes: number[], delivered: number): void {
    const { waveforms } = this
    if (waveforms.count === waveforms.time.length) {
      const doubled = (values: Float64Array): Float64Array => lengthened(values, 2 * values.length)
      waveforms.time = doubled(waveforms.time)
      waveforms.delivered = doubled(waveforms.delivered)
      waveforms.voltages = waveforms.voltages.map(doubled)
    }
    while (waveforms.voltages.length < probes.length) waveforms.voltages.push(new Float64Array(waveforms.time.length))
    for (let index = 0; index < probes.length; index++)
      waveforms.voltages[index][waveforms.count] = this.equations.voltage[probes[index]]
    waveforms.delivered[waveforms.count] = delivered
    waveforms.time[waveforms.count++] = now
  }

  private driveInputs(ramps: Experiment['ramps'], initial: Float64Array, time: number): void {
    const { highs } = this
    const { voltage } = this.equations
    for (let index = 0; index < ramps.length; index++) voltage[ramps[index].net] = initial[ramps[index].net]
    for (let index = 0; index < ramps.length; index++) {
      const { net, start: from, duration, rising } = ramps[index]
      voltage[net] += (rising ? highs[net] : -highs[net]) * Math.max(0, Math.min(1, (time - from) / duration))
    }
  }

  /** Newton-Raphson from the prediction. Returns how far that missed, in aimed misses; infinite with no convergence. */
  private correct(a0: number, a2: number, q1: Float64Array, q2: Float64Array, isJump: boolean): number {
    const { equations, supply, predicted, aimedMiss } = this
    const { voltage, current, charge, step, freeNets } = equations
    for (let iteration = 0; iteration < (isJump ? 30 : 4); iteration++) {
      equations.evaluate()
      for (let index = 0; index < freeNets.length; index++) {
        const net = freeNets[index]
        step[net] = -(current[net] + a0 * (charge[net] - q1[net]) + a2 * (q2[net] - q1[net]))
      }
      equations.solve(a0)
      const damping = iteration < 4 ? 1 : 0.5
      let largest = 0
      let furthest = 0
      for (let index = 0; index < freeNets.length; index++) {
        const net = freeNets[index]
        voltage[net] += step[net] *= damping
        const moved = Math.abs(step[net])
        const missed = Math.abs(voltage[net] - predicted[net])
        if (moved > largest) largest = moved
        if (!(missed <= furthest)) furthest = missed || Infinity
      }
      const converged = isJump
        ? largest < (newtonTolerance * supply) / 20
        : largest < newtonTolerance * supply || furthest > 3 * aimedMiss
      if (converged) return isJump && furthest < Infinity ? 1 : furthest / aimedMiss
    }
    return Infinity
  }

  /** Newton's method, damped by a conductance to the last iterate that fades away: a transient with ever longer steps. */
  private solveOperatingPoint(state: NetLevels, leak: number): Float64Array {
    const { equations, supply } = this
    const { voltage, current, step, conductance, diagonal, freeNets, junctionCounts } = equations
    for (let net = 0; net < voltage.length; net++) voltage[net] = (state[net] & 1) * this.highs[net]
    const isLoose = (net: number): boolean => !(state[net] & (drivenFlag | storedFlag))
    if (!freeNets.some(isLoose)) return voltage
    let damping = 1e-5
    let reach = 0.1 * supply
    for (let iteration = 0; iteration < 300; iteration++) {
      equations.evaluate()
      for (const net of freeNets) {
        const [n, p] = [junctionCounts.n[net], junctionCounts.p[net]]
        conductance[diagonal[net]] += isLoose(net) ? damping + leak * (n + p) : 1e12
        step[net] = isLoose(net) ? -(current[net] + leak * (n * voltage[net] + p * (voltage[net] - supply))) : 0
      }
      equations.solve(0)
      let largest = 0
      for (const net of freeNets) {
        if (!isLoose(net)) continue
        const moved = Math.max(0, Math.min(supply, voltage[net] + Math.max(-reach, Math.min(reach, step[net]))))
        largest = Math.max(largest, Math.abs(moved - voltage[net]))
        voltage[net] = moved
      }
      if (damping < leak && largest < 1e-4 * supply) return voltage
      damping = Math.max(leak / 10, damping / 4)
      // Newton can hop for ever across a corner of the tables; a shrinking reach closes in on it.
      if (iteration > 60) reach *= 0.9
    }
    throw new SimulationFailure('the operating point does not converge')
  }
}
