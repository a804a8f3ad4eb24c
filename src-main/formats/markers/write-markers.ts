/** Rule violations as a report database, which the marker browser of KLayout opens. */
import { escapeXml } from '../text/escape-xml.ts'

export interface MarkedCell {
  name: string
  /** Boxes are in µm. */
  drc: { rule: string; message: string; box: number[] }[]
}

const element = (name: string, ...content: string[]): string => `<${name}>${content.join('')}</${name}>`
const quoted = (text: string): string => escapeXml(`'${text.replace(/['\\]/g, '\\$&')}'`)

export function writeMarkers(cells: MarkedCell[]): string {
  const rules = new Set(cells.flatMap(({ drc }) => drc.map(({ rule }) => rule)))
  const items = cells.flatMap(({ name, drc }) =>
    drc.map(({ rule, message, box: [x0, y0, x1, y1] }) => {
      const values = [`box: (${x0},${y0};${x1},${y1})`, `text: ${quoted(message)}`].map((value) =>
        element('value', value),
      )
      return `\n${element('item', element('category', quoted(rule)), element('cell', escapeXml(name)), element('values', ...values))}`
    }),
  )
  const database = element(
    'report-database',
    element('description', 'Cellwright design rule check'),
    element('categories', ...[...rules].map((rule) => element('category', element('name', escapeXml(rule))))),
    element('cells', ...cells.map(({ name }) => element('cell', element('name', escapeXml(name))))),
    element('items', items.join('')),
  )
  return `<?xml version="1.0" encoding="utf-8"?>\n${database}\n`
}
