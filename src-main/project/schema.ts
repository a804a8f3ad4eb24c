/** The project file's tables, and the steps that bring an older file up to date. */
import { closeSync, openSync, readSync } from 'node:fs'
import type { Database } from 'better-sqlite3'
import { InputError } from '../model/diagnostics.ts'

/** "CWPJ", in SQLite's `application_id`. */
export const applicationId = 0x4357504a

/** Step n takes a file from `user_version` n to n + 1. Add steps at the end, and never change a released one. */
export const migrations: readonly string[] = [
  `CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
   CREATE TABLE sources (path TEXT PRIMARY KEY, hash TEXT NOT NULL, content BLOB NOT NULL) STRICT;
   CREATE TABLE results (
     kind TEXT NOT NULL, name TEXT NOT NULL, summary TEXT NOT NULL, value BLOB NOT NULL, PRIMARY KEY (kind, name)
   ) STRICT;
   CREATE TABLE cache (hash TEXT PRIMARY KEY, code TEXT NOT NULL, value BLOB NOT NULL) STRICT;`,
]

function refuseUnless(file: string, id: number, version: number, known: number): void {
  const place = { file }
  if (id !== applicationId) throw new InputError('project.foreign', 'this is not a Cellwright project', { place })
  if (version > known)
    throw new InputError(
      'project.newer',
      `the project has format ${version}, and this Cellwright reads up to ${known}`,
      { place, hint: 'Update Cellwright' },
    )
}

/** Reads the header by hand, because SQLite may write to a file merely by opening it. An empty file is a new project. */
export function checkHeader(file: string): void {
  const header = Buffer.alloc(100)
  const descriptor = openSync(file, 'r')
  try {
    if (readSync(descriptor, header) === 0) return
  } finally {
    closeSync(descriptor)
  }
  const isSqlite = header.toString('latin1', 0, 16) === 'SQLite format 3\0'
  refuseUnless(file, isSqlite ? header.readInt32BE(68) : 0, header.readInt32BE(60), migrations.length)
}

/** A file with our marks may still have lost a table, or have been made by hand. */
export function checkTables(database: Database): void {
  try {
    database.prepare(
      `SELECT s.key, s.value, f.path, f.hash, f.content, r.kind, r.name, r.summary, r.value, c.hash, c.code, c.value
       FROM settings s, sources f, results r, cache c`,
    )
  } catch (error) {
    if ((error as { code?: string }).code !== 'SQLITE_ERROR') throw error
    throw new InputError('project.damaged', `the project is damaged: ${(error as Error).message}`, {
      place: { file: database.name },
    })
  }
}

/** All steps are one transaction: a failure leaves the file at its old version. */
export function migrate(database: Database, steps: readonly string[] = migrations): void {
  const version = (): number => database.pragma('user_version', { simple: true }) as number
  if (database.prepare("SELECT 1 FROM sqlite_schema WHERE type IN ('trigger', 'view')").get())
    throw new InputError('project.foreign', 'the project holds triggers or views, which Cellwright never writes', {
      place: { file: database.name },
    })
  if (version() === steps.length) return
  database
    .transaction(() => {
      // Another program may have migrated the file while this one waited for the lock.
      refuseUnless(database.name, applicationId, version(), steps.length)
      for (const step of steps.slice(version())) database.exec(step)
      database.pragma(`application_id = ${applicationId}`)
      database.pragma(`user_version = ${steps.length}`)
    })
    .immediate()
}
