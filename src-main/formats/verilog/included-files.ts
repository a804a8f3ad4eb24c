/** The files that Verilog names, and bounds on what its includes and macros expand to: Yosys has none. */
import { InputError } from '../../model/diagnostics.ts'
import { countLineEnds } from '../text/lines.ts'
import type { SourceText } from '../text/source-text.ts'

export const preprocessorLimits = { depth: 64, characters: 500 * 2 ** 20 }

/** Its second group is the path. */
export const namedFile = /(`include\s*|\$readmem[bh]\s*\(\s*)"([^"\n]+)"/g

/** Lines keep their numbers. */
function withoutComments(text: string): string {
  return text.replace(/"[^"\n]*"|\/\/.*|\/\*[^]*?(?:\*\/|$)/g, (found) =>
    found[0] === '"' ? found : '\n'.repeat(countLineEnds(found)),
  )
}

interface Piece {
  file: string
  line?: number
  text: string
  /** Under `ifndef`, it may be named again while it is open. */
  isGuarded?: boolean
}

/** Conditions are not followed: a macro that is defined twice counts as its shorter body. */
export function checkExpansion(files: SourceText[], includes: SourceText[]): void {
  const pieceOf = ({ path, text }: SourceText): Piece => {
    const code = withoutComments(text)
    return { file: path, text: code, isGuarded: /`ifn?def\b/.test(code) }
  }
  const roots = files.map(pieceOf)
  const pieces = new Map(includes.map((source) => [`"${source.path}"`, pieceOf(source)]))
  for (const piece of [...roots, ...pieces.values()]) {
    let [line, counted] = [1, 0]
    const source = piece.text
    piece.text = source.replace(/`define\s+(\w+)([^]*?)(?<!\\)$/gm, (_, name: string, text: string, at: number) => {
      line += countLineEnds(source.slice(counted, (counted = at)))
      const earlier = pieces.get(`\`${name}`)
      if (!earlier || text.length < earlier.text.length) pieces.set(`\`${name}`, { file: piece.file, line, text })
      return ''
    })
  }
  const sizes = new Map<Piece, number>()
  const open: Piece[] = []
  const sizeOf = (piece: Piece, name: string): number => {
    const refuse = (cause: string): InputError =>
      new InputError('verilog.limit', `${name} ${cause}`, { place: { file: piece.file, line: piece.line } })
    if (sizes.has(piece)) return sizes.get(piece)!
    if (open.includes(piece)) {
      if (open.slice(open.indexOf(piece)).some(({ isGuarded }) => isGuarded)) return 0
      throw refuse('contains itself')
    }
    if (open.push(piece) > preprocessorLimits.depth)
      throw refuse(`is nested more than ${preprocessorLimits.depth} deep`)
    let size = piece.text.length
    for (const [macro, path] of piece.text.matchAll(/`include\s*("[^"\n]+")|`\w+/g)) {
      const inner = pieces.get(path ?? macro)
      // A guarded file is expanded once, however often it is named.
      if (inner && !(inner.isGuarded && sizes.has(inner))) size += sizeOf(inner, path ?? macro)
    }
    if (size > preprocessorLimits.characters) throw refuse('expands to more than 500 MiB')
    sizes.set(open.pop()!, size)
    return size
  }
  for (const root of roots) sizeOf(root, 'the file')
}
