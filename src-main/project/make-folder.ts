/** Node's own recursive `mkdir` never returns where a parent exists but takes no folder, as under /proc. */
import { mkdirSync, statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'

/** Makes it with its parents, and returns the outermost that was missing. */
export function makeFolder(path: string): string | undefined {
  const folder = resolve(path)
  const isThere = (): boolean => !!statSync(folder, { throwIfNoEntry: false })?.isDirectory()
  if (isThere()) return undefined
  const outermost = dirname(folder) === folder ? undefined : makeFolder(dirname(folder))
  try {
    mkdirSync(folder)
  } catch (error) {
    if (isThere()) return outermost
    throw (error as NodeJS.ErrnoException).code === 'ENOENT' ? Object.assign(error as Error, { code: 'EACCES' }) : error
  }
  return outermost ?? folder
}
