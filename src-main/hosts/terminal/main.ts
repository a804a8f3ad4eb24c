/** The command line: arguments in; progress on standard error, the result on standard output, and an exit status out. */
import { CommanderError } from 'commander'
import { formOf } from '../../commands/framework/fields.ts'
import type { RunReport } from '../../commands/framework/run-command.ts'
import { loadCommands } from '../../commands/registry.ts'
import { formatDiagnostic, type Diagnostic } from '../../model/diagnostics.ts'
import { parseArguments } from './arguments.ts'
import { printable, ProgressBar } from './progress-bar.ts'
import { terminalRegistry } from './terminal-registry.ts'

/** The first Ctrl-C cancels in good order. A later one ends the program; a launcher's echo of the first does not. */
function cancelOnSignals(): AbortSignal {
  const controller = new AbortController()
  let first = Infinity
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(signal, () => {
      if (signal === 'SIGINT' && Date.now() - first > 1000) process.exit(130)
      first = Math.min(first, Date.now())
      controller.abort()
    })
  return controller.signal
}

function print({ json, lines, files }: RunReport, asJson: boolean): void {
  const text = asJson
    ? [JSON.stringify(json, undefined, 2)]
    : [
        ...lines,
        ...(files.length ? [`Wrote ${files.length > 20 ? `${files.length} files` : files.join(', ')}`] : []),
      ].map(printable)
  if (text.length) process.stdout.write(`${text.join('\n')}\n`)
}

export async function main(words: string[]): Promise<number> {
  // A reader such as `head` may leave early.
  process.stderr.on('error', () => {})
  process.stdout.on('error', ({ code }: NodeJS.ErrnoException) => {
    if (code === 'EPIPE') return
    process.stderr.write(`error [file.unwritable] the result could not be printed (${code})\n`)
    process.on('exit', () => (process.exitCode = 2))
  })
  const bar = new ProgressBar(process.stderr)
  const diagnostic = (found: Diagnostic): void => bar.say(formatDiagnostic(found))
  const asJson = words.includes('--json')
  const isNamed = Object.hasOwn(terminalRegistry, words[0])
  const commands = new Map(await loadCommands(isNamed ? { [words[0]]: terminalRegistry[words[0]] } : terminalRegistry))

  let announced = false
  const announce = (json: RunReport['json'], line: string): void => {
    announced = true
    print({ status: 0, json, lines: [line], files: [] }, asJson)
  }

  let report: RunReport
  try {
    const { name, values } = parseArguments(
      words,
      [...commands].map((entry) => formOf(...entry)),
    )
    const { runCommand } = await import('../../commands/framework/run-command.ts')
    report = await runCommand(name, commands.get(name)!, values, {
      signal: cancelOnSignals(),
      progress: (progress) => bar.show(progress),
      diagnostic,
      announce,
    })
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return 0
    const { refusal } = await import('../../commands/framework/run-command.ts')
    const { diagnose } = await import('../../jobs/task.ts')
    const cause: Diagnostic =
      error instanceof CommanderError ? usageError(error, isNamed ? `${words[0]} ` : '') : diagnose(error)
    diagnostic(cause)
    report = refusal(cause)
  }
  bar.clear()
  if (!announced) print(report, asJson)
  return report.status
}

function usageError({ code, message }: CommanderError, command: string): Diagnostic {
  const cause =
    code === 'commander.help' ? 'no command is given' : message.replace(/^error: |\.$/g, '').replaceAll('\n', ' ')
  return { severity: 'error', code: 'usage.bad-option', message: cause, hint: `See cellwright ${command}--help` }
}
