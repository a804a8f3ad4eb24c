/** One way to drive the window, with two launchers: Electron where its binary is present, else Chromium on `serve`. */
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { _electron, chromium, expect } from '@playwright/test'
import { electronBinary } from '../../src-main/hosts/terminal/electron-binary.ts'
import { builtPages } from '../../src-main/hosts/terminal/window-bundle.ts'
import { newFolder, root, startCellwright } from '../hosts/command-line.ts'

async function launchElectron(words, env) {
  const { stubDialog } = await import('electron-playwright-helpers')
  builtPages(['src-main', 'src-preload', 'src-renderer', 'resources'])
  const app = await _electron.launch({ executablePath: electronBinary(), args: [root, ...words], env })
  return {
    page: await app.firstWindow(),
    async choose(path, click) {
      await stubDialog(app, 'showOpenDialog', { canceled: false, filePaths: [path] })
      await click()
    },
    async save(path, click) {
      await stubDialog(app, 'showSaveDialog', { canceled: false, filePath: path })
      await click()
      await expect.poll(() => existsSync(path)).toBe(true)
    },
    close: () => app.close(),
  }
}

async function launchBrowser(words, env) {
  const server = startCellwright(['serve', ...words], { env, stdio: ['ignore', 'pipe', 'inherit'] })
  const exited = once(server, 'exit')
  const [url] = await Promise.race([
    once(server.stdout, 'data'),
    exited.then(() => Promise.reject(new Error('serve ended'))),
  ])
  const executablePath = process.env.CHROMIUM ?? ['/usr/bin/chromium'].find(existsSync)
  const browser = await chromium.launch({ executablePath, args: ['--enable-unsafe-swiftshader'] })
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } })
  await page.goto(String(url).trim())
  return {
    page,
    async choose(path, click) {
      await click()
      await page.getByLabel('Name or path').fill(path)
      await page.keyboard.press('Enter')
    },
    async save(path, click) {
      const [download] = await Promise.all([page.waitForEvent('download'), click()])
      await download.saveAs(path)
    },
    async close() {
      await browser.close()
      server.kill()
      await exited
    },
  }
}

export function launch(...words) {
  return (electronBinary() ? launchElectron : launchBrowser)(words, { ...process.env, CELLWRIGHT_HOME: newFolder() })
}
