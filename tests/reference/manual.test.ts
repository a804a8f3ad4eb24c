/** The commands of the manual, page by page, as a reader would type them. Those that wait, or need a cluster, are left out. */
import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { bin, root } from '../hosts/command-line.ts'
import { runTool, sampleOnly, scratchFolder } from './environment.ts'

const cwd = scratchFolder()
const pages = sampleOnly
  ? ['how-to/set-arrays.md']
  : readdirSync(join(root, 'docs'), { recursive: true }).filter((file) => file.endsWith('.md'))
const commands = new Set(
  pages.flatMap((page) =>
    [
      ...readFileSync(join(root, 'docs', page), 'utf8').matchAll(/^(?:npx )?cellwright (?!open|serve|.*slurm)(.*)/gm),
    ].map(([, words]) => words),
  ),
)
const run = (words) =>
  runTool('sh', ['-c', `"$0" "$1" ${words}`, process.execPath, bin], {
    cwd,
    env: { ...process.env, CELLWRIGHT_HOME: cwd },
  })

beforeAll(() => {
  symlinkSync(join(root, 'resources'), join(cwd, 'resources'))
  if (sampleOnly) return
  run('library resources/examples/cells.spice -o cells')
  cpSync(join(cwd, 'cells'), join(cwd, 'library'), { recursive: true })
})

test.each([...commands])('cellwright %s', (words) => {
  // Some examples draw a few cells into the folder that others expect the whole library in.
  if (!sampleOnly) cpSync(join(cwd, 'library'), join(cwd, 'cells'), { recursive: true })
  const { status, output } = run(words)
  expect(status, output).toBe(words.includes('domino.spice') ? 1 : 0)
})
