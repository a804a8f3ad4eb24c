/** The window's jobs. They run one after another, since each may use every core and a project has one writer. */
import type { Job } from '../../../src-preload/contract.ts'
import type { RunHost } from '../../commands/framework/context.ts'
import { exitStatus, type RunReport } from '../../commands/framework/run-command.ts'

const mostDiagnostics = 500
const updateMilliseconds = 100

export class JobQueue {
  readonly jobs: Job[] = []
  private readonly controllers = new Map<number, AbortController>()
  private readonly changed: (job: Job) => void
  private last: Promise<void> = Promise.resolve()

  constructor(changed: (job: Job) => void) {
    this.changed = changed
  }

  get isBusy(): boolean {
    return this.controllers.size > 0
  }

  add(command: string, commandLine: string, run: (host: RunHost) => Promise<RunReport>): void {
    const job: Job = { id: this.jobs.length + 1, command, commandLine, state: 'waiting', diagnostics: [], lines: [] }
    const controller = new AbortController()
    this.jobs.push(job)
    this.controllers.set(job.id, controller)
    this.changed(job)
    this.last = this.last.then(() =>
      controller.signal.aborted ? undefined : this.perform(job, controller.signal, run),
    )
  }

  cancel(id: number): void {
    this.controllers.get(id)?.abort()
    const job = this.jobs[id - 1]
    if (job?.state === 'waiting') this.end(job, 'cancelled')
  }

  async cancelAll(): Promise<void> {
    for (const id of this.controllers.keys()) this.cancel(id)
    await this.last
  }

  private async perform(job: Job, signal: AbortSignal, run: (host: RunHost) => Promise<RunReport>): Promise<void> {
    const started = performance.now()
    let timer: NodeJS.Timeout | undefined
    const soon = (): void => {
      timer ??= setTimeout(() => {
        timer = undefined
        this.changed(job)
      }, updateMilliseconds)
    }
    job.state = 'running'
    this.changed(job)
    const { status, json, lines, files } = await run({
      signal,
      progress(progress) {
        job.progress = progress
        soon()
      },
      diagnostic(diagnostic) {
        if (job.diagnostics.length < mostDiagnostics) job.diagnostics.push(diagnostic)
        soon()
      },
    })
    clearTimeout(timer)
    job.lines = files.length ? [`Wrote ${files.join(', ')}`, ...lines] : lines
    if (json.incomplete) job.isIncomplete = true
    job.seconds = (performance.now() - started) / 1000
    this.end(job, status === exitStatus.done ? 'done' : status === exitStatus.cancelled ? 'cancelled' : 'failed')
  }

  private end(job: Job, state: Job['state']): void {
    job.state = state
    this.controllers.delete(job.id)
    this.changed(job)
  }
}
