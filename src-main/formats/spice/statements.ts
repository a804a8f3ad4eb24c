/** The statements of a SPICE file, with `.include` and `.lib` followed. */
import { InputError, warning, type Diagnostic, type SourcePlace } from '../../model/diagnostics.ts'
import type { ReadInclude, SourceText } from '../text/source-text.ts'
import { splitStatements, type Statement } from './split-statements.ts'

export type { ReadInclude, SourceText, Statement }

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

function argumentsOf(statement: Statement): string[] {
  const words = [...statement.text.replace(/\ssection\s*=/, ' ').matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g)]
  return words.slice(1).map((match) => match[1] ?? match[2] ?? match[3])
}

/** The names of the `.lib` sections that a file defines. */
export function sectionsOf(source: SourceText): string[] {
  const headers = splitStatements(source, spiceLimits.statements).filter(({ keyword }) => keyword === '.lib')
  return headers.map(argumentsOf).flatMap((words) => (words.length === 1 ? [words[0].toLowerCase()] : []))
}

/**
 * All statements of a file, or of one of its `.lib` sections. Control blocks are dropped: nothing in them is run. So are
 * `.alter` blocks, which describe other runs.
 */
export function readStatements(
  root: SourceText,
  options: { readInclude?: ReadInclude; section?: string; warnings?: Diagnostic[] } = {},
): Statement[] {
  const result: Statement[] = []
  const split = new Map<string, Statement[]>()
  const loaded = new Map<string, SourceText>()
  const open: string[] = []
  let includes = 0
  let visited = 0

  function load(path: string, place: SourcePlace): SourceText {
    let cause = ''
    try {
      const key = `${place.file}\n${path}`
      const source = loaded.get(key) ?? options.readInclude?.(path, place.file)
      if (source) return loaded.set(key, source).get(key)!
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
    if (!split.has(source.path)) split.set(source.path, splitStatements(source, spiceLimits.statements))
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
      else if (keyword === '.alter') {
        options.warnings?.push(warning('spice.alter-ignored', 'what follows .alter is ignored', { place }))
        break
      } else if (keyword === '.control') {
        control = statement
        options.warnings?.push(warning('spice.control-ignored', 'the .control block is ignored', { place }))
      } else if (words) {
        if (!words.length) throw new InputError('spice.syntax', `${keyword} names no file`, { place })
        if (keyword === '.lib' || /\ssection\s*=/.test(statement.text))
          expand(load(words[0], place), words[1]?.toLowerCase(), true, place)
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
