/**
 * Transduction on domino gates. Optimisers of static logic take inverters to be free; here only the signals that are
 * built can be used, and the count is the real one. Simulation proposes each change, and SAT proves it.
 */
import type { Aig } from '../../../../model/logic/aig.ts'
import type { Random } from '../../../../model/random.ts'
import type { RunContext } from '../../../../model/run-context.ts'
import type { Block } from '../../../cells/networks/switch-network.ts'
import { shapeOf } from '../domino-gate.ts'
import { flatten, type Library } from '../gate-candidates.ts'
import type { DominoMapping } from '../map-domino.ts'
import { ChangeProver, type Window } from './change-prover.ts'
import { findRewiring } from './find-rewiring.ts'
import { MonotoneNetwork, valuesOf, words, type Values } from './monotone-network.ts'

const windowGates = 16
const attempts = 8

function windowOf(network: MonotoneNetwork, downstream: number[]): Window {
  const gates = downstream.slice(0, windowGates)
  // The inputs of a dual-monotonic gate must stay each other's complements, so they count as outputs.
  const inside = gates.flatMap((gate) => (network.duals.has(gate) ? [] : network.switches[gate]))
  return {
    gates,
    edge: gates.filter((gate) => inside.filter((signal) => signal === gate).length < network.users[gate]),
  }
}

/** The patterns under which the window's edge depends on its first gate. */
function careOf({ values, blocks }: MonotoneNetwork, { gates: [gate, ...later], edge }: Window): Values {
  const flipped = new Map<number, Values>([[gate, values[gate].map((word) => ~word)]])
  for (const own of later)
    flipped.set(
      own,
      valuesOf(blocks[own]!, (signal) => flipped.get(signal) ?? values[signal]),
    )
  const care = new Int32Array(words)
  for (const own of edge) flipped.get(own)!.forEach((word, at) => (care[at] |= word ^ values[own][at]))
  return care
}

/** Copies the gate into all that use it, if they have the room and that saves transistors. */
function inline(network: MonotoneNetwork, gate: number, downstream: number[], limits: Library): void {
  const { blocks, switches, users } = network
  if (users[gate] * (switches[gate].length - 1) >= network.costOf(gate) || network.outputs.includes(gate)) return
  const copied = (block: Block): Block =>
    typeof block === 'number' ? (block === gate ? blocks[gate]! : block) : { ...block, parts: block.parts.map(copied) }
  const changes = downstream
    .filter((own) => switches[own].includes(gate))
    .map((own) => ({ own, block: flatten(copied(blocks[own]!)) }))
  if (
    changes.some(
      ({ own, block }) =>
        network.duals.has(own) || shapeOf(block).height > limits.maxHeight || shapeOf(block).width > limits.maxWidth,
    )
  )
    return
  for (const { own, block } of changes) network.replace(own, block)
  network.settle([])
}

/** A graph of the same logic in which the rewired gates can be found again. */
export function rewireGates(
  aig: Aig,
  mapping: DominoMapping,
  limits: Library,
  passes: number,
  random: Random,
  context: RunContext,
): Aig {
  const network = new MonotoneNetwork(aig, mapping, random)
  const prover = new ChangeProver(network)
  const inputs = Array.from({ length: 2 * aig.inputCount }, (_, at) => at + 2)
  for (let pass = 0; pass < passes; pass++)
    for (const gate of network.order.toReversed()) {
      if (!network.users[gate] || network.duals.has(gate)) continue
      context.checkCancelled()
      const downstream = network.downstream(gate)
      const [window, later] = [windowOf(network, downstream), new Set(downstream)]
      for (let attempt = 0; attempt < attempts; attempt++) {
        const divisors = [...inputs, ...network.order.filter((own) => !later.has(own))]
        const [old, block] = [
          network.blocks[gate]!,
          findRewiring(network, gate, careOf(network, window), divisors, limits, random),
        ]
        if (block === undefined) break
        const answer = prover.check(window, block)
        if (answer === 'unknown') break
        if (answer !== 'same') {
          network.addPattern(answer)
          continue
        }
        const change = network.replace(gate, block)
        if (change > 0) network.replace(gate, old)
        else network.settle(window.gates)
        if (change >= 0) break
      }
      inline(network, gate, downstream, limits)
    }
  return network.toAig()
}
