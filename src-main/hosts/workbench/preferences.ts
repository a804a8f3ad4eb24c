/** What the window remembers between runs. A file keeps it, since a browser forgets it with each new port. */
import { readFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { writeWhole } from '../../project/write-files.ts'

function preferencesPath(): string {
  const { CELLWRIGHT_HOME, XDG_CONFIG_HOME, APPDATA } = process.env
  return join(
    CELLWRIGHT_HOME ?? join(XDG_CONFIG_HOME || APPDATA || join(homedir(), '.config'), 'cellwright'),
    'window.json',
  )
}

/** A file that is missing or damaged counts as empty. */
export function readPreferences(): Record<string, unknown> {
  try {
    return { ...JSON.parse(readFileSync(preferencesPath(), 'utf8')) }
  } catch {
    return {}
  }
}

/** Reads the file again first, for another window may have changed it. */
export function savePreference(key: string, value: unknown): void {
  writeWhole([[preferencesPath(), JSON.stringify({ ...readPreferences(), [key]: value })]])
}
