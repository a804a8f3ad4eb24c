/**
 * Calls a command in a process of its own, under Node 24. So the caller may have Node 20, and its event loop stays free.
 * This file must import nothing that needs more than Node 20.
 */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { commandProcess } from '../../jobs/installation.ts'
import { formatDiagnostic, type Diagnostic } from '../../model/diagnostics.ts'
import type { Progress } from '../../model/progress.ts'
import { missingNode, suitableNode } from '../terminal/packaged-node.js'
import type { Ending, Reply, Request } from './messages.ts'

export interface RunControl {
  /** Cancels the run, which then rejects with the signal's reason. What had finished is kept in the project. */
  signal?: AbortSignal
  onProgress?(progress: Progress): void
  /** Each warning and error as it arises. The result lists them too. */
  onDiagnostic?(diagnostic: Diagnostic): void
}

/** A command gave no result: its input is bad (status 2), or Cellwright is at fault (status 3). */
export class CommandError extends Error {
  override readonly name = 'CommandError'
  /** Stable and dotted, such as `usage.bad-option`. */
  readonly code: string
  readonly status: number
  readonly diagnostic: Diagnostic
  /** All that the run reported, this error last. */
  readonly diagnostics: Diagnostic[]

  constructor(diagnostic: Diagnostic, status: number, diagnostics: Diagnostic[] = [diagnostic]) {
    super(formatDiagnostic(diagnostic))
    this.code = diagnostic.code
    this.status = status
    this.diagnostic = diagnostic
    this.diagnostics = diagnostics
  }
}

const fault = (code: string, message: string): CommandError => new CommandError({ severity: 'error', code, message }, 3)

/** JSON would send NaN as null, which means "not given". */
const sendable = (options: object): Record<string, string> =>
  JSON.parse(
    JSON.stringify(options, (_, value) => (typeof value === 'number' && !Number.isFinite(value) ? `${value}` : value)),
  )

export async function call(name: string, options: object = {}, control: RunControl = {}): Promise<object> {
  const { signal, onProgress, onDiagnostic } = control
  signal?.throwIfAborted()
  const node = suitableNode()
  if (!node) throw fault('install.no-node', missingNode)
  const values = sendable(options)
  const child = spawn(node, [commandProcess], {
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
  })
  // A process that has gone is reported when it closes.
  const send = (request: Request): void => void child.send?.(request, () => {})
  const cancel = (): void => send('cancel')
  const thrown: unknown[] = []
  let ending: Ending | undefined
  let lastWords = ''
  child.stderr?.on('data', (text) => (lastWords = `${lastWords}${text}`.slice(-2000)))
  child.on('message', (reply: Reply) => {
    try {
      if ('ending' in reply) ending = reply.ending
      else if ('progress' in reply) onProgress?.(reply.progress)
      else onDiagnostic?.(reply.diagnostic)
    } catch (error) {
      thrown.push(error)
      cancel()
    }
  })
  send({ name, values })
  signal?.addEventListener('abort', cancel)
  const [status, killedBy] = await once(child, 'close').finally(() => signal?.removeEventListener('abort', cancel))

  if (thrown.length) throw thrown[0]
  signal?.throwIfAborted()
  if (!ending) throw fault('internal.fault', `${name} ended early (${killedBy ?? status}) ${lastWords}`.trim())
  const { json } = ending
  if (json.cancelled) throw new DOMException(`${name} was cancelled by a signal`, 'AbortError')
  if (json.error) throw new CommandError(json.error, ending.status, json.diagnostics)
  return Object.defineProperty(json, 'passed', { value: ending.status === 0 })
}
