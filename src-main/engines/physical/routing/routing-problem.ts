/** What the routers need of a placed design: the grid, all fixed shapes, and each net's pins with their accesses. */
import { none, type Design } from '../../../model/design/database.ts'
import { onDie, pinShapes, wiringShapes } from '../../../model/design/design-geometry.ts'
import { grow, type Rect } from '../../../model/geometry.ts'
import { dieBox } from '../../../model/physical/floorplan.ts'
import { spacingFor, type LayerRect, type LefMacro, type RoutingLayer } from '../../../model/physical/lef-library.ts'
import { pinAccesses, viaLandings, wireLandings, type Landing } from './pin-access.ts'
import type { Access } from './route-shapes.ts'
import { isCutPlane, routingGrid, type RoutingGrid } from './routing-grid.ts'
import { noNet, ShapeIndex, type Shape } from './shape-index.ts'

export interface RoutedPin {
  /** In the design. */
  pin: number
  accesses: Access[]
  /** An index of `accesses`. */
  choice: number
}

export interface RoutedNet {
  /** In the design. */
  id: number
  pins: RoutedPin[]
  /** Those of its pins that lie on the layers of wires. */
  fixed: Shape[]
  edges: number[]
  /** Edges that no rip-up may take: the jumpers against antennas. */
  locked: Set<number>
  /** What the edges and accesses put in the index, patches included. */
  shapes: Shape[]
  /** Other wires should keep off its neighbouring tracks. */
  isSensitive: boolean
}

export class RoutingProblem {
  readonly design: Design
  readonly metals: RoutingLayer[]
  readonly grid: RoutingGrid
  readonly fixed: ShapeIndex
  /** Those with two pins or more, by their ids. */
  readonly nets = new Map<number, RoutedNet>()
  /** Pins that have no legal access. Their nets are routed without them. */
  readonly unreachable: number[] = []
  private readonly planes: Map<string, number>
  /** By macro, pin and orientation, from the instance's corner. */
  private readonly landings = new Map<string, Landing[]>()

  constructor(design: Design, metals: RoutingLayer[]) {
    const { floorplan, lef } = design
    const die = dieBox(floorplan)!
    this.design = design
    this.metals = metals
    this.grid = routingGrid(lef, metals, die, [floorplan.rows[0].x, floorplan.rows[0].y])
    this.fixed = new ShapeIndex(this.grid)
    this.planes = new Map(this.grid.planes.map(({ name }, plane) => [name, plane]))
    for (let id = 0; id < design.netCount; id++)
      if (design.terminalsOn(id).length > 1)
        this.nets.set(id, { id, pins: [], fixed: [], edges: [], locked: new Set(), shapes: [], isSensitive: false })
    this.addFixed(
      this.grid.planes.flatMap(({ name, spacing }) => frame(grow(die, spacing)).map((rect) => ({ layer: name, rect }))),
    )
    this.addFixed(floorplan.routingBlockages)
    for (const { wiring } of floorplan.supplies) this.addFixed(wiringShapes(design, wiring, true))
    const ports = new Map(design.portInstances().map((port) => [design.instanceNames[port], design.firstPin[port]]))
    for (const [name, { shapes }] of floorplan.ports) this.addFixed(shapes, design.pinNet[ports.get(name) ?? none])
    for (const instance of design.cellInstances()) this.addInstance(instance)
    for (const { id } of this.nets.values()) for (const pin of design.terminalsOn(id)) this.addPin(pin)
  }

  addInstance(instance: number): void {
    const { design } = this
    const { pins, obstructions } = design.masters[instance].macro!
    const nets = new Map(design.pinsOf(instance).map((pin) => [design.pinOf(pin).name, design.pinNet[pin]]))
    const placed = (shapes: LayerRect[]): LayerRect[] =>
      onDie(
        design,
        instance,
        shapes.filter(({ layer }) => this.planes.has(layer)),
      )
    this.addFixed(placed(obstructions))
    for (const [name, { shapes }] of pins) this.addFixed(placed(shapes), nets.get(name))
  }

  addPin(pin: number): RoutedPin | undefined {
    const { design, grid } = this
    const net = this.nets.get(design.pinNet[pin])!
    const onPlanes = Map.groupBy(pinShapes(design, pin), ({ layer }) => this.planes.get(layer) ?? none)
    const landings = [...onPlanes].flatMap(([plane, shapes]) => {
      // A pin that has come up from the pins' metal has cuts of its own there, which abstracts often leave out.
      if (plane === none) return onPlanes.size > 1 ? [] : this.viaLandingsOf(pin, shapes)
      return isCutPlane(plane)
        ? []
        : wireLandings(
            grid,
            plane >> 1,
            shapes.map(({ rect }) => rect),
          )
    })
    const own = [...onPlanes].flatMap(([plane, shapes]) =>
      plane === none ? [] : shapes.map((shape) => this.shapeOf(shape, net.id)),
    )
    const accesses = pinAccesses(
      grid,
      landings,
      net.id,
      own.filter((shape) => shape.net === net.id),
      this.fixed,
    )
    if (!accesses.length) return void this.unreachable.push(pin)
    net.pins.push({ pin, accesses, choice: 0 })
    return net.pins.at(-1)
  }

  private viaLandingsOf(pin: number, placed: LayerRect[]): Landing[] {
    const { design, grid } = this
    const instance = design.pinInstance[pin]
    const { macro } = design.masters[instance]
    const rectsOf = (shapes: LayerRect[]): Rect[] =>
      shapes.flatMap(({ layer, rect }) => (layer === grid.pinLayer ? [rect] : []))
    const spacing = spacingFor(this.metals[0], this.metals[0].width)
    if (!macro) return viaLandings(grid, rectsOf(placed), [], dieBox(design.floorplan)!, spacing)
    const { name } = design.pinOf(pin)
    const [x, y, key] = [
      design.x[instance],
      design.y[instance],
      `${macro.name} ${name} ${design.orientation[instance]}`,
    ]
    const moved = (landings: Landing[], dx: number, dy: number): Landing[] =>
      landings.map(({ area: [x0, y0, x1, y1], ...rest }) => ({ ...rest, area: [x0 + dx, y0 + dy, x1 + dx, y1 + dy] }))
    if (!this.landings.has(key)) {
      const outline = { layer: grid.pinLayer, rect: [0, 0, macro.width, macro.height] as Rect }
      const [box, ...others] = rectsOf(onDie(design, instance, [outline, ...shapesBeside(macro, name)]))
      this.landings.set(key, moved(viaLandings(grid, rectsOf(placed), others, box, spacing), -x, -y))
    }
    return moved(this.landings.get(key)!, x, y)
  }

  /** No via may come near a pin's own cuts either. */
  private shapeOf({ layer, rect }: LayerRect, net: number): Shape {
    const plane = this.planes.get(layer)!
    const rules = this.design.lef.layers.find(({ name }) => name === layer)!
    const spacing = spacingFor(rules, Math.min(rect[2] - rect[0], rect[3] - rect[1]))
    return { plane, rect, net: isCutPlane(plane) || !this.nets.has(net) ? noNet : net, spacing, isFixed: true }
  }

  private addFixed(shapes: LayerRect[], net: number = noNet): void {
    for (const placed of shapes) {
      if (!this.planes.has(placed.layer)) continue
      const shape = this.shapeOf(placed, net)
      this.fixed.add(shape)
      this.nets.get(shape.net)?.fixed.push(shape)
    }
  }
}

function shapesBeside({ pins, obstructions }: LefMacro, pin: string): LayerRect[] {
  return [...obstructions, ...[...pins].flatMap(([name, { shapes }]) => (name === pin ? [] : shapes))]
}

/** Its four sides, as lines. */
function frame([x0, y0, x1, y1]: Rect): Rect[] {
  return [
    [x0, y0, x0, y1],
    [x1, y0, x1, y1],
    [x0, y0, x1, y0],
    [x0, y1, x1, y1],
  ]
}
