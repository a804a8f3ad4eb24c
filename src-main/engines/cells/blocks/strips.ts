/** Stacks a block's horizontal strips as closely as the rules allow, and lays the wells and implants across them. */
import type { Polarity, Transistor } from '../../../model/cells/circuit.ts'
import { ceilTo } from '../../../model/geometry.ts'
import { spacingOf, widthOf } from '../../../model/technology/layer-rules.ts'
import type { Feature, Mask, Technology } from '../../../model/technology/technology.ts'
import type { BlockRules } from './block-rules.ts'

export interface Strip {
  height: number
  /** Without it, the strip holds metal only. */
  feature?: 'ndiff' | 'pdiff' | 'ntap' | 'ptap' | 'polyContact'
  markers?: string[]
  bulk?: string
}

export interface Band {
  layer: string
  y0: number
  y1: number
  /** How far it must reach past what it covers, along x. */
  reach: number
}

export function deviceStrip(
  { polarity, device, bulk }: Pick<Transistor, 'polarity' | 'device' | 'bulk'>,
  height: number,
  rules: BlockRules,
): Strip {
  const { markers } = rules.technology.devices.find(({ name }) => name === device)!
  return { height: rules.even(Math.max(height, rules.rowHeight)), feature: `${polarity}diff`, markers, bulk }
}

/** The tap for transistors of a polarity. */
export function tapStrip(polarity: Polarity, bulk: string, { technology, rowHeight, even }: BlockRules): Strip {
  const { contact, frontEnd } = technology
  const height = even(
    Math.max(rowHeight, contact.size + 2 * contact.tapEnclosure[0], widthOf(technology, frontEnd.tap)),
  )
  return { height, feature: polarity === 'n' ? 'ptap' : 'ntap', bulk }
}

const implied: Record<NonNullable<Strip['feature']>, Feature[]> = {
  ndiff: ['ndiff', 'ngate', 'diffContact'],
  pdiff: ['pdiff', 'pgate', 'diffContact'],
  ntap: ['ntap', 'diffContact'],
  ptap: ['ptap', 'diffContact'],
  polyContact: ['polyContact'],
}

function distance(distances: Mask['encloses'], { feature }: Strip): number | undefined {
  const found = (feature ? implied[feature] : []).flatMap((own) => distances[own] ?? [])
  return found.length ? Math.max(...found) : undefined
}

function clearance(one: Strip, other: Strip, technology: Technology): number {
  const { frontEnd, contact } = technology
  const polyBeyond = ({ feature, height }: Strip): number =>
    feature === 'polyContact'
      ? contact.polyEnclosure[1] - (height - contact.size) / 2
      : feature!.endsWith('diff')
        ? frontEnd.gateExtension
        : -Infinity
  const [a, b] = [polyBeyond(one), polyBeyond(other)]
  const tie = [one, other].find(({ feature }) => feature === 'polyContact')
  const fromDiffusion = tie
    ? Math.max(...Object.values(contact.polyContactToDiffusion)) - (tie.height - contact.size) / 2
    : spacingOf(technology, frontEnd.diffusion)
  return Math.max(
    a + b + spacingOf(technology, frontEnd.poly),
    Math.max(a, b) + frontEnd.polyToDiffusion,
    fromDiffusion,
  )
}

/** Returns the centre of each strip, from the bottom up. */
export function stackStrips(strips: Strip[], { technology, rowGap }: BlockRules): { centres: number[]; bands: Band[] } {
  const { frontEnd, masks, devices, grid } = technology
  const well: Mask = {
    layer: frontEnd.nwell,
    encloses: { pdiff: frontEnd.wellEnclosure, ntap: frontEnd.tapWellEnclosure },
    avoids: { ndiff: frontEnd.wellSpacing, ptap: frontEnd.tapWellSpacing },
  }
  const markers = new Set(devices.flatMap((device) => device.markers))
  const implants = masks.filter(({ layer }) => Object.values(frontEnd.implants).includes(layer))
  const layers = [well, ...masks].map((mask) => ({
    mask,
    floor: 0,
    open: undefined as (Band & Pick<Strip, 'bulk'>) | undefined,
  }))
  const bands: Band[] = []
  const close = (own: (typeof layers)[number]): void => {
    const { open, mask } = own
    if (!open) return
    open.y1 = Math.max(open.y1, open.y0 + (technology.layers[mask.layer].width ?? 0))
    own.floor = open.y1 + (technology.layers[mask.layer].spacing ?? 0)
    bands.push(open)
    own.open = undefined
  }
  let top = -rowGap
  let featured: { strip: Strip; top: number } | undefined
  const centres = strips.map((strip) => {
    let y = top + rowGap
    if (strip.feature && featured) y = Math.max(y, featured.top + clearance(featured.strip, strip, technology))
    const demands = layers.map((own) => {
      const { mask } = own
      const inside =
        markers.has(mask.layer) && !strip.markers?.includes(mask.layer) ? undefined : distance(mask.encloses, strip)
      let apart = inside === undefined ? distance(mask.avoids, strip) : undefined
      // The two implants may meet, but not overlap.
      if (apart !== undefined && implants.includes(mask))
        apart = Math.max(apart, ...implants.map((other) => distance(other.encloses, strip) ?? 0))
      if (apart !== undefined || (mask === well && inside !== undefined && own.open?.bulk !== strip.bulk)) close(own)
      if (apart !== undefined)
        y = Math.max(y, (bands.findLast(({ layer }) => layer === mask.layer)?.y1 ?? -Infinity) + apart)
      if (inside !== undefined && !own.open) y = Math.max(y, own.floor + inside)
      return { own, inside, apart }
    })
    y = ceilTo(y, grid)
    top = y + strip.height
    for (const { own, inside, apart } of demands) {
      if (apart !== undefined) own.floor = Math.max(own.floor, top + apart)
      if (inside === undefined) continue
      own.open ??= {
        layer: own.mask.layer,
        y0: y - inside,
        y1: 0,
        reach: Math.max(...Object.values(own.mask.encloses)),
        bulk: strip.bulk,
      }
      own.open.y1 = Math.max(own.open.y1, top + inside)
    }
    if (strip.feature) featured = { strip, top }
    return y + strip.height / 2
  })
  layers.forEach(close)
  return { centres, bands }
}
