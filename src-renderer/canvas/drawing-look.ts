/** The colours of a drawing, which its canvas and its SVG file share. */
import type { Drawing, DrawnLabel, DrawnPart } from './drawing.ts'
import { slackColor, type SlackRange } from './slack-colors.ts'
import type { Palette } from './stage.ts'

export interface Look {
  palette: Palette
  range: SlackRange
}

export const lineWidth = 1.3

export function partFill(
  { slack, isFrame, holdsText }: DrawnPart,
  { palette, range }: Look,
): { color: string; alpha: number } {
  const color = slackColor(slack, range)
  return { color: color ?? palette.muted, alpha: isFrame ? 0.08 : !color ? 0.15 : holdsText ? 0.45 : 0.9 }
}

export function labelColor({ role }: DrawnLabel, { text, muted, isDark }: Palette): string {
  return { name: text, pin: text, note: muted, alarm: isDark ? '#ffa65c' : '#b33600' }[role]
}

export function drawingSvg({ box: [x0, y0, x1, y1], parts, nets, labels }: Drawing, look: Look): string {
  const { palette } = look
  const escaped = (text: string): string =>
    text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`).replace(/\p{Cc}/gu, ' ')
  const figures = (values: number[]): string => values.map((value) => +value.toFixed(2)).join(' ')
  const inTurn = (values: number[], count: number): number[][] =>
    Array.from({ length: values.length / count }, (_, at) => values.slice(at * count, (at + 1) * count))
  const wires = [...nets.values()].map(({ name, segments, dots, slack }) => {
    const color = slackColor(slack, look.range) ?? palette.muted
    const joints = inTurn(dots, 2).map(
      ([x, y]) => `<circle cx="${x}" cy="${y}" r="2.2" fill="${color}" stroke="none"/>`,
    )
    const path = inTurn(segments, 4).map((ends) => `M${figures(ends)}`)
    return `<g stroke="${color}"><title>${escaped(name)}</title><path d="${path.join('')}"/>${joints.join('')}</g>`
  })
  const symbols = parts.map((part) => {
    const { color, alpha } = partFill(part, look)
    const outlines = part.symbol.outlines.map(
      ({ kind, points }) =>
        `<path d="M${figures(points)}${kind === 'line' ? '' : 'z'}"${kind === 'body' ? ` fill="${color}" fill-opacity="${alpha}"` : ''}/>`,
    )
    return `<g transform="translate(${figures([part.x, part.y])}) scale(${part.scale ?? 1})"><title>${escaped(part.title)}</title>${outlines.join('')}</g>`
  })
  const texts = labels.map((label) => {
    const anchor = { left: 'start', center: 'middle', right: 'end' }[label.align]
    return `<text x="${figures([label.x])}" y="${figures([label.y + 0.35 * label.size])}" font-size="${label.size}" text-anchor="${anchor}" fill="${labelColor(label, palette)}">${escaped(label.text)}</text>`
  })
  const [left, top, width, height] = [x0 - 20, y0 - 20, x1 - x0 + 40, y1 - y0 + 40].map(Math.round)
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${left} ${top} ${width} ${height}" width="${width}" height="${height}" font-family="sans-serif">`,
    `<rect x="${left}" y="${top}" width="${width}" height="${height}" fill="${palette.ground}"/>`,
    `<g fill="none" stroke="${palette.text}" stroke-width="${lineWidth}" stroke-linecap="square">`,
    ...wires,
    ...symbols,
    '</g>',
    ...texts,
    '</svg>\n',
  ].join('\n')
}
