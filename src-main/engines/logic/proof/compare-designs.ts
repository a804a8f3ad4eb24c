/** Equivalence of two flat designs whose ports and registers correspond. */
import { Aig, trueLiteral } from '../../../model/logic/aig.ts'
import { controlLiterals, inputNames, type LogicModule } from '../../../model/logic/logic-design.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { proveMiter, type EquivalenceOptions } from './check-equivalence.ts'

export interface ComparisonOptions extends EquivalenceOptions {
  /** Ports and registers correspond by their order, not by their names. */
  byOrder?: boolean
  /** Outputs may differ where the first design's don't cares allow. */
  useDontCares?: boolean
}

export interface Counterexample {
  /** An output, or a register and what differs in it, such as `count[0].next`. */
  output: string
  /** The value of every input and register. */
  inputs: Record<string, number>
  /** Of the output, in each design. */
  values: [number, number]
}

export type DesignComparison =
  | { status: 'equivalent'; points: number }
  | { status: 'different'; counterexample: Counterexample }
  | { status: 'undecided'; outputs: string[] }

/** What Verilog calls an output that has the name of an input. */
export const feedThroughSuffix = '_out'

/** For each of `a`, its index in `b`. */
function correspond(a: string[], b: string[], what: string, designs: LogicModule[], byOrder: boolean): number[] {
  const indices = new Map(b.map((name, at) => [name, at]))
  const isInput = new Set(designs.flatMap(({ inputs }) => inputs))
  const renamed = (name: string): string =>
    isInput.has(name)
      ? name + feedThroughSuffix
      : name.endsWith(feedThroughSuffix) && isInput.has(name.slice(0, -feedThroughSuffix.length))
        ? name.slice(0, -feedThroughSuffix.length)
        : name
  const isSame = a.length === b.length && (byOrder || a.every((name, at) => name === b[at]))
  const found = a.map((name, at) => (isSame ? at : (indices.get(name) ?? indices.get(renamed(name)) ?? -1)))
  const matched = new Set(found.map((at) => b[at]))
  const lone = [a.filter((_, at) => found[at] < 0), b.filter((name) => !matched.has(name))]
  const side = lone.findIndex(({ length }) => length)
  if (side < 0) return found
  throw new InputError('equiv.unmatched', `the other design has no ${what} ${lone[side].slice(0, 8).join(', ')}`, {
    place: designs[side].place,
    hint: a.length === b.length ? 'To pair them by their order, give --by-order' : undefined,
  })
}

type Behaviour = Record<string, number | undefined>

/** What decides a register's behaviour, whichever controls it is written with. */
function behaviour(miter: Aig, design: LogicModule, index: number, state: number, outputs: number[]): Behaviour {
  const register = design.registers[index]
  const { data, clock, enable, set, reset } = controlLiterals(register, outputs)
  const isLatch = register.kind === 'latch'
  const opens = isLatch ? miter.and(clock ?? 1, enable) : clock
  return {
    kind: +isLatch,
    initial: register.initial === undefined ? undefined : +register.initial,
    next: isLatch ? miter.and(opens!, data) : miter.mux(enable, data, state),
    clock: opens,
    set: miter.and(set, reset ^ 1),
    reset,
  }
}

/** The implicit clock is one edge of one input: the first that the other design gives a register in its place. */
function nameImplicitClock(miter: Aig, own: Behaviour[], others: Behaviour[]): void {
  const unclocked = [...own.keys()].filter((at) => own[at].clock === undefined && others[at].clock !== undefined)
  const clocks = unclocked.map((at) => others[at].clock!)
  // Without such an input, the complement of the first clock makes that one differ.
  const implicit = clocks.find((clock) => clock > trueLiteral && !miter.isAnd(clock >> 1)) ?? clocks[0] ^ 1
  for (const at of unclocked) own[at].clock = implicit
}

export async function compareDesigns(
  a: LogicModule,
  b: LogicModule,
  options: ComparisonOptions,
  context: RunContext,
): Promise<DesignComparison> {
  const byOrder = !!options.byOrder
  const registerNames = ({ registers }: LogicModule): string[] => registers.map(({ name }) => name)
  const outputs = correspond(a.outputs, b.outputs, 'output', [a, b], byOrder)
  const registers = correspond(registerNames(a), registerNames(b), 'register', [a, b], byOrder)
  // An input that only one design has is free: the other must not depend on it to be equal.
  const names = inputNames(a)
  const known = new Map(a.inputs.map((name, at) => [name, at]))
  const sources = b.inputs.map(
    (name, at) => (byOrder ? (at < a.inputs.length ? at : undefined) : known.get(name)) ?? names.push(name) - 1,
  )
  registers.forEach((own, at) => (sources[b.inputs.length + own] = a.inputs.length + at))
  const miter = new Aig(names.length, (a.logic.fanins.length + b.logic.fanins.length) / 2)
  const shared = miter.inputs().slice(0, a.logic.inputCount)
  const first = miter.append(Aig.from(a.logic), shared)
  const second = miter.append(
    Aig.from(b.logic),
    sources.map((source) => miter.input(source)),
  )
  const free = options.useDontCares && a.dontCare ? miter.append(Aig.from(a.dontCare), shared) : []

  const points = a.outputs.map((name, at) => ({ name, pair: [first[at], second[outputs[at]]] }))
  const states = shared.slice(a.inputs.length)
  const [ours, theirs]: Behaviour[][] = [[], []]
  registers.forEach((own, at) => {
    theirs.push(behaviour(miter, b, own, states[at], second))
    ours.push(behaviour(miter, a, at, states[at], first))
  })
  nameImplicitClock(miter, ours, theirs)
  nameImplicitClock(miter, theirs, ours)
  a.registers.forEach(({ name }, at) => {
    for (const [key, literal] of Object.entries(ours[at]))
      if (literal !== undefined && theirs[at][key] !== undefined)
        points.push({ name: `${name}.${key}`, pair: [literal, theirs[at][key]] })
  })
  miter.outputs = points.map(({ pair }, at) => miter.and(miter.xor(pair[0], pair[1]), (free[at] ?? 0) ^ 1))
  const result = await proveMiter(miter, options, context)
  if (result.status === 'equivalent') return { status: 'equivalent', points: a.outputs.length + a.registers.length }
  if (result.status === 'undecided')
    return { status: 'undecided', outputs: result.outputs.map((at) => points[at].name) }
  const { name, pair } = points[result.output]
  const values = miter.cleaned(pair).evaluate(result.inputs).map(Number) as [number, number]
  const inputs = Object.fromEntries(names.map((input, at) => [input, +result.inputs[at]]))
  return { status: 'different', counterexample: { output: name, inputs, values } }
}
