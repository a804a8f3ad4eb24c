/** Combinational equivalence checking (CEC) on a miter: random simulation, fraiging, and CaDiCaL for what is left. */
import type { Aig } from '../../../model/logic/aig.ts'
import { Random } from '../../../model/random.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'
import { loadSatSolver } from '../../../solvers/sat.ts'
import { patternWord } from '../estimators.ts'
import { variableWord } from '../functions/truth-table.ts'
import { fraig } from './fraig.ts'

export type Equivalence =
  | { status: 'equivalent' }
  | { status: 'different'; output: number; inputs: boolean[] }
  | { status: 'undecided'; outputs: number[] }

export interface EquivalenceOptions {
  effort?: Effort
  /** The budget of the last search, over all outputs. Without it, the effort's. */
  conflicts?: number
  seed?: number
}

const conflictsByEffort: Record<Effort, number> = { quick: 100_000, normal: 1_000_000, high: 20_000_000 }
/** Nodes times words: up to here, all patterns are simulated. */
const exhaustiveWork = 3e7
const words = 16

/** `equivalent` if no pattern makes an output true. */
export async function proveMiter(
  whole: Aig,
  { effort = 'normal', conflicts = conflictsByEffort[effort], seed = 1 }: EquivalenceOptions,
  context: RunContext,
): Promise<Equivalence> {
  let miter = whole.cleaned()
  const isExhaustive = 2 ** (miter.inputCount - 5) * miter.size <= exhaustiveWork
  const random = new Random(seed)
  const rounds = isExhaustive ? Math.ceil(2 ** (miter.inputCount - 5) / words) : 8
  for (let round = 0; round < rounds; round++) {
    const found = simulate(miter, (input, word) =>
      isExhaustive ? variableWord(input, round * words + word) : patternWord(random, word),
    )
    if (found) return found
  }
  if (isExhaustive) return { status: 'equivalent' }
  for (const share of [1 / 5000, 1 / 200]) {
    if (!miter.outputs.some(Boolean)) break
    const budget = { conflicts: conflicts * share, mostNodes: Infinity, work: conflicts * 100, seed }
    miter = fraig(miter, budget, context).aig.cleaned()
  }
  const result = miter.outputs.some(Boolean)
    ? await search(miter, conflicts, context)
    : { status: 'equivalent' as const }
  if (result.status === 'different' && !whole.evaluate(result.inputs)[result.output])
    throw new Error('A counterexample does not hold')
  return result
}

function simulate(miter: Aig, inputWord: (input: number, word: number) => number): Equivalence | undefined {
  const values = miter.simulate(words, inputWord)
  for (const [output, literal] of miter.outputs.entries())
    for (let word = 0; word < words; word++) {
      const hits = values[(literal >> 1) * words + word] ^ -(literal & 1)
      const lowest = hits & -hits
      if (hits)
        return {
          status: 'different',
          output,
          inputs: miter.inputs().map((input) => !!(values[(input >> 1) * words + word] & lowest)),
        }
    }
  return undefined
}

async function search(miter: Aig, conflicts: number, context: RunContext): Promise<Equivalence> {
  const solver = (await loadSatSolver())()
  const signed = (literal: number): number => (literal & 1 ? -1 : 1) * ((literal >> 1) + 1)
  try {
    solver.clause([-1])
    for (const input of miter.inputs()) solver.clause([-1, signed(input)])
    for (let node = miter.inputCount + 1; node < miter.size; node++) {
      const [own, a, b] = [2 * node, miter.fanin0(node), miter.fanin1(node)].map(signed)
      for (const clause of [
        [-own, a],
        [-own, b],
        [own, -a, -b],
      ])
        solver.clause(clause)
    }
    let open = [...miter.outputs.keys()].filter((output) => miter.outputs[output])
    // A short try at each output first, so that a hard one does not hide a plain difference in another.
    for (const share of [0.05, 0.95]) {
      const each = Math.ceil((conflicts * share) / open.length)
      const left: number[] = []
      for (const output of open) {
        context.checkCancelled()
        const status = solver.solve(each, [signed(miter.outputs[output])])
        if (status === 'satisfiable')
          return { status: 'different', output, inputs: miter.inputs().map((input) => solver.value(signed(input))) }
        if (status === 'unknown') left.push(output)
        else solver.clause([-signed(miter.outputs[output])])
      }
      open = left
    }
    return open.length ? { status: 'undecided', outputs: open } : { status: 'equivalent' }
  } finally {
    solver.dispose()
  }
}
