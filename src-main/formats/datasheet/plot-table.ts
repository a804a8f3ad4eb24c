/** Draws a delay or transition table as an inline SVG: time against load, one curve for each input transition. */
import type { Table } from '../../model/cells/liberty.ts'
import { figure, markup, type Markup } from './markup.ts'

const frame = { left: 44, right: 196, top: 22, bottom: 132, width: 244, height: 164 }

/** Round values that cover the range in at most five steps. */
function ticks(low: number, high: number): number[] {
  const rough = (high - low || 1) / 4
  const step = [1, 2, 5, 10]
    .map((factor) => factor * 10 ** Math.floor(Math.log10(rough)))
    .find((each) => each >= rough)!
  const first = Math.floor(low / step)
  return Array.from({ length: Math.max(1, Math.ceil(high / step) - first) + 1 }, (_, index) => (first + index) * step)
}

export function plotTable(title: string, { rows, columns, values }: Table): Markup {
  const loads = columns.map((load) => load * 1e15)
  const shown = [...new Set([0, Math.round(0.67 * (values.length - 1)), values.length - 1])]
  const curves = shown.map((row) => values[row].map((value) => value * 1e9))
  const [across, up] = [ticks(0, loads.at(-1)!), ticks(Math.min(0, ...curves.flat()), Math.max(...curves.flat()))]
  const place = (axis: number[], from: number, to: number) => (value: number) =>
    Math.round(from + ((to - from) * (value - axis[0])) / (axis.at(-1)! - axis[0]))
  const [x, y] = [place(across, frame.left, frame.right), place(up, frame.bottom, frame.top)]
  return markup`<svg class="plot" viewBox="0 0 ${frame.width} ${frame.height}" role="img" aria-label="${title}"><text class="title" x="4" y="12">${title} (ns)</text>${[
    markup`<path class="grid" d="${up.map((tick) => `M${frame.left} ${y(tick)}H${frame.right}`)}"/>`,
    up.map((tick) => markup`<text class="end" x="${frame.left - 4}" y="${y(tick) + 3}">${figure(tick)}</text>`),
    across.map((tick) => markup`<text class="middle" x="${x(tick)}" y="${frame.bottom + 13}">${figure(tick)}</text>`),
    markup`<text class="middle" x="${(frame.left + frame.right) / 2}" y="${frame.height - 5}">load (fF)</text>`,
    curves.map((curve, index) => [
      markup`<polyline class="c${index}" points="${curve.map((value, column) => `${x(loads[column])},${y(value)} `)}"/>`,
      rows.length > 0 &&
        markup`<text class="c${index}" x="${frame.right + 5}" y="${frame.top + 34 - 12 * index}">${figure(rows[shown[index]] * 1e9)} ns</text>`,
    ]),
  ]}</svg>`
}
