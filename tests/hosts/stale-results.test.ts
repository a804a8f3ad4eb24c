import { chmodSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeEach, expect, test } from 'vitest'
import { Workbench } from '../../src-main/hosts/workbench/workbench.ts'
import { Project } from '../../src-main/project/project.ts'
import { releasedProject } from '../fixtures/released-project.ts'
import { cellwright, newFolder, root } from './command-line.ts'

const inverter = (name, width) =>
  `.subckt ${name} a y vdd vss\nMp y a vdd vdd pfet_01v8_hvt w=1u l=0.15u\nMn y a vss vss nfet_01v8 w=${width}u l=0.15u\n.ends\n`
const cells = (width) => `* title\n${inverter('one', width)}${inverter('two', width)}`

let folder, netlist, finish, onProgress
const workbench = new Workbench({
  send({ job }) {
    if (job?.seconds) finish(job)
    else if (job?.progress) onProgress?.()
  },
})

async function ask(method, argument) {
  const reply = await workbench.answer(method, argument)
  if (!reply.ok) throw new Error(reply.diagnostic.message)
  return reply.value
}

const run = (command, values) =>
  new Promise((resolve, reject) => ((finish = resolve), ask('run', { command, values }).catch(reject)))
const options = async (command) => (await ask('session')).project.options[command]

function inProject(action) {
  const project = Project.open(workbench.projectPath)
  try {
    return action(project)
  } finally {
    project.close()
  }
}

beforeEach(() => {
  folder = process.env.CELLWRIGHT_HOME = newFolder()
  writeFileSync((netlist = join(folder, 'cells.spice')), cells(0.5))
  workbench.open(join(folder, 'own.cwp'), true)
})
afterAll(() => workbench.close())

test('a source that is saved while a job runs leaves that job stale, and keeps its permissions', async () => {
  chmodSync(netlist, 0o600)
  const { mode } = statSync(netlist)
  onProgress = () => ((onProgress = undefined), ask('saveSource', { path: netlist, text: cells(0.6) }))
  await run('layout', { netlist: [netlist] })
  expect([readFileSync(netlist, 'utf8'), statSync(netlist).mode]).toEqual([cells(0.6), mode])
  expect(await ask('staleRuns')).toEqual([{ command: 'layout', paths: [netlist] }])
}, 60_000)

test('a run on one cell does not make the others current, and the next run reaches them', async () => {
  await run('chain', { netlist: [netlist] })
  writeFileSync(netlist, cells(0.6))
  await run('chain', { netlist: [netlist], cells: ['one'] })
  expect(await ask('staleRuns')).toHaveLength(1)
  expect((await options('chain')).cells).toBeUndefined()
  await run('chain', await options('chain'))
  expect(await ask('staleRuns')).toEqual([])
}, 60_000)

test('an expression is kept as it was given, and is also read as the first release kept it', async () => {
  const gate = 'own: !(a*b)'
  await run('layout', { netlist: [gate] })
  expect(inProject((project) => project.setting('options').layout.netlist)).toEqual([gate])
  inProject((project) => project.setSetting('options', { layout: { netlist: [join(folder, gate)] } }))
  expect((await options('layout')).netlist).toEqual([gate])
}, 60_000)

test('timing again takes in an edited technology file, and its slack outlives the change', async () => {
  await run('layout', { netlist: [netlist], cells: ['one'] })
  const [tech, technology] = [join(folder, 'own.json'), inProject((project) => project.technology())]
  const [design, sdc] = ['domino.spice', 'domino.sdc'].map((file) => join(root, 'resources/examples', file))
  writeFileSync(tech, JSON.stringify(technology))
  await run('timing', { design: [design], sdc, tech })
  writeFileSync(tech, JSON.stringify({ ...technology, description: 'Edited' }))
  await run('timing', await options('timing'))
  expect((await ask('session')).project).toMatchObject({
    technology: { description: 'Edited' },
    counts: { slack: 1, circuit: 1 },
  })
}, 60_000)

test('a cell whose function changes gets its new symbol', async () => {
  workbench.open(releasedProject(1))
  const names = inProject((project) => project.results('timing').map(({ name }) => name))
  const shapeOf = async (name) => (await ask('cellShapes', { names: [name] }))[0].shape
  const [first, second] = ['inv', 'nand'].map((stem) => names.find((name) => name.includes(stem)))
  inProject((project) => project.setSetting('inputs', {}))
  expect((await shapeOf(first)).body).toBe('buffer')
  inProject((project) => {
    const { cell, ...result } = project.result('timing', second)
    project.putResult('timing', first, project.summary('timing', first), { ...result, cell: { ...cell, name: first } })
  })
  expect((await shapeOf(first)).body).toBe('and')
})

test('the timing of a synthesised netlist is stale once the design is synthesised anew', async () => {
  const [design, liberty] = [join(folder, 'gate.blif'), join(root, 'resources/examples/timed/cells.lib.gz')]
  const synthesise = (row) => {
    writeFileSync(design, `.model gate\n.inputs a b\n.outputs y\n.names a b y\n${row} 0\n.end\n`)
    return run('synth', { design: [design], liberty, effort: 'quick' })
  }
  await synthesise('11')
  const path = await ask('importResult', { format: 'netlist' })
  await run('timing', { design: [path], liberty })
  expect(await ask('staleRuns')).toEqual([])
  await synthesise('00')
  expect(await ask('staleRuns')).toEqual([{ command: 'timing', paths: [path] }])
}, 60_000)

test('an export that becomes a source does not replace an imported file of its name', async () => {
  workbench.open(releasedProject(1))
  const path = await ask('upload', { name: 'design.v', size: 1, offset: 0, content: Uint8Array.of(97) })
  await ask('importResult', { format: 'netlist' })
  expect(await ask('source', { path })).toBe('a')
})

test('a cell that failed characterisation is left out of the SVG', () => {
  const path = releasedProject(1)
  workbench.open(path)
  const svg = () => {
    cellwright(['export', path, '--format', 'svg', '-o', folder])
    return readFileSync(join(folder, 'cells.svg'), 'utf8').match(/<title>/g)?.length ?? 0
  }
  const before = svg()
  inProject((project) => {
    const { name, hash } = project.results('layout').find(({ status }) => status === 'ok')
    project.putResult('timing', name, { status: 'failed', layoutHash: hash }, { name, status: 'failed' })
  })
  expect(svg()).toBe(before - 1)
}, 60_000)
