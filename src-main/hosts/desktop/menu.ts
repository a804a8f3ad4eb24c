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
        ...(isMac ? [{ role: 'recentDocuments' as const, submenu: [{ role: 'clearRecentDocuments' as const }] }] : []),
        item('Open Example', 'example'),
        { type: 'separator' },
        item('Import Files…', 'import', 'CmdOrCtrl+I'),
        item('Run a Command…', 'commands', 'CmdOrCtrl+R'),
        item('Export GDS…', 'export-gds'),
        item('Export Liberty…', 'export-liberty'),
        { type: 'separator' },
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    {
      label: '&Edit',
      submenu: [
        item('Undo', 'undo', 'CmdOrCtrl+Z'),
        item('Redo', 'redo', 'CmdOrCtrl+Shift+Z'),
        { type: 'separator' },
        { role: 'cut' },
        { role: 'copy' },
        { role: 'paste' },
        { role: 'selectAll' },
      ],
    },
    {
      label: '&View',
      submenu: [
        item('Go To…', 'palette', 'CmdOrCtrl+K'),
        item('Next View', 'next-view', 'F6'),
        item('Maximise View', 'maximize-view', 'CmdOrCtrl+Shift+Enter'),
        item('Reset Views', 'reset-views'),
        item('Switch Theme', 'theme'),
        { type: 'separator' },
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'togglefullscreen' },
      ],
    },
    { role: 'windowMenu' },
    { role: 'help', submenu: [item('Keyboard Shortcuts', 'shortcuts', 'F1')] },
  ]
}
