/** Changes the cells of gates in a timer, and undoes a change that costs timing. */
import { early } from '../../../model/timing/timing-constraints.ts'
import type { TimedCell } from '../../timing/sta/timed-cell.ts'
import type { Timer } from '../../timing/sta/timer.ts'

export type CellChange = [gate: number, cell: TimedCell]

/** Rounding in the timer's updates, in seconds. */
const tolerance = 1e-16

/** The least slacks that a design must keep. */
export interface SlackBounds {
  setup: number
  hold: number
}

/** With `mayUseSlack`, setup slack may fall to zero; without it, not at all. */
export function slackBounds(timer: Timer, mayUseSlack: boolean): SlackBounds {
  return {
    setup: mayUseSlack ? Math.min(0, timer.worstSlack()) : timer.worstSlack(),
    hold: Math.min(0, timer.worstSlack(early)),
  }
}

/** Returns what undoes it. */
export function changeCells(timer: Timer, changes: CellChange[]): CellChange[] {
  const before = changes.map(([gate]): CellChange => [gate, timer.design.masters[gate]])
  for (const [gate, cell] of changes) timer.design.setMaster(gate, cell)
  timer.update()
  return before
}

export function changeWithin(timer: Timer, { setup, hold }: SlackBounds, changes: CellChange[]): boolean {
  const before = changeCells(timer, changes)
  if (timer.worstSlack() >= setup - tolerance && timer.worstSlack(early) >= hold - tolerance) return true
  changeCells(timer, before)
  return false
}
