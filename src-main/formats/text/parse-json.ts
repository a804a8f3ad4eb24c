/** JSON with the line of a fault. */
import { InputError } from '../../model/diagnostics.ts'
import { countLineEnds } from './lines.ts'

export const maxJsonCharacters = 4 * 2 ** 20

/** `format` starts the code of each error. */
export function parseJson(text: string, file: string, format: string): unknown {
  if (text.length > maxJsonCharacters)
    throw new InputError(`${format}.limit`, 'a JSON file holds at most 4 MiB', { place: { file } })
  try {
    return JSON.parse(text)
  } catch (error) {
    const { message } = error as SyntaxError
    const position = /position (\d+)/.exec(message)?.[1]
    const line = position === undefined ? undefined : countLineEnds(text.slice(0, Number(position))) + 1
    throw new InputError(`${format}.syntax`, `this is not JSON: ${message.replace(/\s+/g, ' ')}`, {
      place: { file, line },
    })
  }
}
