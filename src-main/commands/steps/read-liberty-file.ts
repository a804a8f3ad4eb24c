/** Reads a Liberty file off the main thread: a foundry's takes seconds. */
import { task } from '../../jobs/task.ts'
import type { Library } from '../../model/liberty.ts'
import type { CommandContext } from '../framework/context.ts'

export function readLibertyFile(path: string, context: CommandContext): Promise<Library> {
  return context.runTask(
    'Reading Liberty',
    task('readLiberty', context.sources.text(path), { label: path, local: true }),
  )
}
