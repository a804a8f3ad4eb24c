/** All that the window and the main process say to each other, and the pure model code that both use. */
import type { Diagnostic } from '../src-main/model/diagnostics.ts'
import type { Form, FormValues } from '../src-main/model/form.ts'
import type { Progress } from '../src-main/model/progress.ts'
import type { Technology } from '../src-main/model/technology/technology.ts'
import type { ResultKind } from '../src-main/project/result-kinds.ts'
import type { CellRequests, DesignRequests, TimingRequests } from './result-requests.ts'

export type * from './result-requests.ts'
export { isSignal, type Cell, type Transistor } from '../src-main/model/cells/circuit.ts'
export { cornerName } from '../src-main/model/technology/corner.ts'
export * from '../src-main/model/design/design-parts.ts'
export { unitOf, type CheckWindow, type NodeCheck } from '../src-main/model/timing/dynamic-report.ts'
export type { GateShape } from '../src-main/model/design/gate-shape.ts'
export type { Cone } from '../src-main/model/design/design-cones.ts'
export type { Histogram, TimingPath } from '../src-main/model/timing/timing-report.ts'
export { formatDiagnostic, type Diagnostic, type SourcePlace } from '../src-main/model/diagnostics.ts'
export { commandLine, isBlank, type Field, type Form, type FormValues } from '../src-main/model/form.ts'
export { boundingBox, grow, type Layout, type Rect } from '../src-main/model/geometry.ts'
export type { CellConstraints, LayoutConstraints, PinConstraint } from '../src-main/model/cells/layout-constraints.ts'
export { pinSides } from '../src-main/model/cells/cell-layout.ts'
export { lookUp, type Edge, type LibraryCell, type Table } from '../src-main/model/cells/liberty.ts'
export { formatFunction } from '../src-main/model/logic/logic-function.ts'
export { decodeValue, encodeValue } from '../src-main/model/portable-value.ts'
export { edges as outlineEdges, union } from '../src-main/model/region.ts'
export type { ResultEntry, ResultKind, ResultValue } from '../src-main/project/result-kinds.ts'
export type { Technology }

export interface ProjectState {
  path: string
  name: string
  technology?: Technology
  counts: Partial<Record<ResultKind, number>>
  /** Of each command's last run. */
  options: Record<string, FormValues>
  /** The files that the project keeps a copy of. */
  sources: string[]
  /** Grows whenever results may have changed. */
  revision: number
}

export interface Job {
  id: number
  command: string
  commandLine: string
  state: 'waiting' | 'running' | 'done' | 'failed' | 'cancelled'
  progress?: Progress
  diagnostics: Diagnostic[]
  lines: string[]
  /** It gave results, but left out input that could change them. */
  isIncomplete?: boolean
  seconds?: number
}

export interface Session {
  version: string
  /** Without them, the window lists the host's folders itself. */
  nativeDialogs: boolean
  forms: Form[]
  formats: { name: string; title: string; file: string; needs: ResultKind }[]
  project?: ProjectState
  jobs: Job[]
  preferences: Record<string, unknown>
}

export interface PathQuestion {
  title: string
  mode: 'file' | 'files' | 'folder' | 'save'
  endings?: string[]
  suggested?: string
}

export interface FolderListing {
  path: string
  parent: string
  entries: { name: string; path: string; isFolder: boolean }[]
}

export type ExampleName = 'library' | 'domino' | 'timing'

/** One piece of a file of `size` bytes. The pieces come in order. */
export interface Upload {
  name: string
  size: number
  offset: number
  content: Uint8Array
}

export interface Requests extends DesignRequests, TimingRequests, CellRequests {
  session(): Session
  openProject(request: { path: string; create?: boolean }): void
  openExample(request?: { name: ExampleName }): void
  /** Makes a project beside the examples, under a name like this one. */
  startProject(request: { name: string }): void
  savePreference(request: { key: string; value?: unknown }): void
  /** With the last piece, it gives the path that commands know the file by. */
  upload(request: Upload): string | undefined
  /** Keeps an export as a source, and gives its path. */
  importResult(request: { format: string }): string
  /** The lines around one, of a source of any size. */
  excerpt(request: { path: string; line: number }): { firstLine: number; text: string }
  source(request: { path: string }): string
  saveSource(request: { path: string; text: string }): void
  /** The commands whose input files have changed since they ran. */
  staleRuns(): { command: string; paths: string[] }[]
  results(request: { kind: string }): unknown[]
  result(request: { kind: string; name: string }): unknown
  run(request: { command: string; values: FormValues }): void
  cancel(request: { id: number }): void
  choosePaths(request: PathQuestion): string[]
  listFolder(request: { path?: string }): FolderListing
  /** The desktop asks where and writes it; a browser is given the content to download. Nothing if the user backs out. */
  exportFile(request: { format: string }): { path: string } | { name: string; content: Uint8Array } | undefined
}

export type MenuAction =
  | 'new'
  | 'open'
  | 'example'
  | 'import'
  | 'export-gds'
  | 'export-liberty'
  | 'commands'
  | 'undo'
  | 'redo'
  | 'palette'
  | 'theme'
  | 'next-view'
  | 'maximize-view'
  | 'reset-views'
  | 'shortcuts'

export type HostEvent =
  | { type: 'project'; project: ProjectState }
  | { type: 'job'; job: Job }
  | { type: 'menu'; action: MenuAction }
  | { type: 'problem'; diagnostic: Diagnostic }

export type Reply = { ok: true; value: unknown } | { ok: false; diagnostic: Diagnostic }

/** What the preload exposes as `window.cellwright`. In a browser, a WebSocket stands in for it. */
export interface Bridge {
  request(method: string, argument: unknown): Promise<Reply>
  listen(listener: (event: HostEvent) => void): void
  /** Of a dropped `File`. It is empty if the file is not on the disk. A browser has no such function. */
  pathOf?(file: object): string
}
