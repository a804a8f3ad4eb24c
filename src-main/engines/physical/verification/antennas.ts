/** The antenna rule of one layer, on the nets as they are when that layer has just been made. */
import { boundingBox, type Rect } from '../../../model/geometry.ts'
import { edges, union } from '../../../model/region.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { areaOf, edgeLength } from '../../cells/verification/derived-layers.ts'
import type { Conductors } from './conductors.ts'

/** Areas in nm² on a node. */
export interface Load {
  node: number
  gate: number
  junction: number
}

export interface Antenna {
  node: number
  layer: string
  ratio: number
  limit: number
  box: Rect
}

function limitFor(rule: number | [number, number][], junction: number): number {
  if (typeof rule === 'number') return rule
  const next = rule.findIndex(([area]) => area > junction / 1e6)
  if (next <= 0) return rule.at(next)![1]
  const [[x0, y0], [x1, y1]] = [rule[next - 1], rule[next]]
  return y0 + ((y1 - y0) * (junction / 1e6 - x0)) / (x1 - x0)
}

/** For the last plane of `graph`: a metal by its side area, and a cut by its area. */
export function findAntennas(graph: Conductors, loads: Load[], { handOff, metals }: Technology): Antenna[] {
  const { layer, shapes, first } = graph.planes.at(-1)!
  const { antenna, thickness = 0, diffusionCredit = 0 } = handOff?.layers[layer] ?? {}
  if (!antenna) return []
  const isMetal = metals.some((metal) => metal.layer === layer)
  const nets = new Map<number, { gate: number; junction: number; most: number; members: number[] }>()
  for (const { node, gate, junction } of loads) {
    const root = graph.root(node)
    const net = nets.get(root) ?? nets.set(root, { gate: 0, junction: 0, most: 0, members: [] }).get(root)!
    net.gate += gate
    net.junction += junction
  }
  for (let at = 0; at < shapes.count; at++) {
    const net = nets.get(graph.root(first + at))
    if (!net?.gate) continue
    net.most += isMetal ? 2 * edgeLength(shapes.rect(at)) * thickness : areaOf([shapes.rect(at)])
    net.members.push(at)
  }
  const found: Antenna[] = []
  for (const [node, { gate, junction, most, members }] of nets) {
    const [limit, area] = [limitFor(antenna, junction), gate + diffusionCredit * junction]
    if (most <= limit * area) continue
    const merged = union(members.map((at) => shapes.rect(at)))
    const exposed = isMetal
      ? thickness *
        edges(merged)
          .flat()
          .reduce((sum, edge) => sum + edgeLength(edge), 0)
      : areaOf(merged)
    if (exposed > limit * area) found.push({ node, layer, ratio: exposed / area, limit, box: boundingBox(merged) })
  }
  return found
}
