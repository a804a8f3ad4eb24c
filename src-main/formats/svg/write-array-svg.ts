/** Draws an ordered gate array: a line for each gate, and each net on a track by the left-edge rule. */
import { netSpans, type GateArray } from '../../model/cells/gate-array.ts'
import { escapeXml } from '../text/escape-xml.ts'

const pitch = 16

export function writeArraySvg(array: GateArray, order: number[], names: string[]): string {
  const { first, last } = netSpans(array, order)
  const filled: number[] = []
  const trackOf: number[] = []
  for (const net of [...first.keys()].filter((own) => first[own] >= 0).sort((a, b) => first[a] - first[b])) {
    const free = filled.findIndex((end) => end < first[net])
    filled[(trackOf[net] = free < 0 ? filled.length : free)] = last[net]
  }
  const at = (index: number): number => (index + 1) * pitch
  const bottom = at(filled.length)
  const height = bottom + pitch + 6 * Math.max(...names.map(({ length }) => length))
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${at(order.length)} ${height}" font-family="sans-serif" font-size="10">`,
    '<rect width="100%" height="100%" fill="#10131a"/>',
    `<path stroke="#e5484d" d="${order.map((_, place) => `M${at(place)} ${pitch / 2}V${bottom}`).join('')}"/>`,
    `<path stroke="#3b9df5" stroke-width="3" d="${trackOf.flatMap((track, net) => `M${at(first[net])} ${at(track)}H${at(last[net])}`).join('')}"/>`,
    `<path stroke="#f2d14b" stroke-width="6" stroke-linecap="round" d="${order.flatMap((gate, place) => array.gates[gate].map((net) => `M${at(place)} ${at(trackOf[net])}h0`)).join('')}"/>`,
    ...order.map(
      (gate, place) =>
        `<text fill="#d7dce5" transform="translate(${at(place) - 3} ${bottom + 4}) rotate(90)">${escapeXml(names[gate])}</text>`,
    ),
    '</svg>\n',
  ].join('\n')
}
