/** The antenna ratios of a routed net, by the rules of the technology LEF. */
import { contains } from '../../../model/geometry.ts'
import type { AntennaRule, LefLayer } from '../../../model/physical/lef-library.ts'
import { nearPairs } from '../../../model/region.ts'
import { UnionFind } from '../../../model/union-find.ts'
import { layerOf, xOf, yOf } from './lattice.ts'
import { metalPlane } from './routing-grid.ts'
import type { RoutedNet, RoutedPin, RoutingProblem } from './routing-problem.ts'
import type { Shape } from './shape-index.ts'

export interface Antenna {
  net: RoutedNet
  plane: number
  /** Those with gates. */
  pins: RoutedPin[]
  /** Its ratio over the limit. */
  excess: number
}

/** Overlapping shapes are each counted whole, which errs to the safe side. This allows for what abstracts leave out. */
const safety = 0.98

function limitAt({ ratios }: AntennaRule, diffusion: number): number {
  const above = ratios.findIndex(([area]) => area >= diffusion)
  if (above <= 0) return ratios.at(above)![1]
  const [[from, low], [to, high]] = [ratios[above - 1], ratios[above]]
  return low + ((high - low) * (diffusion - from)) / (to - from)
}

function measureOf(layer: LefLayer, { measure }: AntennaRule, { rect: [x0, y0, x1, y1] }: Shape): number {
  if (measure === 'area') return (x1 - x0) * (y1 - y0)
  return layer.type === 'routing' ? 2 * (x1 - x0 + y1 - y0) * layer.thickness : 0
}

export function pinAreas({ design }: RoutingProblem, { pin }: RoutedPin): { gateArea: number; diffusionArea: number } {
  return design.masterOf(pin).macro?.pins.get(design.pinOf(pin).name) ?? { gateArea: 0, diffusionArea: 0 }
}

/** The lowest first. */
export function antennasOf(problem: RoutingProblem, net: RoutedNet): Antenna[] {
  const { grid, design } = problem
  const layers = grid.planes.map(({ name }) => design.lef.layers.find((layer) => layer.name === name)!)
  const excessOf = (plane: number, shapes: Shape[], gate: number, diffusion: number): number => {
    const area = gate + layers[plane].diffusionCredit * diffusion
    const ratios = layers[plane].antennas.map((rule) => {
      const counts = (own: number): boolean =>
        own === plane || (rule.isCumulative && own < plane && (plane - own) % 2 === 0)
      const sum = shapes.reduce(
        (total, shape) => total + (counts(shape.plane) ? measureOf(layers[shape.plane], rule, shape) : 0),
        0,
      )
      return sum / area / (safety * limitAt(rule, diffusion))
    })
    return Math.max(0, ...ratios)
  }
  const shapes = [...net.shapes, ...net.fixed]
  const smallest = Math.min(...net.pins.map((pin) => pinAreas(problem, pin).gateArea || Infinity))
  if (layers.every((_, plane) => excessOf(plane, shapes, smallest, 0) <= 1)) return []

  const joined = new UnionFind(shapes.length)
  const onPlane = layers.map((_, plane) => [...shapes.keys()].filter((at) => shapes[at].plane === plane))
  const homes = net.pins.map(({ accesses, choice }) => {
    const { node, x, y } = accesses[choice]
    const holds = (ownX: number, ownY: number): number | undefined =>
      onPlane[metalPlane(layerOf(grid, node))].find((at) => contains(shapes[at].rect, [ownX, ownY, ownX, ownY]))
    return holds(x, y) ?? holds(xOf(grid, node), yOf(grid, node))!
  })
  return onPlane.flatMap((own, plane) => {
    const below = [...own, ...(onPlane[plane - 1] ?? [])]
    const rectsOf = (some: number[]): Shape['rect'][] => some.map((at) => shapes[at].rect)
    nearPairs(rectsOf(own), rectsOf(below), 0, (a, b) => joined.join(own[a], below[b]))
    const islands = Map.groupBy(shapes, (_, at) => joined.root(at))
    return [...Map.groupBy(net.pins, (_, at) => joined.root(homes[at]))].flatMap(([root, pins]) => {
      const sum = (key: 'gateArea' | 'diffusionArea'): number =>
        pins.reduce((total, pin) => total + pinAreas(problem, pin)[key], 0)
      const excess = sum('gateArea') && excessOf(plane, islands.get(root)!, sum('gateArea'), sum('diffusionArea'))
      return excess > 1 ? { net, plane, pins: pins.filter((pin) => pinAreas(problem, pin).gateArea), excess } : []
    })
  })
}
