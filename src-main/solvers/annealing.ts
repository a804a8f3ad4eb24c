/**
 * Simulated annealing: the geometric cooling schedule and the Metropolis rule. Each annealer keeps its own loop, since
 * its moves, their undoing and its measure of work are its own.
 */
import type { Random } from '../model/random.ts'

/** The first and the last temperature, in the units of the cost. */
export interface Cooling {
  from: number
  to: number
}

/** `progress` runs from 0 to 1. */
export const temperatureAt = ({ from, to }: Cooling, progress: number): number => from * (to / from) ** progress

/** Whether to keep a move that raises the cost by `rise`. It draws a number only for an uphill move. */
export const accepts = (rise: number, temperature: number, random: Random): boolean =>
  rise <= 0 || random.next() < Math.exp(-rise / temperature)

/** The same rule with its uniform `draw` made first: the greatest rise to keep. Pricing a move can stop once past it. */
export const allowedRise = (temperature: number, draw: number): number => -temperature * Math.log(draw)
