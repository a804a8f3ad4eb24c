/** The files of the placement that a project holds. */
import { InputError } from '../../../model/diagnostics.ts'
import type { Project } from '../../../project/project.ts'
import type { FileContent } from '../../../project/write-files.ts'

export function placedFile(project: Project, file: string): FileContent {
  const content = project.result('placedFile', file)
  if (content === undefined)
    throw new InputError('export.nothing', `the last run of place left no ${file}`, { place: { file: project.path! } })
  return content
}
