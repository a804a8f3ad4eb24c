/**
 * The power grid: a rail along each edge of each row, vertical straps on an upper metal, and stacks of vias where they
 * cross. Where a macro cuts the straps or has supply pins among them, horizontal straps on the next metal join the pieces.
 */
import type { Design } from '../../../model/design/database.ts'
import { instanceBox, onDie } from '../../../model/design/design-geometry.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { boundingBox, ceilTo, floorTo, grow, overlaps, type Rect } from '../../../model/geometry.ts'
import type { SupplyNet } from '../../../model/physical/floorplan.ts'
import { routingLayers, spacingFor, type LayerRect, type RoutingLayer } from '../../../model/physical/lef-library.ts'
import type { NetWiring, Segment } from '../../../model/physical/net-wiring.ts'
import { railsOf } from './rails.ts'
import { ViaStacks } from './via-stacks.ts'

export interface PowerOptions {
  /** The highest that may be used, unless a macro needs one more. */
  topLayer: RoutingLayer
  /** From a strap to the next of its supply, in nanometres. */
  strapPitch: number
}

export const strapWidth = 1600

export const isMacro = (design: Design, instance: number): boolean =>
  !/^(CORE|ENDCAP)/.test(design.masters[instance].macro!.kind)

function segmentOf({ layer, rect: [x0, y0, x1, y1] }: LayerRect, shape: string): Segment {
  const [x, y] = [(x0 + x1) / 2, (y0 + y1) / 2]
  return x1 - x0 >= y1 - y0
    ? { layer, x0, y0: y, x1, y1: y, width: y1 - y0, shape }
    : { layer, x0: x, y0, x1: x, y1, width: x1 - x0, shape }
}

/** What is left of a strap between the obstacles on its way. */
function piecesOf(strap: Rect, along: number, obstacles: Rect[], least: number): Rect[] {
  const cuts = obstacles.filter((rect) => overlaps(rect, strap)).sort((a, b) => a[along] - b[along])
  const pieces: Rect[] = []
  let from = strap[along]
  for (const cut of [...cuts, strap.with(along, strap[along + 2])]) {
    if (cut[along] - from >= least) pieces.push(strap.with(along, from).with(along + 2, cut[along]) as Rect)
    from = Math.max(from, cut[along + 2])
  }
  return pieces
}

class PowerGrid {
  private readonly design: Design
  private readonly metals: RoutingLayer[]
  private readonly macros: number[]
  private readonly stacks: ViaStacks
  /** By supply. */
  private readonly rails: LayerRect[][]
  private readonly straps: LayerRect[][]
  private readonly core: Rect

  constructor(design: Design) {
    const { supplies, ports } = design.floorplan
    this.design = design
    this.metals = routingLayers(design.lef)
    this.macros = design.cellInstances().filter((instance) => isMacro(design, instance))
    this.stacks = new ViaStacks(design.lef)
    this.straps = supplies.map((supply) => supply.ports.flatMap((name) => ports.get(name)?.shapes ?? []))
    this.rails = supplies.map((supply) =>
      railsOf(
        design,
        supply,
        this.macros.map((macro) => instanceBox(design, macro)),
      ),
    )
    this.core = boundingBox(this.rails.flat().map(({ rect }) => rect))
  }

  build({ topLayer, strapPitch }: PowerOptions): void {
    const { metals, straps, rails, design } = this
    const given = metals.filter(({ name }) => straps.flat().some(({ layer }) => layer === name))
    const usable = metals.slice(0, metals.indexOf(topLayer) + 1)
    const vertical = given.find(({ isVertical }) => isVertical) ?? usable.findLast(({ isVertical }) => isVertical)!
    const on = (shapes: LayerRect[], ...layers: RoutingLayer[]): LayerRect[] =>
      shapes.filter(({ layer }) => layers.some((own) => own?.name === layer))
    const [below, above] = [-1, 1].map((step) => metals[metals.indexOf(vertical) + step])
    const macroPins = design.floorplan.supplies.map((supply) => this.macroPinsOf(supply))
    if (!given.includes(vertical)) this.spread(vertical, strapPitch)
    this.cover(
      vertical,
      rails.map((own, at) => [...own, ...on(macroPins[at], below)]),
    )
    const isCut =
      straps.flat().some(({ rect }) => rect[3] - rect[1] < this.core[3] - this.core[1]) && this.macros.length
    if (above && (isCut || on(macroPins.flat(), vertical).length))
      this.cover(
        above,
        straps.map((own, at) => on([...own, ...macroPins[at]], vertical)),
      )

    const ports = new Map(design.floorplan.ports)
    const supplies = design.floorplan.supplies.map((supply, at): SupplyNet => {
      const wiring: NetWiring = {
        segments: [
          ...rails[at].map((rail) => segmentOf(rail, 'FOLLOWPIN')),
          ...straps[at].map((strap) => segmentOf(strap, 'STRIPE')),
        ],
        vias: [
          ...this.stacks.between([...rails[at], ...on(macroPins[at], below)], on(straps[at], vertical)),
          ...this.stacks.between(on([...straps[at], ...macroPins[at]], vertical), on(straps[at], above)),
        ],
        patches: [],
      }
      if (supply.ports.some((name) => ports.get(name)?.shapes.length)) return { ...supply, wiring }
      const top = on(straps[at], above).length ? above : vertical
      ports.set(supply.name, { use: supply.use, isFixed: true, shapes: on(straps[at], top) })
      return { ...supply, ports: [supply.name], wiring }
    })
    design.setFloorplan({
      ...design.floorplan,
      ports,
      supplies,
      vias: new Map([...design.floorplan.vias, ...this.stacks.definitions]),
    })
  }

  private macroPinsOf({ pins }: SupplyNet): LayerRect[] {
    const { design } = this
    return this.macros.flatMap((macro) =>
      onDie(
        design,
        macro,
        pins.flatMap((pin) => design.masters[macro].macro!.pins.get(pin)?.shapes ?? []),
      ),
    )
  }

  /** The supplies take turns, evenly over the core. Each lies on a track, so that its vias block few others. */
  private spread(layer: RoutingLayer, pitch: number): void {
    const { core, straps } = this
    const count = straps.length * Math.max(1, Math.round((core[2] - core[0]) / pitch))
    const step = this.metals.slice(1).find(({ isVertical }) => isVertical)!.pitch
    for (let at = 0; at < count; at++) {
      const x =
        core[0] + floorTo(((at + 0.5) * (core[2] - core[0])) / count, step) + floorTo(step / 2, this.design.lef.grid)
      straps[at % straps.length].push(...this.strapAt(layer, x))
    }
  }

  /** Adds straps until each target is crossed by one of its supply. */
  private cover(layer: RoutingLayer, targets: LayerRect[][]): void {
    const across = layer.isVertical ? 0 : 1
    const width = this.widthOn(layer)
    const step = ceilTo(width / 2, this.design.lef.grid)
    targets.forEach((own, supply) => {
      for (const target of own) {
        const serves = (strap: LayerRect): boolean =>
          strap.layer === layer.name && this.stacks.between([target], [strap]).length > 0
        if (this.straps[supply].some(serves)) continue
        const middle = floorTo((target.rect[across] + target.rect[across + 2]) / 2, this.design.lef.grid)
        const tries = Math.ceil((target.rect[across + 2] - target.rect[across]) / step)
        const found = Array.from({ length: tries }, (_, at) => middle + (at % 2 ? -1 : 1) * Math.ceil(at / 2) * step)
          .values()
          .map((centre) => this.strapAt(layer, centre))
          .find((pieces) => pieces.some(serves))
        if (found) this.straps[supply].push(...found)
        else if (this.rails[supply].includes(target))
          throw new InputError(
            'route.no-strap',
            `no strap on ${layer.name} can reach the rail at y = ${(target.rect[1] / 1000).toFixed(2)} µm`,
            {
              hint: 'Give the rows more room, or a halo that closes the gap beside the macro',
            },
          )
      }
    })
  }

  private widthOn({ width }: RoutingLayer): number {
    return ceilTo(Math.max(strapWidth, 2 * width), 2 * this.design.lef.grid)
  }

  /** Across the core, in pieces that keep clear of macros, ports and other straps. */
  private strapAt(layer: RoutingLayer, centre: number): LayerRect[] {
    const { design, core } = this
    const [across, width] = [layer.isVertical ? 0 : 1, this.widthOn(layer)]
    const strap = core.with(across, centre - width / 2).with(across + 2, centre + width / 2) as Rect
    const macroShapes = this.macros.flatMap((macro) => {
      const { obstructions, pins } = design.masters[macro].macro!
      const isTaken = [...obstructions, ...[...pins.values()].flatMap(({ shapes }) => shapes)].some(
        (own) => own.layer === layer.name,
      )
      return isTaken ? { layer: layer.name, rect: instanceBox(design, macro) } : []
    })
    const { ports, routingBlockages } = design.floorplan
    const obstacles = [
      ...macroShapes,
      ...this.straps.flat(),
      ...routingBlockages,
      ...[...ports.values()].flatMap(({ shapes }) => shapes),
    ]
      .filter((shape) => shape.layer === layer.name)
      .map(({ rect }) => grow(rect, spacingFor(layer, Infinity)))
    return piecesOf(strap, 1 - across, obstacles, 2 * width).map((rect) => ({ layer: layer.name, rect }))
  }
}

/** Straps that the supplies' ports already have are used as they are. */
export function buildPowerGrid(design: Design, options: PowerOptions): void {
  new PowerGrid(design).build(options)
}
