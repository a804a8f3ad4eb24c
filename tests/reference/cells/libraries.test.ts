import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'
import { writeSpice } from '../../../src-main/formats/spice/write-spice.ts'
import { randomCell } from '../../engines/cells/circuits.ts'
import { sampleOnly, scratchFolder } from '../environment.ts'
import { foundryLayouts } from '../foundry-layouts.ts'
import { failedCells, runSignoff } from '../signoff.ts'
import { delayRatios } from './delay-ratio.ts'
import { generate, signOff, sum } from './generate.ts'
import { grade } from './grade.ts'

/** The capacitance on each port of a cell in a SPICE file, to any other net, in fF. */
function portCapacitances(text, name) {
  const body = new RegExp(`^\\.subckt ${name} [^]*?^\\.ends`, 'im').exec(text)[0]
  const totals = new Map()
  for (const [, a, b, value, unit] of body.matchAll(/^C\S* (\S+) (\S+) ([-\d.e+]+)([afp]?)/gim))
    for (const net of [a, b])
      totals.set(net, (totals.get(net) ?? 0) + value * { a: 1e-3, f: 1, p: 1e3, '': 1e15 }[unit])
  return totals
}

/** The foundry's logic cells, or every nth of them, drawn from their netlists. */
function regenerate(process, everyNth, args = []) {
  const { files, cells: all } = foundryLayouts(process)
  const cells = all.filter((_, at) => !sampleOnly || at % everyNth === 5)
  const run = generate(files.netlist, ['--tech', process, '--cells', cells.map(({ name }) => name).join(), ...args])
  return { run, named: (name) => cells.find((cell) => cell.name === name).cell }
}

// A sample of 24 or 10 cells is held to looser totals than the whole library, since one cell moves them by a per cent.
const sampled = (whole, sample) => (sampleOnly ? sample : whole)

describe.each([
  { process: 'sky130', everyNth: 16 },
  { process: 'gf180mcu', everyNth: 21 },
])('the $process library, regenerated from its netlists', ({ process, everyNth }) => {
  const keep = scratchFolder()
  let run, named, graded
  beforeAll(() => {
    ;({ run, named } = regenerate(process, everyNth))
    graded = grade(run, process)
    console.log(process, run.folder, `${run.cpuSeconds} s of CPU, ${run.megabytes} MB\n${graded.table}`)
  }, 3_600_000)

  it('passes sign-off, with the capacitances that Magic extracts', () => {
    const { ok, wronglyPassed, cpuSeconds } = signOff(run, { process, keep })
    const ours = readFileSync(join(run.folder, 'cells.pex.spice'), 'utf8')
    const errors = ok.flatMap(({ name }) => {
      const [own, magic] = [ours, readFileSync(join(keep, `${name}.pex.spice`), 'utf8')].map((text) =>
        portCapacitances(text, name),
      )
      const signals = named(name).ports.filter(({ role }) => role === 'input' || role === 'output')
      return signals
        .filter((port) => magic.get(port.name))
        .map((port) => Math.abs(own.get(port.name) / magic.get(port.name) - 1))
    })
    const medianError = errors.sort((a, b) => a - b)[errors.length >> 1]
    console.log({ medianError, signoff: `${cpuSeconds} s of CPU`, wronglyPassed })
    expect(run.cells.filter(({ status }) => status !== 'ok')).toEqual([])
    // netgen pairs unequal parallel fingers in the order of extraction, and may fail a correct layout. The run warns of them.
    const warned = (run.diagnostics ?? []).filter(({ code }) => code === 'layout.unequal-fingers')
    const excused = warned.map(({ cell }) => `${cell}: {"lvs":["netgen: property errors"]}`)
    expect(wronglyPassed.filter((fault) => !excused.includes(fault))).toEqual([])
    expect(medianError).toBeLessThan(0.2)
  })

  it('reports the blocked track that the grading measures', () => {
    for (const { name, blockedTrack } of run.cells.filter(({ name }) => graded.ours[name]))
      expect(blockedTrack, name).toBeCloseTo(graded.ours[name].upper_um, 1)
  })

  if (process === 'gf180mcu')
    return it('is as narrow as the hand-drawn one, and seldom uses Metal2', () => {
      expect(graded.ratio('sites')).toBeLessThanOrEqual(1.02)
      expect(graded.total('upper_cells')[0]).toBeLessThanOrEqual(sampled(0.1, 0.2) * run.cells.length)
    })

  it('leaves a block router as much as the hand-drawn one does', () => {
    expect(graded.ratio('sites')).toBeLessThanOrEqual(sampled(1, 1.03))
    expect(graded.ratio('upper_um')).toBeLessThanOrEqual(sampled(1.25, 1.6))
    expect(graded.total('walled_pins')[0]).toBeLessThanOrEqual(sampled(32, 4))
    expect(graded.ratio('access')).toBeGreaterThanOrEqual(sampled(0.95, 0.9))
    expect(graded.ratio('contacts')).toBeGreaterThanOrEqual(0.95)
    const spendsMore = (name) => graded.ours[name].upper_cells > graded.foundry[name].upper_cells
    expect(Object.keys(graded.ours).filter((name) => named(name).transistors.length <= 8 && spendsMore(name))).toEqual(
      [],
    )
  })

  it('is no slower than the hand-drawn one, with resistance', async () => {
    const names = run.cells.map(({ name }) => name).filter((_, at) => !sampleOnly || at % 3 === 0)
    const rows = (await delayRatios(process, run.gds, { names })).sort((a, b) => b.ratio - a.ratio)
    const mean = sum(rows.map(({ ratio }) => ratio)) / rows.length
    console.log({ mean, worst: rows.slice(0, 5) })
    expect(mean).toBeLessThanOrEqual(1)
    expect(rows[0].ratio).toBeLessThanOrEqual(1.1)
  }, 3_600_000)
})

it('--prefer width draws sky130 narrower than by hand', () => {
  const { run } = regenerate('sky130', 32, ['--prefer', 'width'])
  const { ok, wronglyPassed } = signOff(run)
  const { ratio, table } = grade(run)
  console.log(table)
  expect([ok.length, wronglyPassed]).toEqual([run.cells.length, []])
  expect(ratio('sites')).toBeLessThanOrEqual(sampled(0.975, 1))
}, 3_600_000)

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
    const { ok, wronglyPassed } = signOff(run)
    const walled = ok.filter(({ walledPins }) => walledPins > 0)
    console.log(
      `${ok.length} of ${count}, ${walled.length} with a walled pin`,
      run.cells.filter(({ reason }) => reason),
    )
    expect(wronglyPassed).toEqual([])
    expect(ok.length).toBe(count)
    expect(walled.length).toBeLessThanOrEqual(0.03 * count)
  })

  it('cells of two, three and four rows pass sign-off, and so do flexible sizes within their tolerance', () => {
    const { netlist } = foundryLayouts('sky130').files
    const names = sampleOnly
      ? ['nand2_4', 'xor2_1']
      : ['nand2_4', 'xor2_1', 'dfxtp_1', 'fa_1', 'buf_16', 'mux4_1', 'sdfrtp_1']
    const cells = ['--effort', 'quick', '--cells', names.map((name) => `*hd__${name}`).join()]
    for (const [args, options] of [
      [['--rows', '2'], {}],
      [['--rows', '3'], {}],
      [['--rows', '4'], {}],
      [['--flex', '0.15'], { widthTolerance: 0.151 }],
    ]) {
      const { ok, wronglyPassed } = signOff(generate(netlist, [...cells, ...args]), options)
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
