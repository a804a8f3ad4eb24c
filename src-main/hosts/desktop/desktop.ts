/** The desktop host: sandboxed windows, each with a workbench behind one checked IPC channel. */
import { join, resolve } from 'node:path'
import { app, BrowserWindow, ipcMain, Menu, session } from 'electron'
import { eventChannel, requestChannel } from '../../../src-preload/channels.ts'
import type { HostEvent, Reply } from '../../../src-preload/contract.ts'
import { packageRoot } from '../../jobs/installation.ts'
import { diagnose } from '../../jobs/task.ts'
import { Workbench } from '../workbench/workbench.ts'
import { choosePaths } from './dialogs.ts'
import { menuTemplate } from './menu.ts'

/** By the id of the window's web contents. */
const workbenches = new Map<number, Workbench>()
const closing = new Set<Promise<void>>()

function openWindow(project?: string): void {
  const window = new BrowserWindow({
    width: 1440,
    height: 900,
    minWidth: 1024,
    minHeight: 640,
    show: false,
    webPreferences: {
      preload: join(packageRoot, 'out/preload/index.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  })
  const { webContents } = window
  const { id } = webContents
  const send = (event: HostEvent): void => void (window.isDestroyed() || webContents.send(eventChannel, event))
  const workbench = new Workbench({ send, choosePaths: (question) => choosePaths(window, question) })
  workbenches.set(id, workbench)
  webContents.setWindowOpenHandler(() => ({ action: 'deny' }))
  webContents.on('will-navigate', (event) => event.preventDefault())
  window.once('ready-to-show', () => window.show())
  window.on('closed', () => {
    workbenches.delete(id)
    const closed = workbench.close().finally(() => closing.delete(closed))
    closing.add(closed)
  })
  const loaded = window.loadFile(join(packageRoot, 'out/renderer/index.html'))
  try {
    if (project) workbench.open(project)
  } catch (error) {
    void loaded.then(() => send({ type: 'problem', diagnostic: diagnose(error) }))
  }
}

function onReady(projects: string[]): void {
  session.defaultSession.setPermissionRequestHandler((_contents, permission, grant) =>
    grant(permission === 'clipboard-sanitized-write'),
  )
  ipcMain.handle(requestChannel, ({ sender, senderFrame }, method: unknown, argument: unknown): Promise<Reply> => {
    const workbench = senderFrame === sender.mainFrame ? workbenches.get(sender.id) : undefined
    if (!workbench) throw new Error('Only the main frame of a Cellwright window may ask')
    return workbench.answer(method, argument)
  })
  const template = menuTemplate((action) => {
    const window = BrowserWindow.getFocusedWindow()
    if (window) window.webContents.send(eventChannel, { type: 'menu', action } satisfies HostEvent)
    else openWindow()
  })
  Menu.setApplicationMenu(Menu.buildFromTemplate(template))
  app.on('activate', () => workbenches.size || openWindow())
  if (!projects.length) openWindow()
  for (const project of projects) openWindow(project)
}

export function startDesktop(words: string[]): void {
  const projects = words.filter((word) => word.endsWith('.cwp')).map((path) => resolve(path))
  app.enableSandbox()
  app.on('open-file', (event, path) => {
    event.preventDefault()
    if (app.isReady()) openWindow(path)
    else projects.push(path)
  })
  app.on('window-all-closed', () => process.platform === 'darwin' || app.quit())
  // Jobs on a cluster must be cancelled before the program ends.
  app.on('will-quit', (event) => {
    if (!closing.size) return
    event.preventDefault()
    void Promise.allSettled(closing).then(() => app.quit())
  })
  void app.whenReady().then(() => onReady(projects))
}
