/** Files that have no path on this machine, such as those dropped on a browser. The project alone keeps them. */
import { join } from 'node:path'
import type { Upload } from '../../../src-preload/contract.ts'
import { maxFileBytes } from '../../formats/text/decode-text.ts'
import { InputError, type Diagnostic } from '../../model/diagnostics.ts'
import type { Project } from '../../project/project.ts'
import { safeFileName } from '../../project/write-files.ts'

const keptFolder = /\.(imports|exports)[/\\][^/\\]+$/

/** What commands know such a file by. No folder is made. Exports lie apart, so that none replaces the user's file. */
export const keptPath = (project: Project, folder: 'imports' | 'exports', name: string): string =>
  join(`${project.path}.${folder}`, safeFileName(name))

/** That an imported file is not on the disk is no news. */
export const isAboutMissingImport = ({ code, place }: Diagnostic): boolean =>
  code === 'file.stored-copy' && keptFolder.test(place!.file)

/** Joins the pieces of one file at a time. */
export class Uploads {
  private pieces: Uint8Array[] = []
  private name = ''

  /** Gives the path once the file is whole. */
  add(project: Project, { name, size, offset, content }: Upload): string | undefined {
    if (size > maxFileBytes)
      throw new InputError('file.too-large', `the file holds more than ${maxFileBytes.toLocaleString('en')} bytes`, {
        place: { file: name },
      })
    if (!offset) [this.name, this.pieces] = [name, []]
    const received = this.pieces.reduce((sum, { length }) => sum + length, 0)
    if (name !== this.name || offset !== received || offset + content.length > size)
      throw new InputError('window.bad-upload', 'the file did not arrive whole', {
        place: { file: name },
        hint: 'Drop it again',
      })
    this.pieces.push(content)
    if (offset + content.length < size) return undefined
    const path = keptPath(project, 'imports', name)
    project.putSource(path, Buffer.concat(this.pieces.splice(0)))
    return path
  }
}
