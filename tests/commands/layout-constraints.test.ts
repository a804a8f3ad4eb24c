/** The constraint file of `layout`, and what it keeps from run to run. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { example, root } from '../hosts/command-line.ts'
import { folderWith, inverter, run } from './in-process.ts'

test('the example constraints, of format 1, are met', async () => {
  const path = folderWith()
  const constraints = join(root, 'resources/examples/layout-constraints.json')
  const { json } = await run('layout', {
    netlist: example,
    cells: ['a21oi_1', 'nand2_1'],
    constraints,
    output: path('out'),
  })
  expect(json.cells).toMatchObject([
    { name: 'nand2_1', sites: 3, blockedTrack: 0, walledPins: 0 },
    { name: 'a21oi_1', sites: 5 },
  ])
  expect(readFileSync(path('out/cells.spice'), 'utf8')).toMatch(/^XN2 (n1 A2 VGND|VGND A2 n1) /m)
})

test('stayClose leaves an unchanged cell as it is, and draws a changed one again', async () => {
  const path = folderWith({
    'cells.spice': inverter('inv'),
    'c.json': JSON.stringify({ cells: { '*': { stayClose: true } } }),
  })
  const options = { netlist: path('cells.spice'), effort: 'quick', output: path('out') }
  await run('layout', options)
  const gds = readFileSync(path('out/cells.gds'))
  await run('layout', { ...options, constraints: path('c.json') })
  expect(readFileSync(path('out/cells.gds')).equals(gds)).toBe(true)
  writeFileSync(path('cells.spice'), inverter('inv', '0.8u'))
  await run('layout', { ...options, constraints: path('c.json') })
  expect(readFileSync(path('out/cells.spice'), 'utf8')).toMatch(/w=0\.8/i)
})

test('a bad constraint file stops the run before anything is lost, and an entry for no cell is reported', async () => {
  const files = { 'bad.json': '{"cells": {"inv": {"width": 3}}}', 'other.json': '{"cells": {"buf": {"sites": 3}}}' }
  const path = folderWith({ 'cells.spice': inverter('inv'), ...files })
  const options = { netlist: path('cells.spice'), effort: 'quick', output: path('out') }
  const warnings = []
  await run('layout', { ...options, constraints: path('other.json') }, { diagnostic: (own) => warnings.push(own) })
  expect(warnings).toMatchObject([{ code: 'constraints.not-applied', message: 'no cell is named buf' }])
  const { status, json } = await run('layout', { ...options, constraints: path('bad.json') })
  expect([status, json.error.message]).toEqual([2, 'cells.inv: Unrecognized key: "width"'])
  await run('export', { project: path('out/project.cwp'), format: 'lef', output: path('again') })
  expect(readFileSync(path('again/cells.lef'), 'utf8')).toContain('MACRO inv')
})
