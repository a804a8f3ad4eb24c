/**
 * electron-builder checks the whole configuration and packs the application, round an empty file in the place of
 * Electron's binary. The packed folder, far from this checkout's modules, then runs every solver.
 */
import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { builtPages } from '../../src-main/hosts/terminal/window-bundle.ts'
import { root } from '../hosts/command-line.ts'
import { runTool, scratchFolder } from './environment.ts'

const folder = scratchFolder()
const application = join(folder, 'dist/linux-unpacked/resources/app')

beforeAll(() => {
  builtPages(['src-main', 'src-preload', 'src-renderer', 'resources'])
  mkdirSync(join(folder, 'electron/resources'), { recursive: true })
  writeFileSync(join(folder, 'electron/electron'), '')
  const places = [`-c.electronDist=${join(folder, 'electron')}`, `-c.directories.output=${join(folder, 'dist')}`]
  const builder = ['--yes', 'electron-builder@26', '--linux', '--x64', '--dir', '--publish=never']
  const env = { ...process.env, NO_UPDATE_NOTIFIER: '1' }
  const { status, output } = runTool('npx', [...builder, ...places], { cwd: root, env })
  expect(status, output).toBe(0)
})

test('it holds the native files of every system, unarchived, and no second Node', () => {
  const files = readdirSync(application, { recursive: true })
  for (const system of ['linux-x64', 'darwin-arm64', 'darwin-x64', 'win32-x64'])
    expect(files).toContainEqual(expect.stringMatching(new RegExp(`better-sqlite3.*${system}.*\\.node$`)))
  expect(files).toEqual(expect.arrayContaining(['LICENSE', 'NOTICE.md', 'out/main/slurm/run-chunk.js']))
  expect(
    files.filter((file) => /\.asar$|bin\/node$|^(tests|src-\w+)$|node_modules\/(vite|electron)$/.test(file)),
  ).toEqual([])
})

test('it runs the main job, and loads ngspice, HiGHS, Yosys and CaDiCaL in its workers', () => {
  const example = (name) => join(application, 'resources/examples', name)
  const output = join(folder, 'cells')
  const runs = [
    ['library', { netlist: [example('cells.spice')], cells: 'nand2_1', output }],
    ['fold', { netlist: [example('cells.spice')], cells: 'df*', flex: 0.25 }],
    ['synth', { design: [example('alu.v')], style: 'lut', effort: 'quick' }],
    ['network', { expression: 'a*b + a*c + a*d + b*c*d' }],
  ]
  const words = [
    join(import.meta.dirname, 'packed-journey.ts'),
    application,
    join(folder, 'new.cwp'),
    JSON.stringify(runs),
  ]
  const { page, jobs } = JSON.parse(
    execFileSync(process.execPath, words, { cwd: folder, encoding: 'utf8', timeout: 300_000 }),
  )
  expect(jobs).toMatchObject(runs.map(([command]) => ({ command, state: 'done' })))
  expect([page.startsWith(application), existsSync(page)]).toEqual([true, true])
  expect(readdirSync(output)).toEqual(expect.arrayContaining(['cells.gds', 'cells.lib']))
})
