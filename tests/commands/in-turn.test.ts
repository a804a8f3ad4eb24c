/** Several commands, one after another, in one project or one output folder. */
import { globSync, readFileSync, writeFileSync } from 'node:fs'
import { afterEach, expect, test, vi } from 'vitest'
import { builtInTechnology } from '../../src-main/formats/technology/built-in.ts'
import { Project } from '../../src-main/project/project.ts'
import { libraryText } from '../engines/timing/toy-library.ts'
import { folderWith, inverter, run } from './in-process.ts'

afterEach(() => vi.unstubAllEnvs())

const gate = (kind) => `INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = ${kind}(a, b)\n`

function inProject(file, action) {
  const project = Project.open(file, { create: true })
  try {
    return action(project)
  } finally {
    project.close()
  }
}

/** Cancels the run once it starts to draw cells. */
function untilDrawing() {
  const controller = new AbortController()
  return { signal: controller.signal, progress: ({ stage }) => stage === 'Layout' && controller.abort() }
}

test('export does not replace the netlist that the cells were drawn from', async () => {
  const path = folderWith({ 'cells.spice': inverter('inv') })
  await run('layout', { netlist: path('cells.spice'), effort: 'quick', output: path('out') })
  const { files } = await run('export', { project: path('out/project.cwp'), format: 'spice', output: path() })
  expect(readFileSync(path('cells.spice'), 'utf8')).toBe(inverter('inv'))
  expect(files).toEqual([path('cells.out.spice')])
})

test('the timing and the placement of a netlist go when synth makes another, and stay when it makes the same', async () => {
  const path = folderWith({ 'top.bench': gate('NAND'), 'toy.lib': libraryText })
  const [project, usual] = [path('out/project.cwp'), { liberty: path('toy.lib'), output: path('out') }]
  const synth = () => run('synth', { design: path('top.bench'), effort: 'quick', ...usual })
  const exported = async (format) => (await run('export', { project, format, output: path('given') })).status
  await synth()
  await run('timing', { design: path('out/design.v'), ...usual })
  inProject(project, (own) => {
    own.putResult('placement', 'top', { status: 'ok' }, {})
    own.putResult('placedFile', 'design.def', { status: 'ok' }, 'VERSION 5.7 ;\nDESIGN top ;\nEND DESIGN\n')
  })
  await synth()
  expect([await exported('timing-report'), await exported('def')]).toEqual([0, 0])
  writeFileSync(path('top.bench'), gate('XOR'))
  await synth()
  expect([await exported('timing-report'), await exported('def'), await exported('netlist')]).toEqual([2, 2, 0])
})

test('build keeps its synthesis in a folder that held another technology', async () => {
  const path = folderWith({ 'top.bench': gate('NAND') })
  inProject(path('out/project.cwp'), (project) => project.setSetting('technology', builtInTechnology('gf180mcu')))
  await run('build', { design: path('top.bench'), effort: 'quick', output: path('out') }, untilDrawing())
  expect(inProject(path('out/project.cwp'), (project) => project.results('synthesis'))).toMatchObject([
    { name: 'top (static)' },
  ])
})

test("the example cells are generated in the project's technology, not the built-in one of that name", async () => {
  const path = folderWith({ 'top.bench': gate('NAND') })
  vi.stubEnv('CELLWRIGHT_HOME', path('home'))
  const technology = { ...builtInTechnology('sky130'), description: 'With rules of our own' }
  inProject(path('project.cwp'), (project) => project.setSetting('technology', technology))
  await run('synth', { design: path('top.bench'), project: path('project.cwp') }, untilDrawing())
  const [made] = globSync(path('home/*/project.cwp'))
  expect(inProject(made, (project) => project.technology())).toEqual(technology)
})

test('a cell that chain can no longer read loses its stick diagram', async () => {
  const path = folderWith({ 'cells.sp': inverter('a') + inverter('b') })
  await run('chain', { netlist: path('cells.sp'), output: path() })
  writeFileSync(path('cells.sp'), inverter('a') + inverter('b', '0'))
  expect((await run('chain', { netlist: path('cells.sp'), project: path('project.cwp') })).status).toBe(1)
  expect(inProject(path('project.cwp'), (project) => project.results('chain'))).toMatchObject([{ name: 'a' }])
})

test('NP-Separate leaves in a project the cells that another design needs', async () => {
  const path = folderWith({ 'top.bench': 'INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n' })
  const usual = { design: path('top.bench'), effort: 'quick' }
  const layouts = () => inProject(path('project.cwp'), (project) => project.results('layout').map(({ name }) => name))
  await run('build', { ...usual, output: path() })
  const before = layouts()
  const sizing = { npSeparate: true, overlap: false, period: 10 }
  const { json } = await run('build', { ...usual, ...sizing, project: path('project.cwp') })
  expect(before).not.toContain(json.cells[0].name)
  expect(layouts()).toEqual(expect.arrayContaining(before))
}, 120_000)
