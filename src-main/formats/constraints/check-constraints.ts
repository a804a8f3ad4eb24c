/** Holds a constraint file to its schema. */
import type { z } from 'zod'
import { InputError } from '../../model/diagnostics.ts'

/** `page` is where the manual lists the keys, and `within` the path to `value` in its file. */
export function checkConstraints<T>(
  schema: z.ZodType<T>,
  value: unknown,
  file: string,
  page: string,
  within: string[] = [],
): T {
  const result = schema.safeParse(value)
  if (result.success) return result.data
  const [{ path, message }] = result.error.issues
  throw new InputError('constraints.invalid', [[...within, ...path].join('.'), message].filter(Boolean).join(': '), {
    place: { file },
    hint: `${page} lists the keys`,
  })
}
