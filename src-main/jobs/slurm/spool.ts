/** The folder that the submitting machine and the nodes share: chunks of tasks go in, one file for each outcome comes out. */
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { decodeValue, encodeValue } from '../../model/portable-value.ts'
import { writeWhole } from '../../project/write-files.ts'
import type { Task, TaskOutcome } from '../task.ts'

export interface Chunk {
  /** A node with other code must not answer, or its results would be cached under ours. */
  code: string
  tasks: Task[]
}

const ending = '.outcome'

export class Spool {
  readonly folder: string

  constructor(folder: string) {
    this.folder = folder
  }

  chunkPath(batch: string, index: number | string): string {
    return join(this.folder, batch, `${index}.chunk`)
  }

  writeChunk(batch: string, index: number, chunk: Chunk): void {
    writeWhole([[this.chunkPath(batch, index), encodeValue(chunk)]])
  }

  readChunk(batch: string, index: string): Chunk {
    return decodeValue(readFileSync(this.chunkPath(batch, index), 'utf8')) as Chunk
  }

  writeOutcome(hash: string, outcome: TaskOutcome): void {
    writeWhole([[join(this.folder, hash + ending), encodeValue(outcome)]])
  }

  finishedHashes(): string[] {
    const files = existsSync(this.folder) ? readdirSync(this.folder) : []
    return files.filter((file) => file.endsWith(ending)).map((file) => file.slice(0, -ending.length))
  }

  /** Nothing for a file that a failing disk left unreadable: its task counts as lost. */
  readOutcome(hash: string): TaskOutcome | undefined {
    try {
      return decodeValue(readFileSync(join(this.folder, hash + ending), 'utf8')) as TaskOutcome
    } catch {
      return undefined
    }
  }

  removeOutcome(hash: string): void {
    rmSync(join(this.folder, hash + ending), { force: true })
  }
}
