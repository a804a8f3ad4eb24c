/** Writes NOTICE.md from the lock file. */
import { readFileSync, writeFileSync } from 'node:fs'

const root = new URL('../../', import.meta.url)
const { packages } = JSON.parse(readFileSync(new URL('package-lock.json', root), 'utf8'))
const bundled = ['dockview', 'dockview-core', 'electron', 'pinia', 'pixi.js', 'vue']
const shipped = Object.entries(packages)
  .map(([path, entry]) => ({ name: path.replace(/.*node_modules\//, ''), ...entry, path }))
  .filter(({ path, name, dev, devOptional }) => path && ((!dev && !devOptional) || bundled.includes(name)))
const lines = [...Map.groupBy(shipped, ({ license }) => license ?? 'See the package')]
  .sort()
  .map(([licence, own]) => `- ${licence}: ${[...new Set(own.map(({ name }) => name))].join(', ')}`)

writeFileSync(
  new URL('NOTICE.md', root),
  `# Licences of what Cellwright ships with

Each package holds the text of its licence. \`npm run docs\` writes this list.

${lines.join('\n')}

Four packages are WebAssembly builds of other programs, whose licences also apply: Yosys (ISC), HiGHS (MIT), CaDiCaL (MIT) and ngspice (BSD-3-Clause, with parts under the LGPL). The built-in technologies hold figures from the SkyWater and GlobalFoundries open PDKs (Apache-2.0).
`,
)
