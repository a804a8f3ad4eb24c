import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { readGateNetlist } from '../../src-main/formats/verilog/read-netlist.ts'
import { Workbench } from '../../src-main/hosts/workbench/workbench.ts'
import { Project } from '../../src-main/project/project.ts'
import { releasedProject } from '../fixtures/released-project.ts'
import { cellwright, newFolder } from './command-line.ts'

const home = (process.env.CELLWRIGHT_HOME = newFolder())
let finish
const workbench = new Workbench({ send: ({ job }) => job?.seconds && finish(job) })
const level = 'gates'

async function ask(method, argument) {
  const reply = await workbench.answer(method, argument)
  if (!reply.ok) throw new Error(reply.diagnostic.code)
  return reply.value
}

const job = (method, argument) =>
  new Promise((resolve, reject) => ((finish = resolve), ask(method, argument).catch(reject)))
const time = async (change) =>
  job('run', { command: 'timing', values: { ...(await ask('session')).project.options.timing, ...change } })
const slacks = async () => (await ask('result', { kind: 'slack', name: 'alu' })).endpoints
const rounded = (endpoints) =>
  Object.fromEntries(
    endpoints.map(({ name, setupSlack, holdSlack }) => [name, [setupSlack.toFixed(9), holdSlack.toFixed(9)]]),
  )
const fromNothing = (design, ...words) =>
  cellwright(['timing', design, '--liberty', 'cells.lib', '--sdc', 'alu.sdc', ...words], { cwd: join(home, 'timed') })
    .json

beforeAll(() => job('openExample', { name: 'timing' }), 60_000)
afterAll(() => workbench.close())

test('the tree has the gates of the netlist, a module the sum of its own, and each gate its line', async () => {
  const lines = readFileSync(join(home, 'timed/alu.v'), 'utf8').split('\n')
  const { rows, total } = await ask('children', { level, path: 'low', limit: 100 })
  const [module] = readGateNetlist([{ path: '', text: lines.join('\n') }]).modules
  expect(rows.map(({ name }) => name).sort()).toEqual(module.instances.map(({ name }) => name).sort())
  const low = await ask('inspect', { level, path: 'low' })
  expect([low.of, low.count, low.slack]).toEqual(['add4', total, Math.min(...rows.map(({ slack }) => slack))])
  expect(low.area).toBeCloseTo(rows.reduce((sum, { area }) => sum + area, 0))
  for (const { path, name, of } of rows)
    expect(lines[(await ask('inspect', { level, path })).place.line - 1]).toContain(`${of} ${name} `)
})

test("a block has its module's ports, and a trace follows the nets across its edge", async () => {
  const { parts } = await ask('sheet', { level, path: '', expanded: ['high'] })
  const [low, high] = ['low', 'high'].map((path) => parts.find((part) => part.path === path))
  const outputs = low.pins.filter(({ isOutput }) => isOutput).map(({ name }) => name)
  expect(outputs).toEqual(['carry_out', 'sum[0]', 'sum[1]', 'sum[2]', 'sum[3]'])
  expect([low.inner, high.inner.filter(({ type }) => type === 'input').length]).toEqual([undefined, 9])
  const { drivers } = await ask('netEnds', { level, net: 'half' })
  const { paths } = await ask('neighbours', { level, path: drivers[0], forward: true, known: [] })
  expect([drivers[0].split('/')[0], ...new Set(paths.map((path) => path.split('/')[0]))]).toEqual(['low', 'high'])
})

test('edits on the warm timer give what the command line gives from nothing, on the netlist that is exported', async () => {
  const before = await slacks()
  await time({ resize: ['g118=inv_4', 'high/g5=inv_1'] })
  await time({ resize: ['g118=inv_2', 'low/g5=inv_4'] })
  expect(rounded(await slacks())).not.toEqual(rounded(before))
  const resized = join(home, 'resized.v')
  writeFileSync(resized, (await ask('exportFile', { format: 'resized-netlist' })).content)
  expect(rounded(await slacks())).toEqual(rounded(fromNothing(resized).endpoints))
  expect((await ask('inspect', { level, path: 'high/g5' })).of).toBe('inv_2')

  const path = join(home, 'timed/alu.sdc')
  const text = await ask('source', { path })
  await ask('saveSource', { path, text: text.replace(/set_load.*/, '') })
  await time({})
  expect(rounded(await slacks())).toEqual(
    rounded(fromNothing('alu.v', '--resize', 'g118=inv_2,low/g5=inv_4').endpoints),
  )
  await ask('saveSource', { path, text })
  await time({ resize: [] })
  expect(rounded(await slacks())).toEqual(rounded(before))
}, 60_000)

test.each(['g118=nand2_1', 'nothing=inv_1', 'g118'])('--resize %s is refused, and the results stay', async (resize) => {
  const before = await slacks()
  expect((await time({ resize: ['low/g5=inv_4', resize] })).diagnostics).toMatchObject([{ code: 'timing.bad-resize' }])
  expect(await slacks()).toEqual(before)
  await time({})
  expect(rounded(await slacks())).toEqual(rounded(before))
})

test('each bin of the histogram filters as many endpoints as it counts, and --to puts a path first', async () => {
  const { histograms } = await ask('timingOverview', { design: 'alu' })
  for (const type of ['max', 'min'])
    for (const [bin, count] of histograms[type].counts.entries())
      expect((await ask('endpoints', { design: 'alu', type, text: '', bins: [bin, bin] })).total).toBe(count)
  const { diagnostics } = await time({ to: ['y[3]', 'nowhere'] })
  expect(diagnostics).toMatchObject([{ code: 'timing.unknown-endpoint' }])
  expect((await ask('result', { kind: 'slack', name: 'alu' })).paths[0].points.at(-1).pin).toBe('y[3]')
})

test('the constraints that were timed against can be exported', async () => {
  const { content } = await ask('exportFile', { format: 'sdc' })
  expect(Buffer.from(content).toString()).toBe(readFileSync(join(home, 'timed/alu.sdc'), 'utf8'))
})

test('a file arrives in pieces or not at all, and its name cannot lead out of the project', async () => {
  const piece = (offset, ...bytes) =>
    ask('upload', { name: '../up.v', size: 4, offset, content: Uint8Array.from(bytes) })
  expect(await piece(0, 97, 98)).toBeUndefined()
  await expect(piece(3, 100)).rejects.toThrow('window.bad-upload')
  const path = await piece(2, 99, 100)
  expect(path).toMatch(/alu\.cwp\.imports[/\\][^/\\]+$/)
  expect(await ask('source', { path })).toBe('abcd')
})

test('a module that is too large for a sheet is a map with each of its gates once', async () => {
  const design = join(home, 'chain.v')
  const gates = Array.from({ length: 700 }, (_, at) => `inv_1 g${at} (.A(${at % 7 ? `n${at - 1}` : 'a'}), .Y(n${at}));`)
  writeFileSync(design, `module chain (input a, output n6); ${gates.join('\n')} endmodule`)
  await time({ design: [design], sdc: undefined, to: undefined })
  const { map } = await ask('sheet', { level, path: '', expanded: [] })
  const tiles = await ask('mapTiles', { level, path: '', box: [0, 0, map.columns, map.rows] })
  expect(new Set(tiles.map(({ part }) => part.path)).size).toBe(700)
  const columnOf = async (gate) => (await ask('mapPlace', { level, path: '', gate }))[0]
  expect(await columnOf('g6')).toBeGreaterThan(await columnOf('g7'))
})

test('a released project answers the released requests, and its inner nets are found in its layouts', async () => {
  const path = releasedProject(1)
  await ask('openProject', { path })
  const [row] = await ask('instances', { prefix: '', search: '' })
  expect((await ask('cone', { path: row.name, depth: 2 })).gates[0].column).toBe(0)
  expect((await ask('designs')).map((design) => design.level)).toEqual(['gates', 'circuit'])
  const project = Project.open(path)
  for (const { name } of project.results('layout').filter(({ filler }) => !filler)) {
    const { transistors } = project.result('layout', name).circuit
    const { nets, fingers } = await ask('layoutNets', { kind: 'layout', name })
    expect(nets.map((net) => net.name)).toEqual(
      expect.arrayContaining(transistors.flatMap(({ drain, gate, source }) => [drain, gate, source])),
    )
    expect(new Set(fingers.flatMap((finger) => finger.transistors))).toEqual(
      new Set(transistors.map((own) => own.name)),
    )
  }
  project.close()
}, 60_000)
