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
  /** The window whose page is asking, and the one in front. */
  asking: 0,
  focused: 0,
  recent: [] as string[],
  requestFilter: undefined as Parameters<Electron.WebRequest['onBeforeRequest']>[0] | undefined,
}

export const app = Object.assign(new EventEmitter(), {
  enableSandbox() {},
  isReady: () => true,
  whenReady: async () => {},
  quit() {},
  requestSingleInstanceLock: () => true,
  addRecentDocument: (path) => void seen.recent.push(path),
} satisfies Partial<Electron.App>)

export const ipcRenderer = Object.assign(new EventEmitter(), {
  async invoke(channel, ...rest) {
    const sender = seen.windows[seen.asking].webContents
    return structuredClone(
      await seen.handlers.get(channel)!({ sender, senderFrame: sender.mainFrame } as never, ...structuredClone(rest)),
    )
  },
} satisfies Partial<Electron.IpcRenderer>)

export class BrowserWindow
  extends EventEmitter
  implements Pick<Electron.BrowserWindow, 'loadFile' | 'show' | 'isDestroyed' | 'isMinimized' | 'focus'>
{
  static getFocusedWindow = () => seen.windows[seen.focused]
  options: Electron.BrowserWindowConstructorOptions
  file = ''
  opener?: Parameters<Electron.WebContents['setWindowOpenHandler']>[0]
  webContents = Object.assign(new EventEmitter(), {
    id: seen.windows.length + 1,
    isLoading: () => false,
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
  isMinimized = () => false
  focus = () => void (seen.focused = seen.windows.indexOf(this))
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

export const webUtils = { getPathForFile: ({ name }) => `/dropped/${name}` } satisfies Electron.WebUtils

export const session = {
  defaultSession: {
    setPermissionRequestHandler() {},
    webRequest: {
      onBeforeRequest: (filter: typeof seen.requestFilter) => void (seen.requestFilter = filter),
    } as Electron.WebRequest,
  } satisfies Partial<Electron.Session>,
}
