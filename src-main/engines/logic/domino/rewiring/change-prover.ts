/** Proves that a new pull-down for a gate changes none of the gates at the edge of a window downstream of it. */
import { SmallSat } from '../../../../solvers/small-sat.ts'
import type { Block } from '../../../cells/networks/switch-network.ts'
import type { MonotoneNetwork } from './monotone-network.ts'

export interface Window {
  /** The gate first. */
  gates: number[]
  edge: number[]
}

const mostGates = 300
const conflicts = 200

export class ChangeProver {
  private readonly solver = new SmallSat()
  private readonly network: MonotoneNetwork

  constructor(network: MonotoneNetwork) {
    this.network = network
  }

  /** An array is a pattern of the inputs that shows the change. */
  check({ gates, edge }: Window, block: Block): 'same' | 'unknown' | number[] {
    const { solver, network } = this
    solver.reset()
    const literals = new Map<number, number>()
    const waiting: number[] = []
    const old = (signal: number): number => {
      const isGate = network.blocks[signal] !== undefined
      const key = isGate ? signal : signal & ~1
      if (!literals.has(key)) {
        literals.set(key, solver.variable())
        if (isGate) waiting.push(signal)
        else if (!key) solver.clause([literals.get(key)! ^ 1])
      }
      return literals.get(key)! ^ (signal - key)
    }
    const encode = (own: Block, literalOf: (signal: number) => number, given?: number): number => {
      if (typeof own === 'number' && given === undefined) return literalOf(own)
      const { kind, parts } = typeof own === 'number' ? { kind: 'series', parts: [own] } : own
      const [output, flip] = [given ?? solver.variable(), Number(kind === 'parallel')]
      const inputs = parts.map((part) => encode(part, literalOf) ^ flip)
      for (const input of inputs) solver.either(output ^ flip ^ 1, input)
      solver.clause([output ^ flip, ...inputs.map((input) => input ^ 1)])
      return output
    }
    const changed = new Map<number, number>()
    for (const gate of gates)
      changed.set(
        gate,
        encode(changed.size ? network.blocks[gate]! : block, (signal) => changed.get(signal) ?? old(signal)),
      )
    solver.clause(
      edge.map((gate) => {
        const [differs, before, after] = [solver.variable(), old(gate), changed.get(gate)!]
        solver.either(differs ^ 1, before, after)
        solver.either(differs ^ 1, before ^ 1, after ^ 1)
        return differs
      }),
    )
    let loaded = 0
    for (; loaded < Math.min(mostGates, waiting.length); loaded++)
      encode(network.blocks[waiting[loaded]]!, old, literals.get(waiting[loaded]))
    const status = solver.solve(conflicts)
    if (status === 'unsatisfiable') return 'same'
    if (status === 'unknown' || loaded < waiting.length) return 'unknown'
    return Array.from({ length: network.inputCount }, (_, input) =>
      literals.has(2 * input + 2) ? solver.value(literals.get(2 * input + 2)!) : -1,
    )
  }
}
