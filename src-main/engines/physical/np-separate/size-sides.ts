/** NP-Separate sizing: gives each gate the characterised NP cell of least total width that keeps the timing. */
import { none } from '../../../model/design/database.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { findRequiredTimes, netSlack } from '../../timing/sta/required-times.ts'
import type { CellSource } from '../../timing/sta/timed-cell.ts'
import type { Timer } from '../../timing/sta/timer.ts'
import { changeCells, changeWithin, slackBounds, type CellChange, type SlackBounds } from './timing-guard.ts'

export interface SizeChoice {
  name: string
  /** Of all its transistors. */
  width: number
}

type Sizes = Map<number, SizeChoice>

interface Problem {
  timer: Timer
  cellNamed: CellSource
  choices: Map<number, SizeChoice[]>
  context: RunContext
}

/** A change of size must gain this much slack, in seconds. */
const leastGain = 1e-12
const mostPasses = 8
/** A path with this much more slack than the worst may become the worst within a pass. */
const nearWorst = 0.1e-9

/** A pass takes one step down for each gate, so that the slack of a path is shared among its gates. */
function narrow(start: Sizes, bounds: SlackBounds, { timer, cellNamed, choices, context }: Problem): Sizes {
  const sizes = new Map(start)
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false
    for (const [gate, all] of choices) {
      const narrower = all.filter(({ width }) => width < sizes.get(gate)!.width).sort((a, b) => b.width - a.width)
      const next = narrower.find(({ name }) => changeWithin(timer, bounds, [[gate, cellNamed(name)!]]))
      if (next) sizes.set(gate, next)
      hasChanged ||= !!next
      context.checkCancelled()
    }
  }
  return sizes
}

/** Only a gate that drives or loads such a path can quicken it. */
function gatesNearWorstPath(timer: Timer, gates: number[]): number[] {
  const { masters: cells, firstPin, pinNet } = timer.design
  const limit = timer.worstSlack() + nearWorst
  findRequiredTimes(timer)
  return gates.filter((gate) =>
    pinNet
      .slice(firstPin[gate], firstPin[gate] + cells[gate].pins.length)
      .some((net) => net !== none && netSlack(timer, net) <= limit),
  )
}

/** Takes any size, wider or narrower, that gains worst slack. */
function quicken(start: Sizes, { hold }: SlackBounds, { timer, cellNamed, choices, context }: Problem): Sizes {
  const sizes = new Map(start)
  for (let pass = 0, hasChanged = true; hasChanged && pass < mostPasses; pass++) {
    hasChanged = false
    for (const gate of gatesNearWorstPath(timer, [...choices.keys()])) {
      for (const choice of choices.get(gate)!) {
        const bounds = { setup: timer.worstSlack() + leastGain, hold }
        if (choice === sizes.get(gate) || !changeWithin(timer, bounds, [[gate, cellNamed(choice.name)!]])) continue
        sizes.set(gate, choice)
        hasChanged = true
      }
      context.checkCancelled()
    }
  }
  return sizes
}

/**
 * `choices` lists, for each gate, its own cell and then the others. Two searches compete: one only narrows, and one
 * first makes the worst path as fast as it can, since a wide side there can pay for many narrow ones. With
 * `mayUseSlack`, setup slack may fall to zero, and a design that is too slow comes as near to zero as it can; without
 * it, the slack may not fall at all. Returns the cell of each gate.
 */
export function sizeSides(
  timer: Timer,
  cellNamed: CellSource,
  choices: Map<number, SizeChoice[]>,
  mayUseSlack: boolean,
  context: RunContext,
): Map<number, string> {
  const problem = { timer, cellNamed, choices, context }
  const restore = (sizes: Sizes): void =>
    void changeCells(
      timer,
      [...sizes].map(([gate, { name }]): CellChange => [gate, cellNamed(name)!]),
    )
  const first: Sizes = new Map([...choices].map(([gate, [own]]) => [gate, own]))
  const asBuilt = slackBounds(timer, mayUseSlack)
  const fastest = Number.isFinite(timer.worstSlack()) ? quicken(first, asBuilt, problem) : first
  const bounds = mayUseSlack ? { ...asBuilt, setup: slackBounds(timer, true).setup } : asBuilt
  const results = [narrow(fastest, bounds, problem)]
  if (bounds.setup === asBuilt.setup) {
    restore(first)
    results.push(narrow(first, bounds, problem))
  }
  const widthOf = (sizes: Sizes): number => [...sizes.values()].reduce((sum, { width }) => sum + width, 0)
  const best = results.reduce((a, b) => (widthOf(b) <= widthOf(a) ? b : a))
  restore(best)
  return new Map([...best].map(([gate, { name }]) => [gate, name]))
}
