/**
 * Domino gates as a network that can be edited, with the value of every signal under some patterns. A signal is a
 * constant or an input, by its AIG literal, or a gate, by the literal that it was mapped from.
 */
import { Aig, hashPair } from '../../../../model/logic/aig.ts'
import type { Random } from '../../../../model/random.ts'
import { patternWord } from '../../estimators.ts'
import type { Block } from '../../../cells/networks/switch-network.ts'
import { gateOverhead, switchesOf, type DominoGate } from '../domino-gate.ts'
import type { DominoMapping } from '../map-domino.ts'

export const words = 32
export type Values = Int32Array

export function valuesOf(block: Block, signal: (own: number) => Values): Values {
  if (typeof block === 'number') return signal(block)
  const values = valuesOf(block.parts[0], signal).slice()
  for (let at = 1; at < block.parts.length; at++) {
    const own = valuesOf(block.parts[at], signal)
    if (block.kind === 'series') for (let word = 0; word < words; word++) values[word] &= own[word]
    else for (let word = 0; word < words; word++) values[word] |= own[word]
  }
  return values
}

function wordOf(block: Block, values: Values[], word: number): number {
  if (typeof block === 'number') return values[block][word]
  let value = block.kind === 'series' ? -1 : 0
  for (const part of block.parts)
    value = block.kind === 'series' ? value & wordOf(part, values, word) : value | wordOf(part, values, word)
  return value
}

/** One phase of a dual-monotonic gate. */
function parityBlock({ pullDown, dual }: DominoGate, phase: number): Block {
  const both = (a: Block, b: Block): Block => ({ kind: 'series', parts: [a, b] })
  let sides = [pullDown, dual!.complement]
  for (const selector of dual!.selectors)
    sides = [0, 1].map((side): Block => ({
      kind: 'parallel',
      parts: [both(selector ^ 1, sides[side]), both(selector, sides[1 - side])],
    }))
  return sides[phase]
}

export class MonotoneNetwork {
  readonly inputCount: number
  readonly blocks: (Block | undefined)[] = []
  readonly switches: number[][] = []
  /** These stay as they are. */
  readonly duals = new Map<number, DominoGate>()
  /** By signal: the switches and outputs on it. */
  readonly users: Int32Array
  readonly values: Values[] = []
  readonly outputs: number[]
  /** The gates in use, inputs first. */
  order: number[]
  private readonly inverted: number[]
  private readonly random: Random
  private patterns = 0

  constructor(aig: Aig, { gates, outputs }: DominoMapping, random: Random) {
    this.inputCount = aig.inputCount
    this.random = random
    this.outputs = outputs
    this.inverted = outputs.map((literal, at) => literal ^ aig.outputs[at])
    this.users = new Int32Array(2 * aig.size)
    for (const [literal, gate] of gates) {
      if (gate.dual) this.duals.set(literal, gate)
      this.blocks[literal] = gate.dual ? parityBlock(gate, literal & 1) : gate.pullDown
      this.switches[literal] = switchesOf(this.blocks[literal])
    }
    this.count(outputs, 1)
    this.order = [...gates.keys()]
    for (let node = 0; node <= aig.inputCount; node++) {
      this.values[2 * node] = Int32Array.from({ length: words }, (_, word) => node && patternWord(random, word))
      this.values[2 * node + 1] = this.values[2 * node].map((word) => ~word)
    }
    this.simulate(this.order)
  }

  costOf(gate: number): number {
    return (this.duals.get(gate)?.cost ?? 0) / 2 || gateOverhead + this.switches[gate].length
  }

  /** Returns the change in transistors. Call `settle` once the change is to stay. */
  replace(gate: number, block: Block): number {
    const [old, own] = [this.switches[gate], switchesOf(block)]
    const change = own.length - old.length + this.count(own, 1) + this.count(old, -1)
    ;[this.blocks[gate], this.switches[gate]] = [block, own]
    return change
  }

  settle(changed: number[]): void {
    const seen = new Uint8Array(this.users.length)
    this.order = []
    for (const stack = [...this.outputs]; stack.length;) {
      const signal = stack.pop()!
      if (signal < 0) this.order.push(~signal)
      else if (this.blocks[signal] !== undefined && !seen[signal]) {
        seen[signal] = 1
        stack.push(~signal, ...this.switches[signal])
      }
    }
    this.simulate(changed)
  }

  /** The gate, and all that depend on it, in order. */
  downstream(gate: number): number[] {
    const marked = new Uint8Array(this.users.length)
    return this.order.filter(
      (own) => (marked[own] = Number(own === gate || this.switches[own].some((signal) => marked[signal]))),
    )
  }

  /** In place of the oldest pattern. An input that is -1 may be anything. */
  addPattern(inputs: number[]): void {
    const place = this.patterns++ % (24 * 32)
    const [word, bit] = [words - 1 - (place >> 5), 1 << place]
    inputs.forEach((level, input) => {
      const [own, other] = [this.values[2 * input + 2], this.values[2 * input + 3]]
      own[word] = (level < 0 ? this.random.below(2) : level) ? own[word] | bit : own[word] & ~bit
      other[word] = ~own[word]
    })
    for (const gate of this.order) this.values[gate][word] = wordOf(this.blocks[gate]!, this.values, word)
  }

  toAig(): Aig {
    const aig = new Aig(this.inputCount)
    const literals = Array.from({ length: 2 * this.inputCount + 2 }, (_, literal) => literal)
    // Any order of the parts will do, but the two phases of a gate must get the same one.
    const salt = this.random.below(2 ** 30)
    const ordered = (parts: number[]): number[] => parts.sort((a, b) => hashPair(a >> 1, salt) - hashPair(b >> 1, salt))
    const build = (block: Block): number =>
      typeof block === 'number'
        ? literals[block]
        : aig.combine(block.kind === 'series' ? 'and' : 'or', ordered(block.parts.map(build)))
    for (const gate of this.order) {
      const { dual, pullDown } = this.duals.get(gate) ?? {}
      literals[gate] = dual
        ? dual.selectors.reduce((sum, selector) => aig.xor(sum, literals[selector]), build(pullDown!)) ^ (gate & 1)
        : build(this.blocks[gate]!)
    }
    return aig.cleaned(this.outputs.map((signal, at) => literals[signal] ^ this.inverted[at]))
  }

  private simulate(gates: number[]): void {
    for (const gate of gates) this.values[gate] = valuesOf(this.blocks[gate]!, (signal) => this.values[signal]).slice()
  }

  private count(signals: number[], by: 1 | -1): number {
    let change = 0
    for (const stack = [...signals]; stack.length;) {
      const signal = stack.pop()!
      this.users[signal] += by
      if (this.blocks[signal] === undefined || this.users[signal] !== (by > 0 ? 1 : 0)) continue
      change += by * this.costOf(signal)
      stack.push(...this.switches[signal])
    }
    return change
  }
}
