/** Input that a command must heed, or else say that it does not. */
import { expect, test } from 'vitest'
import { libraryText } from '../engines/timing/toy-library.ts'
import { folderWith, inverter, run } from './in-process.ts'

test('two Verilog files that include one name each get the file beside them', async () => {
  const path = folderWith({
    'a/top.v':
      '`include "defs.vh"\nmodule top (input a, b, output y, z); assign y = a `OP b; part u (a, b, z); endmodule',
    'a/defs.vh': '`define OP &\n',
    'b/part.v': '`include "defs.vh"\nmodule part (input a, b, output z); assign z = a `OP b; endmodule',
    'b/defs.vh': '`undef OP\n`define OP |\n',
    'same.bench': 'INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\ny = AND(a, b)\nz = OR(a, b)\n',
  })
  const { json } = await run('equiv', { first: `${path('a/top.v')},${path('b/part.v')}`, second: path('same.bench') })
  expect(json).toMatchObject({ equivalent: true })
})

test('synth says that --period does not bear on library cells', async () => {
  const path = folderWith({ 'top.bench': 'INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n', 'toy.lib': libraryText })
  const options = { design: path('top.bench'), liberty: path('toy.lib'), period: 0.001, output: path('out') }
  expect((await run('synth', options)).json.diagnostics).toMatchObject([{ code: 'synth.period-unused' }])
})

test('order-gates does not take the one cell that it can read for the only one', async () => {
  const path = folderWith({ 'cells.sp': inverter('a') + inverter('b', '0') })
  expect((await run('order-gates', { matrix: path('cells.sp') })).json.error?.code).toBe('matrix.several-cells')
})
