/** Transduction and redundancy removal: gives each signal a cheaper permissible function, where one is proved. */
import { variableMasks } from '../../../model/bits.ts'
import type { Aig } from '../../../model/logic/aig.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { chooseNodes, type PassOptions } from '../drivers.ts'
import { DivisorSearch } from '../functions/divisor-search.ts'
import type { Subgraph } from '../functions/subgraph.ts'
import {
  constantGates,
  GateFunction,
  inverterFunction,
  unmap,
  type MappedGate,
  type MappedLogic,
} from '../mapping/mapped-logic.ts'
import { CareWindow, type WindowLimits } from './care-window.ts'
import { GateNetwork, patternWords, type NewGate, type Proposal, type Signal } from './gate-network.ts'

/** Called while the gates that only the root needs have no uses. `freed` is their area, with the root's. */
export type Proposer = (window: CareWindow, freed: number) => Proposal | undefined

export interface TransductionOptions {
  limits: WindowLimits
  /** Counterexamples for one signal. */
  tries: number
  seed: number
  /** The signals to visit. Without it, every gate. */
  visit?: number[]
}

export const usualLimits: WindowLimits = { fanout: 16, divisors: 80, behind: 60 }
const mostFreed = 12

export function transduceGates(
  logic: MappedLogic,
  propose: Proposer,
  options: TransductionOptions,
  context: RunContext,
): MappedLogic {
  const network = new GateNetwork(logic, options.limits.fanout + 1, options.seed)
  const window = new CareWindow(network, options.limits)
  for (const id of options.visit ?? logic.gates.map((_, at) => logic.inputCount + at)) {
    const root = network.signals[id]
    if (!(id & 255)) context.checkCancelled()
    if (!root.uses || !root.isRemovable || !root.fanins.length || !network.hasRoom) continue
    window.open(root)
    const freed = [root]
    for (const { fanins } of freed)
      for (const fanin of fanins) if (!--fanin.uses && fanin.isRemovable && freed.length < mostFreed) freed.push(fanin)
    // What is left without uses but was not counted stays, and is free to use.
    const kept = freed.flatMap(({ fanins }) => fanins).filter((fanin) => !fanin.uses && !freed.includes(fanin))
    for (const signal of kept) signal.uses++
    const area = freed.reduce((sum, gate) => sum + gate.area, 0)
    let proposal: Proposal | undefined
    for (let tries = options.tries; ; tries--) {
      proposal = tries ? propose(window, area) : undefined
      const verdict = proposal && window.check(proposal)
      if (verdict === 'unknown') proposal = undefined
      if (verdict !== 'refuted') break
    }
    for (const signal of kept) signal.uses--
    for (const { fanins } of freed) for (const fanin of fanins) fanin.uses++
    if (proposal) window.apply(proposal)
  }
  return network.toLogic()
}

/** By the complements of the two inputs and of the output. */
const andFunctions = Array.from({ length: 8 }, (_, signs) => {
  const word = ((variableMasks[0] ^ -(signs & 1)) & (variableMasks[1] ^ -((signs >> 1) & 1))) ^ -(signs >> 2)
  return GateFunction.of({ low: word, high: word })
})

/** Gate `i` is node `inputCount + 1 + i`. */
function asGates(aig: Aig): MappedLogic {
  const gates: MappedGate[] = []
  for (let node = aig.inputCount + 1; node < aig.size; node++) {
    const [a, b] = [aig.fanin0(node), aig.fanin1(node)]
    gates.push({ fanins: [(a >> 1) - 1, (b >> 1) - 1], logic: andFunctions[(a & 1) + 2 * (b & 1)], type: undefined })
  }
  const outputs = aig.outputs.map((output) =>
    output > 1 ? (output >> 1) - 1 : aig.inputCount + gates.push(constantGates[0]) - 1,
  )
  return { inputCount: aig.inputCount, gates, outputs }
}

function asProposal({ gates, root, leafCount }: Subgraph, divisors: Signal[]): Proposal {
  const signalOf = (literal: number): Signal | number => divisors[(literal >> 1) - 1] ?? (literal >> 1) - leafCount - 1
  if (root < 2) return [{ ...constantGates[root], type: undefined, fanins: [] }]
  if (root >> 1 <= leafCount)
    return root & 1
      ? [{ logic: inverterFunction, type: undefined, fanins: [signalOf(root)] }]
      : (signalOf(root) as Signal)
  const made: NewGate[] = []
  for (let at = 0, node = leafCount + 1; node <= root >> 1; at += 2, node++) {
    const signs = (gates[at] & 1) + 2 * (gates[at + 1] & 1) + (node === root >> 1 ? 4 * (root & 1) : 0)
    made.push({ logic: andFunctions[signs], type: undefined, fanins: [signalOf(gates[at]), signalOf(gates[at + 1])] })
  }
  return made
}

/** With `onlyRedundancy`, a node may become only a constant or one of its own fanins: a stuck-at fault with no test. */
export function transduce(aig: Aig, options: PassOptions, context: RunContext, onlyRedundancy = false): Aig {
  const search = new DivisorSearch()
  const propose: Proposer = ({ root, divisors: all, network, sets }, freed) => {
    const isUsable = ({ uses, level }: Signal): boolean => uses > 0 && (!options.keepDepth || level < root.level)
    let divisors = onlyRedundancy ? root.fanins : all.filter(isUsable)
    const find = (gates: number): Subgraph | undefined =>
      search.find(
        network.values,
        divisors.map((divisor) => network.start(divisor)),
        patternWords,
        sets,
        gates,
      )
    let subgraph = find(onlyRedundancy ? 0 : Math.min(freed - 1, options.keepDepth ? 1 : 4))
    if (!subgraph && options.zeroGain && !onlyRedundancy) {
      const shunned = root.fanins.reduce((a, b) => (a.uses < b.uses ? a : b))
      divisors = divisors.filter((divisor) => divisor !== shunned)
      subgraph = find(Math.min(freed, options.keepDepth ? 1 : 2))
    }
    return subgraph && asProposal(subgraph, divisors)
  }
  const visit = chooseNodes(aig, options).map((node) => node - 1)
  const settings = { limits: usualLimits, tries: 12, seed: options.seed, visit }
  const result = unmap(transduceGates(asGates(aig), propose, settings, context)).aig
  return result.cleaned(aig.outputs.map((output, at) => result.outputs[at] ^ (output & 1)))
}
