import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import timeDesign from '../../../src-main/jobs/tasks/timing/time-design.ts'
import { referencePath, sampleOnly, scratchFolder } from '../environment.ts'
import { compareWithOpenSta, library, openStaSlacks } from './open-sta.ts'

const period = 10
const blocks = sampleOnly
  ? ['wrapped_rgb_mixer']
  : ['wrapped_rgb_mixer', 'tt_um_test', 'tt_um_vga_clock', 'tt_um_urish_simon']

const usualConstraints = `create_clock -name clk -period ${period} [get_ports clk]
  set_propagated_clock [all_clocks]
  set_input_delay 2 -clock clk [get_ports {ena rst_n ui_in* uio_in*}]
  set_output_delay 2 -clock clk [all_outputs]
  set_driving_cell -lib_cell sky130_fd_sc_hd__inv_2 -pin Y [all_inputs]
  set_load 0.033 [all_outputs]
  set_clock_uncertainty 0.25 clk
  set_timing_derate -early 0.95
  set_timing_derate -late 1.05`

function block(top) {
  const read = (ending) => readFileSync(referencePath('data/blocks', top, `${top}.${ending}`))
  const sdc = top.startsWith('tt_') ? usualConstraints : String(read('sdc'))
  // OpenSTA takes a minute over the cells that its library lacks, none of which has a signal.
  const peerVerilog = String(read('v')).replace(/^ *sky130_\w+__(decap|fill|tap)\w* [^;]*;/gm, '')
  return { top, sdc, peerVerilog, verilog: String(read('v')), spef: String(gunzipSync(read('spef.gz'))) }
}

function timed({ verilog, sdc, spef }) {
  const [files, constraints, wires] = Object.entries({ verilog, sdc, spef }).map(([path, text]) => ({ path, text }))
  return timeDesign({
    netlist: { files: [files] },
    library,
    sdc: constraints,
    spef: wires,
    period: 1e-8,
    paths: 1,
    writesSdf: true,
  })
}

test.each(blocks)('%s, routed and with derates, has the slacks of OpenSTA within 1 in 200 of its period', (name) => {
  const { difference, at, checks, unmatched } = compareWithOpenSta(block(name))
  console.log(`${name}: ${checks} checks, at most ${(1000 * difference).toFixed(1)} ps apart (${at})`)
  expect(unmatched).toEqual([])
  expect(checks).toBeGreaterThan(20)
  expect(difference, at).toBeLessThan(0.005 * period)
})

test.each(blocks)('nothing of %s is left out', (name) => {
  expect(timed(block(name)).warnings.filter(({ leftOut }) => leftOut)).toEqual([])
})

test('with our SDF in place of the wires, OpenSTA finds our slacks', () => {
  const input = block('wrapped_rgb_mixer')
  // SDF has no place for what the load adds to a driving cell.
  input.sdc = input.sdc.replace(/^\s*set_driving_cell.*/gm, '')
  const { report, sdf } = timed(input)
  const file = join(scratchFolder(), 'design.sdf')
  writeFileSync(file, sdf[0].text)
  const theirs = openStaSlacks({
    ...input,
    spef: undefined,
    peerCommands: [`read_sdf -analysis_type on_chip_variation ${file}`],
  })
  const losses = report.endpoints
    .flatMap(({ name, setupSlack, holdSlack }) =>
      [setupSlack, holdSlack].flatMap((slack, bound) => (slack === null ? [] : slack - theirs[bound].get(name))),
    )
    .sort((a, b) => a - b)
  console.log(`through SDF: from ${losses[0]} to ${losses.at(-1)} ns less`)
  expect(losses[0]).toBeGreaterThan(-0.001)
  expect(losses.at(-1)).toBeLessThan(0.001)
})
