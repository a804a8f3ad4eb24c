/** A Verilog text as words that can be rewritten in place, so that every line keeps its number. */

export interface Word {
  text: string
  /** The space, comments and attributes before it. */
  before: string
}

const pattern =
  /((?:\s+|\/\/.*|\/\*[^]*?(?:\*\/|$)|\(\*(?!\s*\))[^]*?(?:\*\)|$)){0,9999})("(?:[^"\\\n]|\\.){0,9999}"|\\\S+|\d*'[sS]?[bodhBODH]\w*|[`$]?\w[\w$]*|::|[^]|$)/g

export const wordsOf = (text: string): Word[] =>
  [...text.matchAll(pattern)].map(([, before, own]) => ({ text: own, before }))
export const textOf = (words: Word[]): string => words.map(({ before, text }) => before + text).join('')
export const isName = (word: Word | undefined): boolean => !!word && /^[A-Za-z_\\]/.test(word.text)

/** On one line, without comments. */
export const spelt = (words: Word[]): string => words.map(({ text, before }) => (before ? ` ${text}` : text)).join('')

/** The index after the bracket that closes the one at `at`. */
export function pastBrackets(words: Word[], at: number): number {
  for (let depth = 0; at < words.length; at++) {
    depth += +/^[([{]$/.test(words[at].text) - +/^[)\]}]$/.test(words[at].text)
    if (depth <= 0) return at + 1
  }
  return at
}

export interface Unit {
  /** `package`, `module`, or nothing for what lies between them. */
  kind: string
  name: string
  words: Word[]
}

export function unitsOf(words: Word[]): Unit[] {
  const units: Unit[] = [{ kind: '', name: '', words: [] }]
  words.forEach((word, at) => {
    if (word.text === 'module' || word.text === 'package')
      units.push({
        kind: word.text,
        name: words.slice(at + 1, at + 3).find(({ text }) => !/^(automatic|static)$/.test(text))?.text ?? '',
        words: [],
      })
    units.at(-1)!.words.push(word)
    if (word.text === 'endmodule' || word.text === 'endpackage') units.push({ kind: '', name: '', words: [] })
  })
  return units
}

/** By their indices: the words of its type, its name, and the words of its unpacked dimensions. */
export interface Declarator {
  type: [start: number, end: number]
  name: number
  end: number
  /** It lies in a list of ports or arguments, where commas part whole declarations. */
  isInList: boolean
  /** It is not the first name after its type. */
  follows: boolean
}

const typeWords =
  /^(input|output|inout|wire|reg|logic|var|bit|byte|int|integer|shortint|longint|genvar|parameter|localparam|typedef|function|task)$/
const notTypes =
  /^(assign|begin|end\w*|else|return|module|package|import|export|always\w*|initial|generate|posedge|negedge|or|unique|priority|default|wait|force|release)$/

/** Every name that the words declare, in any of their scopes. The labels of an enum count, and the members of a struct do not. */
export function declaratorsOf(words: Word[]): { declarators: Declarator[]; labels: string[] } {
  const declarators: Declarator[] = []
  const labels: string[] = []
  const textAt = (at: number): string => words[at]?.text ?? ';'
  const pastDimensions = (at: number): number => (textAt(at) === '[' ? pastDimensions(pastBrackets(words, at)) : at)
  const startsUserType = (at: number): boolean =>
    isName(words[at]) &&
    !notTypes.test(textAt(at)) &&
    /^(;|begin|end\w*)$/.test(textAt(at - 1)) &&
    isName(words[pastDimensions(at + (textAt(at + 1) === '::' ? 3 : 1))])
  for (let at = 0, depth = 0; at < words.length; at++) {
    depth += +(textAt(at) === '(') - +(textAt(at) === ')')
    if (!typeWords.test(textAt(at)) && textAt(at) !== 'enum' && !startsUserType(at)) continue
    const start = at
    let type: Declarator['type'] | undefined
    while (!/^[;()]$/.test(textAt(at))) {
      const end = pastDimensions(at + 1)
      if (textAt(at) === '{') {
        const inside = words.slice(at, pastBrackets(words, at))
        if (words.slice(start, at).some(({ text }) => text === 'enum'))
          labels.push(
            ...inside.flatMap(({ text }, own) =>
              own && /^[{,]$/.test(inside[own - 1].text) && isName(inside[own]) ? text : [],
            ),
          )
        at += inside.length
      } else if (isName(words[at]) && !typeWords.test(textAt(at)) && /^[=,;()]$/.test(textAt(end))) {
        declarators.push({ follows: !!type, type: (type ??= [start, at]), name: at, end, isInList: depth > 0 })
        for (at = end; textAt(end) === '=' && !/^[,;)]$/.test(textAt(at));) at = pastBrackets(words, at)
        if (textAt(at) !== ',' || typeWords.test(textAt(at + 1))) break
        at++
      } else at = textAt(at) === '[' ? pastBrackets(words, at) : at + 1
    }
    at = Math.max(start, at - 1)
  }
  return { declarators, labels }
}
