import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { registry } from '../../src-main/commands/registry.ts'
import * as formats from '../../src-main/hosts/api/formats.ts'
import * as api from '../../src-main/hosts/api/index.ts'
import { folderWith } from '../commands/in-process.ts'
import { cellwright, example, newFolder } from './command-line.ts'

test('each command is a function', () => {
  const names = Object.keys(registry).map((name) =>
    name === 'export' ? 'exportProject' : name.replace(/-(.)/g, (_, letter) => letter.toUpperCase()),
  )
  expect(Object.keys(api).sort()).toEqual(['CommandError', ...names].sort())
})

test('layout reports progress, and writes files that the readers read', async () => {
  const [output, fractions] = [newFolder(), []]
  const onProgress = ({ fraction }) => fractions.push(fraction)
  const { cells, passed } = await api.layout({ netlist: ['aoi: !(a*b + c)'], output, jobs: 1 }, { onProgress })
  expect([cells, passed]).toMatchObject([[{ name: 'aoi', status: 'ok' }], true])
  expect(fractions.at(-1)).toBe(1)
  const text = readFileSync(join(output, 'cells.spice'), 'utf8')
  const read = formats.readSpice([{ path: 'cells.spice', text }], formats.builtInTechnology('sky130'))
  expect(read.cells[0].transistors).toHaveLength(6)
})

test('a failed check is a result, and it is what --json prints', async () => {
  const gate = (row) => `.model top\n.inputs a\n.outputs y\n.names a y\n${row}\n.end\n`
  const at = folderWith({ 'a.blif': gate('0 1'), 'b.blif': gate('1 1') })
  const result = await api.equiv({ first: at('a.blif'), second: at('b.blif') })
  expect([result.equivalent, result.passed]).toEqual([false, false])
  expect(result).toStrictEqual(cellwright(['equiv', at('a.blif'), at('b.blif')]).json)
})

test.each([{ rows: 5 }, { rows: NaN }, { row: 1 }])('the option %o throws an error with its code', async (option) => {
  const error = await api.layout({ netlist: [example], ...option }).catch((thrown) => thrown)
  expect(error).toBeInstanceOf(api.CommandError)
  expect(error).toMatchObject({ code: 'usage.bad-option', status: 2 })
})

test('a signal cancels a run, which rejects with its reason', async () => {
  const [output, controller, reason] = [newFolder(), new AbortController(), new Error('enough')]
  const control = { signal: controller.signal, onProgress: () => controller.abort(reason) }
  await expect(api.library({ netlist: [example], output, jobs: 1 }, control)).rejects.toBe(reason)
  expect(existsSync(join(output, 'cells.lib'))).toBe(false)
  await expect(api.technology({ technology: 'sky130' }, control)).rejects.toBe(reason)
})
