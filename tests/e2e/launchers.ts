/** One way to drive the window, with two launchers: Electron where its binary is present, else Chromium on `serve`. */
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { _electron, chromium, expect } from '@playwright/test'
import { electronBinary } from '../../src-main/hosts/terminal/electron-binary.ts'
import { builtPages } from '../../src-main/hosts/terminal/window-bundle.ts'
import { newFolder, root, startCellwright } from '../hosts/command-line.ts'

async function launchElectron(words, env, watch) {
  const { stubDialog } = await import('electron-playwright-helpers')
  builtPages(['src-main', 'src-preload', 'src-renderer', 'resources'])
  const app = await _electron.launch({
    executablePath: electronBinary(),
    args: [root, `--user-data-dir=${newFolder()}`, ...words],
    env,
  })
  const page = await app.firstWindow()
  watch(page)
  await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].setContentSize(1280, 720))
  return {
    page,
    async choose(path, click) {
      await stubDialog(app, 'showOpenDialog', { canceled: false, filePaths: [path] })
      await click()
    },
    async save(path, click) {
      await stubDialog(app, 'showSaveDialog', { canceled: false, filePath: path })
      await app.evaluate(
        ({ session }, own) => void session.defaultSession.once('will-download', (_, item) => item.setSavePath(own)),
        path,
      )
      await click()
      await expect.poll(() => existsSync(path)).toBe(true)
    },
    close: () => app.close(),
  }
}

async function launchBrowser(words, env, watch) {
  const server = startCellwright(['serve', ...words], { env, stdio: ['ignore', 'pipe', 'inherit'] })
  const exited = once(server, 'exit')
  const [url] = await Promise.race([
    once(server.stdout, 'data'),
    exited.then(() => Promise.reject(new Error('serve ended'))),
  ])
  const executablePath = process.env.CHROMIUM ?? ['/usr/bin/chromium'].find(existsSync)
  const browser = await chromium.launch({ executablePath, args: ['--enable-unsafe-swiftshader'] })
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } })
  watch(page)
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

/** `faults` gives the page's errors, and each request or connection that was meant for another machine. */
export async function launch(...words) {
  const home = newFolder()
  const connections = join(home, 'connections')
  const env = {
    ...process.env,
    CELLWRIGHT_HOME: home,
    CELLWRIGHT_CONNECTIONS: connections,
    NODE_OPTIONS: `--import=${new URL('watch-network.js', import.meta.url)}`,
  }
  const faults = []
  const noteRemote = (url) => /^(file|data|blob):|^(http|ws):\/\/127\.0\.0\.1:/.test(url) || faults.push(url)
  const app = await (electronBinary() ? launchElectron : launchBrowser)(words, env, (page) => {
    page.on('pageerror', (error) => faults.push(error.stack))
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()))
    page.on('dialog', (dialog) => (faults.push(`A dialog: ${dialog.message()}`), dialog.dismiss()))
    page.on('request', (request) => noteRemote(request.url()))
    page.on('websocket', (socket) => noteRemote(socket.url()))
  })
  return {
    ...app,
    home,
    faults: () => [...faults, ...(existsSync(connections) ? [readFileSync(connections, 'utf8')] : [])],
  }
}
