/** The files of the designs that a project holds. */
import { InputError } from '../../../model/diagnostics.ts'
import type { Project } from '../../../project/project.ts'

/** Of the design that `synth` made last. */
export function designFile(project: Project, file: string): string {
  const [latest] = project.results('synthesis').sort((a, b) => b.run - a.run)
  const text = latest?.status === 'ok' ? project.result('synthesis', latest.name)?.files[file] : undefined
  if (text === undefined)
    throw new InputError('export.nothing', `the last run of synth left no ${file} that passed`, {
      place: { file: project.path! },
    })
  return text
}
