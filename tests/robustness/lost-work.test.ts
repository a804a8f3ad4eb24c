/** A full disk, a second program or a damaged value costs no finished work, and the next run resumes. */
import { spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs'
import Sqlite from 'better-sqlite3'
import { expect, test } from 'vitest'
import { Project } from '../../src-main/project/project.ts'
import { lockProject } from '../../src-main/project/run-lock.ts'
import { folderWith, inverter, run } from '../commands/in-process.ts'
import { releasedProject } from '../fixtures/released-project.ts'
import { bin, startCellwright } from '../hosts/command-line.ts'

const never = new AbortController().signal
const inverters = (count, stem = 'c') => Array.from({ length: count }, (_, at) => inverter(stem + at)).join('')

/** No file of the run may grow beyond this. */
function onSmallDisk(bytes, words) {
  const limited = `ulimit -f ${Math.ceil(bytes / 512)}; exec "$@"`
  const { status, stdout } = spawnSync('sh', ['-c', limited, 'sh', process.execPath, bin, ...words, '--json'], {
    env: { ...process.env, NODE_DISABLE_COMPILE_CACHE: '1' },
  })
  return { status, error: JSON.parse(stdout).error }
}

function inDatabase(path, action) {
  const database = new Sqlite(path)
  const result = action(database)
  database.close()
  return result
}

test('a disk that fills under the project leaves it whole, and the next run resumes', async () => {
  const path = folderWith({ 'cells.sp': inverters(60) })
  const { status, error } = onSmallDisk(55_000, ['chain', path('cells.sp'), '-o', path('out'), '--jobs', '1'])
  expect([status, error.message, readdirSync(path('out'))]).toEqual([
    2,
    expect.stringContaining('full'),
    ['project.cwp'],
  ])
  const [integrity, kept] = inDatabase(path('out/project.cwp'), (database) =>
    ['PRAGMA integrity_check', 'SELECT count(*) FROM cache'].map((query) => database.prepare(query).pluck().get()),
  )
  expect(integrity).toBe('ok')
  expect(kept).toBeGreaterThan(0)
  expect(kept).toBeLessThan(60)
  const again = await run('chain', { netlist: path('cells.sp'), output: path('out') })
  expect([again.status, again.json.tasks]).toEqual([0, { reused: kept, computed: 60 - kept }])
})

test('a disk that fills under an export replaces no file', async () => {
  const path = folderWith({ 'out/cells.lef': 'old', 'out/cells.lib': 'old' })
  const project = releasedProject(1)
  await run('export', { project, format: 'lef,liberty', output: path('whole') })
  const [small, large] = ['lef', 'lib'].map((ending) => statSync(path(`whole/cells.${ending}`)).size)
  const outcome = onSmallDisk((small + large) / 2, ['export', project, '--format', 'lef,liberty', '-o', path('out')])
  expect(outcome).toMatchObject({
    status: 2,
    error: { code: 'file.disk-full', place: { file: path('out/cells.lib') } },
  })
  expect(readdirSync(path('out')).map((file) => readFileSync(path('out', file), 'utf8'))).toEqual(['old', 'old'])
})

test('a folder in the place of one output stops them all', async () => {
  const path = folderWith({ 'out/cells.lef': 'old' })
  mkdirSync(path('out/cells.lib'))
  const { json } = await run('export', { project: releasedProject(1), format: 'lef,liberty', output: path('out') })
  expect([json.error.code, readFileSync(path('out/cells.lef'), 'utf8')]).toEqual(['file.is-folder', 'old'])
})

test('two programs in one folder take turns, and the files are those of one of them', async () => {
  const path = folderWith({ 'a.sp': inverters(2, 'a'), 'b.sp': inverters(2, 'b') })
  const unlock = await lockProject(path('out/project.cwp'), never, () => {})
  const children = ['a.sp', 'b.sp'].map((file) =>
    startCellwright(['layout', path(file), '-o', path('out'), '--jobs', '1', '--effort', 'quick']),
  )
  const ends = children.map((child) => once(child, 'close'))
  for (const [said] of await Promise.all(children.map(({ stderr }) => once(stderr, 'data'))))
    expect(String(said)).toContain('project.waiting')
  unlock()
  expect((await Promise.all(ends)).map(([status]) => status)).toEqual([0, 0])
  expect(
    readFileSync(path('out/cells.lef'), 'utf8')
      .match(/(?<=MACRO )\w+/g)
      .join(),
  ).toMatch(/^(a0,a1|b0,b1)$/)
  expect(readdirSync(path('out')).filter((file) => file.startsWith('.'))).toEqual([])
})

test('a run that waits for its turn can be cancelled, and a link in the place of the lock is not followed', async () => {
  const path = folderWith({ 'a.sp': inverters(1) })
  symlinkSync(path('elsewhere'), path('.project.cwp.lock'))
  const unlock = await lockProject(path('project.cwp'), never, () => {})
  const { status } = await run('chain', { netlist: path('a.sp'), output: path() }, { signal: AbortSignal.timeout(50) })
  unlock()
  expect([status, readdirSync(path())]).toEqual([130, ['a.sp']])
})

test('a damaged cache entry is computed again, and other damage is named', async () => {
  const path = folderWith({ 'a.sp': inverters(2) })
  const [project, chain] = [path('out/project.cwp'), () => run('chain', { netlist: path('a.sp'), output: path('out') })]
  const spoil = (statement) => inDatabase(project, (database) => database.exec(statement))
  await chain()
  spoil('UPDATE cache SET value = unhex(substr(hex(value), 1, 40)) WHERE rowid = 1')
  expect((await chain()).json.tasks).toEqual({ computed: 1, reused: 1 })
  spoil("UPDATE results SET value = x'00', summary = '{'")
  const opened = Project.open(project)
  for (const read of [() => opened.result('chain', 'c0'), () => opened.results('chain')])
    expect(read).toThrow('project.damaged')
  opened.close()
  spoil('DROP TABLE sources')
  expect((await chain()).json.error.code).toBe('project.damaged')
})

test.each([
  ['project.foreign', 'CREATE TABLE letters (text)'],
  ['project.newer', 'PRAGMA application_id = 0x4357504a; PRAGMA user_version = 99; PRAGMA journal_mode = WAL'],
])('%s: a run leaves such a file in its output folder untouched', async (code, statement) => {
  const path = folderWith({ 'a.sp': inverters(1) })
  inDatabase(path('project.cwp'), (database) => database.exec(statement))
  const before = readFileSync(path('project.cwp'))
  expect((await run('chain', { netlist: path('a.sp'), output: path() })).json.error.code).toBe(code)
  expect([readFileSync(path('project.cwp')).equals(before), readdirSync(path())]).toEqual([
    true,
    ['a.sp', 'project.cwp'],
  ])
})

test('a link in the place of the project makes no file at its far end', async () => {
  const path = folderWith({ 'out/a.sp': inverters(1) })
  symlinkSync(path('elsewhere'), path('out/project.cwp'))
  expect((await run('chain', { netlist: path('out/a.sp'), output: path('out') })).status).toBe(2)
  expect(readdirSync(path())).toEqual(['out'])
})

test('bad input leaves no folder behind', async () => {
  const path = folderWith()
  expect((await run('layout', { netlist: path('absent.sp'), output: path('new/out') })).status).toBe(2)
  expect([existsSync(path('new')), existsSync(path())]).toEqual([false, true])
})
