/** The engines that work on logic, given copies of c880 of which each takes some inputs from an earlier one. */
import assert from 'node:assert'
import { readFileSync } from 'node:fs'
import { Aig } from '../../../src-main/model/logic/aig.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { designOf, usualOptions } from '../../engines/logic/custom/random-logic.ts'
import { referencePath } from '../../reference/environment.ts'
import { product, sky130, testing, usual } from './loading.ts'

async function copiesOfC880(copies) {
  const { readDesign } = await product('formats/design/read-design')
  const path = referencePath('data/logic/iscas85/bench/c880.bench')
  const one = Aig.from((await readDesign([{ path, bytes: readFileSync(path) }])).logic)
  const aig = new Aig(copies * one.inputCount)
  const outputs = []
  for (let copy = 0; copy < copies; copy++) {
    const literals = [0, ...aig.inputs().slice(copy * one.inputCount, (copy + 1) * one.inputCount)]
    if (copy) outputs[(copy - 1) >> 1].slice(-8).forEach((literal, at) => (literals[1 + 7 * at] = literal))
    const moved = (literal) => literals[literal >> 1] ^ (literal & 1)
    for (let node = one.inputCount + 1; node < one.size; node++)
      literals.push(aig.and(moved(one.fanin0(node)), moved(one.fanin1(node))))
    outputs.push(one.outputs.map(moved))
  }
  return designOf(aig.cleaned(outputs.flat()))
}

const onCopies = (size, prepare) => ({
  size,
  unit: 'copies of c880',
  prepare: async (copies) => prepare(await copiesOfC880(copies)),
})

const custom = (style) =>
  onCopies(2, async (design) => {
    const { synthesizeCustom } = await product('engines/logic/custom/synthesize-custom')
    const technology = await sky130()
    return () => synthesizeCustom(design, technology, { ...usualOptions, style }, unobserved)
  })

export const logicCases = {
  'logic/synthesis': onCopies(3, async (design) => {
    const { synthesizeStatic } = await product('engines/logic/synthesis/synthesize-static')
    const { smallLibrary } = await testing('engines/logic/random-logic')
    return () => synthesizeStatic(design, smallLibrary, usual, unobserved)
  }),
  'logic/lut': onCopies(3, async (design) => {
    const { synthesizeLuts } = await product('engines/logic/lut/synthesize-luts')
    return () =>
      synthesizeLuts(design, { ...usual, lutSize: 4, pack: true, device: { size: 100, pins: 200 } }, unobserved)
  }),
  'logic/proof': onCopies(10, async (design) => {
    const { compareDesigns } = await product('engines/logic/proof/compare-designs')
    const { default: tables } = await product('jobs/tasks/logic/synthesize-luts')
    const { logic } = tables({ design, options: { effort: 'quick', lutSize: 4 } }, unobserved)
    return async () =>
      assert.equal((await compareDesigns(design, { ...design, logic }, usual, unobserved)).status, 'equivalent')
  }),
  'logic/custom': custom('static'),
  'logic/domino': custom('domino'),
  'logic/skewed': custom('skewed'),
  'logic/unate': onCopies(10, async ({ logic }) => {
    const { assignPhases } = await product('engines/logic/unate/phase-assignment')
    const solve = await (await product('solvers/milp')).loadMilpSolver()
    const aig = Aig.from(logic)
    return () => assignPhases(aig, 'exact', Array(2 * aig.size).fill(1), solve)
  }),
  'logic/set-arrays': {
    size: 6,
    unit: 'bits of a comparator',
    async prepare(bits) {
      const { default: map } = await product('jobs/tasks/logic/set-array')
      const aig = new Aig(2 * bits)
      let greater = 0
      for (let bit = 0; bit < bits; bit++) {
        const [a, b] = [aig.input(2 * bit), aig.input(2 * bit + 1)]
        greater = aig.mux(aig.xor(a, b), a, greater)
      }
      const options = { ...usual, method: 'bdd', constraint: 'fabric', sort: 'forward' }
      return () => assert.ifError(map({ logic: aig.cleaned([greater]).toData(), name: 'y', options }, unobserved).fault)
    },
  },
}
