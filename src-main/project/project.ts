/** One SQLite file with a project's sources, technology, settings, results and cache. It needs nothing beside it. */
import { createHash } from 'node:crypto'
import { lstatSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { deflateSync, inflateSync } from 'node:zlib'
import Sqlite, { type Database } from 'better-sqlite3'
import { InputError } from '../model/diagnostics.ts'
import type { FormValues } from '../model/form.ts'
import { decodeValue, encodeValue } from '../model/portable-value.ts'
import { technologySchema, type Technology } from '../model/technology/technology.ts'
import { touching } from './file-errors.ts'
import { makeFolder } from './make-folder.ts'
import type { ResultEntry, ResultKind, ResultSummary, ResultValue } from './result-kinds.ts'
import { checkHeader, checkTables, migrate } from './schema.ts'

interface Settings {
  technology: Technology
  /** The options of each command's last run, which fill its form. */
  options: Record<string, FormValues>
  /** The files that each command last read, with their hashes. */
  inputs: Record<string, Record<string, string>>
  /** The variables that constraints have read. One that was not set is null. */
  environment: Record<string, string | null>
}

export const sourceHash = (content: Uint8Array): string => createHash('sha256').update(content).digest('hex')

const compress = (content: string | Uint8Array): Buffer => deflateSync(content, { level: 1 })
const maxValueBytes = 500 * 2 ** 20

export class Project {
  /** Absolute. A project in memory has none. */
  readonly path: string | undefined
  private readonly database: Database

  private constructor(path: string | undefined) {
    this.path = path
    this.database = new Sqlite(path ?? ':memory:', { timeout: 30_000 })
    try {
      this.database.pragma('trusted_schema = OFF')
      migrate(this.database)
      checkTables(this.database)
    } catch (error) {
      this.database.close()
      throw error
    }
  }

  /** A newer or foreign file is refused before SQLite sees it. */
  static open(path: string, { create = false } = {}): Project {
    if (create) touching(dirname(path), () => makeFolder(dirname(path)))
    return touching(path, () => {
      // A link that leads nowhere is refused too: SQLite would make the project at its far end.
      if (!create || lstatSync(path, { throwIfNoEntry: false })) checkHeader(path)
      return new Project(resolve(path))
    })
  }

  static inMemory(): Project {
    return new Project(undefined)
  }

  close(): void {
    this.database.close()
  }

  transaction<T>(action: () => T): T {
    return this.guarded(() => this.database.transaction(action).immediate())
  }

  /** Differs after any commit to the file, by this program or another. */
  changeMark(): string {
    return `${this.one('SELECT total_changes()')} ${this.one('PRAGMA data_version')}`
  }

  setting<K extends keyof Settings>(key: K): Settings[K] | undefined {
    const text = this.one('SELECT value FROM settings WHERE key = ?', key)
    return text === undefined ? undefined : (this.decode(text) as Settings[K])
  }

  setSetting<K extends keyof Settings>(key: K, value: Settings[K]): void {
    this.change('REPLACE INTO settings VALUES (?, ?)', key, encodeValue(value))
  }

  technology(): Technology | undefined {
    const stored = this.setting('technology')
    if (!stored) return undefined
    const { data } = technologySchema.safeParse(stored)
    if (data) return data
    throw new InputError('project.damaged', "the project's technology is not valid", {
      place: { file: this.path! },
      hint: 'Name one with --tech',
    })
  }

  sourcePaths(): string[] {
    return this.guarded(() => this.database.prepare('SELECT path FROM sources ORDER BY path').pluck().all() as string[])
  }

  source(path: string): Uint8Array | undefined {
    const blob = this.one('SELECT content FROM sources WHERE path = ?', path)
    return blob ? this.expand(blob) : undefined
  }

  sourceHash(path: string): string | undefined {
    return this.one('SELECT hash FROM sources WHERE path = ?', path) as string | undefined
  }

  putSource(path: string, content: Uint8Array): void {
    const hash = sourceHash(content)
    if (this.sourceHash(path) !== hash)
      this.change('REPLACE INTO sources VALUES (?, ?, ?)', path, hash, compress(content))
  }

  resultCounts(): Partial<Record<ResultKind, number>> {
    const query = 'SELECT kind, count(*) FROM results GROUP BY kind'
    return Object.fromEntries(this.guarded(() => this.database.prepare(query).raw().all() as [string, number][]))
  }

  /** In the order of their names, so that what is made from them does not depend on which task ended first. */
  results<K extends ResultKind>(kind: K): ResultEntry<K>[] {
    const query = 'SELECT name, summary FROM results WHERE kind = ? ORDER BY name'
    const rows = this.guarded(() => this.database.prepare(query).raw().all(kind) as [string, string][])
    return rows.map(([name, summary]) => ({ ...(this.decode(summary) as ResultSummary<K>), name }))
  }

  summary<K extends ResultKind>(kind: K, name: string): ResultSummary<K> | undefined {
    const text = this.one('SELECT summary FROM results WHERE kind = ? AND name = ?', kind, name)
    return text === undefined ? undefined : (this.decode(text) as ResultSummary<K>)
  }

  result<K extends ResultKind>(kind: K, name: string): ResultValue<K> | undefined {
    return this.unpack(this.one('SELECT value FROM results WHERE kind = ? AND name = ?', kind, name)) as
      ResultValue<K> | undefined
  }

  putResult<K extends ResultKind>(kind: K, name: string, summary: ResultSummary<K>, value: ResultValue<K>): void {
    this.change(
      'REPLACE INTO results VALUES (?, ?, ?, ?)',
      kind,
      name,
      encodeValue(summary),
      compress(encodeValue(value)),
    )
  }

  removeResult(kind: ResultKind, name: string): void {
    this.change('DELETE FROM results WHERE kind = ? AND name = ?', kind, name)
  }

  moveResult(kind: ResultKind, name: string, newKind: ResultKind, newName: string): void {
    this.change(
      'UPDATE OR REPLACE results SET kind = ?, name = ? WHERE kind = ? AND name = ?',
      newKind,
      newName,
      kind,
      name,
    )
  }

  /** Of one kind, or of all. The cache stays, so they come back at once if they are asked for again. */
  clearResults(kind?: ResultKind): void {
    this.change('DELETE FROM results WHERE kind = coalesce(?, kind)', kind ?? null)
  }

  /** An entry that cannot be read counts as missing, and is computed again. */
  cached(hash: string): unknown {
    const blob = this.one('SELECT value FROM cache WHERE hash = ?', hash)
    try {
      return this.unpack(blob)
    } catch {
      return undefined
    }
  }

  /** `code` names the version of the engines that gave the value. */
  putCached(hash: string, code: string, value: unknown): void {
    this.change('REPLACE INTO cache VALUES (?, ?, ?)', hash, code, compress(encodeValue(value)))
  }

  /** Drops what other versions of the engines left, which no task can ask for again. */
  pruneCache(code: string): void {
    this.change('DELETE FROM cache WHERE code != ?', code)
  }

  private unpack(blob: unknown): unknown {
    return blob === undefined ? undefined : this.decode(this.expand(blob).toString())
  }

  private expand(blob: unknown): Buffer {
    try {
      return inflateSync(blob as Buffer, { maxOutputLength: maxValueBytes })
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_BUFFER_TOO_LARGE') throw this.damaged()
      throw new InputError('project.limit', 'a stored value is larger than 500 MiB', { place: this.place })
    }
  }

  private decode(text: unknown): unknown {
    try {
      return decodeValue(text as string)
    } catch {
      throw this.damaged()
    }
  }

  private damaged(): InputError {
    return new InputError('project.damaged', 'a value in the project is damaged', {
      place: this.place,
      hint: 'Run the command again in a new folder',
    })
  }

  private get place(): { file: string } {
    return { file: this.path ?? 'project' }
  }

  private one(query: string, ...values: unknown[]): unknown {
    return this.guarded(() =>
      this.database
        .prepare(query)
        .pluck()
        .get(...values),
    )
  }

  private change(statement: string, ...values: unknown[]): void {
    this.guarded(() => this.database.prepare(statement).run(...values))
  }

  private guarded<T>(action: () => T): T {
    return touching(this.place.file, action)
  }
}
