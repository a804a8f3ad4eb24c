/** SPICE text as statements: comments dropped, continuations joined, `.include` and `.lib` followed. */
import { InputError, warning, type Diagnostic, type SourcePlace } from '../../model/diagnostics.ts'

export interface SourceText {
  path: string
  text: string
}

/** Finds the file that `fromFile` names. It throws or returns nothing when there is none. */
export type ReadInclude = (path: string, fromFile: string) => SourceText | undefined

export interface Statement {
  /** The first word in lower case. Spectre's keywords are given the dot that SPICE's have. */
  keyword: string
  text: string
  place: SourcePlace
  /** It came through a `.lib` call, and so belongs to the process and not to the design. */
  fromLibrary: boolean
}

export const spiceLimits = {
  includeDepth: 32,
  includes: 20_000,
  statements: 5_000_000,
  hierarchyDepth: 64,
  expressionDepth: 200,
  /** Devices and instances in one flattened cell, and in all the cells of one reading. */
  cellElements: 1_000_000,
  totalElements: 4_000_000,
}

const spectreKeywords = /^(?:inline\s+)?(subckt|ends|parameters|global|include|simulator)(?=\s|$)/

function withoutComment(line: string): string {
  if (!/[$;]|\/\//.test(line)) return line
  let quote = ''
  for (let at = 0; at < line.length; at++) {
    const character = line[at]
    const startsWord = at === 0 || line[at - 1] === ' ' || line[at - 1] === '\t'
    if (quote) quote = character === quote ? '' : quote
    else if (character === '"' || character === "'") quote = character
    else if (character === ';' || (startsWord && line.startsWith('//', at))) return line.slice(0, at)
    else if (character === '$' && startsWord && !/^\$pins\b/i.test(line.slice(at, at + 6))) return line.slice(0, at)
  }
  return line
}

function splitStatements({ path, text }: SourceText): Statement[] {
  const statements: Statement[] = []
  let continued = false
  let spectre = /\.scs(\.gz)?$/i.test(path)
  let last: Statement | undefined
  text.split(/\r\n?|\n/).forEach((raw, index) => {
    const place = { file: path, line: index + 1 }
    let line = raw.trim()
    if (/^\*\.pininfo\b/i.test(line)) statements.push({ keyword: '.pininfo', text: line, place, fromLibrary: false })
    if (line.startsWith('*')) return
    line = withoutComment(line).trim()
    if (!line) return
    const joins = continued || line.startsWith('+')
    continued = line.endsWith('\\')
    line = line.replace(/^\+|\\{1,2}$/g, '')
    if (joins && last) {
      last.text += ` ${line}`
      return
    }
    const word = spectreKeywords.exec(line)?.[1]
    if (word === 'simulator') spectre = /lang\s*=\s*spectre/.test(line)
    // On the first line of a SPICE file such a word may be the title.
    if (word && (spectre || index > 0 || word === 'subckt')) line = `.${line.replace(/^inline\s+/, '')}`
    last = { keyword: /^[^\s(]*/.exec(line)![0].toLowerCase(), text: line, place, fromLibrary: false }
    statements.push(last)
  })
  return statements
}

function argumentsOf(statement: Statement): string[] {
  const words = [...statement.text.matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g)]
  return words.slice(1).map((match) => match[1] ?? match[2] ?? match[3].replace(/^section=/, ''))
}

/** The names of the `.lib` sections that a file defines. */
export function sectionsOf(source: SourceText): string[] {
  const headers = splitStatements(source).filter(({ keyword }) => keyword === '.lib')
  return headers.map(argumentsOf).flatMap((words) => (words.length === 1 ? [words[0].toLowerCase()] : []))
}

/** All statements of a file, or of one of its `.lib` sections. Control blocks are dropped: nothing in them is run. */
export function readStatements(
  root: SourceText,
  options: { readInclude?: ReadInclude; section?: string; warnings?: Diagnostic[] } = {},
): Statement[] {
  const result: Statement[] = []
  const split = new Map<string, Statement[]>()
  const open: string[] = []
  let includes = 0
  let visited = 0

  function load(path: string, place: SourcePlace): SourceText {
    let cause = ''
    try {
      const source = options.readInclude?.(path, place.file)
      if (source) return source
    } catch (error) {
      cause = ` (${error instanceof InputError ? error.diagnostic.message : (error as Error).message})`
    }
    throw new InputError('spice.missing-include', `cannot read the included file "${path}"${cause}`, {
      place,
      hint: 'A relative path starts at the file that names it',
    })
  }

  function expand(source: SourceText, section: string | undefined, fromLibrary: boolean, caller: SourcePlace): void {
    const key = `${source.path}\n${section}`
    if (open.includes(key))
      throw new InputError('spice.include-cycle', `"${source.path}" includes itself`, { place: caller })
    if (open.length > spiceLimits.includeDepth || ++includes > spiceLimits.includes)
      throw new InputError('spice.limit', 'includes are too many or nested too deeply', { place: caller })
    open.push(key)
    if (!split.has(source.path)) split.set(source.path, splitStatements(source))
    let current: string | undefined
    let found = section === undefined
    let control: Statement | undefined
    for (const statement of split.get(source.path)!) {
      const { keyword, place } = statement
      if (++visited > 10 * spiceLimits.statements || result.length > spiceLimits.statements)
        throw new InputError('spice.limit', `the netlist expands to more than ${spiceLimits.statements} statements`, {
          place,
        })
      const words = /^\.(lib|inc|incl|include)$/.test(keyword) ? argumentsOf(statement) : undefined
      if (control) control = keyword === '.endc' ? undefined : control
      else if (keyword === '.lib' && words?.length === 1 && !/[./\\]/.test(words[0])) {
        current = words[0].toLowerCase()
        found ||= current === section
      } else if (keyword === '.endl') current = undefined
      else if (current !== section) continue
      else if (keyword === '.control') {
        control = statement
        options.warnings?.push(warning('spice.control-ignored', 'the .control block is ignored', { place }))
      } else if (words) {
        if (!words.length) throw new InputError('spice.syntax', `${keyword} names no file`, { place })
        if (keyword === '.lib') expand(load(words[0], place), words[1]?.toLowerCase(), true, place)
        else
          expand(load(/["']/.test(statement.text) ? words[0] : words.join(' '), place), undefined, fromLibrary, place)
      } else result.push(fromLibrary ? { ...statement, fromLibrary } : statement)
    }
    if (control) throw new InputError('spice.syntax', '.control has no .endc', { place: control.place })
    if (!found)
      throw new InputError('spice.missing-section', `"${source.path}" has no .lib section "${section}"`, {
        place: caller,
      })
    open.pop()
  }

  expand(root, options.section?.toLowerCase(), false, { file: root.path })
  return result
}
