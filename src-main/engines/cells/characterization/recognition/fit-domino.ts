/** Explains a state graph as a domino gate: one clock level resets the outputs, and in the other they switch once. */
import type { OutputBehaviour } from '../../../../model/cells/cell-behaviour.ts'
import { groundNet, supplyNet } from '../../../../model/cells/indexed-circuit.ts'
import { combine, dontCare, fromTruthTable, literal, not } from '../../../../model/logic/logic-function.ts'
import type { PinLevel } from './fit-storage.ts'
import { floating, levelOf, type StateGraph } from './state-graph.ts'

export interface DominoFit {
  precharge: PinLevel
  outputs: OutputBehaviour[]
}

export function fitDomino(graph: StateGraph): DominoFit | undefined {
  const { circuit, isDynamic, stateNets } = graph
  const fits: DominoFit[] = []
  for (const [input, gate] of circuit.inputs.entries())
    for (const [polarity, rail, level] of [
      ['p', supplyNet, 0],
      ['n', groundNet, 1],
    ] as const) {
      // A static set-reset latch behaves alike, but none of its nets floats or is overpowered.
      const precharges = circuit.transistors.some(({ drain, source, ...device }) => {
        const net = drain + source - rail
        return (
          device.gate === gate &&
          device.polarity === polarity &&
          (drain === rail || source === rail) &&
          isDynamic[net] &&
          stateNets.includes(net)
        )
      })
      const outputs = precharges && fitOutputs(graph, { input, level })
      if (outputs) fits.push({ precharge: { input, level }, outputs })
    }
  // A footless buffer reads both ways; precharging high is the custom.
  return fits.find(({ precharge }) => precharge.level === 0) ?? fits[0]
}

function fitOutputs(
  { states, inputNames, outputNames }: StateGraph,
  { input: clock, level }: PinLevel,
): OutputBehaviour[] | undefined {
  // Without a foot, inputs that conduct during precharge fight it. Such states are misuse, not behaviour.
  const legal = states.filter((state) => !state.fight && !state.isForbidden)
  const resting = legal.filter((state) => levelOf(state, clock) === level)
  const evaluating = states.filter((state) => levelOf(state, clock) !== level && !state.isForbidden)
  if (!resting.length || evaluating.some((state) => state.fight)) return undefined
  const outputs: OutputBehaviour[] = []
  for (const [output, name] of outputNames.entries()) {
    const rest = resting[0].outputs[output]
    if (
      resting.some((state) => state.outputs[output] !== rest) ||
      legal.some((state) => state.outputs[output] === floating)
    )
      return undefined
    const fires = new Uint8Array(1 << inputNames.length).map((_, row) =>
      ((row >> clock) & 1) === level ? dontCare : 1,
    )
    for (const state of evaluating) if (state.outputs[output] === rest) fires[state.inputs] = 0
    for (const state of states) if (state.isForbidden) fires[state.inputs] = dontCare
    if (!fires.includes(0) || !fires.includes(1)) return undefined
    for (const state of legal)
      for (const next of state.next.filter(({ isForbidden }) => !isForbidden)) {
        const expected = state.outputs[output] !== rest || fires[next.inputs] === 1
        if (levelOf(next, clock) !== level && (next.outputs[output] !== rest) !== expected) return undefined
      }
    const fired = combine('and', [literal(inputNames[clock], 1 - level), fromTruthTable(fires, inputNames)])
    outputs.push({ name, function: rest ? not(fired) : fired })
  }
  return outputs
}
