/** Run as a program: drives the built main process and preload with the double in Electron's place, and prints what it saw. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire, registerHooks } from 'node:module'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { example, newFolder, root } from './command-line.ts'
import { app, seen } from './electron-double.ts'

const double = new URL('./electron-double.ts', import.meta.url).href
registerHooks({
  resolve: (name, context, next) => (name === 'electron' ? { url: double, shortCircuit: true } : next(name, context)),
})
process.env.CELLWRIGHT_HOME = newFolder()
await import(pathToFileURL(join(root, 'out/main/index.js')).href)
await setImmediate()

const [window] = seen.windows
createRequire(import.meta.url)(window.options.webPreferences.preload)
const { request, listen, pathOf } = seen.exposed.cellwright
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

const exported = existsSync(seen.chosenPath) && readFileSync(seen.chosenPath, 'latin1').includes('inv_1')

/** How many windows there are after each way of opening a project, and which is in front. */
const windows = []
const note = () => windows.push([seen.windows.length, seen.focused])
writeFileSync(join(folder, 'foreign.cwp'), 'not a project')
const foreign = await request('openProject', { path: join(folder, 'foreign.cwp') })
note()
await request('openProject', { path: join(folder, 'second.cwp'), create: true })
note()
app.emit('second-instance', {}, ['cellwright', 'second.cwp'], folder)
note()
app.emit('open-file', { preventDefault() {} }, path)
note()
const projects = []
for (seen.asking of [1, 0]) projects.push((await request('session')).value.project.name)

const isCancelled = (url) => new Promise((resolve) => seen.requestFilter({ url }, ({ cancel }) => resolve(cancel)))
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
    exported,
    foreign: foreign.ok,
    windows,
    projects,
    recent: seen.recent.includes(path),
    dropped: pathOf(new File([], 'cells.spice')),
    cancelled: [await isCancelled('https://other.invalid/'), await isCancelled(pathToFileURL(window.file).href)],
    shortcuts: Object.fromEntries(
      seen.menu.flatMap(({ submenu }) => submenu ?? []).map(({ id, accelerator }) => [id, accelerator]),
    ),
  }),
)
for (const own of seen.windows) own.emit('closed')
