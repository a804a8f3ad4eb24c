/** Runs one command for any host: checks its options, runs it, writes its files and gives its exit status. */
import { existsSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { diagnose, faultCode } from '../../jobs/task.ts'
import { warning, type Diagnostic } from '../../model/diagnostics.ts'
import type { Form, FormValues } from '../../model/form.ts'
import { Cancelled } from '../../model/run-context.ts'
import { touching } from '../../project/file-errors.ts'
import { safeFileName, writeWhole } from '../../project/write-files.ts'
import type { Command } from './command.ts'
import { CommandContext, type RunHost } from './context.ts'
import { formOf, parseOptions } from './fields.ts'
import { withOmissions } from './incomplete.ts'
import { rememberRun } from './remember-run.ts'

export const exitStatus = { done: 0, failed: 1, badInput: 2, fault: 3, cancelled: 130 } as const

export interface RunReport {
  status: (typeof exitStatus)[keyof typeof exitStatus]
  json: Record<string, unknown>
  lines: string[]
  /** The paths that were written. */
  files: string[]
}

/** Never throws: an error is reported to the host, and is the `error` of the JSON. */
export async function runCommand(
  name: string,
  command: Command,
  values: FormValues,
  host: RunHost,
): Promise<RunReport> {
  let context: CommandContext | undefined
  try {
    const options = parseOptions(name, command, values)
    context = new CommandContext(command, options, host)
    await checkNamedFiles(formOf(name, command), options, context)
    if (!command.withoutProject) await context.takeTurn()
    const outcome = withOmissions(await command.run(options, context), context.diagnostics, options.acceptIncomplete)
    const { folder, diagnostics, counts } = context
    const named = [
      ...Object.entries(outcome.files ?? {}).map(([name, content]) => [[name], content] as const),
      ...Object.entries(outcome.tree ?? {}).map(([path, content]) => [path.split('/'), content] as const),
    ]
    const files = folder ? named : []
    const paths = files.map(([parts]) => sparingInputs(join(folder!, ...parts.map(safeFileName)), context!))
    writeWhole(files.map(([, content], index) => [paths[index], content]))
    for (const path of folder ? (outcome.obsolete ?? []).map((own) => join(folder, own)) : [])
      if (!paths.includes(path) && !isInput(path, context)) touching(path, () => rmSync(path, { force: true }))
    if (context.hasProjectFile && !command.withoutProject) rememberRun(formOf(name, command), options, context)
    const hadFault = diagnostics.some(({ code }) => code === faultCode)
    const status = hadFault ? exitStatus.fault : outcome.passed ? exitStatus.done : exitStatus.failed
    return {
      status,
      json: { ...outcome.json, files: paths, tasks: counts, diagnostics },
      lines: outcome.lines,
      files: paths,
    }
  } catch (error) {
    if (error instanceof Cancelled)
      return {
        status: exitStatus.cancelled,
        json: { cancelled: true },
        lines: ['Cancelled. What had finished is kept, and the next run resumes.'],
        files: [],
      }
    const diagnostic = diagnose(error)
    host.diagnostic(diagnostic)
    return refusal(diagnostic, context?.diagnostics)
  } finally {
    await context?.close()
  }
}

/** A mistake in an option shows before any long work, and also where this run would not have come to read the file. */
async function checkNamedFiles({ fields }: Form, options: FormValues, context: CommandContext): Promise<void> {
  for (const { key, type, flag } of fields) {
    // A netlist may be an expression, and the project is open already.
    if (type !== 'file' || !flag || key === 'netlist' || key === 'project') continue
    for (const path of [options[key] ?? []].flat() as string[])
      if (key === 'tech') await context.loadTechnology(path)
      else context.sources.check(path, { mayBeEmpty: key === 'script' })
  }
}

function isInput(path: string, context: CommandContext): boolean {
  const identity = (file: string): string | undefined => {
    const status = statSync(file, { throwIfNoEntry: false, bigint: true })
    return status && `${status.dev} ${status.ino}`
  }
  const own = existsSync(path) && identity(path)
  return !!own && [...context.sources.paths].some((input) => identity(input) === own)
}

/** An output never replaces a file that the same run has read. */
function sparingInputs(path: string, context: CommandContext): string {
  if (!isInput(path, context)) return path
  const other = sparingInputs(path.replace(/(\.\w+)?$/, '.out$1'), context)
  context.report(
    warning('file.is-input', `this is an input, so the output goes to ${other}`, { place: { file: path } }),
  )
  return other
}

export function refusal(error: Diagnostic, earlier: Diagnostic[] = []): RunReport {
  const status = error.code === faultCode ? exitStatus.fault : exitStatus.badInput
  return { status, json: { error, diagnostics: [...earlier, error] }, lines: [], files: [] }
}
