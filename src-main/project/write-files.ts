/** Files that are written whole or not at all. */
import { createHash, randomBytes } from 'node:crypto'
import { renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { InputError } from '../model/diagnostics.ts'
import { touching } from './file-errors.ts'
import { makeFolder } from './make-folder.ts'

export type FileContent = string | Uint8Array

/** Writes every file beside its place first, and only then renames them, so a full disk replaces none. */
export function writeWhole(files: [path: string, content: FileContent][]): void {
  const drafts: string[] = []
  try {
    for (const [path, content] of files) {
      const folder = dirname(path)
      touching(folder, () => makeFolder(folder))
      if (touching(path, () => statSync(path, { throwIfNoEntry: false }))?.isDirectory())
        throw new InputError('file.is-folder', 'this is a folder, not a file', { place: { file: path } })
      const draft = join(folder, `.${randomBytes(6).toString('hex')}.part`)
      drafts.push(draft)
      touching(path, () => writeFileSync(draft, content, { flush: true, flag: 'wx' }))
    }
    files.forEach(([path], index) => touching(path, () => renameSync(drafts[index], path)))
  } finally {
    for (const draft of drafts) rmSync(draft, { force: true })
  }
}

const longestName = 200

/** One path component for any name, distinct for distinct names, and legal on Linux, macOS and Windows. */
export function safeFileName(name: string): string {
  const safe = name.replace(/[^\w.-]|^[.-]|\.$|^.(?<=[acnpl])(?=(?:on|rn|ux|ul|om\d|pt\d)(?:\.|$))/giu, (character) =>
    [...Buffer.from(character)].map((byte) => `%${byte.toString(16).padStart(2, '0')}`).join(''),
  )
  if (safe.length <= longestName) return safe
  const mark = createHash('sha256').update(name).digest('hex').slice(0, 16)
  return `${safe.slice(0, longestName - 40)}~${mark}${/\.\w{1,10}$/.exec(safe)?.[0] ?? ''}`
}
