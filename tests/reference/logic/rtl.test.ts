import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { readDesign } from '../../../src-main/formats/design/read-design.ts'
import { cellwright, root } from '../../hosts/command-line.ts'
import { runTool, scratchFolder } from '../environment.ts'
import { libertyPath, usablePath } from './flow.ts'

const cycles = 4000

/** Random inputs, a reset now and then, and the outputs printed in every cycle. */
function testBench({ name, ports }) {
  const names = (direction) => ports.filter((port) => port.direction === direction).map((port) => port.name)
  const free = names('input').filter((input) => input !== 'clk' && input !== 'rst_n')
  const declared = ports
    .filter((port) => port.name !== 'clk' && port.name !== 'rst_n')
    .map(
      (port) =>
        `${port.direction === 'input' ? 'reg' : 'wire'} ${port.range ? `[${port.range.join(':')}]` : ''} ${port.name};`,
    )
  return `module bench; reg clk = 0, rst_n = 1; integer cycle; ${declared.join(' ')}
    ${name} unit (${ports.map((port) => `.${port.name}(${port.name})`).join(', ')});
    initial for (cycle = 0; cycle < ${cycles}; cycle = cycle + 1) begin
      #1 ${free.map((input) => `${input} = ${input === 'rx' ? 'tx' : '$random'};`).join(' ')} rst_n = cycle % 1000 > 1;
      #4 if (cycle > 1) $display("%b", {${names('output').join(', ')}});
      clk = 1; #5 clk = 0;
    end endmodule`
}

test.each([
  ['fifo', []],
  ['alu', []],
  ['uart', []],
  ['uart', ['--flatten', '--goal', 'power']],
  ['fifo', ['--style', 'lut']],
])('%s %j behaves as its source under Icarus Verilog', async (name, words) => {
  const folder = scratchFolder()
  const source = join(root, 'resources/examples', `${name}.v`)
  const { status, json } = cellwright(['synth', source, '--liberty', libertyPath, '-o', folder, ...words])
  expect([status, json.equivalent]).toEqual([0, true])
  writeFileSync(join(folder, 'bench.v'), testBench(await readDesign([{ path: source, bytes: readFileSync(source) }])))
  // The cells' models come from Debian's Yosys, which reads the Liberty on its own.
  const flatten = `read_liberty -ignore_miss_func ${usablePath}; read_verilog design.v; hierarchy -top ${name}; flatten; write_verilog gates.v`
  if (!words.includes('lut')) expect(runTool('yosys', ['-q', '-p', flatten], { cwd: folder }).status).toBe(0)
  const [expected, found] = [source, words.includes('lut') ? 'design.v' : 'gates.v'].map((file) => {
    expect(runTool('iverilog', ['-s', 'bench', 'bench.v', file], { cwd: folder })).toEqual({ status: 0, output: '' })
    return runTool('vvp', ['a.out'], { cwd: folder }).output
  })
  expect(expected).not.toContain('x')
  expect(new Set(expected.split('\n')).size).toBeGreaterThan(40)
  expect(found).toBe(expected)
})
