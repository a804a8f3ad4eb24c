/** A DEF file as statements and sections of words. */
import { InputError } from '../../model/diagnostics.ts'
import type { Entry } from '../../model/physical/def-remainder.ts'
import { Words } from '../lef/words.ts'
import type { SourceText } from '../text/source-text.ts'

export type { Entry }

export interface DefFile {
  path: string
  /** By keyword, and without it. */
  statements: Map<string, Entry[]>
  sections: Map<string, Entry[]>
  /** Property definitions and extensions, by keyword. */
  verbatim: Map<string, string[]>
}

/**
 * As the standard orders them, but for the special nets: qrouter misnumbers nets that come after those.
 * Those from `VIAS` on are sections.
 */
const order =
  `VERSION NAMESCASESENSITIVE DIVIDERCHAR BUSBITCHARS DESIGN TECHNOLOGY UNITS HISTORY PROPERTYDEFINITIONS DIEAREA
  ROW TRACKS GCELLGRID COMPONENTMASKSHIFT VIAS STYLES NONDEFAULTRULES REGIONS COMPONENTS PINS PINPROPERTIES BLOCKAGES SLOTS
  FILLS NETS SPECIALNETS SCANCHAINS GROUPS`.split(/\s+/)
export const sectionNames = order.slice(order.indexOf('VIAS'))

export const placedKeys = ['PLACED', 'FIXED', 'COVER']

export const escapeName = (name: string): string => name.replace(/\s/g, '_').replace(/[\\[\]*%#;"]/g, '\\$&')
export const plainName = (name: string): string => name.replace(/\\(.)/g, '$1')

export function optionOf({ options }: Entry, ...keys: string[]): string[] | undefined {
  return options.find(([key]) => keys.includes(key))
}

export function entriesOf({ sections, statements }: DefFile, key: string): Entry[] {
  return sections.get(key) ?? statements.get(key) ?? []
}

export function entryError(
  { path }: { path: string },
  { line }: Entry,
  code: string,
  message: string,
  hint?: string,
): InputError {
  return new InputError(code, message, { place: { file: path, line }, hint })
}

function readEntry(words: Words): Entry {
  const entry: Entry = { words: [], options: [], line: words.line }
  let [list, isInside] = [entry.words, false]
  for (const word of words.until(';')) {
    if (word === '(' || word === ')') isInside = word === '('
    if (word === '+' && !isInside) entry.options.push((list = []))
    else list.push(word)
  }
  return entry
}

export function parseDef(source: SourceText): DefFile {
  const def: DefFile = { path: source.path, statements: new Map(), sections: new Map(), verbatim: new Map() }
  const words = new Words(source, 'def')
  for (let key; (key = words.take()) !== 'END';) {
    if (key === 'PROPERTYDEFINITIONS') def.verbatim.set(key, [key, '\n', ...words.untilEnd(key), 'END', key])
    else if (key === 'BEGINEXT')
      def.verbatim.set(key, (def.verbatim.get(key) ?? []).concat(key, words.until('ENDEXT'), 'ENDEXT'))
    else if (sectionNames.includes(key)) {
      const entries = entriesOf(def, key)
      words.until(';')
      for (let word; (word = words.take()) !== 'END'; entries.push(readEntry(words)))
        if (word !== '-') throw words.refuse(`"-" or END ${key} should come here, not "${word}"`)
      const nameless = /^(COMPONENTS|PINS|NETS)$/.test(key) && entries.find((entry) => !entry.words.length)
      if (nameless) throw entryError(def, nameless, 'def.syntax', `an entry of ${key} has no name`)
      words.take()
      def.sections.set(key, entries)
    } else if (order.includes(key)) {
      if (!def.statements.has(key)) def.statements.set(key, [])
      def.statements.get(key)!.push(readEntry(words))
    } else throw words.refuse(`"${key.slice(0, 80)}" starts no statement of DEF`)
  }
  return def
}

/** Some readers hold a line in a small buffer, so a net's pins and wires go on lines of their own. */
function entryText({ words, options }: Entry, isNet: boolean): string {
  const head = words.join(' ')
  const rest = options.map((option) => option.join(' ').replaceAll(' NEW ', '\n    NEW '))
  return `${[isNet ? head.replaceAll(' ( ', '\n  ( ') : head, ...rest].join(isNet || rest.length > 2 ? '\n  + ' : ' + ')} ;`
}

export function defText({ statements, sections, verbatim }: DefFile): string {
  const lines = [...order, 'BEGINEXT'].flatMap((key) => {
    const entries = sections.get(key)
    if (entries)
      return [
        '',
        `${key} ${entries.length} ;`,
        ...entries.map((entry) => `- ${entryText(entry, key.endsWith('NETS'))}`),
        `END ${key}`,
      ]
    return (
      verbatim.get(key)?.join(' ').replaceAll(' ; ', ' ;\n') ??
      statements.get(key)?.map((entry) => `${key} ${entryText(entry, false)}`) ??
      []
    )
  })
  return [...lines, '', 'END DESIGN', ''].join('\n')
}
