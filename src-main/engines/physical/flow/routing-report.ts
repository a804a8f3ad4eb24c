/** The figures, violations and picture of a routed design. */
import { none, type Design } from '../../../model/design/database.ts'
import { instanceBox, pinShapes, wiringShapes } from '../../../model/design/design-geometry.ts'
import { boundingBox, type Rect } from '../../../model/geometry.ts'
import { dieBox } from '../../../model/physical/floorplan.ts'
import { routingLayers, type LayerRect } from '../../../model/physical/lef-library.ts'
import { segmentLength } from '../../../model/physical/net-wiring.ts'
import type { RoutingFigures, RoutingPicture, RoutingViolation } from '../../../model/physical/routing-report.ts'
import type { RouteResult } from '../routing/block-router.ts'
import type { Congestion } from '../routing/global/congestion.ts'
import type { RoutingProblem } from '../routing/routing-problem.ts'

const rounded = (value: number): number => Number(value.toFixed(3))
const areaOf = ([x0, y0, x1, y1]: Rect): number => ((x1 - x0) * (y1 - y0)) / 1e6

/** In µm². */
export function cellArea(design: Design): number {
  return design
    .cellInstances()
    .reduce((sum, cell) => sum + (design.masters[cell].pins.length && areaOf(instanceBox(design, cell))), 0)
}

export function coreArea({ floorplan, lef }: Design): number {
  const heights = floorplan.rows.map(({ site }) => lef.sites.get(site)!.height)
  const least = Math.min(...heights)
  return (
    floorplan.rows.reduce((sum, { sites, step }, at) => sum + (heights[at] === least ? sites * step * least : 0), 0) /
    1e6
  )
}

export function wiringFigures(
  design: Design,
): Pick<RoutingFigures, 'dieArea' | 'area' | 'utilization' | 'wireLength' | 'layers' | 'vias'> {
  const lengths = new Map(routingLayers(design.lef).map(({ name }) => [name, 0]))
  let vias = 0
  for (let net = 0; net < design.netCount; net++) {
    const wiring = design.wiringOf(net)
    vias += wiring.vias.length
    for (const segment of wiring.segments)
      lengths.set(segment.layer, lengths.get(segment.layer)! + segmentLength(segment))
  }
  const layers = [...lengths].flatMap(([name, length]) => (length ? { name, wireLength: length / 1000 } : []))
  return {
    dieArea: rounded(areaOf(dieBox(design.floorplan)!)),
    area: rounded(cellArea(design)),
    utilization: rounded(cellArea(design) / coreArea(design)),
    wireLength: rounded(layers.reduce((sum, { wireLength }) => sum + wireLength, 0)),
    layers,
    vias,
  }
}

export function routingViolations(
  { design, grid, unreachable }: RoutingProblem,
  { markers, antennas }: RouteResult,
): RoutingViolation[] {
  const pinBox = (pin: number): Rect => {
    const rects = pinShapes(design, pin).map(({ rect }) => rect)
    return rects.length ? boundingBox(rects) : instanceBox(design, design.pinInstance[pin])
  }
  return [
    ...unreachable.map((pin): RoutingViolation => ({
      kind: 'routing',
      rule: 'route.no-access',
      message: `no wire or via can reach ${design.pinName(pin)} without breaking a rule`,
      nets: [design.netNames[design.pinNet[pin]]],
      layer: pinShapes(design, pin)[0]?.layer ?? grid.pinLayer,
      box: pinBox(pin),
    })),
    ...markers.map(({ plane, box, nets: ids }): RoutingViolation => {
      const nets = [...new Set(ids)].flatMap((id) => (id < 0 ? [] : design.netNames[id]))
      const { name: layer } = grid.planes[plane]
      const other = ids[1] < 0 ? 'a supply or an obstruction' : (nets[1] ?? 'itself')
      return {
        kind: 'routing',
        rule: 'route.conflict',
        message: `${nets[0]} is too near to ${other} on ${layer}`,
        nets,
        layer,
        box,
      }
    }),
    ...(markers.length ? [] : antennas).map(({ net, plane, pins, excess }): RoutingViolation => {
      const [name, { name: layer }] = [design.netNames[net.id], grid.planes[plane]]
      const message = `${layer} of ${name} is ${excess.toFixed(2)} times its antenna limit, and has no room for a jumper or a diode`
      return { kind: 'antenna', rule: `${layer}.antenna`, message, nets: [name], layer, box: pinBox(pins[0].pin) }
    }),
  ]
}

/** Vias show by their cuts. */
export function routingPicture(design: Design, { ratios, ...gcells }: Congestion): Omit<RoutingPicture, 'violations'> {
  const layers = new Map(
    design.lef.layers.map(({ name, type }) => [name, { type, rects: [] as number[], nets: [] as number[] }]),
  )
  const add = (shapes: LayerRect[], net: number, only?: string): void => {
    for (const { layer, rect } of shapes) {
      const own = layers.get(layer)
      if (!own || (only && own.type !== only)) continue
      own.rects.push(...rect)
      own.nets.push(net)
    }
  }
  const wirings = design.netNames.map((_, net) => ({ net, wiring: design.wiringOf(net) }))
  for (const { net, wiring } of [
    ...design.floorplan.supplies.map((supply) => ({ ...supply, net: none })),
    ...wirings,
  ]) {
    add(wiringShapes(design, { ...wiring, vias: [] }, net === none), net)
    add(wiringShapes(design, { segments: [], patches: [], vias: wiring.vias }), net, 'cut')
  }
  for (const port of design.portInstances())
    add(pinShapes(design, design.firstPin[port]), design.pinNet[design.firstPin[port]])
  return {
    netNames: design.netNames,
    layers: [...layers].flatMap(([name, { rects, nets }]) =>
      nets.length ? { name, rects: Int32Array.from(rects), nets: Int32Array.from(nets) } : [],
    ),
    congestion: { ...gcells, percents: Uint8Array.from(ratios, (ratio) => Math.min(255, Math.round(100 * ratio))) },
  }
}
