/** Constraints with all that they take from outside, so that they mean the same in a worker and on another machine. */
import { dirname, isAbsolute, join } from 'node:path'
import { InputError } from '../../model/diagnostics.ts'
import type { SourceText } from '../text/source-text.ts'
import { addTclCommands } from './tcl-commands.ts'
import { Jump, Tcl } from './tcl.ts'

/** A plain `SourceText` is one that takes nothing from outside. */
export interface SdcScript extends SourceText {
  /** Files that run after this one, in the same interpreter. */
  further?: SourceText[]
  /** By `sourceKey`. */
  sourced?: Record<string, SourceText>
  /** A variable that is not set is null. */
  environment?: Record<string, string | null>
}

export interface ScriptSources {
  file(path: string): SourceText | undefined
  variable(name: string): string | undefined
}

export const sourceKey = (written: string, fromFile: string): string => `${fromFile}\n${written}`

const literalSource = /^[ \t]*(?:source|read_sdc)(?:[ \t]+-\w+)*[ \t]+["{]?([^\s"{}$[\];]+)["}]?[ \t\r]*$/gm
const namedVariable = /(?<![\w])env\((\w+)\)/g
const mayReachOutside = /\b(source|read_sdc|env|exists)\b/

/**
 * Runs the files without a design, to learn what they source and which variables they read. A branch that depends on
 * the design may be missed that way, so names that are spelt out are taken as well. A path is tried beside the file
 * that names it, and then as it stands.
 */
export function gatherScript([first, ...further]: SourceText[], sources: ScriptSources): SdcScript {
  const sourced: Record<string, SourceText> = {}
  const environment: Record<string, string | null> = Object.create(null)
  const files = new Map([first, ...further].map((file) => [file.path, file]))
  const variable = (name: string): string | undefined => {
    environment[name] ??= sources.variable(name) ?? null
    return environment[name] ?? undefined
  }
  const find = (written: string, fromFile: string): SourceText | undefined => {
    const key = sourceKey(written, fromFile)
    const found =
      sourced[key] ??
      (isAbsolute(written) ? undefined : sources.file(join(dirname(fromFile), written))) ??
      sources.file(written)
    if (found) files.set(found.path, (sourced[key] = found))
    return found
  }
  if ([first, ...further].some(({ text }) => mayReachOutside.test(text))) {
    const tcl = new Tcl(first.path, { variable, find })
    addTclCommands(tcl)
    tcl.onUnknown = () => {}
    tcl.isRehearsal = true
    try {
      for (const file of [first, ...further]) tcl.runFile(file)
    } catch (error) {
      // The run against the design says what is wrong.
      if (!(error instanceof InputError || error instanceof Jump || error instanceof RangeError)) throw error
    }
    for (const { path, text } of files.values()) {
      for (const [, written] of text.matchAll(literalSource)) if (files.size < 1000) find(written, path)
      for (const [, name] of text.replace(/^[ \t]*#.*/gm, '').matchAll(namedVariable)) variable(name)
    }
  }
  return {
    ...first,
    ...(further.length && { further }),
    ...(Object.keys(sourced).length && { sourced }),
    ...(Object.keys(environment).length && { environment: { ...environment } }),
  }
}

/** With lines of our own after it, or those alone. */
export function followedBy(script: SdcScript | undefined, text: string): SdcScript {
  const own = { path: 'design.sdc', text }
  return script ? { ...script, further: [...(script.further ?? []), own] } : own
}

/** One text that needs nothing beside it. */
export function standaloneSdc({ further = [], sourced = {}, environment = {}, ...first }: SdcScript): string {
  const quoted = (text: string): string =>
    `"${text
      .replace(/[\\"$[\]{}]/g, '\\$&')
      .replaceAll('\n', '\\n')
      .replaceAll('\r', '\\r')}"`
  const variables = Object.entries(environment).map(([name, value]) =>
    value === null
      ? `unset -nocomplain ${quoted(`::env(${name})`)}`
      : `set ${quoted(`::env(${name})`)} ${quoted(value)}`,
  )
  const inlined = Object.entries(sourced).map(
    ([key, { path, text }]) => `set ${quoted(`::sourced(${key})`)} [list ${quoted(path)} ${quoted(text)}]`,
  )
  if (!variables.length && !inlined.length && !further.length) return first.text
  const source = [
    'proc source {args} {',
    '  set outer [info script]',
    '  lassign $::sourced($outer\\n[lindex $args end]) path text',
    '  info script $path',
    '  uplevel 1 $text',
    '  info script $outer',
    '}',
  ]
  const texts = [first, ...further].flatMap(({ path, text }) =>
    inlined.length ? [`info script ${quoted(path)}`, text] : text,
  )
  return `${[...variables, ...inlined, ...(inlined.length ? source : []), ...texts].join('\n')}\n`
}
