/** What a command may use while it runs: files, the technology, the project, and the workers or the cluster. */
import { existsSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { builtInNames, builtInTechnology, type BuiltInName } from '../../formats/technology/built-in.ts'
import { runStage, type OnOutcome } from '../../jobs/run-stage.ts'
import { SlurmExecutor } from '../../jobs/slurm/slurm-executor.ts'
import {
  contentHash,
  valueOrThrow,
  type Executor,
  type Task,
  type TaskKind,
  type TaskOutcome,
  type TaskOutput,
} from '../../jobs/task.ts'
import { WorkerPool } from '../../jobs/worker-pool.ts'
import { InputError, warning, type Diagnostic } from '../../model/diagnostics.ts'
import type { Progress } from '../../model/progress.ts'
import type { Technology } from '../../model/technology/technology.ts'
import { keepTimingOf } from '../../project/corners.ts'
import { Project } from '../../project/project.ts'
import type { ResultKind } from '../../project/result-kinds.ts'
import { lockProject } from '../../project/run-lock.ts'
import type { Command, CommonOptions } from './command.ts'
import { Sources } from './sources.ts'

/** What a host gives a run. */
export interface RunHost {
  signal: AbortSignal
  progress(progress: Progress): void
  diagnostic(diagnostic: Diagnostic): void
  /** Prints the result of a command that then goes on running. */
  announce?(json: Record<string, unknown>, line: string): void
  /** The window's open project. The run then writes files only if it is given a folder. */
  project?: Project
}

const defaultArrayElements = 64

export class CommandContext {
  readonly sources = new Sources((path) => this.storedCopy(path))
  readonly diagnostics: Diagnostic[] = []
  readonly counts = { computed: 0, reused: 0 }
  /** Where files go, if anywhere. */
  readonly folder: string | undefined
  /** The run adds to a project that the user named. Otherwise the project mirrors the output folder's last run. */
  readonly addsToProject: boolean
  readonly signal: AbortSignal
  private readonly options: CommonOptions
  private readonly host: RunHost
  private readonly pool: WorkerPool
  private readonly newProjectPath: string | undefined
  private opened: Project | undefined
  private unlock: (() => void) | undefined
  private chosenTechnology: Technology | undefined

  constructor(command: Command, options: CommonOptions, host: RunHost) {
    this.options = options
    this.host = host
    this.signal = host.signal
    this.opened = host.project ?? (options.project ? Project.open(options.project) : undefined)
    this.addsToProject = !!this.opened
    const usualFolder = options.project && !command.withoutProject ? dirname(options.project) : command.defaultOutput
    this.folder = options.output ?? (host.project ? undefined : usualFolder)
    this.newProjectPath = this.folder && !command.withoutProject ? join(this.folder, 'project.cwp') : undefined
    const cores = availableParallelism()
    this.pool = new WorkerPool(options.executor === 'slurm' ? Math.min(2, cores) : (options.jobs ?? cores))
  }

  /** Waits until no other run is in the project. */
  async takeTurn(): Promise<void> {
    const file = this.opened?.path ?? this.newProjectPath
    if (!file) return
    this.unlock = await lockProject(file, this.signal, () =>
      this.report(warning('project.waiting', 'another run is in this project, so this one waits', { place: { file } })),
    )
  }

  /** Made at first use, so that bad input leaves nothing behind. */
  get project(): Project {
    this.opened ??= this.newProjectPath ? Project.open(this.newProjectPath, { create: true }) : Project.inMemory()
    this.sources.saveInto(this.opened)
    return this.opened
  }

  get acceptsIncomplete(): boolean {
    return !!this.options.acceptIncomplete
  }

  get isInWindow(): boolean {
    return !!this.host.project
  }

  get hasProjectFile(): boolean {
    return !!(this.opened?.path ?? this.newProjectPath)
  }

  report(diagnostic: Diagnostic): void {
    this.diagnostics.push(diagnostic)
    this.host.diagnostic(diagnostic)
  }

  /** For a command that runs another inside it. */
  progress(progress: Progress): void {
    this.host.progress(progress)
  }

  announce(json: Record<string, unknown>, line: string): void {
    this.host.announce?.(json, line)
  }

  async technology(choice: string | undefined = this.options.tech): Promise<Technology> {
    if (this.chosenTechnology) return this.chosenTechnology
    const own = !choice && this.addsToProject ? this.project.technology() : undefined
    return (this.chosenTechnology = own ?? (await this.loadTechnology(choice ?? 'sky130')))
  }

  /**
   * Readies the project for results of these kinds and names, in this run's technology. A project holds one technology,
   * so results drawn in another are dropped; from a project that the user named, the run is refused instead.
   */
  async beginResults(kinds: ResultKind[], names: string[]): Promise<void> {
    const technology = await this.technology()
    const { project } = this
    const stored = project.setting('technology')
    if (stored && stored.name !== technology.name && this.addsToProject && Object.keys(project.resultCounts()).length)
      throw new InputError(
        'project.other-technology',
        `the project holds results in ${stored.name}, not ${technology.name}`,
        { hint: 'Use a new project for another process' },
      )
    const kept = new Set(names)
    project.transaction(() => {
      if (stored && contentHash(stored) !== contentHash(technology)) {
        if (this.addsToProject)
          this.report(
            warning('project.technology-changed', 'the technology has changed, so earlier results are dropped'),
          )
        project.clearResults()
      }
      project.setSetting('technology', technology)
      if (this.addsToProject) return
      if (kinds.includes('timing')) keepTimingOf(project, kept)
      for (const kind of kinds)
        for (const { name } of project.results(kind)) if (!kept.has(name)) project.removeResult(kind, name)
    })
  }

  /** Outcomes are in the order of the tasks. A task that fails does not stop the others. */
  runTasks<K extends TaskKind>(
    stage: string,
    tasks: Task<K>[],
    onOutcome?: OnOutcome<K>,
  ): Promise<TaskOutcome<TaskOutput<K>>[]> {
    const { project, signal, counts, host } = this
    const executorFor = (own: Task[]): Executor =>
      this.options.executor === 'slurm' && !own.every(({ local }) => local) ? this.cluster() : this.pool
    return runStage(
      stage,
      tasks,
      { project, executorFor, signal, counts, progress: (progress) => host.progress(progress) },
      onOutcome,
    )
  }

  /** One task that the command cannot go on without. */
  async runTask<K extends TaskKind>(stage: string, task: Task<K>): Promise<TaskOutput<K>> {
    const [outcome] = await this.runTasks(stage, [task])
    return valueOrThrow(outcome)
  }

  async close(): Promise<void> {
    if (this.opened !== this.host.project) this.opened?.close()
    this.unlock?.()
    await this.pool.close()
  }

  private cluster(): Executor {
    const { jobs = defaultArrayElements, sbatch = '' } = this.options
    const folder = resolve(`${this.project.path ?? 'cellwright'}.slurm`)
    return new SlurmExecutor({ folder, elements: jobs, sbatchOptions: sbatch.split(/\s+/).filter(Boolean) })
  }

  private storedCopy(path: string): Uint8Array | undefined {
    const content = this.addsToProject ? this.project.source(path) : undefined
    if (content && !this.diagnostics.some(({ place }) => place?.file === path))
      this.report(
        warning('file.stored-copy', "the file is not here, so the project's copy is used", { place: { file: path } }),
      )
    return content
  }

  async loadTechnology(choice: string): Promise<Technology> {
    if (builtInNames.includes(choice as BuiltInName)) return builtInTechnology(choice as BuiltInName)
    if (!/[./\\]/.test(choice) && !existsSync(choice))
      throw new InputError('technology.unknown', `"${choice}" is neither a built-in technology nor a file`, {
        hint: `The built-in ones are ${builtInNames.join(' and ')}`,
      })
    const { readTechnology } = await import('../../formats/technology/read-technology.ts')
    return readTechnology(this.sources.text(choice).text, choice)
  }
}
