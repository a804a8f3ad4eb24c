/** Draws a configured array as hexagons. The node at (x, y) is at (x, 1.5y) here, and its upright edge is above that. */
import type { EdgeState, SetArray } from '../../model/logic/set-array.ts'
import { escapeXml } from '../text/escape-xml.ts'

const strokes: Record<EdgeState, string> = {
  open: 'stroke="#2c3342"',
  short: 'stroke="#9aa4b2"',
  high: 'stroke="#3b9df5"',
  low: 'stroke="#ffb45c" stroke-dasharray=".16 .12"',
}

export function fabricViewBox({ rows, nodes }: SetArray, inputs: string[]): string {
  const [left, right] = [Math.min, Math.max].map((pick) => nodes.reduce((own, [x]) => pick(own, x), 0))
  const margin = 2.2 + 0.3 * Math.max(1, ...rows.map((input) => inputs[input ?? -1]?.length ?? 0))
  return [left - margin, -1.6, right - left + margin + 2, 1.5 * rows.length + 2.4].join(' ')
}

export function writeFabricSvg(array: SetArray, inputs: string[]): string {
  const { rows, nodes, sources } = array
  const viewBox = fabricViewBox(array, inputs)
  const [left, top, width, height] = viewBox.split(' ').map(Number)
  const edges = (state: string): string =>
    nodes
      .flatMap(([x, y, ...own]) =>
        own.map((edge, side) => (edge === state ? `M${x} ${1.5 * y}l${2 * side - 1} .6` : '')),
      )
      .join('')
  const uprights = [...nodes.map(([x, y]) => [x, y]), ...sources.map((x) => [x, rows.length])]
    .map(([x, y]) => `M${x} ${1.5 * y}v-.9`)
    .join('')
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${viewBox}" fill="none" stroke-width=".12" font-family="sans-serif" font-size=".5">`,
    `<rect x="${left}" y="${top}" width="${width}" height="${height}" fill="#10131a"/>`,
    `<path ${strokes.short} d="${uprights}"/>`,
    ...Object.entries(strokes).map(([state, stroke]) => `<path ${stroke} d="${edges(state)}"/>`),
    '<circle cy="-1.1" r=".25" stroke="#d7dce5"/>',
    ...sources.map((x) => `<circle cx="${x}" cy="${1.5 * rows.length}" r=".2" fill="#3fae5a"/>`),
    ...rows.flatMap((input, y) =>
      input === null
        ? []
        : `<text x="${left + 0.4}" y="${1.5 * y + 0.5}" fill="#d7dce5">${escapeXml(inputs[input])}</text>`,
    ),
    '</svg>\n',
  ].join('\n')
}
