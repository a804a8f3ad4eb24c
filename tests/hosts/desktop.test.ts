import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { builtPages } from '../../src-main/hosts/terminal/window-bundle.ts'

test('the built desktop host is sandboxed, checks its IPC, exports a cell through its preload, and gives each project one window', () => {
  builtPages(['src-main', 'src-preload', 'src-renderer', 'resources'])
  const seen = JSON.parse(
    execFileSync(process.execPath, [join(import.meta.dirname, 'desktop-journey.ts')], {
      encoding: 'utf8',
      timeout: 60_000,
    }),
  )
  expect(seen).toMatchObject({
    preferences: { contextIsolation: true, sandbox: true, nodeIntegration: false },
    bridge: ['request', 'listen', 'pathOf'],
    newWindow: { action: 'deny' },
    stopsNavigation: true,
    otherFrame: 'refused',
    badRequest: { ok: false },
    actions: ['open'],
    job: { state: 'done' },
    exported: true,
    foreign: false,
    windows: [
      [1, 0],
      [2, 0],
      [2, 1],
      [2, 0],
    ],
    projects: ['second', 'new'],
    recent: true,
    dropped: '/dropped/cells.spice',
    cancelled: [true, false],
    shortcuts: { open: 'CmdOrCtrl+O', import: 'CmdOrCtrl+I', undo: 'CmdOrCtrl+Z', palette: 'CmdOrCtrl+K' },
  })
  expect(seen.policy).not.toMatch(/unsafe|\*|http/)
})
