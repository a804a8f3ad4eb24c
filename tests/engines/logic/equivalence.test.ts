import { expect, test } from 'vitest'
import { optimize } from '../../../src-main/engines/logic/optimize.ts'
import { proveMiter } from '../../../src-main/engines/logic/proof/check-equivalence.ts'
import { Aig } from '../../../src-main/model/logic/aig.ts'
import { Random } from '../../../src-main/model/random.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { SmallSat } from '../../../src-main/solvers/small-sat.ts'
import { multiplier, randomAig, rowsOf, truthTable } from './random-logic.ts'

function checkEquivalence(a, b, options = {}) {
  const miter = new Aig(a.inputCount, a.andCount + b.andCount)
  const [first, second] = [a, b].map((aig) => miter.append(aig, miter.inputs()))
  miter.outputs = first.map((literal, at) => miter.xor(literal, second[at]))
  return proveMiter(miter, options, unobserved)
}

/** Each input becomes the AND of five, which random patterns seldom make true, and which are too many to enumerate. */
function behindWideGates(aig) {
  const wide = new Aig(5 * aig.inputCount + 30)
  const gated = aig.inputs().map((_, at) => wide.combine('and', wide.inputs().slice(5 * at, 5 * at + 5)))
  const rare = wide.combine(
    'and',
    wide
      .inputs()
      .slice(-30)
      .map((input, at) => input ^ (at & 1)),
  )
  return wide.cleaned(wide.append(aig, gated).map((output) => wide.and(output, rare)))
}

test('a planted change is found exactly when brute force says that it changes the function', async () => {
  const verdicts = new Set()
  for (let seed = 1; seed <= 150; seed++) {
    const aig = randomAig(seed)
    if (!aig.andCount) continue
    const data = aig.toData()
    data.fanins[data.fanins.length - 1 - new Random(seed).below(2 * aig.andCount)] ^= 1
    const changed = optimize(Aig.from(data).cleaned(), { effort: 'quick' })
    const [a, b] = seed % 3 ? [aig, changed].map(behindWideGates) : [aig, changed]
    const result = await checkEquivalence(a, b)
    verdicts.add(result.status)
    expect(result.status, `seed ${seed}`).toBe(truthTable(aig) === truthTable(changed) ? 'equivalent' : 'different')
    if (result.status === 'different')
      expect(a.evaluate(result.inputs)[result.output]).not.toBe(b.evaluate(result.inputs)[result.output])
  }
  expect(verdicts.size).toBe(2)
})

test('that multiplication commutes is not decided on a small budget', async () => {
  expect((await checkEquivalence(multiplier(14), multiplier(14, true), { conflicts: 200 })).status).toBe('undecided')
})

test('the small solver agrees with enumeration, under assumptions too', () => {
  const solver = new SmallSat()
  const rows = rowsOf(9)
  for (let seed = 1; seed <= 200; seed++) {
    const random = new Random(seed)
    solver.reset()
    for (let variable = 0; variable < 9; variable++) solver.variable()
    const clauses = []
    for (let round = 0; round < 4; round++) {
      for (let added = 0; added < 10; added++) {
        clauses.push(Array.from({ length: 3 + random.below(2) }, () => random.below(18)))
        solver.clause(clauses.at(-1))
      }
      const assumed = [random.below(18), random.below(18)]
      const all = [...clauses, ...assumed.map((literal) => [literal])]
      const holds = (row) => all.every((clause) => clause.some((literal) => row[literal >> 1] ^ (literal & 1)))
      const status = solver.solve(1e4, assumed)
      expect(status).toBe(rows.some(holds) ? 'satisfiable' : 'unsatisfiable')
      if (status === 'satisfiable') expect(holds(rows[0].map((_, variable) => solver.value(2 * variable)))).toBe(true)
    }
  }
})
