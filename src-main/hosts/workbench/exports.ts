/** Files made from a project's results, for the user to save or for a command to read as a source. */
import { exportFormats, exportHeld, exportNames, type ExportName } from '../../commands/steps/export-formats.ts'
import { InputError } from '../../model/diagnostics.ts'
import { sourceHash, type Project } from '../../project/project.ts'
import { keptPath } from './imports.ts'

/** What `timing` is given of a synthesised design. */
const followed: ExportName[] = ['netlist', 'liberty']

const pathOf = (project: Project, format: ExportName): string =>
  keptPath(project, 'exports', exportFormats[format].file)

export async function exported(project: Project, format: ExportName): Promise<{ name: string; content: Uint8Array }> {
  if (!exportNames.includes(format)) throw new InputError('window.bad-request', `there is no format ${format}`)
  const [[name, content]] = Object.entries(await exportHeld(project, [format]))
  return { name, content: typeof content === 'string' ? new TextEncoder().encode(content) : content }
}

/** Gives the path that commands know it by. */
export async function keepExport(project: Project, format: ExportName): Promise<string> {
  const { content } = await exported(project, format)
  project.putSource(pathOf(project, format), content)
  return pathOf(project, format)
}

/** After `run`, the kept exports are made again, so that what read them shows as stale. One that was edited stays. */
export async function renewingExports<T>(project: Project, run: () => Promise<T>): Promise<T> {
  const unedited: ExportName[] = []
  for (const format of followed) {
    const kept = project.sourceHash(pathOf(project, format))
    const present = kept && (await exported(project, format).catch(() => undefined))
    if (present && sourceHash(present.content) === kept) unedited.push(format)
  }
  const result = await run()
  // A run that failed may leave nothing to export, and has said so itself.
  for (const format of unedited) await keepExport(project, format).catch(() => {})
  return result
}
