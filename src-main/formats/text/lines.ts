/** The lines of a text, one at a time: an array of them all can be many times the size of the file. */

/** Each with its number, from 1. Empty lines are left out. */
export function* linesOf(text: string): Generator<[content: string, line: number]> {
  for (let start = 0, line = 1; start < text.length; line++) {
    if (text.charCodeAt(start) === 10) {
      start++
      continue
    }
    const found = text.indexOf('\n', start)
    const end = found < 0 ? text.length : found
    yield [text.slice(start, end), line]
    start = end + 1
  }
}

export function countLineEnds(text: string): number {
  let count = 0
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++
  return count
}

/** The words before any `#`. */
export function wordsOf(content: string): string[] {
  const comment = content.indexOf('#')
  return (comment < 0 ? content : content.slice(0, comment)).match(/\S+/g) ?? []
}
