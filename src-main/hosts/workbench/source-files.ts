/** A project's input files, as the window edits them, and which results they have outdated. */
import { chmodSync, existsSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { decodeText, maxFileBytes } from '../../formats/text/decode-text.ts'
import { InputError } from '../../model/diagnostics.ts'
import { touching } from '../../project/file-errors.ts'
import { sourceHash, type Project } from '../../project/project.ts'
import { writeWhole } from '../../project/write-files.ts'

const mostEditedBytes = 2 ** 20
const excerptLines = 400
const longestLine = 2000
const hashes = new Map<string, { stamp: string; hash: string }>()

/** Of the file on the disk, or of the project's copy where there is none. */
function presentHash(project: Project, path: string): string | undefined {
  if (!existsSync(path)) return project.sourceHash(path)
  return touching(path, () => {
    const status = statSync(path)
    if (!status.isFile() || status.size > maxFileBytes) return undefined
    const stamp = `${status.ctimeMs} ${status.size}`
    if (hashes.get(path)?.stamp !== stamp) hashes.set(path, { stamp, hash: sourceHash(readFileSync(path)) })
    return hashes.get(path)!.hash
  })
}

/** The commands whose inputs have changed since their last run. */
export function staleRuns(project: Project): { command: string; paths: string[] }[] {
  return Object.entries(project.setting('inputs') ?? {})
    .map(([command, inputs]) => ({
      command,
      paths: Object.keys(inputs).filter((path) => presentHash(project, path) !== inputs[path]),
    }))
    .filter(({ paths }) => paths.length)
}

/** A project may name any path, so the window touches a file only while it equals the project's copy. */
export function editableText(project: Project, path: string): string {
  const refuse = (message: string, hint?: string): never => {
    throw new InputError('source.not-editable', message, { place: { file: path }, hint })
  }
  const content = project.source(path) ?? refuse('this is not a file of the project')
  if (content.length > mostEditedBytes || content.includes(0))
    refuse('the window edits plain text of up to 1 MB', 'Use your own editor, and then run again')
  if (presentHash(project, path) !== project.sourceHash(path))
    refuse('another program has changed the file', 'Run again to take it in')
  return decodeText(content, path)
}

/** From the project's copy, which is the one that results refer to. */
export function excerpt(project: Project, path: string, line: number): { firstLine: number; text: string } {
  const content = project.source(path)
  if (!content)
    throw new InputError('source.not-editable', 'this is not a file of the project', { place: { file: path } })
  const firstLine = Math.max(1, line - excerptLines / 2)
  const lines = decodeText(content, path)
    .split(/\r?\n/, firstLine - 1 + excerptLines)
    .slice(firstLine - 1)
  return { firstLine, text: lines.map((text) => text.slice(0, longestLine)).join('\n') }
}

export function saveSource(project: Project, path: string, text: string): void {
  editableText(project, path)
  const hadReturns = project.source(path)!.includes(13)
  const content = new TextEncoder().encode(hadReturns ? text.replace(/\r?\n/g, '\r\n') : text)
  if (existsSync(path)) {
    const { mode } = statSync(path)
    writeWhole([[realpathSync(path), content]])
    touching(path, () => chmodSync(path, mode))
  }
  project.putSource(path, content)
}
