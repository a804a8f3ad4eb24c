import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'better-sqlite3'
import { expect, test } from 'vitest'
import { Project } from '../../src-main/project/project.ts'
import { migrate, migrations } from '../../src-main/project/schema.ts'
import { safeFileName, writeWhole } from '../../src-main/project/write-files.ts'
import { newFolder } from '../hosts/command-line.ts'

function newProject() {
  const path = join(newFolder(), 'project.cwp')
  const project = Project.open(path, { create: true })
  project.putResult('new-kind', "it's", { size: 1 }, value)
  project.close()
  return path
}

const value = { table: Float32Array.of(1, 2.5), slack: -Infinity, nets: new Map([['a', new Set([1n])]]) }

test('a result of any kind comes back as it was stored', () => {
  const project = Project.open(newProject())
  expect(project.results('new-kind')).toEqual([{ name: "it's", size: 1 }])
  expect(project.result('new-kind', "it's")).toEqual(value)
})

test.each([
  ['project.newer', (path) => new Sqlite(path).exec('PRAGMA user_version = 99').close()],
  ['project.foreign', (path) => new Sqlite(path).exec('PRAGMA application_id = 7').close()],
  ['project.foreign', (path) => writeFileSync(path, 'a letter')],
])('%s is refused untouched', (code, spoil) => {
  const path = newProject()
  spoil(path)
  const before = readFileSync(path)
  expect(() => Project.open(path, { create: true })).toThrow(code)
  expect(readFileSync(path).equals(before)).toBe(true)
})

test('a migration keeps results, and one that fails leaves the old version', () => {
  const database = new Sqlite(newProject())
  const steps = [...migrations, 'ALTER TABLE results ADD note TEXT']
  expect(() => migrate(database, [...steps, 'nonsense'])).toThrow()
  expect(database.pragma('user_version', { simple: true })).toBe(migrations.length)
  migrate(database, steps)
  expect(database.prepare('SELECT name, note FROM results').all()).toEqual([{ name: "it's", note: null }])
})

test('when one file cannot be written, none is replaced', () => {
  const path = join(newFolder(), 'cells.gds')
  writeFileSync(path, 'old')
  expect(() =>
    writeWhole([
      [path, 'new'],
      [join(path, 'inside'), 'new'],
    ]),
  ).toThrow('not a folder')
  expect([readFileSync(path, 'utf8'), readdirSync(join(path, '..'))]).toEqual(['old', ['cells.gds']])
})

test('any name becomes one plain file name', () => {
  expect(['cells.gds', '../up', 'a/b:c', 'NUL.svg', '-rf', 'é'].map(safeFileName)).toEqual([
    'cells.gds',
    '%2e.%2fup',
    'a%2fb%3ac',
    '%4eUL.svg',
    '%2drf',
    '%c3%a9',
  ])
})
