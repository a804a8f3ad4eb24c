/** Each command takes up the project's design where the last one left it. */
import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { lefText } from '../engines/physical/toy-lef.ts'
import { libraryText } from '../engines/timing/toy-library.ts'
import { folderWith, run } from './in-process.ts'

const verilog = `module half(a, y); input a; output y; inv_1 g (.A(a), .Y(y)); endmodule
module top(a, y); input a; output [3:0] y; wire n; half h (a, n);
  ${[0, 1, 2, 3].map((at) => `inv_4 load${at} (.A(n), .Y(y[${at}]));`).join('\n')}
endmodule`

function start() {
  const path = folderWith({
    'top.v': verilog,
    'toy.lib': libraryText,
    'toy.lef': lefText,
    'top.bench': 'INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NAND(a, b)\n',
  })
  const next = async (command, values) =>
    (await run(command, { project: path('out/project.cwp'), effort: 'quick', ...values })).json
  const cellOf = (instance) => new RegExp(`- ${instance} (\\w+)`).exec(readFileSync(path('out/design.def'), 'utf8'))[1]
  return { path, next, cellOf, usual: { liberty: path('toy.lib'), output: path('out'), effort: 'quick' } }
}

test('resize, then place, then time, act on one netlist', async () => {
  const { path, next, cellOf, usual } = start()
  const { json: before } = await run('timing', { design: path('top.v'), ...usual })
  const resized = await next('timing', { resize: 'h/g=inv_4' })
  // 32 fF behind 8 kΩ and then behind 2 kΩ, and a fifth of that again for the slew.
  expect(resized.worstSlack - before.worstSlack).toBeCloseTo(1.2 * 0.032 * (8 - 2), 6)

  const placed = await next('place')
  expect(cellOf('h/g')).toBe('inv_4')
  const timed = await next('timing')
  expect(timed.worstSlack).toBe(placed.worstSlack)
  expect(timed.worstSlack).toBeLessThan(resized.worstSlack)
  expect(timed.worstSlack).toBeGreaterThan(before.worstSlack)

  await next('timing', { resize: 'load0=inv_2' })
  await next('place', { design: path('top.v'), liberty: path('toy.lib') })
  expect([cellOf('h/g'), cellOf('load0')]).toEqual(['inv_4', 'inv_2'])
})

test("a DEF's floorplan stays through a resize, and synth starts anew", async () => {
  const { path, next, cellOf, usual } = start()
  const { json: first } = await run('place', {
    design: path('top.v'),
    ...usual,
    utilization: 0.3,
    output: path('given'),
  })
  await run('place', { design: path('given/design.def'), lef: path('toy.lef'), ...usual })
  await next('timing', { resize: 'h/g=inv_2' })
  expect((await next('place')).die).toEqual(first.die)
  expect(cellOf('h/g')).toBe('inv_2')

  const { diagnostics } = await next('synth', { design: path('top.bench'), liberty: path('toy.lib'), proof: false })
  expect(diagnostics).toMatchObject([{ code: 'project.design-replaced' }])
  expect(await next('place')).toMatchObject({ cells: 1, legal: true })
})

test('without a design or a project, the error says what is missing', async () => {
  expect(await run('timing', {})).toMatchObject({ status: 2, json: { error: { code: 'usage.bad-option' } } })
})
