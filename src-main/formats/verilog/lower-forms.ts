/** Rewrites the forms that the embedded Yosys lacks into ones that it reads: imports, array ports and named port expressions. */
import { InputError } from '../../model/diagnostics.ts'
import { countLineEnds } from '../text/lines.ts'
import type { SourceText } from '../text/source-text.ts'
import {
  declaratorsOf,
  isName,
  pastBrackets,
  spelt,
  textOf,
  unitsOf,
  wordsOf,
  type Unit,
  type Word,
} from './source-words.ts'

type Refuse = (form: string, word: Word, hint?: string) => never

function declaredIn(words: Word[]): Set<string> {
  const { declarators, labels } = declaratorsOf(words)
  return new Set([...declarators.map(({ name }) => words[name].text), ...labels])
}

/** What a package offers: not the variables and arguments of its functions. */
function offeredBy({ words }: Unit): Set<string> {
  const outer: Word[] = []
  let state: 'outside' | 'heading' | 'inside' = 'outside'
  for (let at = 0; at < words.length; at++) {
    const { text } = words[at]
    if (text === 'function' || text === 'task') state = 'heading'
    if (state === 'heading' && text === '[') at = pastBrackets(words, at) - 1
    else if (state === 'heading' && (text === '(' || text === ';')) state = 'inside'
    else if (state !== 'inside') outer.push(words[at])
    else if (/^end(function|task)$/.test(text)) {
      outer.push({ text: ';', before: '' })
      state = 'outside'
    }
  }
  return declaredIn(outer)
}

/** Takes the `import` statements out, and adds what they import to `imported`, as the package of each name. */
function takeImports(
  { words }: Unit,
  packages: Map<string, Set<string>>,
  imported: Map<string, string>,
  refuse: Refuse,
): void {
  words.forEach((word, start) => {
    if (word.text !== 'import' || words[start + 2]?.text !== '::') return
    let at = start
    do {
      const [name, item] = [words[at + 1]?.text, words[at + 3]?.text]
      const offered =
        packages.get(name) ??
        refuse(`an import from ${name}, which no file defines`, word, "Give the package's file too")
      for (const own of item === '*' ? offered : [item]) if (item !== '*' || !imported.has(own)) imported.set(own, name)
      at += 4
    } while (words[at]?.text === ',')
    for (const own of words.slice(start, at + 1)) own.text = ''
  })
}

/** A package's items become global ones, with its name before theirs: in Yosys one package cannot use another. */
function qualify({ kind, name, words }: Unit, imported: Map<string, string>, packages: Map<string, Set<string>>): void {
  const own = declaredIn(words.filter(({ text }) => text))
  const texts = words.map(({ text }) => text)
  words.forEach((word, at) => {
    const isScoped = texts[at - 1] === '::' && packages.has(texts[at - 2])
    if (isScoped) words[at - 1].text = words[at - 2].text = word.before = ''
    if (/^(\.|module|package)$/.test(texts[at - 1] ?? '') || texts[at + 1] === '::') return
    const isOffered = kind === 'package' && packages.get(name)!.has(word.text)
    const home = isScoped ? texts[at - 2] : isOffered ? name : own.has(word.text) ? undefined : imported.get(word.text)
    if (home) word.text = `${home}$${word.text}`
  })
  if (kind === 'package') for (const word of [...words.slice(0, texts.indexOf(';') + 1), words.at(-1)!]) word.text = ''
}

/** An array that is a port, or is used whole, becomes a packed one with the same indices. Its left element is the highest. */
function packArrays({ words }: Unit, refuse: Refuse): void {
  const { declarators } = declaratorsOf(words)
  const declared = new Set(declarators.map(({ name }) => name))
  const isLoaded = (at: number): boolean =>
    words.slice(Math.max(0, at - 4), at).some(({ text }) => text.startsWith('$readmem'))
  const whole = new Set(
    words
      .filter(
        (word, at) =>
          isName(word) &&
          words[at + 1]?.text !== '[' &&
          !declared.has(at) &&
          !isLoaded(at) &&
          !(words[at - 1]?.text === '.' && words[at + 1]?.text === '('),
      )
      .map(({ text }) => text),
  )
  const connectsAll = words.some(({ text }, at) => text === '.' && words[at + 1]?.text === '*')
  for (const group of Map.groupBy(declarators, ({ type }) => type[0]).values()) {
    const type = words.slice(...group[0].type)
    const isPort = /^(input|output|inout)$/.test(type[0]?.text)
    const packed = group.filter(
      ({ name, end }) => end > name + 1 && (isPort || connectsAll || whole.has(words[name].text)),
    )
    if (!packed.length || /^(typedef|parameter|localparam)$/.test(type[0]?.text)) continue
    // An element of a packed array has no sign.
    if (type.some(({ text }) => /^(signed|int|integer|byte|shortint|longint)$/.test(text)))
      refuse(
        'an array of signed elements as a port, or used whole',
        words[packed[0].name],
        'Declare them unsigned, and use $signed',
      )
    const split = type.findIndex(({ text }) => text === '[')
    const [head, tail] = split < 0 ? [spelt(type), ''] : [spelt(type.slice(0, split)), spelt(type.slice(split))]
    for (const word of type) word.text = ''
    for (const declarator of group) {
      const { name, end, follows, isInList } = declarator
      let dimensions = ''
      for (let at = name + 1; packed.includes(declarator) && at < end;) {
        const inside = words.slice(at, (at = pastBrackets(words, at)))
        dimensions += inside.some(({ text }) => text === ':') ? spelt(inside) : `[0:(${spelt(inside.slice(1, -1))})-1]`
        for (const word of inside) word.text = ''
      }
      if (follows && !isInList) words[name - 1].text = ';'
      words[name].text = `${head} ${dimensions}${tail} ${words[name].text}`
    }
  }
}

/** In `module m (.outer(inner))`, the inner net takes the port's name. */
function namePorts({ words }: Unit, refuse: Refuse): void {
  const start = words[2]?.text === '#' ? pastBrackets(words, 3) : 2
  const end = words[start]?.text === '(' ? pastBrackets(words, start) : start
  const renamed = new Map<string, string>()
  for (let at = start + 1; at < end; at++) {
    if (words[at].text !== '.' || !/^[(,]$/.test(words[at - 1].text)) continue
    if (!isName(words[at + 3]) || words[at + 4]?.text !== ')')
      refuse('a port that is an expression, in a module with behaviour', words[at])
    const [outer, inner] = [words[at + 1].text, words[at + 3].text]
    if (!renamed.has(outer)) renamed.set(outer, `${outer}$inner`)
    renamed.set(inner, outer)
    for (const offset of [0, 1, 2, 4]) words[at + offset].text = ''
  }
  words.forEach((word, at) => {
    if (at > 1 && renamed.has(word.text) && words[at - 1].text !== '.') word.text = renamed.get(word.text)!
  })
}

/** The texts, with every line in its place; and their order, in which a package comes before its users. */
export function lowerForms(files: SourceText[]): { texts: string[]; order: number[] } {
  const parsed = files.map(({ text }) => wordsOf(text))
  const units = parsed.map((words) => unitsOf(words))
  const homes = new Map(
    units.flatMap((own, file) =>
      own.flatMap((unit) => (unit.kind === 'package' ? [[unit.name, { file, unit }] as const] : [])),
    ),
  )
  const packages = new Map([...homes].map(([name, { unit }]) => [name, offeredBy(unit)]))
  const order = new Set<number>()
  const entered = new Set<number>()
  const visit = (file: number): void => {
    if (entered.size === entered.add(file).size) return
    parsed[file].forEach(
      ({ text }, at, all) => all[at + 1]?.text === '::' && homes.has(text) && visit(homes.get(text)!.file),
    )
    order.add(file)
  }
  files.forEach((_, file) => visit(file))
  const global = new Map<string, string>()
  for (const file of order) {
    const refuse: Refuse = (form, word, hint) => {
      const line = 1 + countLineEnds(textOf(parsed[file].slice(0, parsed[file].indexOf(word) + 1)))
      throw new InputError('verilog.elaboration', `unsupported form: ${form}`, {
        place: { file: files[file].path, line },
        hint,
      })
    }
    for (const unit of units[file]) {
      // The label after `endpackage`.
      if (!unit.kind && unit.words[0]?.text === ':' && packages.has(unit.words[1]?.text))
        unit.words[0].text = unit.words[1].text = ''
      const imported = unit.kind ? new Map(global) : global
      takeImports(unit, packages, imported, refuse)
      if (packages.size) qualify(unit, imported, packages)
      if (unit.kind !== 'module') continue
      unit.words = unit.words.filter(({ text }) => text)
      namePorts(unit, refuse)
      packArrays({ ...unit, words: unit.words.filter(({ text }) => text) }, refuse)
    }
  }
  return { texts: parsed.map(textOf), order: [...order] }
}

const unsupportedForms: [RegExp, string][] = [
  [/'\s*\{/, 'an assignment pattern'],
  [/\{\s*(<<|>>)/, 'a streaming operator'],
  [
    /\b(class|program|covergroup|constraint|checker|bind|alias|primitive|config|export|fork|foreach|inside|return|break|continue|do|union|string|chandle|event|let)\b/,
    '$1',
  ],
  [/\b(property|sequence)\b|\|[-=]>|##/, 'a concurrent assertion'],
  [/\bparameter\s+type\b/, 'a type parameter'],
  [/\b(tran\w*|r?[cnp]mos|pull(up|down)|tri(reg|[01]))\b/, 'switch-level modelling'],
  [/(parameter|localparam)\b[^=]*\w\s*\[[^=]*=/, 'an array as a parameter'],
]

/** What to say of a line at which Yosys finds a syntax error: it says the same of valid text that it cannot read. */
export function describeSyntaxError(line: string): string {
  const code = line.replace(/\/\/.*/, '').trim()
  const found = unsupportedForms.find(([pattern]) => pattern.test(code))
  const quoted = `"${code.slice(0, 80)}"`
  return found
    ? `unsupported form: ${found[0].exec(code)![0].replace(found[0], found[1])}, in ${quoted}`
    : `a syntax error, or else an unsupported form, in ${quoted}`
}
