/**
 * One run at a time in a project: a run's files are made from the project, so another run must not change it meanwhile.
 * The lock is SQLite's own on an empty file beside the project, which the system frees when its holder dies.
 */
import { closeSync, lstatSync, openSync, rmdirSync, rmSync, type BigIntStats } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import Sqlite, { type Database } from 'better-sqlite3'
import { Cancelled } from '../model/run-context.ts'
import { touching } from './file-errors.ts'
import { makeFolder } from './make-folder.ts'

const pollMilliseconds = 100

const statusOf = (path: string): BigIntStats | undefined => lstatSync(path, { throwIfNoEntry: false, bigint: true })

/** Nothing while another holds it. */
function tryLock(path: string): Database | undefined {
  const before = statusOf(path)
  let database: Database | undefined
  try {
    if (before && (!before.isFile() || before.size)) rmSync(path)
    else if (!before) closeSync(openSync(path, 'wx'))
    else {
      database = new Sqlite(path, { timeout: 0, fileMustExist: true })
      database.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE')
      // Its last holder removes the file, perhaps just after we opened it.
      if (statusOf(path)?.ino === before.ino) return database
      database.close()
    }
  } catch (error) {
    database?.close()
    const { code } = error as { code?: string }
    if (code === 'SQLITE_BUSY') return undefined
    if (statusOf(path)?.ino === before?.ino) throw error
  }
  return tryLock(path)
}

function attempt(action: () => void): void {
  try {
    action()
  } catch {
    // Another program is using what would be tidied.
  }
}

/** Waits for its turn, and returns what ends it. Folders that it had to make go again if they stay empty. */
export async function lockProject(project: string, signal: AbortSignal, onWait: () => void): Promise<() => void> {
  const folder = resolve(dirname(project))
  const path = join(folder, `.${basename(project)}.lock`)
  let made: string | undefined
  for (let polls = 0; ; polls++) {
    const database = touching(dirname(project), () => {
      made = makeFolder(folder) ?? made
      return tryLock(path)
    })
    if (database)
      return () => {
        // Windows removes no open file. There the second attempt succeeds, unless another run has opened it.
        attempt(() => rmSync(path))
        database.close()
        if (process.platform === 'win32') attempt(() => rmSync(path))
        attempt(() => {
          for (let empty = folder; made && empty.length >= made.length; empty = dirname(empty)) rmdirSync(empty)
        })
      }
    if (!polls) onWait()
    await sleep(pollMilliseconds)
    if (signal.aborted) throw new Cancelled()
  }
}
