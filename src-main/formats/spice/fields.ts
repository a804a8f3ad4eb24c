/** Splits one statement into its plain words and its `name=value` assignments. */
import { InputError, type SourcePlace } from '../../model/diagnostics.ts'

export interface Statement {
  /** The first word in lower case. Spectre's keywords are given the dot that SPICE's have. */
  keyword: string
  text: string
  place: SourcePlace
  /** It came through a `.lib` call, and so belongs to the process and not to the design. */
  fromLibrary: boolean
  /** It is in Spectre's language, where a name says nothing of an element's kind. */
  spectre?: { caseMatters: boolean }
  /** A `.subckt` that the file only implies. */
  isImplied?: boolean
}

export interface Fields {
  /** From the first word on, without the parentheses and commas that some dialects put around nodes. */
  words: string[]
  /** Unevaluated expressions, by lower-case name. */
  values: Map<string, string>
}

export function splitFields({ text, place }: Statement): Fields {
  const fields: Fields = { words: [], values: new Map() }
  let at = 0
  const skip = (pattern: RegExp): void => {
    while (at < text.length && pattern.test(text[at])) at++
  }
  const unclosed = (what: string): InputError => new InputError('spice.syntax', `a ${what} is not closed`, { place })

  /** Reads to a space that is outside all quotes and brackets, and not beside an operator. */
  function readValue(): string {
    const start = at
    let depth = 0
    for (; at < text.length; at++) {
      const character = text[at]
      if (character === "'" || character === '"') {
        at = text.indexOf(character, at + 1)
        if (at < 0) throw unclosed('quote')
      } else if (character === '(' || character === '{') depth++
      else if (character === ')' || character === '}') {
        if (depth === 0) break
        depth--
      } else if (depth === 0 && (character <= ' ' || character === ',')) {
        const end = at
        skip(/\s/)
        const joined = /[-+*/?:^]/.test(text[end - 1]) || /^(?:[*?:^]|[-+] |\/ [\d(])/.test(text.slice(at, at + 3))
        if (character === ',' || !joined) return text.slice(start, end)
        at--
      }
    }
    if (depth > 0) throw unclosed('bracket')
    return text.slice(start, at)
  }

  for (skip(/[\s(),]/); at < text.length; skip(/[\s(),]/)) {
    if (/['"{]/.test(text[at])) {
      fields.words.push(readValue())
      continue
    }
    const start = at
    skip(/[^\s(),=]/)
    const word = text.slice(start, at)
    skip(/\s/)
    if (text[at] === '=') {
      at++
      skip(/\s/)
      const value = readValue()
      if (!word || !value)
        throw new InputError('spice.syntax', `"${word}=${value}" is not a whole assignment`, { place })
      fields.values.set(word.toLowerCase(), value)
    } else if (!/^params?:$/i.test(word)) fields.words.push(word)
  }
  return fields
}
