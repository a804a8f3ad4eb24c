import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { readGds } from '../../src-main/formats/gds/read-gds.ts'
import { readAux } from '../../src-main/formats/bookshelf/read-bookshelf.ts'
import placeBookshelf from '../../src-main/jobs/tasks/physical/place-bookshelf.ts'
import placeCells from '../../src-main/jobs/tasks/physical/place-cells.ts'
import { unobserved } from '../../src-main/model/run-context.ts'
import { bookshelfLayout, defLayout, faultsOf, hpwlOf } from '../engines/physical/placement/placed-files.ts'
import { writeGridDesign } from '../engines/physical/placement/random-blocks.ts'
import { technology, writeSmallDesign } from '../engines/physical/placement/small-design.ts'
import { cellwright, newFolder } from '../hosts/command-line.ts'

const folder = newFolder()
const { verilog, lef } = writeSmallDesign(folder)
const def = join(folder, 'design.def')
const source = (path, edit = (text) => text) => ({ path, text: edit(readFileSync(path, 'utf8')) })
const usual = { effort: 'quick', seed: 1, flipOnly: false, tapDistance: 14, fill: true }
const place = (input, options = {}) =>
  placeCells(
    {
      source: input,
      lef: [source(join(folder, 'cells.tlef')), source(lef)],
      gds: [],
      technology,
      options: { ...usual, ...options },
    },
    unobserved,
  )
const refusal = (run) =>
  run.then(
    () => undefined,
    ({ diagnostic }) => diagnostic,
  )
const layoutOf = (text) => {
  writeFileSync(join(folder, 'again.def'), text)
  return defLayout(join(folder, 'again.def'), lef)
}
const placeAux = (aux) => {
  const files = Object.fromEntries(
    Object.entries(readAux(source(aux))).map(([part, name]) => [part, source(join(aux, '..', name))]),
  )
  return placeBookshelf({ files, options: usual }, unobserved)
}

let run
beforeAll(() => {
  run = cellwright([
    'place',
    verilog,
    '--lef',
    lef,
    '--effort',
    'quick',
    '--tap-distance',
    '5',
    '--sites-per-pin',
    '0',
    '-o',
    folder,
  ])
})

test('a netlist becomes full, legal rows, with a tie cell, taps in reach, and each pin in its own place', () => {
  const layout = defLayout(def, lef)
  const { cells, ports, rows } = layout
  expect([run.status, run.json.cells, run.json.unit]).toEqual([0, 33, 'µm'])
  expect(faultsOf(layout)).toEqual({ faults: [], bare: 0 })
  expect(run.json.wireLength).toBeCloseTo(hpwlOf(layout.nets) / 1000, 6)
  expect(cells.filter(({ macro }) => macro === 'one')).toHaveLength(1)
  expect(new Set(ports.map(({ x, y }) => `${x} ${y}`)).size).toBe(33)
  for (const { x, y, sites } of rows)
    for (let at = x; at <= x + 460 * sites; at += 460)
      expect(cells.some((cell) => cell.macro === 'tap' && cell.y === y && Math.abs(cell.x - at) <= 5000)).toBe(true)
})

test('the GDS has a pin of a cell wherever the DEF has one', () => {
  const { layouts } = readGds(readFileSync(join(folder, 'design.gds')), technology, 'design.gds')
  const drawn = layouts.find(({ name }) => name === 'chain').shapes.li1.map(([x0, y0]) => `${x0 + 100} ${y0 + 100}`)
  const expected = defLayout(def, lef)
    .nets.flat()
    .filter(({ cell }) => cell.width)
    .map(
      ({ cell, x, y }) =>
        `${cell.x + cell.width / 2 + (/^(FN|S)$/.test(cell.turn) ? -x : x)} ${cell.y + cell.height / 2 + (cell.turn.endsWith('S') ? -y : y)}`,
    )
  expect(drawn.sort()).toEqual(expected.sort())
})

test('--flip-only wins back what unflipping lost, and moves nothing', async () => {
  const unflipped = source(def, (text) => text.replaceAll(') FN ;', ') N ;').replaceAll(') S ;', ') FS ;'))
  const { figures, def: text } = await place({ def: unflipped }, { flipOnly: true })
  const [before, after] = [unflipped.text, text].map(layoutOf)
  expect([figures.wireLengthBefore, figures.wireLength]).toEqual([before, after].map(({ nets }) => hpwlOf(nets)))
  expect(figures.wireLength).toBeLessThan(figures.wireLengthBefore)
  expect(figures.wireLength).toBeLessThanOrEqual(hpwlOf(defLayout(def, lef).nets))
  expect(after.cells.map(({ name, x, y }) => [name, x, y])).toEqual(before.cells.map(({ name, x, y }) => [name, x, y]))
})

test('a legal DEF is placed again on its own rows, round a blockage, and is never made longer without one', async () => {
  const again = await place({ def: source(def) })
  expect(again.figures.wireLength).toBeLessThanOrEqual(again.figures.wireLengthBefore)
  const blocked = source(def, (text) =>
    text.replace(
      'END DESIGN',
      'BLOCKAGES 1 ;\n- PLACEMENT RECT ( 2760 5440 ) ( 4600 8160 ) ;\nEND BLOCKAGES\nEND DESIGN',
    ),
  )
  const layout = layoutOf((await place({ def: blocked })).def)
  expect(faultsOf(layout).faults).toEqual([])
  expect(
    layout.cells.filter(({ x, y, width, status }) => status === 'PLACED' && y === 5440 && x < 4600 && x + width > 2760),
  ).toEqual([])
})

test('too high a utilisation is refused with one that works', async () => {
  const { code, hint } = await refusal(place({ files: [source(verilog)] }, { utilization: 1.2 }))
  const utilization = +/--utilization (\S+) would work/.exec(hint)[1]
  expect([code, utilization > 0.8]).toEqual(['place.utilization', true])
  expect(faultsOf(layoutOf((await place({ files: [source(verilog)] }, { utilization })).def)).faults).toEqual([])
})

test.each([
  ['place.unknown-macro', (text) => text.replace(' nd2 ', ' nd2x '), /nd2x.*p\[0\]\/g.*nearest name is nd2/],
  [
    'place.fixed-outside',
    (text) => text.replace(/ inv \+ PLACED \( \d+ \d+/, ' inv + FIXED ( 0 0'),
    /p\[0\]\/i .*outside the core.*inside is \( \d+ \d+ \)/,
  ],
  ['def.unknown-pin', (text) => text.replace('/g B )', '/g Q )'), /has only the pins A, B, Y/],
  ['def.syntax', (text) => text.slice(0, 2000), /ends too early/],
])('%s names the cause and its file', async (code, edit, pattern) => {
  const { cell, message, hint, ...rest } = await refusal(place({ def: source(def, edit) }))
  expect([rest.code, rest.place.file]).toEqual([code, def])
  expect(`${cell} ${message} ${hint}`).toMatch(pattern)
})

test('a Bookshelf design comes out legal, and shorter than the grid that it was made from', () => {
  const { aux, gridLength } = writeGridDesign(folder, 16, 0.8, {
    nodes: ['pad 1 1 terminal', 'held 4 8'],
    pl: ['pad -9 -9 : N /FIXED', 'held 20 16 : N /FIXED'],
  })
  const output = newFolder()
  const { status, json } = cellwright(['place', aux, '--effort', 'quick', '-o', output])
  const layout = bookshelfLayout(aux, join(output, 'design.pl'))
  expect([status, faultsOf(layout).faults, json.wireLength]).toEqual([0, [], hpwlOf(layout.nets)])
  expect(layout.cells.slice(-2).map(({ x, y }) => [x, y])).toEqual([
    [-9, -9],
    [20, 16],
  ])
  expect(json.wireLength).toBeLessThan(gridLength)
})

test('Bookshelf rows that are too short are refused with a length that works', async () => {
  const { aux, sites } = writeGridDesign(newFolder(), 8, 1.1)
  const [, longer] = /would work: (\d+) sites/.exec((await refusal(placeAux(aux))).hint)
  const scl = aux.replace(/aux$/, 'scl')
  writeFileSync(scl, source(scl).text.replaceAll(`NumSites : ${sites}`, `NumSites : ${longer}`))
  expect((await placeAux(aux)).fault).toBeUndefined()
})
