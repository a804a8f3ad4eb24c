import { expect, test } from 'vitest'
import { compareDesigns } from '../../../src-main/engines/logic/proof/compare-designs.ts'
import { readDesign } from '../../../src-main/formats/design/read-design.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { smallLibrary } from './random-logic.ts'

const read = (path, text) => readDesign([{ path, bytes: Buffer.from(text) }], { library: smallLibrary })
const blif = (text) => read('top.blif', `.model top\n${text}\n.end\n`)
const compare = async (a, b) => compareDesigns(await blif(a), await blif(b), {}, unobserved)

const unclocked = '.inputs d\n.outputs q\n.latch d p 0\n.latch p q 0'
const clocked = (first, second) =>
  `.inputs d clk other\n.outputs q\n.names clk other gated\n11 1\n.latch d p ${first} 0\n.latch p q ${second} 0`

test.each([
  ['re clk', 're clk', 'equivalent'],
  ['fe clk', 'fe clk', 'equivalent'],
  ['re clk', 'fe clk', 'different'],
  ['re clk', 're other', 'different'],
  ['re gated', 're clk', 'different'],
  ['re gated', 're gated', 'different'],
])('the implicit clock is one edge of one input: %s and %s are %s', async (first, second, status) => {
  expect((await compare(unclocked, clocked(first, second))).status).toBe(status)
  expect((await compare(clocked(first, second), unclocked)).status).toBe(status)
})

test('an output with the name of an input pairs with that name and _out, and with no other', async () => {
  const through = '.inputs a\n.outputs a'
  const buffered = (name) => `.inputs a\n.outputs ${name}\n.names a ${name}\n1 1`
  expect((await compare(buffered('a_out'), through)).status).toBe('equivalent')
  await expect(compare(buffered('a_bar'), through)).rejects.toThrow('equiv.unmatched')
})

test('an inout bus is not taken for a supply because its first bit is open', async () => {
  const text = 'module top (input a, output y, inout [1:0] p); assign y = a; assign p[0] = a; endmodule'
  await expect(read('top.v', text)).rejects.toThrow('design.inout')
})
