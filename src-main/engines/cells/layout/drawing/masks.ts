/** Wells, implants and markers: the template's bands, grown over what they must enclose and cut around what they must avoid. */
import { polarities } from '../../../../model/cells/circuit.ts'
import { ceilTo, contains, floorTo, grow, overlaps, type Rect } from '../../../../model/geometry.ts'
import { spacingOf, widthOf } from '../../../../model/technology/layer-rules.ts'
import { growRegion, intersect, shrinkRegion, subtract, union } from '../../../../model/region.ts'
import type { Feature, Mask, Technology } from '../../../../model/technology/technology.ts'
import { inRow, type Frame } from './frame.ts'
import { closeGaps } from './notches.ts'
import { wellBridge } from './well-bridge.ts'

type Features = Partial<Record<Feature, Rect[]>>

/** The region without the parts that are narrower than `width` along x. */
function dropSlivers(region: Rect[], width: number): Rect[] {
  const reach = (width - 1) >> 1
  return growRegion(shrinkRegion(region, reach, 0), reach, 0)
}

function grown(features: Features, distances: Mask['encloses']): Rect[] {
  return Object.entries(distances).flatMap(([feature, by]) =>
    (features[feature as Feature] ?? []).map((rect) => grow(rect, by)),
  )
}

/**
 * A band follows what stands out of it as a skyline, so that it has no holes and no corners that only just meet.
 * A rise near the side of the cell runs on to the side, as in the foundries' cells: it would leave a notch beside one that does.
 */
function shapeBand(band: Rect, mask: Mask, features: Features, technology: Technology): Rect[] {
  const margin = spacingOf(technology, mask.layer)
  const covers = grown(features, mask.encloses)
    .filter((rect) => !contains(band, rect))
    .map(([x0, y0, x1, y1]): Rect => [
      x0 - band[0] < margin ? band[0] : x0,
      Math.min(y0, band[1]),
      band[2] - x1 < margin ? band[2] : x1,
      Math.max(y1, band[3]),
    ])
  const notches = grown(features, mask.avoids)
    .filter((rect) => overlaps(rect, band))
    .map(([x0, y0, x1, y1]): Rect => (y0 + y1 < band[1] + band[3] ? [x0, band[1], x1, y1] : [x0, y0, x1, band[3]]))
  const region = closeGaps(union([band], covers), spacingOf(technology, mask.layer), 'x')
  return notches.length ? dropSlivers(subtract(region, notches), widthOf(technology, mask.layer)) : region
}

/** A threshold marker covers the band except around gates of other flavours, ending on site boundaries where it can. */
function shapeMarker(band: Rect, mask: Mask, frame: Frame, technology: Technology): Rect[] {
  const marked = (device: string): boolean =>
    technology.devices.some(({ name, markers }) => name === device && markers.includes(mask.layer))
  const gates = frame.gates.filter(({ channel }) => overlaps(channel, band))
  const stripes = (wanted: boolean, distances: Mask['encloses']): Rect[] =>
    gates
      .filter(({ leg }) => marked(leg.device) === wanted)
      .map(({ leg, channel }) => {
        const by = distances[leg.polarity === 'n' ? 'ngate' : 'pgate'] ?? 0
        return [channel[0] - by, band[1], channel[2] + by, band[3]]
      })
  const [needed, banned] = [stripes(true, mask.encloses), stripes(false, mask.avoids)]
  if (!banned.length) return [band]
  if (!needed.length) return []
  const site = technology.template.site.width
  const onSites = banned.map(([x0, y0, x1, y1]): Rect => [floorTo(x0, site), y0, ceilTo(x1, site), y1])
  const cleared = closeGaps(onSites, widthOf(technology, mask.layer), 'x')
  return dropSlivers(union(subtract([band], cleared), intersect(needed, [band])), widthOf(technology, mask.layer))
}

/** The well gives way where N diffusion comes near it, in notches that leave no tooth too narrow to stand. */
function shapeWell(band: Rect, { ndiff = [] }: Features, technology: Technology): Rect[] {
  const { nwell, wellSpacing } = technology.frontEnd
  const notches = intersect(
    ndiff.map((rect) => grow(rect, wellSpacing)),
    [band],
  )
  return subtract([band], closeGaps(notches, widthOf(technology, nwell), 'x'))
}

export function drawMasks(frame: Frame, polyContact: Rect[], technology: Technology): Record<string, Rect[]> {
  const { bands, site } = technology.template
  const features: Features = { polyContact }
  for (const polarity of polarities) {
    features[`${polarity}diff`] = frame.diffusion.filter((piece) => piece.polarity === polarity).map(({ rect }) => rect)
    features[`${polarity}gate`] = frame.gates
      .filter(({ leg }) => leg.polarity === polarity)
      .map(({ channel }) => channel)
  }
  const markers = new Set(technology.devices.flatMap((device) => device.markers))
  const shapes: Record<string, Rect[]> = { [technology.frontEnd.boundary]: [[0, 0, frame.width, frame.height]] }
  for (const { layer, span, overhang } of bands)
    for (let row = 0; row < frame.rows; row++) {
      const [y0, y1] = inRow(span, row, site.height)
      const band: Rect = [-overhang, y0, frame.width + overhang, y1]
      const mask = technology.masks.find((candidate) => candidate.layer === layer)
      const inThisRow = Object.fromEntries(
        Object.entries(features).map(([name, rects]) => [
          name,
          rects.filter((rect) => Math.floor(rect[1] / site.height) === row),
        ]),
      )
      let region = [band]
      if (layer === technology.frontEnd.nwell) region = shapeWell(band, inThisRow, technology)
      else if (mask)
        region = markers.has(layer)
          ? shapeMarker(band, mask, frame, technology)
          : shapeBand(band, mask, inThisRow, technology)
      shapes[layer] = union(shapes[layer] ?? [], region)
    }
  if (frame.rows > 2) {
    const { nwell, substrate } = technology.frontEnd
    const [x0, y0, x1, y1] = wellBridge(technology)
    const bridge: Rect = [x0, y0, x1, Math.min(y1, frame.height)]
    shapes[nwell] = union(shapes[nwell], [bridge])
    if (shapes[substrate]) shapes[substrate] = subtract(shapes[substrate], [bridge])
  }
  return shapes
}
