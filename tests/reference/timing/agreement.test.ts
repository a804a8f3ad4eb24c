import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { readLiberty } from '../../../src-main/formats/liberty/read-liberty.ts'
import { writeGateNetlist } from '../../../src-main/formats/verilog/write-netlist.ts'
import { referencePath, sampleOnly } from '../environment.ts'
import * as clocked from './clocked-design.ts'
import { benchmarkPath, compareWithOpenSta, mapped, ourTiming, readBenchmark } from './open-sta.ts'

const circuits = sampleOnly
  ? ['c432', 'c6288', 's298', 's1423']
  : ['iscas85/bench', 'iscas89'].flatMap((folder) =>
      readdirSync(referencePath('data/logic', folder)).flatMap((file) => /^(.*)\.bench$/.exec(file)?.[1] ?? []),
    )

function expectAgreement(name, input, period, share, leftOut = []) {
  const { difference, at, checks, unmatched } = compareWithOpenSta(input, leftOut)
  console.log(`${name}: ${checks} checks, at most ${((100 * difference) / period).toFixed(3)}% of the period apart`)
  expect(checks).toBeGreaterThan(0)
  expect(unmatched).toEqual([])
  expect(difference / period, at).toBeLessThan(share)
}

async function expectCircuitAgreement(name, libertyText) {
  const cells = libertyText && readLiberty(libertyText, 'cells.lib')
  const netlist = mapped(await readBenchmark(benchmarkPath(name)), {}, cells)
  const verilog = writeGateNetlist(netlist)
  const period = 10 - ourTiming({ verilog, cells }).worstSlack
  const sdc = `
    create_clock -name clock -period ${period} ${name.startsWith('s') ? '[get_ports clock]' : ''}
    foreach port [all_inputs] { if {[get_full_name $port] ne "clock"} { set_input_delay 0 -clock clock $port } }
    set_output_delay 0 -clock clock [all_outputs]
    set_input_transition 0.05 [all_inputs]
    set_load 0.005 [all_outputs]`
  expectAgreement(name, { verilog, top: netlist.top, sdc, cells, libertyText }, period, 0.01)
}

test.each(circuits)('%s has the slacks of OpenSTA, within 1 in 100 of its least period', (name) =>
  expectCircuitAgreement(name),
)

test.each(['nangate45', 'gf180mcu'])('so has s1423 on the library of %s', (process) => {
  const folder = referencePath('data/pdk', process, 'lib')
  return expectCircuitAgreement('s1423', gunzipSync(readFileSync(join(folder, readdirSync(folder)[0]))).toString())
})

test('a routed design has the slacks of OpenSTA, with a wire load model and with its parasitics', () => {
  const [verilog, sdc, spef] = ['v', 'sdc', 'spef'].map((ending) =>
    readFileSync(referencePath(`data/timing/gcd_sky130hd.${ending}`), 'utf8'),
  )
  expectAgreement('gcd', { verilog, top: 'gcd', sdc }, 5, 0.01)
  expectAgreement('gcd with SPEF', { verilog, top: 'gcd', sdc, spef }, 5, 0.02)
  expectAgreement(
    'gcd with SPEF, propagated',
    { verilog, top: 'gcd', sdc: `${sdc}\nset_propagated_clock [all_clocks]`, spef },
    5,
    0.02,
  )
})

// OpenSTA does not time the path from a divider's output back to its input while the generated clock is ideal. We do.
test.each(Object.keys(clocked.constraints))('several clocks, latches and resets agree with OpenSTA: %s', (name) => {
  expectAgreement(
    name,
    { verilog: clocked.verilog, top: 'top', sdc: clocked.constraints[name] },
    clocked.period,
    0.01,
    ['div/D'],
  )
})
