/**
 * Finds a cell's timing checks in its state graph. Wherever the order of two edges changes the outcome there is a
 * race: a setup time for one order and a hold time for the other. Wherever a pulse has an effect it has a minimum width.
 */
import type { Edge } from '../../../model/cells/liberty.ts'
import type { PinLevel } from './recognition/fit-storage.ts'
import type { Recognition } from './recognition/recognize-cell.ts'
import { levelOf, type State } from './recognition/state-graph.ts'
import { inputEdge, spread } from './test-bench.ts'

/** From `state`, input `first` changes and then input `second`. The constraint is the least time between them. */
export interface Race {
  state: State
  first: number
  second: number
}

export interface ConstraintPlan {
  input: number
  related: number
  type: string
  /** Of the constrained pin; for a pulse, its leading edge. */
  edge: Edge
  races: Race[]
}

const mostRaces = 16

export function statesOf({ state, first, second }: Race): [State, State, State] {
  return [state, state.next[first], state.next[first].next[second]]
}

export function planConstraints({
  graph,
  behaviour,
  clocks,
  asynchronous,
  bitOf,
  isLegal,
}: Recognition): ConstraintPlan[] {
  const plans = new Map<string, ConstraintPlan>()
  const add = (input: number, related: number, type: string, race: Race): void => {
    if (!statesOf(race).every(isLegal)) return
    const edge = inputEdge({ state: race.state, input })
    const key = `${input} ${related} ${type} ${edge}`
    if (!plans.has(key)) plans.set(key, { input, related, type, edge, races: [] })
    plans.get(key)!.races.push(race)
  }
  const visible = (state: State): string => `${bitOf(state)} ${state.outputs}`
  const outcome = (race: Race): string => visible(statesOf(race)[2])
  const switches = (race: Race): boolean =>
    statesOf(race).some(({ outputs }) => `${outputs}` !== `${race.state.outputs}`)
  const isAsynchronous = (input: number): boolean => asynchronous.some((pin) => pin.input === input)
  const opposite = ({ input, level }: PinLevel): PinLevel => ({ input, level: 1 - level })
  const isDomino = behaviour.kind === 'domino'
  const deadlines = behaviour.storage?.kind === 'latch' ? clocks.map(opposite) : clocks

  for (const state of graph.states) {
    for (const { input: related, level } of [
      ...deadlines,
      ...asynchronous.map(opposite),
      ...(isDomino ? clocks.map(opposite) : []),
    ]) {
      if (levelOf(state, related) === level) continue
      const suffix = level ? 'rising' : 'falling'
      for (const input of graph.inputNames.keys()) {
        if (input === related || (isAsynchronous(related) && !isAsynchronous(input))) continue
        const [early, late] = [
          { state, first: input, second: related },
          { state, first: related, second: input },
        ]
        if (outcome(early) !== outcome(late)) {
          const kinds = isAsynchronous(related)
            ? ['non_seq_setup', 'non_seq_hold']
            : isAsynchronous(input)
              ? ['recovery', 'removal']
              : ['setup', 'hold']
          add(input, related, `${kinds[0]}_${suffix}`, early)
          add(input, related, `${kinds[1]}_${suffix}`, late)
        } else if (isDomino && level !== clocks[0].level && switches(early) && !switches(late))
          // An input that comes too near the precharge edge loses its output pulse.
          add(input, related, `setup_${suffix}`, early)
      }
    }
    for (const { input } of [...clocks, ...asynchronous]) {
      const pulse = { state, first: input, second: input }
      const isGatedPulse = (isDomino || behaviour.kind === 'clock-gate') && switches(pulse)
      if (outcome(pulse) !== visible(state) || isGatedPulse) add(input, input, 'min_pulse_width', pulse)
    }
  }
  // A race that switches an output is the stricter one, since its delay must hold too.
  return [...plans.values()].map((plan) => ({
    ...plan,
    races: spread(plan.races.some(switches) ? plan.races.filter(switches) : plan.races, mostRaces),
  }))
}
