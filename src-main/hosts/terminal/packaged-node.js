/** Which Node runs Cellwright. It is plain JavaScript for Node 20, where SQLite's binding would crash. */
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

export const missingNode =
  'Cellwright needs Node 24. Its own copy is missing: let the package "node" run its install script (npm rebuild node).'

export function suitableNode() {
  if (parseInt(process.versions.node) >= 24) return process.execPath
  try {
    const folder = dirname(createRequire(import.meta.url).resolve('node/package.json'))
    return ['bin/node', 'bin/node.exe'].map((file) => join(folder, file)).find(existsSync)
  } catch {
    return undefined
  }
}
