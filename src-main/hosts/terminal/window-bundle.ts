/** The window is the one part that needs a build. In a checkout, a missing or outdated build is made on demand. */
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { packageRoot } from '../../jobs/installation.ts'
import { InputError } from '../../model/diagnostics.ts'

const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0

/** Returns the folder of the window's pages. `sources` are the folders that the caller's part is built from. */
export function builtPages(sources: string[]): string {
  const pages = join(packageRoot, 'out/renderer')
  const builder = join(packageRoot, 'node_modules/electron-vite/bin/electron-vite.js')
  const built = changedAt(join(pages, 'index.html'))
  const isNewer = (folder: string): boolean =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).some((file) => changedAt(join(folder, file)) > built)
  if (existsSync(builder) && sources.some((folder) => isNewer(join(packageRoot, folder)))) {
    process.stderr.write('Building the window\n')
    const { status, stderr } = spawnSync(process.execPath, [builder, 'build'], { cwd: packageRoot, encoding: 'utf8' })
    if (status !== 0) throw new Error(`The window did not build:\n${stderr}`)
  }
  if (!existsSync(pages))
    throw new InputError('window.not-built', 'this copy has no built window', { hint: 'Run npm ci in its folder' })
  return pages
}
