/** Lists a cell's timing arcs, each with every stimulus that exercises it, from its state graph. */
import { supplyNet, type IndexedCircuit } from '../../../model/cells/indexed-circuit.ts'
import type { ByEdge, Edge, TimingSense } from '../../../model/cells/liberty.ts'
import type { Recognition } from './recognition/recognize-cell.ts'
import { floating, levelOf } from './recognition/state-graph.ts'
import type { Stimulus } from './test-bench.ts'

export interface ArcPlan {
  input: number
  output: number
  type: string
  sense: TimingSense
  /** By the output's edge. Letting go of a low output counts as a rise. */
  stimuli: ByEdge<Stimulus[]>
  /** The same pins also have an arc of the other sense. */
  isBinate?: boolean
  /** As bits: the inputs of other gates in the cell, which no transistor joins to this one. They are held low. */
  apart?: number
}

function inputsApartFrom(net: number, { transistors, resistors, inputs }: IndexedCircuit): number {
  const links = [
    ...transistors.map(({ drain, gate, source }) => [drain, gate, source]),
    ...resistors.map(({ nets }) => nets),
  ]
  const reached = new Set([net])
  for (const own of reached)
    for (const link of links)
      if (link.includes(own)) for (const other of link) if (other > supplyNet) reached.add(other)
  return inputs.reduce((bits, input, at) => (reached.has(input) ? bits : bits | (1 << at)), 0)
}

export function planArcs({ graph, behaviour, clocks, asynchronous, isLegal }: Recognition): ArcPlan[] {
  const plans = new Map<string, ArcPlan>()
  const isEdgeTriggered = behaviour.kind === 'flip-flop' || behaviour.kind === 'latch'
  const apart = graph.circuit.outputs.map((net) =>
    behaviour.kind === 'combinational' && !behaviour.opposites ? inputsApartFrom(net, graph.circuit) : 0,
  )
  for (const state of graph.states.filter(isLegal))
    state.next.forEach((next, input) => {
      if (!isLegal(next)) return
      const level = levelOf(next, input)
      state.outputs.forEach((before, output) => {
        const after = next.outputs[output]
        const net = graph.circuit.outputs[output]
        // An output that already floats at the level to come has nothing to show.
        if (after === before || (before === floating && (state.levels[net] & 1) === after)) return
        if (state.inputs & apart[output]) return
        const edge: Edge = (after === floating ? 1 - before : after) ? 'rise' : 'fall'
        const follows = (edge === 'rise') === (level === 1)
        const forcing = asynchronous.find((pin) => pin.input === input)
        let type = 'combinational'
        let sense: TimingSense = follows ? 'positive_unate' : 'negative_unate'
        if (before === floating || after === floating) {
          type = after === floating ? 'three_state_disable' : 'three_state_enable'
          sense = level ? 'positive_unate' : 'negative_unate'
        } else if (forcing) type = follows === (forcing.level === 1) ? 'preset' : 'clear'
        else if (isEdgeTriggered && clocks.some((clock) => clock.input === input && clock.level === level)) {
          type = level ? 'rising_edge' : 'falling_edge'
          sense = 'non_unate'
        }
        const key = `${output} ${input} ${type} ${sense}`
        if (!plans.has(key))
          plans.set(key, { input, output, type, sense, apart: apart[output], stimuli: { rise: [], fall: [] } })
        plans.get(key)!.stimuli[edge].push({ state, input })
      })
    })
  for (const plan of plans.values()) {
    const { rise, fall } = plan.stimuli
    plan.isBinate = ['positive_unate', 'negative_unate'].every((sense) =>
      plans.has(`${plan.output} ${plan.input} combinational ${sense}`),
    )
    if (plan.type === 'combinational' && !(rise.length && fall.length)) plan.type += rise.length ? '_rise' : '_fall'
  }
  return [...plans.values()].sort((a, b) => a.output - b.output || a.input - b.input)
}
