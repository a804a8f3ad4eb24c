/** Reads Liberty files as one library, off the main thread: a foundry's takes seconds. */
import { task } from '../../jobs/task.ts'
import type { Library } from '../../model/cells/liberty.ts'
import type { CommandContext } from '../framework/context.ts'

export function readLibertyFile(paths: string | string[], context: CommandContext): Promise<Library> {
  const files = [paths].flat().map((path) => context.sources.text(path))
  return context.runTask('Reading Liberty', task('readLiberty', files, { label: files[0].path, local: true }))
}

/** For a result that rests on the timing of these cells. */
export function reportOmissions(library: Library, used: Set<string>, context: CommandContext): void {
  const cells = library.cells.filter(({ name }) => used.has(name))
  for (const { omissions = [] } of [library, ...cells]) omissions.forEach((omission) => context.report(omission))
}
