/** A run is killed without warning, again and again. What it had finished must still be there, and whole. */
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import Sqlite from 'better-sqlite3'
import { expect, test } from 'vitest'
import { Random } from '../../src-main/model/random.ts'
import { Project } from '../../src-main/project/project.ts'
import { cellwright, newFolder, startCellwright } from '../hosts/command-line.ts'
import { sampleOnly } from './environment.ts'

const kills = sampleOnly ? 4 : 100
const inverter = (at) =>
  `.subckt c${at} a y vdd vss\nMp y a vdd vdd pfet_01v8_hvt w=${1000 - 10 * at}n l=0.15u\nMn y a vss vss nfet_01v8 w=0.5u l=0.15u\n.ends\n`

function finishedCells(path) {
  const project = Project.open(path)
  const names = project.results('layout').map(({ name }) => name)
  for (const name of names) expect(project.result('layout', name).status).toBe('ok')
  project.close()
  const database = new Sqlite(path)
  expect(database.pragma('integrity_check', { simple: true })).toBe('ok')
  database.close()
  return names
}

test(`${kills} kills at seeded moments lose no finished cell and corrupt no project`, async () => {
  const netlist = join(newFolder(), 'cells.spice')
  const count = 40
  writeFileSync(netlist, `* Inverters\n${Array.from({ length: count }, (_, at) => inverter(at)).join('')}`)
  const request = (folder) => ['layout', netlist, '--jobs', '1', '--effort', 'quick', '-o', folder]
  const clean = newFolder()
  cellwright(request(clean))
  const random = new Random(1)
  let [folder, before] = [newFolder(), []]
  const resume = () => {
    const { json } = cellwright(request(folder))
    expect(json.tasks.reused).toBeGreaterThanOrEqual(before.filter((name) => /^c\d/.test(name)).length)
    expect(readFileSync(join(folder, 'cells.gds'))).toEqual(readFileSync(join(clean, 'cells.gds')))
    ;[folder, before] = [newFolder(), []]
  }
  for (let killed = 0; killed < kills;) {
    const child = startCellwright(request(folder))
    const ended = once(child, 'close')
    let printed = ''
    const working = new Promise((resolve) =>
      child.stderr.on('data', (chunk) => /Layout: /.test((printed += chunk)) && resolve(true)),
    )
    await Promise.race([working, ended])
    await setTimeout(random.below(1500))
    child.kill('SIGKILL')
    const [, signal] = await ended
    const now = finishedCells(join(folder, 'project.cwp'))
    const announced = Math.max(0, ...[...printed.matchAll(/Layout: (\d+)/g)].map(([, done]) => Number(done)))
    expect(now).toEqual(expect.arrayContaining(before))
    expect(now.filter((name) => /^c\d/.test(name)).length).toBeGreaterThanOrEqual(announced)
    before = now
    if (signal) killed++
    if (!signal || killed === kills || now.length > count) resume()
  }
})
