/** Run as a program on a packed application's folder: runs commands through its preload, and prints how each ended. */
import { createRequire, registerHooks } from 'node:module'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { seen } from '../hosts/electron-double.ts'

const [application, project, runs] = process.argv.slice(2)
const double = new URL('../hosts/electron-double.ts', import.meta.url).href
registerHooks({
  resolve: (name, context, next) => (name === 'electron' ? { url: double, shortCircuit: true } : next(name, context)),
})
const require = createRequire(import.meta.url)
await import(pathToFileURL(join(application, require(join(application, 'package.json')).main)).href)
await setImmediate()

const [window] = seen.windows
require(window.options.webPreferences.preload)
const { request, listen } = seen.exposed.cellwright
await request('openProject', { path: project, create: true })
const jobs = []
for (const [command, values] of JSON.parse(runs)) {
  const ended = new Promise((resolve) => listen(({ job }) => job?.seconds && job.id > jobs.length && resolve(job)))
  const reply = await request('run', { command, values })
  jobs.push(reply.ok ? await ended : reply)
}
console.log(JSON.stringify({ page: window.file, jobs }))
window.emit('closed')
