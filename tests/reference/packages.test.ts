/** The product as strangers install it: in an empty folder, under the machine's Node and under Node 24. */
import { existsSync, readdirSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { root } from '../hosts/command-line.ts'
import { runTool, sampleOnly, scratchFolder } from './environment.ts'

const PATH = process.env.PATH.split(delimiter).filter((folder) => !folder.includes('node_modules'))
const env = { ...process.env, PATH: PATH.join(delimiter) }

function succeed(command, words, cwd) {
  const { status, output } = runTool(command, words, { cwd, env })
  expect(status, output).toBe(0)
}

const packages = {
  'npm pack'(folder) {
    succeed('npm', ['pack', '--pack-destination', folder], root)
    return join(folder, readdirSync(folder)[0])
  },
  'a git URL': () => `git+${pathToFileURL(root)}`,
}

test.each(Object.keys(packages).slice(0, sampleOnly ? 1 : 2))('installed from %s, it runs the main job', (source) => {
  const folder = scratchFolder()
  succeed('npm', ['install', '--prefix', folder, '--prefer-offline', packages[source](scratchFolder())], folder)
  const installed = join(folder, 'node_modules/cellwright')
  expect(existsSync(join(installed, 'out/renderer/index.html'))).toBe(true)
  for (const [at, node] of ['node', process.execPath].entries()) {
    const netlist = join(installed, 'resources/examples/cells.spice')
    succeed(node, ['node_modules/.bin/cellwright', 'library', netlist, '--cells', 'nand2_1', '-o', `out${at}`], folder)
    expect(readdirSync(join(folder, `out${at}`))).toEqual(expect.arrayContaining(['cells.gds', 'cells.lib']))
  }
})
