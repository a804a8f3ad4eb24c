/** The one interface of the two transient engines: an experiment on a circuit goes in, and waveforms come out. */
import { drivenFlag, type IndexedCircuit, type NetLevels } from '../../model/cells/indexed-circuit.ts'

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
  /** A ramped input whose charge is wanted at every time. */
  metered?: number
  /** The net whose delay is wanted. The fast engine takes shorter steps up to its edge. */
  timed?: number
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
  /** The same for the metered input, by time. */
  delivered: Float64Array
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

/** By net, in volts. */
export function highLevels({ nets, highs }: IndexedCircuit, supply: number): Float64Array {
  return Float64Array.from(nets, (_, net) => highs?.[net] ?? supply)
}

/** Whether every driven net is within this share of its swing from its goal. */
export function isAtGoal(goal: NetLevels, highs: Float64Array, voltages: ArrayLike<number>, share: number): boolean {
  for (let net = 2; net < goal.length; net++)
    if (goal[net] & drivenFlag && !(Math.abs(voltages[net] - (goal[net] & 1) * highs[net]) < share * highs[net]))
      return false
  return true
}
