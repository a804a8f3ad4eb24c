/** Contacts and vias: their size, what they land on, and how far it surrounds them. */
import { boundingBox, grow, overlaps, type Rect } from '../../../model/geometry.ts'
import { nearPairs, subtract } from '../../../model/region.ts'
import type { Enclosure, Technology } from '../../../model/technology/technology.ts'
import { Area, type DerivedLayers } from './derived-layers.ts'
import { checkDistance } from './distance-rules.ts'
import { microns, type Report } from './violations.ts'

export function checkSize(cuts: Area, size: number, report: Report): void {
  for (const piece of cuts.pieces) {
    const box = boundingBox(piece)
    const [width, height] = [box[2] - box[0], box[3] - box[1]]
    if (piece.length === 1 && width === size && height === size) continue
    const found = piece.length > 1 ? 'not a rectangle' : `${microns(width)} by ${microns(height)}`
    report(`${cuts.name}.size`, 'size', cuts.name, `${cuts.name} is ${found}, needs a square of ${microns(size)}`, box)
  }
}

/** The most that `holds`, up to `limit`; -1 if not even 0 does. */
export function greatest(limit: number, holds: (distance: number) => boolean): number {
  let low = -1
  for (let high = limit; low < high;) {
    const middle = (low + high + 1) >> 1
    if (holds(middle)) low = middle
    else high = middle - 1
  }
  return low
}

/** The strip of that depth outside one side of a rectangle. */
export function beyond(rect: Rect, side: number, depth: number): Rect {
  const strip: Rect = [...rect]
  strip[(side + 2) % 4] = rect[side]
  strip[side] += side < 2 ? -depth : depth
  return strip
}

/**
 * The rule of "one of two adjacent sides". Wherever a side lacks the overlap, the cut's part next to that stretch
 * must have it in the crossing direction. On a rectangular pad this means both sides along one axis.
 */
function enclosesOneWay(cut: Rect, cover: Area, overlap: number, metal: boolean): boolean {
  if (cover.covers(grow(cut, overlap, 0)) || cover.covers(grow(cut, 0, overlap))) return true
  return [0, 1, 2, 3].every((side) => {
    const strip = beyond(cut, side, overlap)
    return subtract(
      [strip],
      cover.index.near([strip]).filter((rect) => overlaps(rect, strip)),
    ).every((lacking) => {
      // Magic takes a recess above or below a cut as a lack along that whole side.
      const stretch = metal && side % 2 && lacking[(side + 2) % 4] !== cut[side] ? strip : lacking
      const inside = beyond(stretch.with((side + 2) % 4, cut[side]) as Rect, (side + 2) % 4, overlap)
      return cover.covers(side % 2 ? grow(inside, overlap, 0) : grow(inside, 0, overlap))
    })
  })
}

/** Some decks measure a metal's longer overlap from the least pad and not from the cut. A `metal` must meet both. */
export function checkEnclosure(
  key: string,
  cuts: Area,
  cover: Area,
  [all, axis]: Enclosure,
  metal: boolean,
  report: Report,
): void {
  checkDistance({ key, test: 'inside', layer: cover.name, a: cuts, b: cover, least: all }, report)
  if (axis <= all) return
  for (const cut of cuts.rects) {
    if (
      enclosesOneWay(cut, cover, axis, metal) &&
      (!metal || !all || enclosesOneWay(grow(cut, all), cover, axis - all, true))
    )
      continue
    const across = metal ? all : 0
    const most = greatest(
      axis,
      (length) => cover.covers(grow(cut, length, across)) || cover.covers(grow(cut, across, length)),
    )
    const message = `${cover.name} encloses ${cuts.name} by ${microns(Math.max(0, most))} on two opposite sides, needs ${microns(axis)}`
    report(key, 'enclosure', cover.name, message, cut)
  }
}

/** Contacts that face each other out of line need more room where a deck joins near contacts into one area. */
function checkStagger(
  cuts: Area,
  { size, staggeredSpacing }: { size: number; staggeredSpacing?: number },
  report: Report,
): void {
  if (!staggeredSpacing) return
  nearPairs(cuts.rects, cuts.rects, staggeredSpacing - 1, (i, j) => {
    const [a, b] = [cuts.rects[i], cuts.rects[j]]
    const offset = Math.min(Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1]))
    if (i >= j || offset === 0 || offset > size) return
    const message = `${cuts.name} is ${microns(offset)} out of line with another nearer than ${microns(staggeredSpacing)}`
    report('contact.staggeredSpacing', 'spacing', cuts.name, message, boundingBox([a, b]))
  })
}

export function checkCuts(layers: DerivedLayers, technology: Technology, report: Report): void {
  const { contact, frontEnd, metals } = technology
  const { masks } = layers
  const contacts = masks[contact.layer]
  const onTap = (cut: Rect): boolean => layers.ntap.overlaps(cut) || layers.ptap.overlaps(cut)
  const landed = { poly: [] as Rect[], tap: [] as Rect[], diffusion: [] as Rect[] }
  for (const cut of contacts.rects) {
    if (layers.active.overlaps(cut)) landed[onTap(cut) ? 'tap' : 'diffusion'].push(cut)
    else if (masks[frontEnd.poly].overlaps(cut)) landed.poly.push(cut)
    else report('contact.landing', 'landing', contact.layer, `${contact.layer} lands on no diffusion, tap or poly`, cut)
  }
  checkSize(contacts, contact.size, report)
  checkStagger(contacts, contact, report)
  for (const base of ['poly', 'tap', 'diffusion'] as const)
    checkEnclosure(
      `contact.${base}Enclosure`,
      new Area(contact.layer, landed[base]),
      masks[frontEnd[base]],
      contact[`${base}Enclosure`],
      false,
      report,
    )
  checkEnclosure('contact.metalEnclosure', contacts, masks[metals[0].layer], contact.metalEnclosure, true, report)
  for (const tap of [...layers.ntap.pieces, ...layers.ptap.pieces])
    if (!tap.some((rect) => contacts.overlaps(rect)))
      report('contact.tapLanding', 'landing', frontEnd.tap, 'a tap has no contact', boundingBox(tap))
  metals.forEach(({ layer, via }, level) => {
    if (!via || level === 0) return
    checkSize(masks[via.layer], via.size, report)
    checkEnclosure(`${via.layer}.below`, masks[via.layer], masks[metals[level - 1].layer], via.below, true, report)
    checkEnclosure(`${via.layer}.above`, masks[via.layer], masks[layer], via.above, true, report)
  })
}
