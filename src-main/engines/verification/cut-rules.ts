/** Contacts and vias: their size, what they land on, and how far it surrounds them. */
import { boundingBox, grow, type Rect } from '../../model/geometry.ts'
import type { Enclosure, Technology } from '../../model/technology.ts'
import { Area, type DerivedLayers } from './derived-layers.ts'
import { checkDistance } from './distance-rules.ts'
import { microns, type Report } from './violations.ts'

function checkSize(cuts: Area, size: number, report: Report): void {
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

/** The longer overlap must be as wide as the pad, and not only as the cut: some decks measure from the pad. */
function checkEnclosure(key: string, cuts: Area, cover: Area, [all, axis]: Enclosure, report: Report): void {
  checkDistance({ key, test: 'inside', layer: cover.name, a: cuts, b: cover, least: all }, report)
  if (axis <= all) return
  for (const cut of cuts.rects) {
    const holds = (length: number): boolean =>
      cover.covers(grow(cut, length, all)) || cover.covers(grow(cut, all, length))
    if (holds(axis)) continue
    const found = microns(Math.max(0, greatest(axis, holds)))
    report(
      key,
      'enclosure',
      cover.name,
      `${cover.name} encloses ${cuts.name} by ${found} on two opposite sides, needs ${microns(axis)}`,
      cut,
    )
  }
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
  for (const base of ['poly', 'tap', 'diffusion'] as const)
    checkEnclosure(
      `contact.${base}Enclosure`,
      new Area(contact.layer, landed[base]),
      masks[frontEnd[base]],
      contact[`${base}Enclosure`],
      report,
    )
  checkEnclosure('contact.metalEnclosure', contacts, masks[metals[0].layer], contact.metalEnclosure, report)
  for (const tap of [...layers.ntap.pieces, ...layers.ptap.pieces])
    if (!tap.some((rect) => contacts.overlaps(rect)))
      report('contact.tapLanding', 'landing', frontEnd.tap, 'a tap has no contact', boundingBox(tap))
  metals.forEach(({ layer, via }, level) => {
    if (!via || level === 0) return
    checkSize(masks[via.layer], via.size, report)
    checkEnclosure(`${via.layer}.below`, masks[via.layer], masks[metals[level - 1].layer], via.below, report)
    checkEnclosure(`${via.layer}.above`, masks[via.layer], masks[layer], via.above, report)
  })
}
