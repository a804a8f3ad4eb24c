import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { synthesizeStatic } from '../../src-main/engines/logic/synthesis/synthesize-static.ts'
import { readDesign } from '../../src-main/formats/design/read-design.ts'
import { readGenlib } from '../../src-main/formats/genlib/read-genlib.ts'
import { unobserved } from '../../src-main/model/run-context.ts'
import { genlibText } from '../engines/logic/random-logic.ts'
import { correct } from '../engines/timing/in-process.ts'
import { constraintsOf, library } from '../engines/timing/toy-library.ts'
import { folderWith, run } from './in-process.ts'

async function synthesize(text, cells) {
  const design = await readDesign([{ path: 'a.v', bytes: Buffer.from(text) }], { library: cells })
  return synthesizeStatic(design, cells, { effort: 'quick' }, unobserved)
}

test('register_type takes that cell for that register alone, even a larger one that is not to be used', async () => {
  const cells = readGenlib(`${genlibText}\nLATCH hard 90 q=d; SEQ q ANY RISING_EDGE CONTROL ck 0 1 1 1 1 1`, 'a.genlib')
  cells.cells.at(-1).dontUse = true
  const source = (cell) => `module m (input c, a, output y); (* register_type = "${cell}" *) reg p; reg q;
    always @(posedge c) begin p <= a; q <= p; end assign y = q; endmodule`
  const [{ instances }] = (await synthesize(source('hard'), cells)).modules
  expect(Object.fromEntries(instances.map(({ name, cell }) => [name, cell]))).toMatchObject({ p_reg: 'hard' })
  expect(instances.map(({ cell }) => cell).sort()).toEqual(['flop', 'hard'])
  await expect(synthesize(source('absent'), cells)).rejects.toThrow(/a.v:2: .*absent/)
})

test('timing correction buffers a net of many loads, but not under dont_buffer', async () => {
  const loadsOnNet = async (attribute) => {
    const gates = Array.from({ length: 24 }, (_, at) => `nand (y[${at}], n, d[${at}]);`).join(' ')
    const netlist = await synthesize(
      `module m (input a, b, input [23:0] d, output [23:0] y); (* ${attribute} *) wire n; nor (n, a, b); ${gates} endmodule`,
      library,
    )
    const sdc = 'create_clock -name c -period 0.1; set_input_delay 0 -clock c {a b}; set_output_delay 0 -clock c y'
    const { constraints } = constraintsOf(netlist, sdc)
    const [{ instances, netNames }] = (await correct(netlist, library, { constraints, effort: 'quick' })).netlist
      .modules
    return instances.filter(({ nets, pins }) => nets.some((net, at) => netNames[net] === 'n' && pins[at] !== 'Y'))
      .length
  }
  expect(await loadsOnNet('dont_buffer')).toBe(24)
  expect(await loadsOnNet('dont_buffer = 0')).toBeLessThan(24)
})

test("--dont-cares lets synth use a PLA's freedom, and equiv then needs it too", async () => {
  const path = folderWith({
    'a.pla': '.i 4\n.o 1\n1111 1\n1110 -\n110- -\n10-- -\n0000 0\n',
    'small.genlib': genlibText,
  })
  const common = { liberty: path('small.genlib'), effort: 'quick' }
  const synth = async (dontCares) =>
    (await run('synth', { ...common, design: path('a.pla'), dontCares, output: path('out') })).json
  const [strict, free] = [await synth(false), await synth(true)]
  expect([strict.equivalent, free.equivalent]).toEqual([true, true])
  expect(free.area).toBeLessThan(strict.area)
  expect(readFileSync(path('out/design.v'), 'utf8')).not.toMatch(/\(x[123]\)/)
  const equal = async (dontCares) =>
    (await run('equiv', { ...common, first: path('a.pla'), second: path('out/design.v'), dontCares })).json.equivalent
  expect([await equal(false), await equal(true)]).toEqual([false, true])
})
