/** The files that a run reads. Each is kept in the project, which answers for it once the original is gone. */
import { existsSync, readFileSync, statSync } from 'node:fs'
import { homedir } from 'node:os'
import { dirname, isAbsolute, join, resolve } from 'node:path'
import { decodeText, maxFileBytes } from '../../formats/text/decode-text.ts'
import type { ReadInclude, SourceText } from '../../formats/text/source-text.ts'
import { InputError } from '../../model/diagnostics.ts'
import { touching } from '../../project/file-errors.ts'
import { sourceHash, type Project } from '../../project/project.ts'

export class Sources {
  /** Absolute. No output replaces one of them. */
  readonly paths = new Set<string>()
  /** By path, of each file as it was read: the window may save it anew while the run goes on. */
  readonly hashes = new Map<string, string>()
  /** Of the environment, as constraints have read them. One that was not set is null. */
  readonly variables: Record<string, string | null> = {}
  private readonly unsaved = new Map<string, Uint8Array>()
  private readonly storedCopy: (path: string) => Uint8Array | undefined

  constructor(storedCopy: (path: string) => Uint8Array | undefined) {
    this.storedCopy = storedCopy
  }

  bytes(path: string): Uint8Array {
    this.paths.add(resolve(path))
    const stored = existsSync(path) ? undefined : this.storedCopy(resolve(path))
    const content =
      stored ??
      touching(path, () => {
        const status = statSync(path)
        const place = { file: path }
        if (status.isCharacterDevice() || status.isBlockDevice())
          throw new InputError('file.not-text', 'this is a device, not a file', { place })
        if (status.size > maxFileBytes)
          throw new InputError(
            'file.too-large',
            `the file holds more than ${maxFileBytes.toLocaleString('en')} bytes`,
            {
              place,
            },
          )
        return readFileSync(path)
      })
    if (!stored) this.unsaved.set(resolve(path), content)
    this.hashes.set(resolve(path), sourceHash(content))
    return content
  }

  /** Refuses a file that is missing, a folder or empty, without reading it. */
  check(path: string, { mayBeEmpty = false } = {}): void {
    if (!existsSync(path) && this.storedCopy(resolve(path))) return
    const [status, place] = [touching(path, () => statSync(path)), { file: path }]
    if (status.isDirectory()) throw new InputError('file.is-folder', 'this is a folder, not a file', { place })
    if (status.isFile() && !status.size && !mayBeEmpty)
      throw new InputError('file.empty', 'the file is empty', { place })
  }

  /** In any encoding, gzipped or not. */
  text(path: string): SourceText {
    return { path, text: decodeText(this.bytes(path), path) }
  }

  textIfPresent(path: string): SourceText | undefined {
    return existsSync(path) || this.storedCopy(resolve(path)) ? this.text(path) : undefined
  }

  /** Whether only the project has it. */
  isStored(path: string): boolean {
    return !existsSync(path) && !!this.storedCopy(resolve(path))
  }

  /** The project's copy, whatever this machine has at that path. */
  storedText(path: string): SourceText | undefined {
    const content = this.storedCopy(resolve(path))
    if (content) this.hashes.set(resolve(path), sourceHash(content))
    return content && { path, text: decodeText(content, path) }
  }

  /** A path is tried as it stands, and then with `~`, `$VARIABLE` and the backslashes of Windows resolved. */
  readonly readInclude: ReadInclude = (written, fromFile) => {
    const resolved = written
      .replace(/^~(?=[/\\])/, () => homedir())
      .replace(/^\$\{?(\w+)\}?(?=[/\\])/, (own, name) => process.env[name] ?? own)
      .replaceAll('\\', '/')
    for (const spelling of new Set([written, resolved])) {
      const path = isAbsolute(spelling) ? spelling : join(dirname(fromFile), spelling)
      // Nobody is at the other end of a pipe that a file names, so reading it would never end.
      if (existsSync(path) && statSync(path).isFIFO())
        throw new InputError('file.not-text', 'this is a pipe, not a file', { place: { file: path } })
      const found = this.textIfPresent(path)
      if (found) return found
    }
    return undefined
  }

  saveInto(project: Project): void {
    if (project.path && this.unsaved.size)
      project.transaction(() => this.unsaved.forEach((content, path) => project.putSource(path, content)))
    this.unsaved.clear()
  }
}
