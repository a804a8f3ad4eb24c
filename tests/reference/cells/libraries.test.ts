import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'
import { writeSpice } from '../../../src-main/formats/spice/write-spice.ts'
import { randomCell } from '../../engines/cells/circuits.ts'
import { sampleOnly, scratchFolder } from '../environment.ts'
import { foundryLayouts } from '../foundry-layouts.ts'
import { failedCells, runSignoff } from '../signoff.ts'
import { generate, judge, sum } from './generate.ts'

/** The capacitance on each port of a cell in a SPICE file, to any other net, in fF. */
function portCapacitances(text, name) {
  const body = new RegExp(`^\\.subckt ${name} [^]*?^\\.ends`, 'im').exec(text)[0]
  const totals = new Map()
  for (const [, a, b, value, unit] of body.matchAll(/^C\S* (\S+) (\S+) ([-\d.e+]+)([afp]?)/gim))
    for (const net of [a, b])
      totals.set(net, (totals.get(net) ?? 0) + value * { a: 1e-3, f: 1, p: 1e3, '': 1e15 }[unit])
  return totals
}

describe.each([
  { process: 'sky130', mostFailed: 4, widthRatio: 1.05, everyNth: 16 },
  { process: 'gf180mcu', mostFailed: 11, widthRatio: 1.1, everyNth: 21 },
])('the $process library, regenerated from its netlists', ({ process, mostFailed, widthRatio, everyNth }) => {
  it('passes sign-off at the width of the hand-drawn cells', () => {
    const { technology, files, cells: all } = foundryLayouts(process)
    const cells = all.filter((_, at) => !sampleOnly || at % everyNth === 5)
    const keep = scratchFolder()
    const run = generate(files.netlist, ['--tech', process, '--cells', cells.map(({ name }) => name).join()])
    const { ok, wronglyPassed, seconds } = judge(run, { process, keep })
    const failed = run.cells.filter(({ status }) => status !== 'ok')
    const named = (name) => cells.find((cell) => cell.name === name)
    const ratio = (rows) =>
      sum(rows.map(({ sites }) => sites)) /
      sum(rows.map(({ name }) => named(name).outline.width / technology.template.site.width))
    const isSmall = ({ name }) => named(name).cell.transistors.length <= 12 && !/ebuf|einv/.test(name)

    const ours = readFileSync(join(run.folder, 'cells.pex.spice'), 'utf8')
    const errors = ok.flatMap(({ name }) => {
      const [own, magic] = [ours, readFileSync(join(keep, `${name}.pex.spice`), 'utf8')].map((text) =>
        portCapacitances(text, name),
      )
      const signals = named(name).cell.ports.filter(({ role }) => role === 'input' || role === 'output')
      return signals
        .filter((port) => magic.get(port.name))
        .map((port) => Math.abs(own.get(port.name) / magic.get(port.name) - 1))
    })
    const medianError = errors.sort((a, b) => a - b)[errors.length >> 1]
    console.log(process, run.folder, {
      ok: `${ok.length} of ${cells.length}`,
      failed,
      sites: sum(ok.map(({ sites }) => sites)),
      placedSites: sum(ok.map(({ placedSites }) => placedSites)),
      lowerBound: sum(ok.map(({ lowerBound }) => lowerBound)),
      ratio: ratio(ok),
      small: `${ok.filter(isSmall).length} of ${cells.filter(isSmall).length} at ${ratio(ok.filter(isSmall))}`,
      medianError,
      time: `${run.seconds} s and ${run.megabytes} MB; sign-off took ${seconds} s`,
    })
    expect(wronglyPassed).toEqual([])
    expect(failed.length).toBeLessThanOrEqual(sampleOnly ? 1 : mostFailed)
    expect(failed.filter(({ name }) => /dfxtp|dfxbp|dffq/.test(name))).toEqual([])
    expect(ratio(ok)).toBeLessThanOrEqual(widthRatio)
    expect(ratio(ok.map((row) => ({ ...row, sites: row.placedSites })))).toBeLessThanOrEqual(1)
    expect(medianError).toBeLessThan(0.2)
  })
})

describe('other cells on sky130', () => {
  const technology = builtInTechnology('sky130')
  const randomNetlist = (count) => {
    const netlist = join(scratchFolder(), 'random.spice')
    writeFileSync(
      netlist,
      writeSpice(
        Array.from({ length: count }, (_, seed) => randomCell(technology, seed)),
        technology,
      ),
    )
    return netlist
  }

  it('random series-parallel, bridge, pass-gate and domino cells pass sign-off', () => {
    const count = sampleOnly ? 8 : 200
    const run = generate(randomNetlist(count), ['--effort', 'quick'])
    const { ok, wronglyPassed } = judge(run)
    console.log(
      `${ok.length} of ${count}`,
      run.cells.filter(({ reason }) => reason),
    )
    expect(wronglyPassed).toEqual([])
    expect(ok.length).toBeGreaterThanOrEqual(Math.floor(0.975 * count))
  })

  it('double-height cells pass sign-off, and so do flexible sizes within their tolerance', () => {
    const { netlist } = foundryLayouts('sky130').files
    const names = sampleOnly
      ? ['nand2_4', 'xor2_1']
      : ['nand2_4', 'xor2_1', 'dfxtp_1', 'fa_1', 'buf_16', 'mux4_1', 'sdfrtp_1']
    const cells = ['--effort', 'quick', '--cells', names.map((name) => `*hd__${name}`).join()]
    for (const [args, options] of [
      [['--rows', '2'], {}],
      [['--flex', '0.15'], { widthTolerance: 0.151 }],
    ]) {
      const { ok, wronglyPassed } = judge(generate(netlist, [...cells, ...args]), options)
      expect([ok.length, wronglyPassed]).toEqual([names.length, []])
    }
  })

  it('tie, fill, tap, decap and diode cells pass sign-off, and the files are the same with one worker and with two', () => {
    const netlist = randomNetlist(sampleOnly ? 4 : 12)
    const [one, two] = ['1', '2'].map((jobs) => generate(netlist, ['--effort', 'quick', '--fillers', '--jobs', jobs]))
    for (const file of ['cells.gds', 'cells.lef', 'cells.spice', 'cells.pex.spice'])
      expect(readFileSync(join(one.folder, file)).equals(readFileSync(join(two.folder, file))), file).toBe(true)
    const results = runSignoff({
      ...one,
      netlist: join(one.folder, 'cells.spice'),
      cells: one.fillers.map(({ name }) => name),
    })
    expect([Object.keys(results).length, failedCells(results)]).toEqual([10, []])
  })
})
