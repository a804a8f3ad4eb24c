/** Reads a gate array as `rows columns` and a 0/1 matrix, with a row for each gate and a column for each net. */
import { InputError } from '../../model/diagnostics.ts'
import type { GateArray } from '../../model/cells/gate-array.ts'
import { linesOf, wordsOf } from '../text/lines.ts'
import type { SourceText } from '../text/source-text.ts'

export const maxArraySize = 1000

/** No more than a matrix of the largest size needs to be refused. */
const rowsOf = (text: string): { words: string[]; line: number }[] =>
  linesOf(text)
    .map(([content, line]) => ({ words: wordsOf(content.replaceAll(',', ' ')), line }))
    .filter(({ words }) => words.length)
    .take(maxArraySize + 3)
    .toArray()

const isNumbers = ({ words }: { words: string[] }): boolean => words.every((word) => /^\d+$/.test(word))

/** Two numbers start it, after a title at most. */
export function looksLikeIncidence(text: string): boolean {
  return rowsOf(text.slice(0, 4000)).slice(0, 2).some(isNumbers)
}

export function readIncidence({ path, text }: SourceText): GateArray {
  const lines = rowsOf(text)
  const fail = (message: string, line?: number): never => {
    throw new InputError('matrix.syntax', message, {
      place: { file: path, line },
      hint: 'Write "rows columns", then a row of 0 and 1 for each gate',
    })
  }
  if (lines.length && !isNumbers(lines[0])) lines.shift()
  const header = lines.shift()
  if (!header || header.words.length !== 2 || !isNumbers(header))
    return fail('the numbers of rows and columns are missing', header?.line)
  const [rows, netCount] = header.words.map(Number)
  if (Math.min(rows, netCount) < 1 || Math.max(rows, netCount) > maxArraySize)
    fail(`a matrix has from 1 to ${maxArraySize} rows and columns, not ${rows} × ${netCount}`, header.line)
  if (lines.length !== rows)
    fail(
      `${rows} rows are declared, but ${lines.length > maxArraySize ? 'more' : lines.length} follow`,
      (lines[rows] ?? lines.at(-1) ?? header).line,
    )
  const gates = lines.map(({ words, line }) => {
    const digits = words.length === 1 ? [...words[0]] : words
    const wrong = digits.find((digit) => digit !== '0' && digit !== '1')
    if (wrong) fail(`"${wrong.slice(0, 20)}" is neither 0 nor 1`, line)
    if (digits.length !== netCount) fail(`this row has ${digits.length} columns, not ${netCount}`, line)
    return [...digits.keys()].filter((net) => digits[net] === '1')
  })
  return { gates, netCount }
}
