/** For a browser, whose own file dialog would show the wrong machine. */
import { readdirSync, statSync, type Dirent } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import type { FolderListing } from '../../../src-preload/contract.ts'
import { touching } from '../../project/file-errors.ts'

function isFolder(entry: Dirent, path: string): boolean {
  try {
    return entry.isSymbolicLink() ? statSync(path).isDirectory() : entry.isDirectory()
  } catch {
    return false
  }
}

export function listFolder(folder: string): FolderListing {
  const path = resolve(folder)
  const entries = touching(path, () => readdirSync(path, { withFileTypes: true }))
    .filter(({ name }) => !name.startsWith('.'))
    .map((entry) => ({
      name: entry.name,
      path: join(path, entry.name),
      isFolder: isFolder(entry, join(path, entry.name)),
    }))
  return {
    path,
    parent: dirname(path),
    entries: entries.sort((a, b) => +b.isFolder - +a.isFolder || a.name.localeCompare(b.name)),
  }
}
