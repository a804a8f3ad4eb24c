/** The inputs under `cases` in the reference folder, each of a kind of fault that users of similar tools have reported. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { readLiberty } from '../../src-main/formats/liberty/read-liberty.ts'
import { lookUp } from '../../src-main/model/cells/liberty.ts'
import { cellwright } from '../hosts/command-line.ts'
import { referencePath, runTool, scratchFolder } from './environment.ts'
import { failedCells, runSignoff } from './signoff.ts'

function run(folder, line) {
  const output = scratchFolder()
  const words = line.replace(/\bL\b/, '--liberty ../tiny.lib').split(' ')
  const options = { cwd: referencePath('cases', folder), env: { ...process.env, CYCLE: '0.4' } }
  const report = cellwright([...words, '--jobs', '1', '-o', output], options)
  return { ...report, output, text: (name) => readFileSync(join(output, name), 'utf8') }
}

test.each([
  ['repeated-option', 'top.v L --sdc a1.sdc --sdc a2.sdc', { worstSlack: -0.2 }],
  ['capacitance-range', 'a.v --liberty range.lib --sdc a.sdc', { worstSlack: -0.121 }],
  ['liberty-k-factors', 'top.v --liberty a.lib --sdc top.sdc', { worstSlack: -0.154 }],
  ['generated-clock-latency', 'top.v L --sdc a.sdc', { 'q setup': -0.309, 'r2/D hold': -0.13, 'dv/D hold': 0.361 }],
  ['clock-gating-check', 'a.v L --sdc top.sdc', { 'gate/B hold': -1.748 }],
  ['sdc-environment', 'top.v L --sdc a.sdc', { worstSlack: -0.12 }],
  ['sdc-left-out-yet-met', 'a.v L --sdc a.sdc', { least: -0.046 }],
  ['sdc-left-out-yet-met', 'top.v L --sdc b.sdc', { worstSlack: -0.2 }],
  ['common-clock-pessimism', 'top.v L --sdc a.sdc', { 'r2/D hold': 0.327 }],
  ['two-libraries', 'top.v L --liberty macro.lib --sdc top.sdc', { worstSlack: 2.886 }],
  ['sdc-tcl-commands', 'top.v L --sdc a.sdc', { 'r1/D setup': 2.9 }],
])('%s: timing %s', (folder, line, expected) => {
  const { status, json } = run(folder, `timing ${line}`)
  const slacks = { worstSlack: json.worstSlack, least: Math.min(json.worstSlack, json.worstHoldSlack ?? Infinity) }
  for (const { name, setupSlack, holdSlack } of json.endpoints)
    Object.assign(slacks, { [`${name} setup`]: setupSlack, [`${name} hold`]: holdSlack })
  for (const [key, slack] of Object.entries(expected)) expect(slacks[key], key).toBeCloseTo(slack, 3)
  expect([status, json.incomplete]).toEqual([+(slacks.least < 0), undefined])
})

const foundryLibrary = '../data/pdk/sky130/lib/sky130_fd_sc_hd__tt_025C_1v80.lib'

test.each([
  ['keep-on-instance', 'a.v L', /slow1[^]*slow2/],
  ['black-box', 'a.v --top top L', /sensor m \(/],
  ['verilog-forms', 'a.sv --top top L', /module top/],
  ['verilog-forms', 'c.v --top top L', /module top/],
  ['.', `../data/blocks/tt_um_urish_simon/tt_um_urish_simon.v --liberty ${foundryLibrary}`, /module tt_um/],
])('%s: synth %s', (folder, line, pattern) => {
  const { status, json, text } = run(folder, `synth ${line} --effort quick`)
  expect([status, json.equivalent]).toEqual([0, true])
  expect(text('design.v')).toMatch(pattern)
})

function characterized(folder, file = 'a.spice') {
  const { status, text } = run(folder, `characterize ${file}`)
  expect(status).toBe(0)
  return readLiberty(text('cells.lib'), 'cells.lib').cells[0].pins.find(({ direction }) => direction === 'output')
}

test.each([
  ['device-parameters', 'a.spice', 5.4, { rise: 69.8 }],
  ['device-parameters', 'b.spice', 3.42, { rise: 51.3 }],
  ['negative-capacitor', 'a.spice', 3, { rise: 54.6, fall: 31.3 }],
])('%s: %s has the delays of ngspice', (folder, file, load, expected) => {
  const { delay } = characterized(folder, file).timing[0]
  for (const [edge, time] of Object.entries(expected))
    expect(Math.abs((lookUp(delay[edge], 53e-12, load * 1e-15) * 1e12) / time - 1), edge).toBeLessThan(0.02)
})

test('complementary-enables, magic-scale and xschem-top-dropped', () => {
  expect(characterized('complementary-enables').threeState).toBeDefined()
  expect(characterized('magic-scale').timing[0].sense).toBe('negative_unate')
  expect(run('xschem-top-dropped', 'layout a.spice').text('cells.lef')).toContain('MACRO twostage')
})

test.each(['numeric-pin-names', 'bus-pin-names'])('%s: other tools read every file', (folder) => {
  const { status, json, output, text } = run(folder, 'library a.spice --effort quick')
  expect([status, json.diagnostics.filter(({ code }) => code.includes('renamed')).length]).toEqual([0, 1])
  const { name, pins } = readLiberty(text('cells.lib'), 'cells.lib').cells.find(({ name }) => /flip|none_of/.test(name))
  expect(pins.find(({ direction }) => direction === 'output').timing[0].sense).toBe('negative_unate')
  for (const [tool, words, input] of [
    ['sta', ['-no_splash'], 'read_liberty cells.lib\nexit\n'],
    ['yosys', ['-q', '-p', 'read_liberty -ignore_miss_func cells.lib; design -reset; read_verilog cells.v']],
    ['iverilog', ['-o', 'compiled', 'cells.v']],
  ]) {
    const done = runTool(tool, words, { cwd: output, input })
    expect([done.status, done.output], tool).toEqual([0, expect.not.stringMatching(/error/i)])
  }
  const [gds, lef, netlist] = ['gds', 'lef', 'spice'].map((ending) => join(output, `cells.${ending}`))
  expect(failedCells(runSignoff({ gds, lef, netlist, cells: [name], abut: false }))).toEqual([])
})

test('def-halo and lef-foreign', () => {
  const x = +/- g INV.*?\( (\d+)/s.exec(run('def-halo', 'place a.def --lef cells.lef').text('design.def'))[1]
  expect(x < 7000 || x >= 22000).toBe(true)
  const line = 'place top.v --lef tech.tlef --lef cells.lef --gds masks.gds --tap-distance 0 --utilization 0.4'
  expect(run('lef-foreign', line).status).toBe(0)
})
