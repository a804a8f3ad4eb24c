import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { writeBlif } from '../../../src-main/formats/blif/write-blif.ts'
import { readGenlib } from '../../../src-main/formats/genlib/read-genlib.ts'
import { readLiberty } from '../../../src-main/formats/liberty/read-liberty.ts'
import synthesizeLuts from '../../../src-main/jobs/tasks/logic/synthesize-luts.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { referencePath, sampleOnly } from '../environment.ts'
import { abc, abcSource, circuits, folder, readCircuit, synthesize, usablePath } from './flow.ts'

const sample = /C432|C6288|alu4|bw\.|count|cps|c880|s27\b|s1423|i2c|\/adder/
const all = circuits('mcnc', 'pla', 'iscas85/bench', 'iscas85/verilog', 'iscas89', 'epfl')
/** Those on which `cec` takes minutes get 64,000 random patterns. */
const tooHard = /hyp|div|sin/
const isEquivalent = /Networks are equivalent/

function written(name, text) {
  writeFileSync(join(folder, name), text)
  return join(folder, name)
}

test.each(all.filter((name) => !sampleOnly || sample.test(name)))(
  '%s maps to sky130, and ABC confirms it',
  async (name) => {
    const { verilog, mapped, design, prove } = await synthesize(name, name.includes('hyp') ? { effort: 'quick' } : {})
    expect((await prove()).status).toBe('equivalent')
    // ABC reads no register cells and no cells with two outputs from Verilog.
    const isPlain = !design.registers.length && !/__(fa|conb)|assign/.test(verilog)
    const result = isPlain
      ? `read_lib ${usablePath}; read -m ${written('design.v', verilog)}`
      : `read ${written('design.blif', writeBlif(mapped))}`
    const byOrder = isPlain ? '-n' : ''
    if (!tooHard.test(name))
      return expect(abc(`${result}; strash; cec ${byOrder} ${abcSource(name)}`)).toMatch(isEquivalent)
    expect(abc(`${result}; strash; miter ${byOrder} ${abcSource(name)}; sim -W 20 -F 100`)).toMatch(/did not assert/i)
  },
)

test.each(['mcnc/C880.blif', 'iscas89/s298.bench'])('%s as LUTs', async (name) => {
  const options = { lutSize: 4, pack: true, device: { size: 20, pins: 40 } }
  const { blif, devices, luts } = synthesizeLuts({ design: await readCircuit(name), options }, unobserved)
  const output = abc(`read ${written('design.blif', blif)}; cec ${abcSource(name)}`)
  expect(output).toMatch(isEquivalent)
  expect(devices.flatMap(({ signals }) => signals).length).toBeGreaterThanOrEqual(luts)
  for (const { size, pins } of devices) expect(size <= 20 && pins <= 40).toBe(true)
})

test.each([
  'pdk/nangate45/lib/nangate45_typ.lib.gz',
  'pdk/gf180mcu/lib/gf180mcu_fd_sc_mcu7t5v0__tt_025C_5v00.lib.gz',
  'logic/genlib/lib2.mis2lib',
])('mapping to %s', async (file) => {
  const bytes = readFileSync(referencePath('data', file))
  const cells = file.endsWith('.gz')
    ? readLiberty(gunzipSync(bytes).toString(), file)
    : readGenlib(bytes.toString(), file)
  const name = file.endsWith('.gz') ? 'iscas89/s344.bench' : 'mcnc/C432.blif'
  const { mapped } = await synthesize(name, {}, cells)
  expect(abc(`cec ${written('design.blif', writeBlif(mapped))} ${abcSource(name)}`)).toMatch(isEquivalent)
})
