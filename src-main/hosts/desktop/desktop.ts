/** The desktop host: sandboxed windows, each with a workbench behind one checked IPC channel. */
import { existsSync, realpathSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { app, BrowserWindow, ipcMain, Menu, session } from 'electron'
import { eventChannel, requestChannel } from '../../../src-preload/channels.ts'
import type { HostEvent, Reply } from '../../../src-preload/contract.ts'
import { packageRoot } from '../../jobs/installation.ts'
import { diagnose } from '../../jobs/task.ts'
import { Workbench } from '../workbench/workbench.ts'
import { choosePaths, confirmDiscarding } from './dialogs.ts'
import { menuTemplate } from './menu.ts'

/** By the id of the window's web contents. */
const windows = new Map<number, { window: BrowserWindow; workbench: Workbench }>()
const closing = new Set<Promise<void>>()

const real = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path))

const projectsIn = (words: string[], folder = '.'): string[] =>
  words.filter((word) => /\.cwp$/i.test(word)).map((path) => resolve(folder, path))

/** Brings forward the window that has the project, if one does. */
function raise(project: string): Workbench | undefined {
  const found = windows
    .values()
    .find(({ workbench: { projectPath } }) => projectPath && real(projectPath) === real(project))
  if (found?.window.isMinimized()) found.window.restore()
  found?.window.focus()
  return found?.workbench
}

/** A project has one window. It takes one that shows the start page before it opens another. */
function showProject(project: string): void {
  if (raise(project)) return
  const { window, workbench } = windows.values().find(({ workbench }) => !workbench.projectPath) ?? openWindow()
  try {
    workbench.open(project)
    app.addRecentDocument(project)
    window.focus()
  } catch (error) {
    const tell = (): void => send(window, { type: 'problem', diagnostic: diagnose(error) })
    if (window.webContents.isLoading()) window.webContents.once('did-finish-load', tell)
    else tell()
  }
}

function send(window: BrowserWindow, event: HostEvent): void {
  if (!window.isDestroyed()) window.webContents.send(eventChannel, event)
}

function openWindow(): { window: BrowserWindow; workbench: Workbench } {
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
  const workbench: Workbench = new Workbench({
    send: (event) => send(window, event),
    choosePaths: (question) => choosePaths(window, question),
    otherWindowFor(path) {
      app.addRecentDocument(resolve(path))
      return raise(path) ?? (workbench.projectPath ? openWindow().workbench : undefined)
    },
  })
  windows.set(id, { window, workbench })
  webContents.setWindowOpenHandler(() => ({ action: 'deny' }))
  webContents.on('will-navigate', (event) => event.preventDefault())
  // The page objects to closing while it has edits that are not saved.
  webContents.on('will-prevent-unload', (event) => confirmDiscarding(window) && event.preventDefault())
  window.once('ready-to-show', () => window.show())
  window.on('closed', () => {
    windows.delete(id)
    const closed = workbench.close().finally(() => closing.delete(closed))
    closing.add(closed)
  })
  void window.loadFile(join(packageRoot, 'out/renderer/index.html'))
  return { window, workbench }
}

function onReady(projects: string[]): void {
  session.defaultSession.setPermissionRequestHandler((_contents, permission, grant) =>
    grant(permission === 'clipboard-sanitized-write'),
  )
  session.defaultSession.webRequest.onBeforeRequest(({ url }, answer) =>
    answer({ cancel: !/^(file|data|blob|devtools):/.test(url) }),
  )
  ipcMain.handle(requestChannel, ({ sender, senderFrame }, method: unknown, argument: unknown): Promise<Reply> => {
    const workbench = senderFrame === sender.mainFrame ? windows.get(sender.id)?.workbench : undefined
    if (!workbench) throw new Error('Only the main frame of a Cellwright window may ask')
    return workbench.answer(method, argument)
  })
  const template = menuTemplate((action) => {
    const window = BrowserWindow.getFocusedWindow()
    if (window) send(window, { type: 'menu', action })
    else openWindow()
  })
  Menu.setApplicationMenu(Menu.buildFromTemplate(template))
  app.on('activate', () => windows.size || openWindow())
  if (!projects.length) openWindow()
  projects.forEach(showProject)
  app.on('second-instance', (_event, words, folder) => {
    const asked = projectsIn(words, folder)
    if (!asked.length) openWindow()
    asked.forEach(showProject)
  })
}

export function startDesktop(words: string[]): void {
  const projects = projectsIn(words)
  // A double click on a project starts the program again, and that one hands its files to the first.
  if (!app.requestSingleInstanceLock()) return app.quit()
  app.enableSandbox()
  app.on('open-file', (event, path) => {
    event.preventDefault()
    if (app.isReady()) showProject(path)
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
