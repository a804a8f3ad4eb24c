/** Run as a program: drives the built main process and preload with the double in Electron's place, and prints what it saw. */
import { existsSync, readFileSync } from 'node:fs'
import { createRequire, registerHooks } from 'node:module'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { example, newFolder, root } from './command-line.ts'
import { seen } from './electron-double.ts'

const double = new URL('./electron-double.ts', import.meta.url).href
registerHooks({
  resolve: (name, context, next) => (name === 'electron' ? { url: double, shortCircuit: true } : next(name, context)),
})
await import(pathToFileURL(join(root, 'out/main/index.js')).href)
await setImmediate()

const [window] = seen.windows
createRequire(import.meta.url)(window.options.webPreferences.preload)
const { request, listen } = seen.exposed.cellwright
const actions = []
const finished = new Promise((resolve) =>
  listen(({ job, action }) => (action ? actions.push(action) : job?.seconds && resolve(job))),
)
seen.menu
  .flatMap(({ submenu }) => submenu ?? [])
  .find(({ id }) => id === 'open')
  .click()

const folder = newFolder()
seen.chosenPath = join(folder, 'new.cwp')
const [path] = (await request('choosePaths', { title: 'New', mode: 'save' })).value
await request('openProject', { path, create: true })
await request('run', { command: 'layout', values: { netlist: [example], cells: 'inv_1' } })
const job = await finished
seen.chosenPath = join(folder, 'chip.gds')
await request('exportFile', { format: 'gds' })

let stopsNavigation = false
window.webContents.emit('will-navigate', { preventDefault: () => (stopsNavigation = true) })
const fromOtherFrame = async () =>
  seen.handlers.get('cellwright:request')({ sender: window.webContents, senderFrame: {} }, 'session')
console.log(
  JSON.stringify({
    preferences: window.options.webPreferences,
    policy: /default-src[^"]*/.exec(readFileSync(window.file, 'utf8'))[0],
    bridge: Object.keys(seen.exposed.cellwright),
    newWindow: window.opener({}),
    stopsNavigation,
    otherFrame: await fromOtherFrame().catch(() => 'refused'),
    badRequest: await request('cancel', { id: 'all' }),
    actions,
    job,
    exported: existsSync(seen.chosenPath) && readFileSync(seen.chosenPath, 'latin1').includes('inv_1'),
  }),
)
window.emit('closed')
