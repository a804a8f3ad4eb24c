/** The one interface of the two transient engines: an experiment on a circuit goes in, and waveforms come out. */
import { drivenFlag, type NetLevels } from '../../model/indexed-circuit.ts'

export interface Conditions {
  voltage: number
  temperature: number
}

/** A straight edge from rail to rail. None starts before time 0. Only the fast engine lets two of one net overlap: it adds them. */
export interface Ramp {
  net: number
  start: number
  duration: number
  rising: boolean
}

export interface Experiment {
  /** The run starts from the operating point with the driven and stored nets of this state at their rails. */
  start: NetLevels
  /** It ends once the ramps are over and the driven nets of this state are at their rails. */
  goal: NetLevels
  ramps: Ramp[]
  /** In farads, for each of the circuit's outputs. */
  loads: number[]
  /** The nets whose waveforms are wanted. */
  probes: number[]
  /** How long after the last ramp to wait for the goal. */
  patience: number
}

/** Valid until the simulator's next run. */
export interface Waveforms {
  count: number
  time: Float64Array
  /** In the order of the probes. */
  voltages: Float64Array[]
  /** False when patience ran out with a net still far from its goal. */
  reachedGoal: boolean
  /** The charge that the source of the supply or of a ramped input has delivered, by net. */
  charge: Float64Array
}

/** Both methods throw `SimulationFailure` when the solution does not converge. */
export interface Simulator {
  run(experiment: Experiment): Waveforms | Promise<Waveforms>
  /** The static power of a state, in watts. */
  leakage(state: NetLevels): number | Promise<number>
}

/** Shares of the supply: a net this near its goal has settled, and one this near when patience ends has arrived. */
export const settledWithin = 0.003
export const arrivedWithin = 0.2

export function rampsEnd(ramps: Ramp[]): number {
  return ramps.reduce((end, { start, duration }) => Math.max(end, start + duration), 0)
}

/** The largest distance of a driven net from its goal, in volts. */
export function distanceFromGoal(goal: NetLevels, supply: number, voltageOf: (net: number) => number): number {
  let distance = 0
  for (let net = 2; net < goal.length; net++)
    if (goal[net] & drivenFlag) distance = Math.max(distance, Math.abs(voltageOf(net) - (goal[net] & 1) * supply))
  return distance
}
