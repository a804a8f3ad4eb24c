/** The main process's side of one window: its project, its jobs and its requests. The desktop and `serve` share it. */
import { basename, dirname, join } from 'node:path'
import type { HostEvent, PathQuestion, ProjectState, Reply, Requests } from '../../../src-preload/contract.ts'
import { belongsToProject } from '../../commands/framework/command.ts'
import { formOf, parseOptions } from '../../commands/framework/fields.ts'
import { runCommand } from '../../commands/framework/run-command.ts'
import { loadCommands, registry } from '../../commands/registry.ts'
import { exportFormats, exportHeld, exportNames, type ExportName } from '../../commands/steps/export-formats.ts'
import { version } from '../../jobs/installation.ts'
import { diagnose } from '../../jobs/task.ts'
import { InputError } from '../../model/diagnostics.ts'
import { commandLine, type FormValues } from '../../model/form.ts'
import { coneAround, instancesUnder, type TimedGates } from '../../model/timed-gates.ts'
import { Project } from '../../project/project.ts'
import type { ResultKind } from '../../project/result-kinds.ts'
import { writeWhole } from '../../project/write-files.ts'
import { prepareExample } from './examples.ts'
import { JobQueue } from './job-queue.ts'
import { listFolder } from './list-folder.ts'
import { requestSchemas } from './request-schemas.ts'
import { editableText, saveSource, staleRuns } from './source-files.ts'

export interface WindowHost {
  send(event: HostEvent): void
  /** A native dialog. It gives no path when the user backs out. */
  choosePaths?(question: PathQuestion): Promise<string[]>
}

type Handlers = {
  [M in keyof Requests]: (
    ...request: Parameters<Requests[M]>
  ) => ReturnType<Requests[M]> | Promise<ReturnType<Requests[M]>>
}

const watchMilliseconds = 400

export class Workbench {
  private readonly host: WindowHost
  private readonly queue: JobQueue
  private readonly watch: NodeJS.Timeout
  private opened: Project | undefined
  private gates: { hash: string; value: TimedGates } | undefined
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
    this.opened?.close()
    this.opened = project
    this.announced = ''
    this.announceChanges()
  }

  async close(): Promise<void> {
    clearInterval(this.watch)
    await this.queue.cancelAll()
    this.opened?.close()
    this.opened = undefined
  }

  private readonly handlers: Handlers = {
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
      project: this.opened && this.state(),
      jobs: this.queue.jobs,
    }),
    openProject: ({ path, create }) => this.open(path, create),
    openExample: (request) => {
      const { project, command, values } = prepareExample(request?.name ?? 'library')
      this.open(project, true)
      return this.run(command, values)
    },
    source: ({ path }) => editableText(this.project, path),
    saveSource: ({ path, text }) => saveSource(this.project, path, text),
    staleRuns: () => staleRuns(this.project),
    results: ({ kind }) => this.project.results(kind as ResultKind),
    result: ({ kind, name }) => this.project.result(kind as ResultKind, name),
    instances: ({ prefix, search }) => instancesUnder(this.timedGates(), prefix, search),
    cone: ({ path, depth }) => coneAround(this.timedGates(), path, depth),
    run: ({ command, values }) => this.run(command, values),
    cancel: ({ id }) => this.queue.cancel(id),
    choosePaths: (question) => this.host.choosePaths?.(question) ?? [],
    listFolder: ({ path }) => listFolder(path ?? (this.opened ? dirname(this.opened.path!) : '.')),
    exportFile: ({ format }) => this.exportFile(format as ExportName),
  }

  private get project(): Project {
    if (this.opened) return this.opened
    throw new InputError('window.no-project', 'no project is open', { hint: 'Open one, or start a new one' })
  }

  /** Unpacked once, since every step through a large design asks for it. */
  private timedGates(): TimedGates {
    const [design] = this.project.results('gates')
    if (!design) throw new InputError('window.no-design', 'the project holds no timed design', { hint: 'Run timing' })
    if (this.gates?.hash !== design.hash)
      this.gates = { hash: design.hash, value: this.project.result('gates', design.name)! }
    return this.gates.value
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
      options: Object.fromEntries(
        Object.entries(project.setting('options') ?? {}).map(([command, values]) => [
          command,
          Object.fromEntries(Object.entries(values).filter(([key]) => belongsToProject(key))),
        ]),
      ),
      sources: project.sourcePaths(),
      revision,
    }
  }

  /** Also shows what a command line is doing to the same file. */
  private announceChanges(): void {
    try {
      const mark = this.opened?.changeMark()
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
    this.queue.add(name, commandLine(formOf(name, command), values), (host) =>
      runCommand(name, command, values, { ...host, project }),
    )
  }

  private async exportFile(format: ExportName): Promise<ReturnType<Requests['exportFile']>> {
    if (!exportNames.includes(format)) throw new InputError('window.bad-request', `there is no format ${format}`)
    const { project } = this
    const { title, file } = exportFormats[format]
    const { [file]: content } = await exportHeld(project, [format])
    if (!this.host.choosePaths)
      return { name: file, content: typeof content === 'string' ? new TextEncoder().encode(content) : content }
    const [path] = await this.host.choosePaths({
      title: `Export ${title}`,
      mode: 'save',
      suggested: join(dirname(project.path!), file),
    })
    if (!path) return undefined
    writeWhole([[path, content]])
    return { path }
  }
}
