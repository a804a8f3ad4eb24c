import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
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

test.each(circuits)('%s has the slacks of OpenSTA, within 1 in 100 of its least period', async (name) => {
  const netlist = mapped(await readBenchmark(benchmarkPath(name)))
  const verilog = writeGateNetlist(netlist)
  const period = 10 - ourTiming({ verilog }).worstSlack
  const isClocked = name.startsWith('s')
  const sdc = `
    create_clock -name clock -period ${period} ${isClocked ? '[get_ports clock]' : ''}
    foreach port [all_inputs] { if {[get_full_name $port] ne "clock"} { set_input_delay 0 -clock clock $port } }
    set_output_delay 0 -clock clock [all_outputs]
    set_input_transition 0.05 [all_inputs]
    set_load 0.005 [all_outputs]`
  expectAgreement(name, { verilog, top: netlist.top, sdc }, period, 0.01)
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
