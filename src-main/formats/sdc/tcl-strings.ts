/** Tcl's commands on strings, with its regular expressions. */
import { setFlagsFromString } from 'node:v8'
import { matchesGlob } from '../text/glob.ts'
import { evaluateExpression, numberOf } from './tcl-expression.ts'
import { joinList, splitList, type Tcl, type TclCommand } from './tcl.ts'

/** Such as `3`, `end` or `end-1`. */
export function indexIn(tcl: Tcl, { length }: { length: number }, index = ''): number {
  return numberOf(tcl, evaluateExpression(tcl, index.replace(/^end/, `${length - 1}`)))
}

export function range<T extends string | string[]>(tcl: Tcl, items: T, first?: string, last?: string): T {
  return items.slice(Math.max(0, indexIn(tcl, items, first)), Math.max(0, indexIn(tcl, items, last) + 1)) as T
}

const characterClasses: Record<string, string> = {
  alpha: 'a-zA-Z',
  digit: '\\d',
  alnum: 'a-zA-Z\\d',
  space: '\\s',
  upper: 'A-Z',
  lower: 'a-z',
  xdigit: '\\da-fA-F',
}

export function regularExpression(tcl: Tcl, pattern: string, flags = ''): RegExp {
  // A pattern such as `(a*)*b` then costs linear time, where backtracking would never end.
  setFlagsFromString('--enable-experimental-regexp-engine-on-excessive-backtracks')
  const source = pattern
    .replace(/\[:(\w+):\]/g, (own, name) => characterClasses[name] ?? own)
    .replace(/\\(.)/g, (own, sign) => ({ m: '\\b', M: '\\b', y: '\\b', Y: '\\B', A: '^', Z: '$' })[sign as 'm'] ?? own)
  try {
    return new RegExp(source, `s${flags}`)
  } catch {
    return tcl.fail(`"${pattern.slice(0, 60)}" is not a regular expression`)
  }
}

/** Takes the leading options off the words. Any but the known ones is an error. */
export function takeOptions(tcl: Tcl, command: string, words: string[], known: string[], operands: number): string[] {
  const options: string[] = []
  while (words.length > operands && words[0].startsWith('-') && options.at(-1) !== '--') options.push(words.shift()!)
  const unknown = options.find((option) => option !== '--' && !known.includes(option))
  return unknown ? tcl.fail(`${command} ${unknown} is not supported`, 'sdc.unsupported') : options
}

function matching(tcl: Tcl): Record<string, TclCommand> {
  const parse = (command: string, words: string[], known: string[]): [RegExp, string[]] => {
    const options = takeOptions(tcl, command, words, ['-all', '-nocase', ...known], 2)
    return [regularExpression(tcl, words[0] ?? '', options.includes('-nocase') ? 'gi' : 'g'), options]
  }
  return {
    regexp(words) {
      const [pattern, options] = parse('regexp', words, ['-inline'])
      const [, text = '', ...names] = words
      const found = [...text.matchAll(pattern).take(options.includes('-all') ? Infinity : 1)]
      if (options.includes('-inline')) return joinList(found.flatMap((match) => [...match].map((part) => part ?? '')))
      if (found.length) names.forEach((name, at) => tcl.set(name, found.at(-1)![at] ?? ''))
      return found.length
    },
    regsub(words) {
      const [pattern, options] = parse('regsub', words, [])
      const [, text = '', replacement = '', name] = words
      let [result, end, count] = ['', 0, 0]
      for (const match of text.matchAll(pattern).take(options.includes('-all') ? Infinity : 1)) {
        const part = replacement.replace(/\\([\d&\\])|&/g, (_, sign = '0') =>
          /\d/.test(sign) ? (match[+sign] ?? '') : sign,
        )
        result = tcl.bounded(result + text.slice(end, match.index) + part)
        end = match.index + match[0].length
        count++
      }
      result += text.slice(end)
      if (name) tcl.set(name, result)
      return name ? count : result
    },
  }
}

function mapped(tcl: Tcl, pairs: string[], text: string): string {
  let result = ''
  for (let at = 0; at < text.length;) {
    const found = pairs.findIndex((key, index) => index % 2 === 0 && key && text.startsWith(key, at))
    result = tcl.bounded(result + (found < 0 ? text[at] : pairs[found + 1]))
    at += found < 0 ? 1 : pairs[found].length
  }
  return result
}

export function strings(tcl: Tcl): Record<string, TclCommand> {
  return {
    ...matching(tcl),
    subst: ([text = '', ...more]) =>
      more.length ? tcl.unknown(`subst ${text}`) : tcl.enclosed({ text: `\0${text}\0`, at: 0, line: tcl.line }, '\0'),
    string([what, ...words]) {
      const options = what === 'match' || what === 'equal' ? words.splice(0, words.length - 2) : []
      const unknown = options.find((option) => option !== '-nocase')
      if (unknown) tcl.fail(`string ${what} ${unknown} is not supported`)
      const [text = '', other = '', last] = options.length ? words.map((word) => word.toLowerCase()) : words
      if (what === 'match') return +matchesGlob(text, other)
      if (what === 'equal') return +(text === other)
      if (what === 'length') return text.length
      if (what === 'range') return range(tcl, text, other, last)
      if (what === 'toupper') return text.toUpperCase()
      if (what === 'tolower') return text.toLowerCase()
      if (what === 'index') return text[indexIn(tcl, text, other)] ?? ''
      if (what === 'first') return other.indexOf(text, last ? indexIn(tcl, other, last) : 0)
      if (what === 'last' && !last) return other.lastIndexOf(text)
      if (what === 'compare' && !last) return +(text > other) - +(text < other)
      if (what === 'map' && !last) return mapped(tcl, splitList(text), other)
      if (what === 'is' && (text === 'integer' || text === 'double')) {
        const value = words.at(-1)!.trim()
        return +(value ? (text === 'integer' ? /^[-+]?\d+$/.test(value) : !Number.isNaN(+value)) : other !== '-strict')
      }
      if (!/^trim(left|right)?$/.test(what)) return tcl.unknown(`string ${what}`)
      const signs = text.split('')
      const stays = (sign: string): boolean => (words.length > 1 ? !other.includes(sign) : /\S/.test(sign))
      return signs.some(stays)
        ? text.slice(
            what === 'trimright' ? 0 : signs.findIndex(stays),
            what === 'trimleft' ? undefined : signs.findLastIndex(stays) + 1,
          )
        : ''
    },
    format: ([template = '', ...values]) =>
      template.replace(/%([-0]?)(\d{0,2})(?:\.(\d\d?))?(.?)/g, (_, zero, width, digits, kind) => {
        if (kind === '%') return '%'
        if (!/[disfge]/.test(kind)) tcl.fail(`format %${kind} is not supported`, 'sdc.unsupported')
        const value = kind === 's' ? (values.shift() ?? '') : numberOf(tcl, values.shift())
        const places = +(digits ?? 6)
        const text =
          kind === 'f'
            ? (+value).toFixed(places)
            : kind === 'e'
              ? (+value).toExponential(places)
              : String(kind === 'g' ? +(+value).toPrecision(places || 1) : value)
        return zero === '-' ? text.padEnd(+width) : text.padStart(+width, zero || ' ')
      }),
  }
}
