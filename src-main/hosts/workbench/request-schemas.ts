/** What a window may ask. Anything else is refused before it reaches the workbench. */
import { z } from 'zod'
import type { Requests } from '../../../src-preload/contract.ts'

const text = z.string().min(1).max(4096)
const nothing = z.undefined()

export const requestSchemas: { [M in keyof Requests]: z.ZodType<Parameters<Requests[M]>[0]> } = {
  session: nothing,
  openProject: z.strictObject({ path: text, create: z.boolean().optional() }),
  openExample: z.strictObject({ name: z.enum(['library', 'domino']) }).optional(),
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
}
