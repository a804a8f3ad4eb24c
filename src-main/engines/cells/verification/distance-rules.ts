/** Widths, spacings and enclosures, measured between edges by Euclidean distance. */
import { between, boundingBox, distanceSquared, grow, type Rect } from '../../../model/geometry.ts'
import { components, intersect, nearPairs, subtract } from '../../../model/region.ts'
import { features, type Technology } from '../../../model/technology/technology.ts'
import { Area, markerLayers, type DerivedLayers } from './derived-layers.ts'
import { microns, type Report } from './violations.ts'

/**
 * `width` and `spacing` hold within `a`. `apart` keeps `a` away from `b`; `clear` does too, but lets them cross,
 * as poly crosses diffusion. `inside` keeps `a` within `b`.
 */
export interface DistanceRule {
  key: string
  test: 'width' | 'spacing' | 'apart' | 'clear' | 'inside'
  layer: string
  a: Area
  b: Area
  least: number
}

type Found = (box: Rect, distance: number) => void

/**
 * Pairs of parallel edges, one from `low` and one at or past it from `high`, closer than `least`.
 * Edges that pass each other count only if `open` holds for the box between their ends.
 */
function closeEdges(
  low: Rect[],
  high: Rect[],
  axis: number,
  least: number,
  open: (box: Rect) => boolean,
  found: Found,
): void {
  const along = 1 - axis
  nearPairs(low, high, least - 1, (i, j) => {
    const [a, b] = [low[i], high[j]]
    if (b[axis] < a[axis]) return
    const squared = distanceSquared(a, b)
    if (squared >= least * least) return
    const box = between(a, b)
    const opposite = a[along] < b[along + 2] && b[along] < a[along + 2]
    if (!opposite && squared > 0) {
      if (b[axis] === a[axis]) return
      if (!open(grow(box, box[0] === box[2] ? 1 : 0, box[1] === box[3] ? 1 : 0))) return
    }
    found(box, Math.sqrt(squared))
  })
}

function measure({ test, a, b, least }: DistanceRule, found: Found): void {
  if (test === 'apart' || test === 'inside') {
    const wrong = test === 'apart' ? intersect(a.rects, b.rects) : subtract(a.rects, b.rects)
    for (const piece of components(wrong)) found(boundingBox(piece), -1)
    if (wrong.length || !least) return
    const limits = test === 'apart' ? b.rects : b.edges.flat()
    nearPairs(a.rects, limits, least - 1, (i, j) => {
      const squared = distanceSquared(a.rects[i], limits[j])
      if (squared < least * least) found(between(a.rects[i], limits[j]), Math.sqrt(squared))
    })
    return
  }
  const empty = (box: Rect): boolean => !a.overlaps(box) && !b.overlaps(box)
  for (const axis of [0, 1]) {
    if (test === 'width') closeEdges(a.edges[axis], a.edges[axis + 2], axis, least, (box) => a.covers(box), found)
    else closeEdges(a.edges[axis + 2], b.edges[axis], axis, least, empty, found)
    if (test === 'clear') closeEdges(b.edges[axis + 2], a.edges[axis], axis, least, empty, found)
  }
}

function describe({ test, a, b, least }: DistanceRule, distance: number): string {
  const needs = `needs ${microns(least)}`
  if (test === 'width' || test === 'spacing') return `${a.name} ${test} is ${microns(distance)}, ${needs}`
  if (test === 'inside')
    return distance < 0
      ? `${a.name} is not inside ${b.name}, ${needs} of enclosure`
      : `${b.name} encloses ${a.name} by ${microns(distance)}, ${needs}`
  return distance < 0
    ? `${a.name} overlaps ${b.name}, ${needs} between them`
    : `${a.name} is ${microns(distance)} from ${b.name}, ${needs}`
}

export function checkDistance(rule: DistanceRule, report: Report): void {
  if (!rule.a.rects.length || (rule.test !== 'inside' && !rule.b.rects.length)) return
  const kind = rule.test === 'width' ? 'width' : rule.test === 'inside' ? 'enclosure' : 'spacing'
  measure(rule, (box, distance) => report(rule.key, kind, rule.layer, describe(rule, distance), box))
}

/** Every distance that the technology states, bound to the regions of one layout. */
export function distanceRules(layers: DerivedLayers, technology: Technology): DistanceRule[] {
  const { frontEnd, contact } = technology
  const { masks } = layers
  const rules: DistanceRule[] = []
  const add = (key: string, test: DistanceRule['test'], layer: string, a: Area, b: Area, least?: number): void => {
    if (least !== undefined) rules.push({ key, test, layer, a, b, least })
  }
  for (const [layer, { width, spacing }] of Object.entries(technology.layers)) {
    add(`${layer}.width`, 'width', layer, masks[layer], masks[layer], width)
    add(`${layer}.spacing`, 'spacing', layer, masks[layer], masks[layer], spacing)
  }
  const { diffusion, tap, poly, nwell } = frontEnd
  if (tap !== diffusion) {
    const least = Math.max(technology.layers[tap].spacing ?? 0, technology.layers[diffusion].spacing ?? 0)
    add(`${diffusion}.spacing`, 'apart', tap, masks[tap], masks[diffusion], least)
  }
  add('frontEnd.polyToDiffusion', 'clear', poly, masks[poly], masks[diffusion], frontEnd.polyToDiffusion)
  for (const taps of [layers.ntap, layers.ptap])
    add('frontEnd.polyToDiffusion', 'apart', poly, masks[poly], taps, frontEnd.polyToDiffusion)
  add('frontEnd.wellEnclosure', 'inside', nwell, layers.pdiff, masks[nwell], frontEnd.wellEnclosure)
  add('frontEnd.wellSpacing', 'apart', nwell, layers.ndiff, masks[nwell], frontEnd.wellSpacing)
  add('frontEnd.tapWellEnclosure', 'inside', nwell, layers.ntap, masks[nwell], frontEnd.tapWellEnclosure)
  add('frontEnd.tapWellSpacing', 'apart', nwell, layers.ptap, masks[nwell], frontEnd.tapWellSpacing)
  for (const polarity of ['n', 'p'] as const) {
    add('contact.toGate', 'apart', contact.layer, layers.diffContact, layers[`${polarity}gate`], contact.toGate)
    for (const active of [layers[`${polarity}diff`], layers[`${polarity}tap`]])
      add(
        'contact.polyContactToDiffusion',
        'apart',
        contact.layer,
        layers.polyContact,
        active,
        contact.polyContactToDiffusion[polarity],
      )
  }
  const markers = markerLayers(technology)
  for (const { layer, encloses, avoids } of technology.masks)
    for (const feature of features) {
      // A marker encloses the gates that it touches and avoids the rest.
      const subject = (marked: boolean): Area => {
        if (!markers.includes(layer) || !feature.endsWith('gate')) return layers[feature]
        const gates = layers.gates.filter(
          (gate) => gate.polarity === feature[0] && gate.markers.includes(layer) === marked,
        )
        return new Area(
          layers[feature].name,
          intersect(
            layers[feature].rects,
            gates.flatMap((gate) => gate.rects),
          ),
        )
      }
      if (feature in encloses)
        add(`${layer}.encloses.${feature}`, 'inside', layer, subject(true), masks[layer], encloses[feature])
      if (feature in avoids)
        add(`${layer}.avoids.${feature}`, 'apart', layer, subject(false), masks[layer], avoids[feature])
    }
  return rules
}
