/** A picture of a layout, in the technology's colours. Wells and implants are faint, so that the wiring stands out. */
import { boundingBox, grow, type Layout, type Rect } from '../../model/geometry.ts'
import { union } from '../../model/region.ts'
import type { Technology } from '../../model/technology/technology.ts'
import { escapeXml } from '../text/escape-xml.ts'

export { escapeXml }

const nanometresPerPixel = 10
const ground = '#10131a'

function frameOf(shapes: Layout['shapes']): Rect {
  const all = Object.values(shapes).flat()
  return grow(all.length ? boundingBox(all) : [0, 0, 0, 0], 100)
}

export function writeLayoutSvg({ name, shapes, labels }: Layout, technology: Technology): string {
  const { frontEnd, contact, metals, layers } = technology
  const cuts = [contact.layer, ...metals.flatMap(({ via }) => via?.layer ?? [])]
  const conductors = [frontEnd.diffusion, frontEnd.tap, frontEnd.poly, ...metals.map(({ layer }) => layer)]
  const [left, bottom, right, top] = frameOf(shapes)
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
    `<rect x="${left}" y="${-top}" width="${width}" height="${height}" fill="${ground}"/>`,
    ...paths,
    '<g fill="#fff" font-family="sans-serif" font-size="130" text-anchor="middle">',
    ...texts,
    '</g></svg>\n',
  ].join('\n')
}

/** One sheet with the layouts in rows, all to one scale, each under its name. */
export function writeLibrarySvg(layouts: Layout[], technology: Technology): string {
  const [gap, heading] = [40, 30]
  const sizes = layouts.map(({ shapes }) => {
    const [left, bottom, right, top] = frameOf(shapes)
    return [(right - left) / nanometresPerPixel, (top - bottom) / nanometresPerPixel]
  })
  const area = sizes.reduce((sum, [width, height]) => sum + (width + gap) * (height + gap + heading), 0)
  let [x, y, right, bottom] = [gap, gap, gap, gap]
  const pictures = layouts.map((layout, at) => {
    const [width, height] = sizes[at]
    if (x > gap && x + width > 1.4 * Math.sqrt(area)) [x, y] = [gap, bottom]
    const name = `<text y="-10" fill="#fff" font-family="sans-serif" font-size="16">${escapeXml(layout.name)}</text>`
    const picture = `<g transform="translate(${x} ${y + heading})">${name}\n${writeLayoutSvg(layout, technology)}</g>`
    x += Math.max(width, 10 * layout.name.length) + gap
    right = Math.max(right, x)
    bottom = Math.max(bottom, y + heading + height + gap)
    return picture
  })
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${right} ${bottom}" width="${right}" height="${bottom}">`,
    `<rect width="${right}" height="${bottom}" fill="${ground}"/>`,
    ...pictures,
    '</svg>\n',
  ].join('\n')
}
