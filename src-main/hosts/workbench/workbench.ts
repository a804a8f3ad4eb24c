/** The main process's side of one window: its project, its jobs and its requests. The desktop and `serve` share it. */
import { basename, dirname, join, resolve } from 'node:path'
import type { HostEvent, PathQuestion, ProjectState, Reply, Requests } from '../../../src-preload/contract.ts'
import { formOf, parseOptions } from '../../commands/framework/fields.ts'
import { runCommand, type RunReport } from '../../commands/framework/run-command.ts'
import { loadCommands, registry } from '../../commands/registry.ts'
import { exportFormats, exportNames, type ExportName } from '../../commands/steps/export-formats.ts'
import { keepTimerWarm } from '../../commands/steps/timing/time-design.ts'
import { version } from '../../jobs/installation.ts'
import { diagnose } from '../../jobs/task.ts'
import { WorkerPool } from '../../jobs/worker-pool.ts'
import { InputError } from '../../model/diagnostics.ts'
import { commandLine, type FormValues } from '../../model/form.ts'
import { Project } from '../../project/project.ts'
import type { ResultKind } from '../../project/result-kinds.ts'
import { writeWhole } from '../../project/write-files.ts'
import { CellQueries } from './cell-queries.ts'
import { designQueries } from './design-queries.ts'
import { prepareExample, unusedProjectPath } from './examples.ts'
import { exported, keepExport, renewingExports } from './exports.ts'
import { HeldResults } from './held-results.ts'
import { isAboutMissingImport, Uploads } from './imports.ts'
import { JobQueue } from './job-queue.ts'
import { lastOptions } from './last-options.ts'
import { listFolder } from './list-folder.ts'
import { readPreferences, savePreference } from './preferences.ts'
import { requestSchemas, type Answers } from './request-schemas.ts'
import { editableText, excerpt, saveSource, staleRuns } from './source-files.ts'
import { timingQueries } from './timing-queries.ts'

export interface WindowHost {
  send(event: HostEvent): void
  /** A native dialog. It gives no path when the user backs out. */
  choosePaths?(question: PathQuestion): Promise<string[]>
  /** The workbench of the window that is to show a project, if that is not this one. */
  otherWindowFor?(path: string): Workbench | undefined
}

const watchMilliseconds = 400

export class Workbench {
  private readonly host: WindowHost
  private readonly queue: JobQueue
  private readonly watch: NodeJS.Timeout
  private readonly timerWorker = new WorkerPool(1)
  private readonly cells = new CellQueries(() => this.results)
  private readonly uploads = new Uploads()
  private held: HeldResults | undefined
  private revision = 0
  private announced = ''

  constructor(host: WindowHost) {
    this.host = host
    this.queue = new JobQueue((job) => {
      if (job.state !== 'running') this.announceChanges()
      host.send({ type: 'job', job })
    })
    this.watch = setInterval(() => this.announceChanges(), watchMilliseconds).unref()
  }

  get projectPath(): string | undefined {
    return this.held?.project.path
  }

  /** Never rejects. The window is not trusted: its method and argument are checked here. */
  async answer(method: unknown, argument: unknown): Promise<Reply> {
    try {
      const name = method as keyof Requests
      const checked =
        typeof method === 'string' && Object.hasOwn(requestSchemas, name)
          ? requestSchemas[name].safeParse(argument)
          : undefined
      if (!checked?.success) throw new InputError('window.bad-request', 'the request is not understood')
      return { ok: true, value: await this.handlers[name](checked.data as never) }
    } catch (error) {
      return { ok: false, diagnostic: diagnose(error) }
    }
  }

  open(path: string, create = false): void {
    if (this.queue.isBusy)
      throw new InputError('window.busy', 'a job is still running in this project', {
        hint: 'Wait for it, or cancel it',
      })
    const project = Project.open(path, { create })
    try {
      project.technology()
    } catch (error) {
      project.close()
      throw error
    }
    this.held?.project.close()
    const held = (this.held = new HeldResults(project))
    keepTimerWarm(project, { worker: this.timerWorker, stored: (name, gates) => held.offer('gates', name, gates) })
    this.announced = ''
    this.announceChanges()
  }

  async close(): Promise<void> {
    clearInterval(this.watch)
    await this.queue.cancelAll()
    await Promise.all([this.timerWorker.close(), this.cells.close()])
    this.held?.project.close()
    this.held = undefined
  }

  private readonly handlers: Answers<Requests> = {
    ...designQueries(() => this.results),
    ...timingQueries(() => this.results),
    ...this.cells.answers,
    session: async () => ({
      version,
      nativeDialogs: !!this.host.choosePaths,
      forms: (await loadCommands()).map((entry) => formOf(...entry)),
      formats: exportNames.map((name) => ({
        name,
        title: exportFormats[name].title,
        file: exportFormats[name].file,
        needs: exportFormats[name].needs,
      })),
      project: this.held && this.state(),
      jobs: this.queue.jobs,
      preferences: readPreferences(),
    }),
    savePreference: ({ key, value }) => savePreference(key, value),
    openProject: ({ path, create }) => void this.show(path, create),
    startProject: ({ name }) => void this.show(unusedProjectPath(name), true),
    openExample: (request) => {
      const { project, command, values } = prepareExample(request?.name ?? 'library')
      return this.show(project, true).run(command, values)
    },
    upload: (piece) => {
      const path = this.uploads.add(this.project, piece)
      this.announceChanges()
      return path
    },
    importResult: ({ format }) => keepExport(this.project, format as ExportName),
    excerpt: ({ path, line }) => excerpt(this.project, path, line),
    source: ({ path }) => editableText(this.project, path),
    saveSource: ({ path, text }) => saveSource(this.project, path, text),
    staleRuns: () => staleRuns(this.project),
    results: ({ kind }) => this.project.results(kind as ResultKind),
    result: ({ kind, name }) => this.project.result(kind as ResultKind, name),
    run: ({ command, values }) => this.run(command, values),
    cancel: ({ id }) => this.queue.cancel(id),
    choosePaths: (question) => this.host.choosePaths?.(question) ?? [],
    listFolder: ({ path }) => listFolder(path ?? dirname(this.projectPath ?? '.')),
    exportFile: ({ format }) => this.exportFile(format as ExportName),
  }

  private get results(): HeldResults {
    if (this.held) return this.held
    throw new InputError('window.no-project', 'no project is open', { hint: 'Open one, or start a new one' })
  }

  private get project(): Project {
    return this.results.project
  }

  /** Gives the workbench that then has the project. */
  private show(path: string, create = false): Workbench {
    // A file that is refused must be so before a window opens for it.
    if (this.host.otherWindowFor) Project.open(path, { create }).close()
    const workbench = this.host.otherWindowFor?.(path) ?? this
    if (workbench.projectPath !== resolve(path)) workbench.open(path, create)
    return workbench
  }

  private state(): ProjectState {
    const { project, revision } = this
    const path = project.path!
    const name = basename(path) === 'project.cwp' ? basename(dirname(path)) : basename(path, '.cwp')
    return {
      path,
      name,
      technology: project.technology(),
      counts: project.resultCounts(),
      options: lastOptions(project),
      sources: project.sourcePaths(),
      revision,
    }
  }

  /** Also shows what a command line is doing to the same file. */
  private announceChanges(): void {
    try {
      const mark = this.held?.project.changeMark()
      if (!mark || mark === this.announced) return
      this.announced = mark
      this.revision++
      this.host.send({ type: 'project', project: this.state() })
    } catch (error) {
      this.host.send({ type: 'problem', diagnostic: diagnose(error) })
    }
  }

  private async run(name: string, given: FormValues): Promise<void> {
    if (!Object.hasOwn(registry, name)) throw new InputError('window.bad-request', `there is no command ${name}`)
    const { default: command } = await registry[name]()
    const { project } = this
    const values = { ...given, project: project.path }
    // A mistake in the form is answered at the form, and starts no job.
    parseOptions(name, command, values)
    this.queue.add(name, commandLine(formOf(name, command), values), (host) => {
      const run = (): Promise<RunReport> =>
        runCommand(name, command, values, {
          ...host,
          project,
          diagnostic: (diagnostic) => isAboutMissingImport(diagnostic) || host.diagnostic(diagnostic),
        })
      return name === 'synth' || name === 'build' ? renewingExports(project, run) : run()
    })
  }

  private async exportFile(format: ExportName): Promise<ReturnType<Requests['exportFile']>> {
    const { name, content } = await exported(this.project, format)
    if (!this.host.choosePaths) return { name, content }
    const [path] = await this.host.choosePaths({
      title: `Export ${exportFormats[format].title}`,
      mode: 'save',
      suggested: join(dirname(this.projectPath!), name),
    })
    if (!path) return undefined
    writeWhole([[path, content]])
    return { path }
  }
}
