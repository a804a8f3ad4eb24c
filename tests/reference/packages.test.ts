/** The product as strangers install it: in an empty folder, under the machine's Node and under Node 24. */
import { existsSync, readdirSync, writeFileSync } from 'node:fs'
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

const example = `import { layout } from 'cellwright'
const { cells } = await layout({ netlist: ['aoi: !(a*b + c)'], output: 'out' })
console.log(cells[0].name, cells[0].status)
`

const formats = `import { readFileSync } from 'node:fs'
import { builtInTechnology, readGds } from 'cellwright/formats'
console.log(readGds(readFileSync('out/cells.gds'), builtInTechnology('sky130'), 'cells.gds').layouts.map(({ name }) => name))
`

/** Were an option or a result typed as `any`, an expected error would be missing. */
const types = `import { fold, layout, timing } from 'cellwright'
import { readLiberty, writeLiberty } from 'cellwright/formats'
const { cells, passed } = await layout({ netlist: ['a.spice'], rows: 2 }, { onProgress: ({ done }) => done.toFixed() })
export const typed: [number | undefined, boolean, string] = [cells[0].sites, passed, writeLiberty(readLiberty('', ''))]
// @ts-expect-error
await layout({ netlist: ['a.spice'], row: 2 })
// @ts-expect-error
await fold({ netlist: ['a.spice'], pitch: 130, pTracks: '5', nTracks: 3 })
// @ts-expect-error
await layout({})
// @ts-expect-error
cells[0].slack
// @ts-expect-error
export const slack: string = (await timing({ design: ['a.v'] })).endpoints[0].setupSlack
`

function expectApi(folder) {
  const files = { 'example.mjs': example, 'example.mts': example, 'formats.mjs': formats, 'types.mts': types }
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text)
  const run = (node, ...words) => runTool(node, words, { cwd: folder, env })
  for (const node of ['node', process.execPath]) {
    expect(run(node, 'example.mjs')).toEqual({ status: 0, output: 'aoi ok\n' })
    const isOld = parseInt(run(node, '-p', 'process.versions.node').output) < 24
    expect(run(node, 'formats.mjs').output).toContain(isOld ? 'needs Node 24 or later' : "'aoi'")
  }
  const tsc = join(root, 'node_modules/typescript/bin/tsc')
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022']
  succeed(process.execPath, [tsc, ...flags, 'example.mts', 'types.mts'], folder)
}

test.each(Object.keys(packages).slice(0, sampleOnly ? 1 : 2))(
  'installed from %s, it runs the main job and the API',
  (source) => {
    const folder = scratchFolder()
    succeed('npm', ['install', '--prefix', folder, '--prefer-offline', packages[source](scratchFolder())], folder)
    const installed = join(folder, 'node_modules/cellwright')
    expect(existsSync(join(installed, 'out/renderer/index.html'))).toBe(true)
    for (const [at, node] of ['node', process.execPath].entries()) {
      const netlist = join(installed, 'resources/examples/cells.spice')
      succeed(
        node,
        ['node_modules/.bin/cellwright', 'library', netlist, '--cells', 'nand2_1', '-o', `out${at}`],
        folder,
      )
      expect(readdirSync(join(folder, `out${at}`))).toEqual(expect.arrayContaining(['cells.gds', 'cells.lib']))
    }
    expectApi(folder)
  },
)
