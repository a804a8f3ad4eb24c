/** Stands in for the `electron` module, and records what is asked of it. Electron's own types hold it to the real API. */
import { EventEmitter } from 'node:events'
import type * as Electron from 'electron'

type Handler = Parameters<Electron.IpcMain['handle']>[1]

export const seen = {
  windows: [] as BrowserWindow[],
  handlers: new Map<string, Handler>(),
  menu: [] as Electron.MenuItemConstructorOptions[],
  exposed: {} as Record<string, unknown>,
  /** What the next dialog answers. */
  chosenPath: '',
}

export const app = Object.assign(new EventEmitter(), {
  enableSandbox() {},
  isReady: () => true,
  whenReady: async () => {},
  quit() {},
} satisfies Partial<Electron.App>)

export const ipcRenderer = Object.assign(new EventEmitter(), {
  async invoke(channel, ...rest) {
    const sender = seen.windows[0].webContents
    return structuredClone(
      await seen.handlers.get(channel)!({ sender, senderFrame: sender.mainFrame } as never, ...structuredClone(rest)),
    )
  },
} satisfies Partial<Electron.IpcRenderer>)

export class BrowserWindow
  extends EventEmitter
  implements Pick<Electron.BrowserWindow, 'loadFile' | 'show' | 'isDestroyed'>
{
  static getFocusedWindow = () => seen.windows[0]
  options: Electron.BrowserWindowConstructorOptions
  file = ''
  opener?: Parameters<Electron.WebContents['setWindowOpenHandler']>[0]
  webContents = Object.assign(new EventEmitter(), {
    id: seen.windows.length + 1,
    mainFrame: {} as Electron.WebFrameMain,
    send: (channel, ...rest) => void ipcRenderer.emit(channel, {}, ...structuredClone(rest)),
    setWindowOpenHandler: (handler): void => void (this.opener = handler),
  } satisfies Partial<Electron.WebContents>)

  constructor(options: Electron.BrowserWindowConstructorOptions) {
    super()
    this.options = options
    seen.windows.push(this)
  }

  loadFile = async (file: string) => void (this.file = file)
  show = () => {}
  isDestroyed = () => false
}

export const ipcMain = {
  handle: (channel, handler) => void seen.handlers.set(channel, handler),
} satisfies Partial<Electron.IpcMain>

export const contextBridge = {
  exposeInMainWorld: (key, api) => void (seen.exposed[key] = api),
} satisfies Partial<Electron.ContextBridge>

export const dialog = {
  showOpenDialog: async () => ({ canceled: !seen.chosenPath, filePaths: [seen.chosenPath] }),
  showSaveDialog: async () => ({ canceled: !seen.chosenPath, filePath: seen.chosenPath }),
} satisfies Partial<Electron.Dialog>

export const Menu = {
  buildFromTemplate: (template) => (seen.menu = template as typeof seen.menu) as never,
  setApplicationMenu() {},
} satisfies Partial<typeof Electron.Menu>

export const session = { defaultSession: { setPermissionRequestHandler() {} } satisfies Partial<Electron.Session> }
