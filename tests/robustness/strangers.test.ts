/** Files from someone else run nothing, write nowhere else, and are refused untouched when they are not ours. */
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'better-sqlite3'
import { expect, test } from 'vitest'
import { Workbench } from '../../src-main/hosts/workbench/workbench.ts'
import { Project } from '../../src-main/project/project.ts'
import { cellwright, newFolder } from '../hosts/command-line.ts'

const inverter = (name) =>
  `.subckt ${name} a y vdd vss\nMp y a vdd vdd pfet_01v8_hvt w=1u l=0.15u\nMn y a vss vss nfet_01v8 w=0.5u l=0.15u\n.ends\n`

test('a control block does not run, and names stay text in file names and drawings', () => {
  const cwd = newFolder()
  const control = `.control\nshell touch ${join(cwd, 'ran')}\n.endc\n`
  writeFileSync(join(cwd, 'in.spice'), `* title\n${control}${inverter('../up')}${inverter('<script>x</script>')}`)
  const { json } = cellwright(['chain', 'in.spice', '-o', 'out'], { cwd })
  expect(json.cells).toHaveLength(2)
  expect(readdirSync(cwd).sort()).toEqual(['in.spice', 'out'])
  const drawings = json.files.filter((file) => file.endsWith('.svg'))
  expect(drawings).toHaveLength(2)
  for (const file of drawings) expect(readFileSync(join(cwd, file), 'utf8')).not.toContain('<script')
})

test('an output does not replace an input', () => {
  const cwd = newFolder()
  const text = `* title\n${inverter('own')}`
  writeFileSync(join(cwd, 'cells.spice'), text)
  const { json } = cellwright(['layout', 'cells.spice', '-o', '.'], { cwd })
  expect(json).toMatchObject({
    files: expect.arrayContaining(['cells.out.spice']),
    diagnostics: [{ code: 'file.is-input' }],
  })
  expect(readFileSync(join(cwd, 'cells.spice'), 'utf8')).toBe(text)
})

test('a project cannot choose where the window writes, nor have it edit a file that it only names', async () => {
  const folder = newFolder()
  const [path, own] = [join(folder, 'theirs.cwp'), join(folder, 'own.txt')]
  writeFileSync(own, 'private')
  const project = Project.open(path, { create: true })
  project.setSetting('options', { layout: { rows: 1, output: folder, executor: 'slurm', sbatch: '--wrap=x' } })
  project.putSource(own, Buffer.from('a guess'))
  project.close()
  const workbench = new Workbench({ send() {} })
  workbench.open(path)
  expect((await workbench.answer('session', undefined)).value.project.options).toEqual({ layout: { rows: 1 } })
  for (const target of [own, join(folder, 'new.txt')])
    expect(await workbench.answer('saveSource', { path: target, text: 'x' })).toMatchObject({
      diagnostic: { code: 'source.not-editable' },
    })
  await workbench.close()
  expect([readFileSync(own, 'utf8'), existsSync(join(folder, 'new.txt'))]).toEqual(['private', false])
})

test.each([
  ['project.newer', 'PRAGMA user_version = 999'],
  ['project.foreign', 'PRAGMA application_id = 7'],
  ['project.foreign', 'CREATE TRIGGER t AFTER INSERT ON cache BEGIN DELETE FROM results; END'],
])('%s: after %s the file is refused untouched', (code, statement) => {
  const path = join(newFolder(), 'other.cwp')
  Project.open(path, { create: true }).close()
  new Sqlite(path).exec(statement).close()
  const before = readFileSync(path)
  expect(() => Project.open(path)).toThrow(expect.objectContaining({ diagnostic: expect.objectContaining({ code }) }))
  expect(readFileSync(path)).toEqual(before)
})
