/** Answers the window about one cell: its transistors, its place in the sources, and the nets of its layout. */
import type { CellRequests, LayoutName } from '../../../src-preload/contract.ts'
import { looksLikeExpression, readExpression } from '../../formats/expression/read-expression.ts'
import type { SourceText } from '../../formats/spice/statements.ts'
import { decodeText } from '../../formats/text/decode-text.ts'
import { runUncached } from '../../jobs/run-uncached.ts'
import type { TaskInput, TaskKind, TaskOutput } from '../../jobs/task.ts'
import { WorkerPool } from '../../jobs/worker-pool.ts'
import type { Cell } from '../../model/cells/circuit.ts'
import { kindShape } from '../../model/design/design-sheets.ts'
import { InputError } from '../../model/diagnostics.ts'
import type { Layout } from '../../model/geometry.ts'
import type { GateKind } from '../../model/design/timed-gates.ts'
import type { Project } from '../../project/project.ts'
import type { HeldResults } from './held-results.ts'
import { lastOptions } from './last-options.ts'
import type { Answers } from './request-schemas.ts'

const netlistName = /\.(spice|spi?|cir|cdl|net|scs)(\.gz)?$/i
const libraryName = /\.(gen)?lib(\.gz)?$/i

function definition(project: Project, name: string): { file: SourceText; line: number } | undefined {
  const wanted = name.toLowerCase()
  const given = Object.values(project.setting('options') ?? {}).flatMap(({ netlist, cellNetlist }) =>
    [netlist, cellNetlist].flat(),
  )
  const paths = project.sourcePaths().filter((path) => given.includes(path) || netlistName.test(path))
  for (const path of paths.sort((a, b) => +given.includes(b) - +given.includes(a))) {
    const text = decodeText(project.source(path)!, path)
    const found = text.matchAll(/^[ \t]*\.subckt\s+(\S+)/gim).find(([, own]) => own.toLowerCase() === wanted)
    if (found) return { file: { path, text }, line: text.slice(0, found.index).split('\n').length }
  }
  return undefined
}

function expressionOf(project: Project, name: string): ReturnType<CellRequests['cellExpression']> {
  const options = lastOptions(project)
  for (const command of ['library', 'layout', 'characterize']) {
    const netlist = (options[command]?.netlist ?? []) as string[]
    const expressions = netlist.filter(looksLikeExpression)
    const text = expressions.find(
      (own, at) => readExpression(own, expressions.length > 1 ? `gate${at + 1}` : 'gate').name === name,
    )
    if (text) return { command, index: netlist.indexOf(text), text }
  }
  return undefined
}

function layoutOf(project: Project, { kind, name }: LayoutName): Layout {
  const result = project.result(kind, name)
  const layout =
    result && ('layout' in result ? result.layout : 'unrouted' in result ? result.unrouted?.layout : undefined)
  if (layout) return layout
  throw new InputError('window.no-layout', `the project holds no layout of ${name}`, { hint: 'Run layout or verify' })
}

export class CellQueries {
  /** Apart from the jobs' workers, so that an answer does not wait for a library. */
  private readonly worker = new WorkerPool(1)
  private readonly closing = new AbortController()
  private readonly held: () => HeldResults
  private library: { hash: string; kinds: Promise<GateKind[]> } | undefined
  private last: Promise<unknown> = Promise.resolve()

  constructor(held: () => HeldResults) {
    this.held = held
  }

  readonly answers: Answers<CellRequests> = {
    cellCircuit: ({ name }) => this.circuit(name),
    cellPlace: ({ name }) => {
      const found = definition(this.held().project, name)
      return found && { file: found.file.path, line: found.line }
    },
    cellExpression: ({ name }) => expressionOf(this.held().project, name),
    checkExpression: ({ text }) => {
      const { name } = readExpression(text, '')
      if (looksLikeExpression(text)) return name
      throw new InputError('expression.no-operator', 'a gate needs an operator', {
        hint: 'Write it as in aoi: !(a*b + c)',
      })
    },
    cellShapes: async ({ names }) => (await this.kindsOf(names)).map((kind) => ({ ...kind, shape: kindShape(kind) })),
    layoutNets: async (request) => {
      const { project } = this.held()
      const input = { layout: layoutOf(project, request), technology: project.technology()! }
      return this.run('layoutNets', { ...input, cell: await this.circuit(request.name) })
    },
    layoutSvg: async ({ hidden, ...request }) => {
      const { project } = this.held()
      const layout = layoutOf(project, request)
      const shapes = Object.fromEntries(Object.entries(layout.shapes).filter(([layer]) => !hidden.includes(layer)))
      const { writeLayoutSvg } = await import('../../formats/svg/write-layout-svg.ts')
      return writeLayoutSvg({ ...layout, shapes }, project.technology()!)
    },
  }

  close(): Promise<void> {
    this.closing.abort()
    return this.worker.close()
  }

  /** As drawn, or else as its netlist has it. */
  private async circuit(name: string): Promise<Cell | undefined> {
    const { project } = this.held()
    const drawn = project.result('layout', name)
    if (drawn?.status === 'ok') return drawn.circuit
    const found = definition(project, name)
    return (
      (found && (await this.run('readCell', { file: found.file, name, technology: project.technology() }))) ?? undefined
    )
  }

  /** From the library that `synth` read, or else from the project's own cells. */
  private async kindsOf(names: string[]): Promise<GateKind[]> {
    const { project } = this.held()
    const own = names.flatMap((name) => {
      const result = project.result('timing', name)
      return result?.status === 'ok' ? result.cell : []
    })
    const library = own.length ? { ...project.result('conditions', 'cells')!, cells: own } : undefined
    const read = (await this.synthesisKinds()).filter(({ name }) => names.includes(name))
    const made = library && read.length < names.length ? await this.run('cellShapes', library).catch(() => []) : []
    return made.length > read.length ? made : read
  }

  private async synthesisKinds(): Promise<GateKind[]> {
    const { project } = this.held()
    const path = Object.keys(project.setting('inputs')?.synth ?? {}).find((own) => libraryName.test(own))
    const hash = path && project.sourceHash(path)
    if (!hash) return []
    if (hash !== this.library?.hash) {
      const text = decodeText(project.source(path)!, path)
      this.library = { hash, kinds: this.run('cellShapes', { path, text }).catch(() => []) }
    }
    return this.library.kinds
  }

  private run<K extends TaskKind>(kind: K, input: TaskInput<K>): Promise<TaskOutput<K>> {
    const answer = this.last.then(() => runUncached(this.worker, kind, input, this.closing.signal))
    this.last = answer.catch(() => {})
    return answer
  }
}
