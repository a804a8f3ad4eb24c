/** One file's lines as statements, with the forms of CDL, Spectre and schematic editors respelt as SPICE. */
import { InputError } from '../../model/diagnostics.ts'
import { linesOf } from '../text/lines.ts'
import type { SourceText } from '../text/source-text.ts'
import type { Statement } from './fields.ts'
import { labelledPins, layoutTopIn, wrapLayoutTop, type LayoutTop } from './implied-top.ts'

export type { Statement }

const spectreKeyword = /^(?:inline\s+)?(subckt|ends|parameters|global|include|simulator)(?=\s|$)/
/** These are keywords only where the language is known to be Spectre's. */
const spectreForms: [RegExp, string][] = [
  [/^section\s/, '.lib '],
  [/^endsection\b/, '.endl'],
  [/^model\s/, '.model '],
  [/^\w+\s+options\s/, '.options '],
]
/** HSPICE needs no space between a number and a comment. In a name, `$` is a letter. */
const endsInNumber = /\b(w|l|m|nf|[ap][ds])\s*=\s*[\d.]+(e[-+]?\d+)?[a-z]*$/i
const includes = /^\.?(lib|inc|incl|include)\s/i

function withoutComment(line: string): string {
  if (line.endsWith('**FLOATING')) line = line.slice(0, -'**FLOATING'.length)
  if (!/[$;]|\/\//.test(line)) return line
  // `$PINS` goes on with the statement, and `$HOME/cells.sp` is a path.
  const kept = includes.test(line) ? /\$\{?\w+\}?[/\\]/y : /\$pins\b/iy
  let quote = ''
  for (let at = 0; at < line.length; at++) {
    const character = line[at]
    const startsWord = at === 0 || line[at - 1] === ' ' || line[at - 1] === '\t'
    if (quote) quote = character === quote ? '' : quote
    else if (character === '"' || character === "'") quote = character
    else if (character === ';' || (startsWord && line.startsWith('//', at))) return line.slice(0, at)
    else if (character === '$' && endsInNumber.test(line.slice(Math.max(0, at - 40), at))) return line.slice(0, at)
    else if (character === '$' && startsWord && ((kept.lastIndex = at), !kept.test(line))) return line.slice(0, at)
  }
  return line
}

/** CDL and xschem put these in comments, so that a simulator passes over them. */
function directiveIn(comment: string): string | undefined {
  const [, direction, pin] = /^\*\.(i|o|io)pin\s+(\S+)$/.exec(comment) ?? []
  if (pin)
    return ['.pininfo', ...labelledPins(pin).map((own) => `${own}:${direction === 'io' ? 'b' : direction}`)].join(' ')
  return /^\*\.(pininfo|global|connect|equiv)\s/i.test(comment) ? comment.slice(1) : undefined
}

/** Spectre escapes the brackets of a bus, and its `M` is a million. */
function fromSpectre(line: string): string {
  return includes.test(line) ? line : line.replace(/\\([<>[\]!#.+-])/g, '$1').replace(/(?<![\w.])([\d.]+)M\b/g, '$1meg')
}

export function splitStatements({ path, text }: SourceText, most: number): Statement[] {
  const lines = text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text
  const tooMany = (): InputError =>
    new InputError('spice.limit', `the file has more than ${most} statements`, { place: { file: path } })
  const starts = /^[ \t]*[^\s*+]/gm
  for (let count = 0; lines.length > 2 * most && starts.test(lines);) if (++count > most) throw tooMany()
  const hasSchematicTop = /^\*\*\.subckt /m.test(lines) && /^\*\*\.ends\b/m.test(lines)
  let layoutTop: LayoutTop | undefined
  const statements: Statement[] = []
  let spectre = /\.scs(\.gz)?$/i.test(path) ? { caseMatters: true } : undefined
  let continued = false
  let last: Statement | undefined
  let directive: Statement | undefined
  const add = (line: string, number: number): Statement => {
    const keyword = /^[^\s(]*/.exec(line)![0].toLowerCase()
    const statement: Statement = { keyword, text: line, place: { file: path, line: number }, fromLibrary: false }
    if (spectre) statement.spectre = spectre
    if (statements.push(statement) > most) throw tooMany()
    return statement
  }

  for (const [raw, number] of linesOf(lines)) {
    let line = raw.trim()
    const isImplied = hasSchematicTop && /^\*\*\.(subckt|ends)\b/.test(line)
    if (isImplied) line = line.slice(2)
    if (line.startsWith('*')) {
      const name = layoutTopIn(line)
      if (name) layoutTop = { name, line: number }
      const stated = directiveIn(line)
      if (directive && line.startsWith('*+')) directive.text += ` ${line.slice(2)}`
      else directive = stated === undefined ? undefined : add(stated, number)
      continue
    }
    line = withoutComment(line).trim()
    if (!line) continue
    if (spectre) line = fromSpectre(line)
    const joins = continued || line.startsWith('+')
    continued = line.endsWith('\\')
    line = line.replace(/^\+|\\{1,2}$/g, '')
    const goesOn = directive && (directive.keyword !== '.pininfo' || /:\w\s*$/.test(line)) ? directive : last
    if (joins && goesOn) {
      goesOn.text += ` ${line}`
      continue
    }
    const word = spectreKeyword.exec(line)?.[1]
    if (word === 'simulator')
      spectre = /lang\s*=\s*spectre/.test(line) ? { caseMatters: !/insensitive\s*=\s*yes/.test(line) } : undefined
    // On the first line of a SPICE file such a word may be the title.
    if (word && (spectre || number > 1 || word === 'subckt')) line = `.${line.replace(/^inline\s+/, '')}`
    else if (spectre) line = spectreForms.reduce((sofar, [form, spelt]) => sofar.replace(form, spelt), line)
    last = add(line, number)
    if (isImplied) last.isImplied = true
    directive = undefined
  }
  return layoutTop ? wrapLayoutTop(statements, layoutTop) : statements
}
