/** A picture of a layout, in the technology's colours. Wells and implants are faint, so that the wiring stands out. */
import { boundingBox, grow, type Layout } from '../../model/geometry.ts'
import { union } from '../../model/region.ts'
import type { Technology } from '../../model/technology.ts'

const nanometresPerPixel = 10

export function escapeXml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`).replace(/\p{Cc}/gu, ' ')
}

export function writeLayoutSvg({ name, shapes, labels }: Layout, technology: Technology): string {
  const { frontEnd, contact, metals, layers } = technology
  const cuts = [contact.layer, ...metals.flatMap(({ via }) => via?.layer ?? [])]
  const conductors = [frontEnd.diffusion, frontEnd.tap, frontEnd.poly, ...metals.map(({ layer }) => layer)]
  const all = Object.values(shapes).flat()
  const [left, bottom, right, top] = grow(all.length ? boundingBox(all) : [0, 0, 0, 0], 100)
  const paths = Object.entries(layers).flatMap(([layer, { color }]) => {
    if (!shapes[layer]?.length) return []
    const opacity = cuts.includes(layer) ? 0.9 : conductors.includes(layer) ? 0.55 : 0.07
    const outline = union(shapes[layer]).map(([x0, y0, x1, y1]) => `M${x0} ${-y0}H${x1}V${-y1}H${x0}z`)
    return `<path fill="${color}" fill-opacity="${opacity}" d="${outline.join('')}"/>`
  })
  const texts = labels.map(({ text, x, y }) => `<text x="${x}" y="${45 - y}">${escapeXml(text)}</text>`)
  const [width, height] = [right - left, top - bottom]
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${left} ${-top} ${width} ${height}" width="${width / nanometresPerPixel}" height="${height / nanometresPerPixel}">`,
    `<title>${escapeXml(name)}</title>`,
    `<rect x="${left}" y="${-top}" width="${width}" height="${height}" fill="#10131a"/>`,
    ...paths,
    '<g fill="#fff" font-family="sans-serif" font-size="130" text-anchor="middle">',
    ...texts,
    '</g></svg>\n',
  ].join('\n')
}
