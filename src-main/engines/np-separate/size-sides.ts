/** Gives each gate the NP cell of least total width that keeps the timing, as the timer finds it on characterised cells. */
import type { RunContext } from '../../model/run-context.ts'
import { early } from '../../model/timing-constraints.ts'
import type { CellSource } from '../timing/timed-cell.ts'
import type { Timer } from '../timing/timer.ts'

export interface SizeChoice {
  name: string
  /** Of all its transistors. */
  width: number
}

/** Rounding in the timer's updates, in seconds. */
const tolerance = 1e-16

/**
 * `choices` lists, for each gate, its own cell and the others from the widest down. A pass takes one step down for each
 * gate, so that the slack of a path is shared among its gates. With `mayUseSlack`, setup slack may fall to zero;
 * without it, not at all. Returns the cell of each gate.
 */
export function sizeSides(
  timer: Timer,
  cellNamed: CellSource,
  choices: Map<number, SizeChoice[]>,
  mayUseSlack: boolean,
  context: RunContext,
): Map<number, string> {
  const setup = (mayUseSlack ? Math.min(0, timer.worstSlack()) : timer.worstSlack()) - tolerance
  const hold = Math.min(0, timer.worstSlack(early)) - tolerance
  const chosen = new Map([...choices].map(([gate, [own]]) => [gate, own]))
  const keepsTiming = (gate: number, { name }: SizeChoice): boolean => {
    timer.graph.setCell(gate, cellNamed(name)!)
    timer.update()
    return timer.worstSlack() >= setup && timer.worstSlack(early) >= hold
  }
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false
    for (const [gate, all] of choices) {
      const own = chosen.get(gate)!
      const narrower = all.filter(({ width }) => width < own.width)
      const next = narrower.find((choice) => keepsTiming(gate, choice))
      if (next) chosen.set(gate, next)
      else if (narrower.length) keepsTiming(gate, own)
      hasChanged ||= !!next
      context.checkCancelled()
    }
  }
  return new Map([...chosen].map(([gate, { name }]) => [gate, name]))
}
