import { once } from 'node:events'
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { cellwright, example, newFolder, startCellwright } from './command-line.ts'

const inverter = (name, { gate = 'A', model = 'nfet_01v8' } = {}) =>
  `.subckt ${name} A VGND VNB VPB VPWR Y\nMN Y ${gate} VGND VNB ${model} w=0.65u l=0.15u\nMP Y A VPWR VPB pfet_01v8_hvt w=1u l=0.15u\n.ends\n`

function layOut(text, ...words) {
  const cwd = newFolder()
  if (text) writeFileSync(join(cwd, 'in.spice'), `* title\n${text}`)
  return { cwd, ...cellwright(['layout', 'in.spice', '-o', 'out', ...words], { cwd }) }
}

test.each([
  ['a missing file', undefined, /in\.spice: error .*no such file/],
  ['an unknown model', inverter('a', { model: 'mystery' }), /in\.spice:3: error .*mystery/],
  ['an unclosed subcircuit', inverter('a').replace('.ends', ''), /in\.spice:2: error .*\.ends/],
  ['a floating gate', inverter('a', { gate: 'loose' }), /in\.spice:3: error .*loose/],
  [
    'no supply',
    '.subckt a A B C D\nMN A B C D nfet_01v8 w=0.65u l=0.15u\nMN2 A C B D nfet_01v8 w=0.65u l=0.15u\n.ends\n',
    /in\.spice:2: error \[spice.no-supply/,
  ],
])('%s is refused with its file, line and cause, and nothing is written', (_, text, message) => {
  const { cwd, status, stderr, json } = layOut(text)
  expect(stderr).toMatch(message)
  expect([status, json.error.place.file, existsSync(join(cwd, 'out'))]).toEqual([2, 'in.spice', false])
})

test.each([
  [['--rows', '5'], /--rows cannot be "5"/],
  [['--colour'], /unknown option/],
  [['--tech', 'sky13'], /sky130 and gf180mcu/],
  [['--cells', 'b'], /no cell matches/],
])('bad usage %j gives status 2', (words, message) => {
  const { status, json } = layOut(inverter('a'), ...words)
  expect(json.error.message + json.error.hint).toMatch(message)
  expect(status).toBe(2)
})

test('a failed cell is not exported and does not stop the others, which stay cached when their lines move', () => {
  const { cwd, status, json } = layOut(inverter('good') + inverter('broken', { model: 'mystery' }))
  expect(status).toBe(1)
  expect(json.cells).toMatchObject([
    { name: 'good', status: 'ok', sites: 3 },
    { name: 'broken', status: 'failed', reason: expect.stringContaining('mystery') },
  ])
  for (const file of ['cells.gds', 'cells.lef', 'cells.spice', 'cells.pex.spice'])
    expect(readFileSync(join(cwd, 'out', file), 'latin1').match(/good|broken/g)).toSatisfy((names) =>
      names.every((name) => name === 'good'),
    )
  writeFileSync(join(cwd, 'in.spice'), `* title\n\n\n${inverter('good')}`)
  expect(cellwright(['layout', 'in.spice', '-o', 'out'], { cwd })).toMatchObject({
    status: 0,
    json: { tasks: { computed: 0, reused: 1 } },
  })

  const verify = () => cellwright(['verify', 'out/cells.gds', '--netlist', 'in.spice'], { cwd })
  expect(verify()).toMatchObject({ status: 0, json: { cells: [{ name: 'good', drc: [], lvs: true }] } })
  writeFileSync(join(cwd, 'in.spice'), `* title\n${inverter('good').replace('0.65u', '0.5u')}`)
  expect(verify()).toMatchObject({ status: 1, json: { cells: [{ lvs: false }] } })
})

test('a library is the same bytes from one worker or two, and its project works elsewhere with nothing beside it', () => {
  const [cwd, elsewhere] = [newFolder(), newFolder()]
  const netlist = join(cwd, 'cells.spice')
  copyFileSync(example, netlist)
  const request = ['library', netlist, '--cells', 'inv_1,nand2_1']
  const { json } = cellwright([...request, '-o', 'one', '--jobs', '1'], { cwd })
  cellwright([...request, '-o', 'two', '--jobs', '2'], { cwd })
  expect(json.cells).toMatchObject([
    { name: 'inv_1', status: 'ok' },
    { name: 'nand2_1', status: 'ok' },
  ])
  expect(json.fillers.map(({ name }) => name)).toEqual(expect.arrayContaining(['tiehi', 'tielo', 'fill_1', 'tap']))
  const files = (folder) =>
    Object.fromEntries(
      readdirSync(folder)
        .filter((file) => file !== 'project.cwp')
        .map((file) => [file, readFileSync(join(folder, file), 'latin1')]),
    )
  const first = files(join(cwd, 'one'))
  expect(Object.keys(first)).toHaveLength(9)
  expect(files(join(cwd, 'two'))).toEqual(first)

  copyFileSync(join(cwd, 'one/project.cwp'), join(elsewhere, 'project.cwp'))
  rmSync(netlist)
  cellwright(['export', 'project.cwp', '--format', 'gds,liberty'], { cwd: elsewhere })
  expect(files(elsewhere)).toEqual({ 'cells.gds': first['cells.gds'], 'cells.lib': first['cells.lib'] })
  expect(cellwright([...request, '--project', 'project.cwp'], { cwd: elsewhere })).toMatchObject({
    status: 0,
    json: { tasks: { computed: 0 } },
  })
  expect(cellwright(['compare', 'one/cells.lib', 'two/cells.lib'], { cwd })).toMatchObject({
    status: 0,
    json: { differences: { delay: { worst: expect.closeTo(0) } } },
  })
})

test('a technology that was written out draws the same cell as the built-in one', () => {
  const { cwd } = layOut(inverter('a'))
  expect(cellwright(['technology', 'sky130', '-o', '.'], { cwd }).status).toBe(0)
  expect(cellwright(['layout', 'in.spice', '--tech', 'sky130.json', '-o', 'own'], { cwd }).status).toBe(0)
  expect(readFileSync(join(cwd, 'own/cells.gds'))).toEqual(readFileSync(join(cwd, 'out/cells.gds')))
})

test('Ctrl-C ends a run with status 130 and no partial file', async () => {
  const folder = newFolder()
  const child = startCellwright(['layout', example, '--effort', 'high', '--jobs', '1', '-o', folder])
  await once(child.stderr, 'data')
  child.kill('SIGINT')
  expect((await once(child, 'exit'))[0]).toBe(130)
  expect(readdirSync(folder)).toEqual(['project.cwp'])
})
