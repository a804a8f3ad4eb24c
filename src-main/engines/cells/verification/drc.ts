/** Design rule checking (DRC) of a cell. Every number comes from the technology. */
import { boundingBox, type Rect } from '../../../model/geometry.ts'
import type { ImportedLayout } from '../../../model/cells/imported-layout.ts'
import { holes } from '../../../model/region.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { beyond, checkCuts, greatest } from './cut-rules.ts'
import { areaOf, deriveLayers, type Area, type DerivedLayers, type Gate } from './derived-layers.ts'
import { checkDistance, distanceRules } from './distance-rules.ts'
import { microns, reportInto, squareMicrons, type Report, type Violation } from './violations.ts'

function checkLayer(mask: Area, technology: Technology, report: Report): void {
  const layer = mask.name
  const { area, holeArea } = technology.layers[layer]
  const { substrate, boundary } = technology.frontEnd
  // The substrate's layer only carries a label, and the outline is no mask.
  if (layer !== substrate && layer !== boundary)
    for (const rect of mask.rects)
      if (rect.some((value) => value % technology.grid !== 0))
        report('grid', 'grid', layer, `${layer} has a corner off the ${microns(technology.grid)} grid`, rect)
  const checkAreas = (pieces: Rect[][], least: number, key: string, kind: 'area' | 'hole', what: string): void => {
    for (const piece of pieces)
      if (areaOf(piece) < least)
        report(
          key,
          kind,
          layer,
          `${what} has an area of ${squareMicrons(areaOf(piece))}, needs ${squareMicrons(least)}`,
          boundingBox(piece),
        )
  }
  if (area) checkAreas(mask.pieces, area, `${layer}.area`, 'area', layer)
  if (holeArea) checkAreas(holes(mask.rects), holeArea, `${layer}.holeArea`, 'hole', `a hole in ${layer}`)
}

function checkGate(gate: Gate, { masks }: DerivedLayers, { frontEnd }: Technology, report: Report): void {
  const box = boundingBox(gate.rects)
  const complain = (key: string, message: string): void => report(key, 'device', frontEnd.poly, message, box)
  if (gate.rects.length > 1) return complain('gate.shape', 'a gate is not a rectangle')
  const currentAxis = gate.junctionEdges.some((edge) => edge[0] === edge[2]) ? 0 : 1
  for (let side = 0; side < 4; side++) {
    const key = side % 2 === currentAxis ? 'diffusionExtension' : 'gateExtension'
    const mask = masks[side % 2 === currentAxis ? frontEnd.diffusion : frontEnd.poly]
    const holds = (depth: number): boolean => mask.covers(beyond(box, side, depth))
    if (holds(frontEnd[key])) continue
    const message = `${mask.name} extends ${microns(greatest(frontEnd[key], holds))} past a gate, needs ${microns(frontEnd[key])}`
    report(`frontEnd.${key}`, 'extension', mask.name, message, beyond(box, side, frontEnd[key]))
  }
  const { device } = gate
  if (!device)
    return complain(
      'gate.markers',
      `no ${gate.polarity.toUpperCase()} device has the markers [${gate.markers.join(', ')}]`,
    )
  if (gate.width < device.minWidth)
    complain('device.minWidth', `${device.name} is ${microns(gate.width)} wide, needs ${microns(device.minWidth)}`)
  if (gate.length < device.minLength)
    complain('device.minLength', `${device.name} is ${microns(gate.length)} long, needs ${microns(device.minLength)}`)
}

/** `layers` lets several checks of one layout share their derived regions. */
export function checkDrc(
  layout: ImportedLayout,
  technology: Technology,
  layers: DerivedLayers = deriveLayers(layout, technology),
): Violation[] {
  const violations: Violation[] = []
  const report = reportInto(violations, technology)
  for (const { kind, layer, message, box } of layout.flaws ?? []) report(kind, kind, layer, message, box)
  for (const [key, rects] of Object.entries(layout.shapes))
    if (rects.length && !technology.layers[key] && !technology.layers[key.replace(/\.pin$/, '')])
      report('layer', 'layer', key, `${technology.name} has no layer ${key}`, boundingBox(rects))
  for (const mask of Object.values(layers.masks)) checkLayer(mask, technology, report)
  for (const rule of distanceRules(layers, technology)) checkDistance(rule, report)
  checkCuts(layers, technology, report)
  for (const gate of layers.gates) checkGate(gate, layers, technology, report)
  return violations
}
