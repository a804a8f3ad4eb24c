/** The bridge into the sandboxed window. It exposes three functions, and nothing of Electron or Node. */
import { contextBridge, ipcRenderer, webUtils } from 'electron'
import { eventChannel, requestChannel } from './channels.ts'
import type { Bridge, HostEvent } from './contract.ts'

const bridge: Bridge = {
  request: (method, argument) => ipcRenderer.invoke(requestChannel, method, argument),
  listen: (listener) => void ipcRenderer.on(eventChannel, (_sender, event: HostEvent) => listener(event)),
  pathOf: (file) => webUtils.getPathForFile(file as File),
}

contextBridge.exposeInMainWorld('cellwright', bridge)
