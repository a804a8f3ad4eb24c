/** Runs the library check, and reports each problem at its file. */
import { task, type TaskInput } from '../../../jobs/task.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { CheckJson } from '../../framework/results.ts'

const mostReported = 100

export async function checkViews(
  input: TaskInput<'checkLibrary'>,
  context: CommandContext,
): Promise<Outcome<CheckJson>> {
  const { cells, problems } = await context.runTask('Library check', task('checkLibrary', input, { local: true }))
  if (!cells)
    throw new InputError('check.no-cells', 'there is no cell to check', { place: { file: input.files[0].path } })
  for (const { kind, file, cell, message } of problems.slice(0, mostReported))
    context.report({ severity: 'error', code: `check.${kind}`, message, cell, place: { file } })
  const subject = `${input.files.length} ${input.files.length > 1 ? 'files' : 'file'} of ${cells} cells`
  const more = problems.length > mostReported ? `; --json has those past the first ${mostReported}` : ''
  return {
    passed: !problems.length,
    json: { views: input.files.map(({ path }) => path), problems },
    lines: [`Checked ${subject}: ${problems.length || 'no'} ${problems.length === 1 ? 'problem' : 'problems'}${more}.`],
  }
}
