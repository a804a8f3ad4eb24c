#!/usr/bin/env node
/** The `bin`. It is plain JavaScript, since Node 20 must get far enough to start the packaged Node 24 in its place. */
import { spawn } from 'node:child_process'
import module from 'node:module'
import { fileURLToPath } from 'node:url'
import { missingNode, suitableNode } from './packaged-node.js'

const self = fileURLToPath(import.meta.url)

function restart(node, flags) {
  const env = { ...process.env, CELLWRIGHT_PARENT: String(process.pid) }
  const child = spawn(node, [...flags, self, ...process.argv.slice(2)], { stdio: 'inherit', env })
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal))
  child.on('exit', (status) => process.exit(status ?? 3))
}

// Node strips types everywhere but under node_modules, so an installed copy brings its own loader.
const loader = `--import=${new URL('./strip-types.js', import.meta.url)}`
const flags = import.meta.url.includes('/node_modules/') && !process.execArgv.includes(loader) ? [loader] : []
const node = suitableNode()

if (!node) {
  console.error(missingNode)
  process.exitCode = 3
} else if (node !== process.execPath || flags.length) restart(node, flags)
else {
  module.enableCompileCache()
  const parent = Number(process.env.CELLWRIGHT_PARENT)
  delete process.env.CELLWRIGHT_PARENT
  // A killed launcher can pass on no signal.
  if (parent) setInterval(() => process.ppid !== parent && process.kill(process.pid, 'SIGTERM'), 500).unref()
  const { main } = await import('./main.ts')
  process.exitCode = await main(process.argv.slice(2))
}
