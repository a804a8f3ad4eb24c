/** The native menu. Its items ask the window to act, so each does what the window's own button does. */
import type { MenuItemConstructorOptions } from 'electron'
import type { MenuAction } from '../../../src-preload/contract.ts'

export function menuTemplate(act: (action: MenuAction) => void): MenuItemConstructorOptions[] {
  const item = (label: string, action: MenuAction, accelerator?: string): MenuItemConstructorOptions => ({
    id: action,
    label,
    accelerator,
    click: () => act(action),
  })
  const isMac = process.platform === 'darwin'
  return [
    ...(isMac ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        item('New Project…', 'new', 'CmdOrCtrl+N'),
        item('Open Project…', 'open', 'CmdOrCtrl+O'),
        item('Open Example', 'example'),
        { type: 'separator' },
        item('Run a Command…', 'commands', 'CmdOrCtrl+R'),
        item('Export GDS…', 'export-gds'),
        item('Export Liberty…', 'export-liberty'),
        { type: 'separator' },
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [{ role: 'resetZoom' }, { role: 'zoomIn' }, { role: 'zoomOut' }, { role: 'togglefullscreen' }],
    },
    { role: 'windowMenu' },
  ]
}
