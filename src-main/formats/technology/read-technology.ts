/** Reads a technology file, and names everything that is wrong with one. */
import { InputError } from '../../model/diagnostics.ts'
import { technologyFormat, technologySchema, type Technology } from '../../model/technology/technology.ts'
import { parseJson } from '../text/parse-json.ts'
import { findInconsistencies, type Fault } from './consistency.ts'

const listed = 20

/** The line of the last key on a path, found by following the keys through the text. */
function lineOf(text: string, path: Fault['path']): number {
  let at = 0
  for (const key of path) if (typeof key === 'string') at = Math.max(at, text.indexOf(`${JSON.stringify(key)}:`, at))
  return text.slice(0, at).split('\n').length
}

function refuse(faults: Fault[], text: string, file: string): never {
  const lines = faults.slice(0, listed).map(({ path, message }) => `${path.join('.') || 'the file'}: ${message}`)
  if (faults.length > listed) lines.push(`and ${faults.length - listed} more`)
  throw new InputError('technology.invalid', lines.join('; '), {
    place: { file, line: lineOf(text, faults[0].path) },
    hint: 'Lengths are whole nanometres',
  })
}

export function readTechnology(text: string, file: string): Technology {
  const json = parseJson(text, file, 'technology')
  const format = (json as { format?: unknown } | null)?.format
  if (typeof format === 'number' && format > technologyFormat)
    throw new InputError(
      'technology.newer',
      `it has format ${format}, and this Cellwright reads up to ${technologyFormat}`,
      {
        place: { file },
        hint: 'Use a newer Cellwright',
      },
    )
  const parsed = technologySchema.safeParse(json)
  if (!parsed.success)
    refuse(
      parsed.error.issues.map(({ path, message }) => ({ path: path as Fault['path'], message })),
      text,
      file,
    )
  const faults = findInconsistencies(parsed.data)
  return faults.length ? refuse(faults, text, file) : parsed.data
}
