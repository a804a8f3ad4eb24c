/** The main job, through the command line, judged by the tools that a tape-out would use next. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { cellwright } from '../hosts/command-line.ts'
import { referencePath, runTool, scratchFolder } from './environment.ts'

const names =
  'inv_1 inv_2 buf_1 buf_2 nand2_1 nand3_1 nand4_1 nor2_1 nor3_1 and2_1 and3_1 or2_1 a21oi_1 a22oi_1 a21o_1 o21ai_1 o22ai_1 xor2_1 xnor2_1 mux2i_1'
    .split(' ')
    .map((name) => `sky130_fd_sc_hd__${name}`)
const cwd = scratchFolder()

beforeAll(() => {
  const { status, json } = cellwright([
    'library',
    referencePath('data/pdk/sky130/netlists/sky130_fd_sc_hd.spice'),
    '--cells',
    names.join(),
    '-o',
    cwd,
  ])
  expect([status, json.cells?.length]).toEqual([0, 20])
})

test("each cell's function is the foundry's", () => {
  const { json } = cellwright(
    ['compare', 'cells.lib', referencePath('data/pdk/sky130/lib/sky130_fd_sc_hd__tt_025C_1v80.lib')],
    { cwd },
  )
  expect(json.cells.filter(({ name }) => names.includes(name)).map(({ behaviour }) => behaviour)).toEqual(
    names.map(() => []),
  )
})

test('ABC maps C880 to an equivalent netlist, which Yosys and OpenSTA read with the library', () => {
  const design = referencePath('data/logic/iscas85/bench/c880.bench')
  const abc = runTool(
    'berkeley-abc',
    [
      '-c',
      `read_lib cells.lib; read ${design}; strash; dch; map; topo; write_verilog mapped.v; read -m mapped.v; cec ${design}`,
    ],
    { cwd },
  )
  expect(abc.output).toContain('Networks are equivalent')
  const mapped = readFileSync(join(cwd, 'mapped.v'), 'utf8')
  expect(new Set(mapped.match(/sky130_fd_sc_hd__\w+/g)).size).toBeGreaterThan(8)

  const yosys = runTool(
    'yosys',
    [
      '-q',
      '-p',
      'read_liberty cells.lib; read_verilog mapped.v; hierarchy -check -auto-top; rename -top top; write_verilog -noattr -noexpr all.v; select top; write_verilog -selected -noattr top.v',
    ],
    { cwd },
  )
  expect(yosys).toEqual({ status: 0, output: '' })

  const input = 'read_liberty cells.lib\nread_verilog top.v\nlink_design top\nreport_checks -unconstrained\nexit\n'
  const { output } = runTool('sta', ['-no_splash'], { cwd, input })
  expect(output).not.toMatch(/error|warning/i)
  expect(Number(/([\d.]+)\s+data arrival time/.exec(output)[1])).toBeGreaterThan(0.3)
})
