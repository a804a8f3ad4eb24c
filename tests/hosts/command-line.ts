/** Runs the `bin` from source, as a user would. */
import { spawn, spawnSync } from 'node:child_process'
import { mkdtempSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'

export const root = resolve(import.meta.dirname, '../..')
export const bin = join(root, 'src-main/hosts/terminal/cellwright.js')
export const example = join(root, 'resources/examples/cells.spice')

export const newFolder = () => mkdtempSync(join(tmpdir(), 'cellwright-'))

export function cellwright(words, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [bin, ...words, '--json'], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    ...options,
  })
  if (!stdout) throw new Error(`cellwright printed no JSON:\n${stderr}`)
  return { status, json: JSON.parse(stdout), stderr }
}

export function startCellwright(words, options = {}) {
  return spawn(process.execPath, [bin, ...words], options)
}
