/** What a window may ask. Anything else is refused before it reaches the workbench. */
import { z } from 'zod'
import type { Requests } from '../../../src-preload/contract.ts'

const text = z.string().min(1).max(4096)
const nothing = z.undefined()
const anyText = z.string().max(4096)
const texts = z.array(anyText).max(10_000)
const level = z.enum(['gates', 'circuit'])
const at = { level, path: anyText }
const bound = { design: text, type: z.enum(['max', 'min']) }
const layout = { kind: z.enum(['layout', 'verification']), name: text }
const named = z.strictObject({ name: text })

/** What answers each request, now or later. */
export type Answers<R> = {
  [M in keyof R]: R[M] extends (...request: infer P) => infer A ? (...request: P) => A | Promise<A> : never
}

export const requestSchemas: { [M in keyof Requests]: z.ZodType<Parameters<Requests[M]>[0]> } = {
  session: nothing,
  openProject: z.strictObject({ path: text, create: z.boolean().optional() }),
  openExample: z.strictObject({ name: z.enum(['library', 'domino', 'timing']) }).optional(),
  source: z.strictObject({ path: text }),
  saveSource: z.strictObject({ path: text, text: z.string() }),
  staleRuns: nothing,
  results: z.strictObject({ kind: text }),
  result: z.strictObject({ kind: text, name: text }),
  instances: z.strictObject({ prefix: z.string(), search: z.string() }),
  cone: z.strictObject({ path: text, depth: z.int().min(1).max(5) }),
  run: z.strictObject({ command: text, values: z.record(z.string(), z.unknown()) }),
  cancel: z.strictObject({ id: z.int() }),
  choosePaths: z.strictObject({
    title: text,
    mode: z.enum(['file', 'files', 'folder', 'save']),
    endings: z.array(text).optional(),
    suggested: text.optional(),
  }),
  listFolder: z.strictObject({ path: text.optional() }),
  exportFile: z.strictObject({ format: text }),
  startProject: named,
  savePreference: z.strictObject({ key: text, value: z.json().optional() }),
  upload: z.strictObject({
    name: text,
    size: z.int().min(0),
    offset: z.int().min(0),
    content: z.instanceof(Uint8Array),
  }),
  importResult: z.strictObject({ format: text }),
  excerpt: z.strictObject({ path: text, line: z.int().min(1) }),
  designs: nothing,
  children: z.strictObject({ ...at, limit: z.int().min(1) }),
  search: z.strictObject({ level, text }),
  inspect: z.strictObject(at),
  netEnds: z.strictObject({ level, net: text }),
  sheet: z.strictObject({ ...at, expanded: texts }),
  traced: z.strictObject({ level, paths: texts }),
  neighbours: z.strictObject({ ...at, forward: z.boolean(), net: text.optional(), known: texts }),
  mapTiles: z.strictObject({ ...at, box: z.tuple([z.int(), z.int(), z.int(), z.int()]) }),
  mapPlace: z.strictObject({ ...at, gate: anyText }),
  stageTransistors: z.strictObject({ path: text }),
  transistorSheet: z.strictObject({ path: anyText }),
  timingOverview: z.strictObject({ design: text }),
  endpoints: z.strictObject({ ...bound, text: anyText, bins: z.tuple([z.int(), z.int()]).optional() }),
  timingPath: z.strictObject({ ...bound, endpoint: text }),
  checks: nothing,
  cellCircuit: named,
  cellPlace: named,
  cellExpression: named,
  checkExpression: z.strictObject({ text: anyText }),
  cellShapes: z.strictObject({ names: texts }),
  layoutNets: z.strictObject(layout),
  layoutSvg: z.strictObject({ ...layout, hidden: texts }),
}
