import { beforeAll, expect, it } from 'vitest'
import { prepare } from '../../engines/cells/characterization/flow.ts'
import { brokenCells, sampleCells, technology } from '../../engines/cells/characterization/sample-cells.ts'
import { expectedRuns, simulateModels, workspace } from './consumers.ts'

let results, library

beforeAll(async () => {
  const flow = await prepare(technology)
  ;({ results, library } = await flow.characterizeAll(
    Object.values(sampleCells).filter(({ name }) => !brokenCells.includes(name)),
  ))
})

it('characterises domino gates, ties and unusual latches', () => {
  expect(
    results.filter(({ engine }) => engine !== 'fast').map((result) => result.diagnostic ?? result.warnings),
  ).toEqual([])
})

it('lets OpenSTA time a domino gate', () => {
  const printed = workspace(library, {
    'design.v':
      'module top(clk, a, y); input clk, a; output y; wire one;\ntie_high t (.Y(one));\ndomino_and g (.CK(clk), .A(a), .B(one), .Y(y));\nendmodule\n',
    'timing.tcl':
      'read_liberty cells.lib\nread_verilog design.v\nlink_design top\ncreate_clock -period 4 clk\nset_input_delay -clock clk 0.5 a\nset_output_delay -clock clk 0 y\nreport_checks -from a -to y\nreport_checks -to g/A\nreport_checks -to g/A -path_delay min\nexit\n',
  })('sta', '-no_splash', '-exit', 'timing.tcl')
  expect(printed).not.toMatch(/error|warning/i)
  for (const part of ['^ g/Y (domino_and)', 'library setup time', 'library hold time']) expect(printed).toContain(part)
})

it.each([[[]], [['-DUSE_POWER_PINS', '-DFUNCTIONAL']]])('gives Verilog models that Icarus runs with %j', (defines) => {
  const statics = { ...library, cells: library.cells.filter(({ precharge }) => !precharge) }
  // A domino gate stays high when its inputs fall back, until it is precharged.
  const states = ['000 0', '011 0', '111 1', '101 1', '001 0', '101 0', '111 1'].map(([CK, A, B, , Y]) => ({
    inputs: { CK, A, B },
    outputs: { Y },
  }))
  const runs = [
    ...expectedRuns(statics, (name) => library.cells.find((cell) => cell.name === name)),
    { name: 'domino_and', states },
  ]
  expect(simulateModels(library, runs, ...defines)).toMatch(/^CHECKED \d{4,}\s*$/)
})
