/** Columns of plain text. A column of numbers is set flush right. */
export function textTable(headings: string[], rows: (string | number | undefined)[][]): string[] {
  const lines = [headings, ...rows.map((row) => row.map((value) => String(value ?? '')))]
  const padded = headings.map((_, column) => {
    const width = lines.reduce((widest, line) => Math.max(widest, line[column].length), 0)
    const isNumeric = lines.slice(1).every((line) => /^[-+\d.%]*$/.test(line[column]))
    return (text: string) => (isNumeric ? text.padStart(width) : text.padEnd(width))
  })
  return lines.map((line) =>
    line
      .map((text, column) => padded[column](text))
      .join('  ')
      .trimEnd(),
  )
}
