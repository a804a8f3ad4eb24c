/** LEF and DEF as words, which white space divides. */
import { InputError, type SourcePlace } from '../../model/diagnostics.ts'
import { countLineEnds } from '../text/lines.ts'
import type { SourceText } from '../text/source-text.ts'

export class Words {
  /** Of the word that was taken last. */
  line = 1
  private readonly pattern = /\n|#.*|"[^"\\]*(?:\\.[^"\\]*){0,999}"|;|(?=[^\s;\\]|\\.)[^\s;\\]*(?:\\.[^\s;\\]*){0,999}/g
  private readonly source: SourceText
  private readonly format: string

  constructor(source: SourceText, format: 'lef' | 'def') {
    this.source = source
    this.format = format
  }

  get place(): SourcePlace {
    return { file: this.source.path, line: this.line }
  }

  /** Nothing at the end of the file. */
  next(): string | undefined {
    for (let found; (found = this.pattern.exec(this.source.text));)
      if (found[0] === '\n') this.line++
      else if (found[0][0] !== '#') {
        if (found[0][0] === '"') this.line += countLineEnds(found[0])
        return found[0]
      }
    this.pattern.lastIndex = this.source.text.length
    return undefined
  }

  take(): string {
    const word = this.next()
    if (word === undefined) throw this.refuse('the file ends too early')
    return word
  }

  /** Up to this word, which is taken and left out. */
  until(end: string): string[] {
    const words: string[] = []
    for (let word; (word = this.take()) !== end;) words.push(word)
    return words
  }

  /** To the next `;` or the end of the line, so that a title takes no statement with it. Says whether a `;` came. */
  skipStatement(): boolean {
    for (let found; (found = this.pattern.exec(this.source.text));)
      if (found[0] === ';') return true
      else if (found[0] === '\n') return !++this.line
    this.pattern.lastIndex = this.source.text.length
    return false
  }

  /** Up to `END name`. */
  untilEnd(name: string): string[] {
    const words = [this.take(), this.take()]
    while (words.at(-2) !== 'END' || words.at(-1) !== name) words.push(this.take())
    return words.slice(0, -2)
  }

  number(word: string | undefined): number {
    if (!Number.isFinite(Number(word))) throw this.refuse(word ? `"${word}" should be a number` : 'a number is missing')
    return Number(word)
  }

  /** From µm to nanometres, which are whole unless the file is finer. */
  length(word: string | undefined): number {
    return Math.round(this.number(word) * 1e6) / 1e3
  }

  /** From µm² to nm². */
  area(word: string | undefined): number {
    return Math.round(this.number(word) * 1e6)
  }

  refuse(message: string): InputError {
    return new InputError(`${this.format}.syntax`, message, { place: this.place })
  }
}
