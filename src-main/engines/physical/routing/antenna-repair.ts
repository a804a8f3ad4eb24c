/** Mends antennas: by a jumper, which bridges a short piece of the wire on the layer above, or else by a diode at the gate. */
import { instanceBox } from '../../../model/design/design-geometry.ts'
import type { Random } from '../../../model/random.ts'
import { pinAreas, type Antenna } from './antenna-ratios.ts'
import type { RouteStore } from './detailed/route-store.ts'
import { alongX, alongY, columnOf, endOf, isOnTrack, layerOf, rowOf, startOf, stepOf, up } from './lattice.ts'
import { drawRoute, shapesOf } from './route-shapes.ts'
import { isCutPlane, type RoutingGrid } from './routing-grid.ts'
import type { RoutedPin } from './routing-problem.ts'

/** Puts a diode on a pin's net near the pin, and returns the diode's pin, if there is room. */
export type AddDiode = (pin: number) => number | undefined

interface Branch {
  /** Toward the root. */
  edge: number
  parent: number
  /** Of its subtree: edges on the antenna's layer, and the area of gates. */
  length: number
  gate: number
}

/** The share of its limit that a jumper leaves a gate's side, which rerouting may lengthen. */
const headroom = 0.75
const mostTried = 60

/** The antenna's conductor as a tree from one of its gates, by node. */
function branchesOf({ problem }: RouteStore, { net, plane, pins }: Antenna): Map<number, Branch> {
  const { grid } = problem
  const layer = plane >> 1
  const nodeOf = ({ accesses, choice }: RoutedPin): number => accesses[choice].node
  const ways = Map.groupBy(
    net.edges
      .filter((edge) => layerOf(grid, endOf(grid, edge)) <= layer)
      .flatMap((edge) => [
        [startOf(edge), endOf(grid, edge), edge],
        [endOf(grid, edge), startOf(edge), edge],
      ]),
    ([from]) => from,
  )
  const branches = new Map([[nodeOf(pins[0]), { edge: -1, parent: -1, length: 0, gate: 0 }]])
  for (const parent of branches.keys())
    for (const [, to, edge] of ways.get(parent) ?? [])
      if (!branches.has(to))
        branches.set(to, { edge, parent, length: +(edge % 3 !== up && layerOf(grid, to) === layer), gate: 0 })
  for (const pin of pins)
    if (branches.has(nodeOf(pin))) branches.get(nodeOf(pin))!.gate += pinAreas(problem, pin).gateArea
  for (const { parent, length, gate } of [...branches.values()].slice(1).reverse()) {
    branches.get(parent)!.length += length
    branches.get(parent)!.gate += gate
  }
  return branches
}

/** From a node forward along its layer: the edges that a jumper takes away, and those that it adds. */
function jumperAt(grid: RoutingGrid, node: number): { old: number[]; added: number[] } | undefined {
  const layer = layerOf(grid, node)
  const { isVertical, via } = grid.layers[layer]
  if (!isOnTrack(grid, layer + 1, columnOf(grid, node), rowOf(grid, node))) return undefined
  const kind = isVertical ? alongY : alongX
  const [low, high, above] = [stepOf(grid, layer, kind), stepOf(grid, layer + 1, kind), stepOf(grid, layer, up)]
  const gap = via!.below[kind + 2] - via!.below[kind] + grid.planes[2 * layer + 1].spacing
  const hops = Math.ceil(gap / ((high / low) * (isVertical ? grid.pitchY : grid.pitchX)))
  const run = (first: number, step: number): number[] =>
    Array.from({ length: (hops * high) / step }, (_, at) => 3 * (first + at * step) + kind)
  return { old: run(node, low), added: [3 * node + up, ...run(node + above, high), 3 * (node + hops * high) + up] }
}

/** Says whether one was made. It may conflict with other wires, which must then give way. */
export function addJumper(store: RouteStore, antenna: Antenna, random: Random): boolean {
  const { grid } = store.problem
  const { net, plane, excess } = antenna
  if (isCutPlane(plane) || !grid.layers[plane >> 1].via) return false
  const branches = branchesOf(store, antenna)
  const [whole] = branches.values()
  const allowed = (headroom * whole.length) / whole.gate / excess
  const over = (length: number, gate: number): number => (gate ? Math.max(0, length - allowed * gate) : 0)
  const edges = new Set(net.edges)
  const sites = [...branches.values()].flatMap(({ edge, length, gate }) => {
    const jumper = edge >= 0 && layerOf(grid, startOf(edge)) === plane >> 1 && jumperAt(grid, startOf(edge))
    if (!jumper || jumper.old[0] !== edge || !jumper.old.every((own) => edges.has(own) && !net.locked.has(own)))
      return []
    return { ...jumper, left: over(length, gate) + over(whole.length - length, whole.gate - gate) }
  })
  const useful = sites.filter(({ left }) => left < 0.98 * over(whole.length, whole.gate))
  const tried = random
    .shuffle(useful)
    .sort((a, b) => a.left - b.left)
    .slice(0, mostTried)
    .flatMap((site) => {
      const conflicts = shapesOf(grid, drawRoute(grid, site.added, []), net.id).flatMap((shape) =>
        store.conflictsOf(shape),
      )
      return conflicts.some(({ isFixed }) => isFixed) ? [] : { ...site, cost: conflicts.length + 3 * +(site.left > 0) }
    })
  if (!tried.length) return false
  const { old, added } = tried.reduce((a, b) => (b.cost < a.cost ? b : a))
  for (const edge of added) net.locked.add(edge)
  // A branch that left from under the jumper keeps its way to the near end.
  const forks = old.findLastIndex((edge) => isFork(grid, net.edges, net.pins, startOf(edge), old))
  net.edges = net.edges.filter((edge) => !old.slice(Math.max(0, forks)).includes(edge))
  store.redraw(net)
  return true
}

function isFork(grid: RoutingGrid, edges: number[], pins: RoutedPin[], node: number, along: number[]): boolean {
  return (
    pins.some(({ accesses, choice }) => accesses[choice].node === node) ||
    edges.some((edge) => !along.includes(edge) && (startOf(edge) === node || endOf(grid, edge) === node))
  )
}

/** Along x and then y on the first layer, whatever is in the way: rip-up and reroute makes it legal. */
function plainPath(grid: RoutingGrid, from: number, to: number): number[] {
  const edges: number[] = []
  const walk = (kind: number, lineOf: (grid: RoutingGrid, node: number) => number): void => {
    while (lineOf(grid, from) !== lineOf(grid, to)) {
      const next = from + Math.sign(lineOf(grid, to) - lineOf(grid, from)) * stepOf(grid, layerOf(grid, from), kind)
      edges.push(3 * Math.min(from, next) + kind)
      from = next
    }
  }
  walk(alongX, columnOf)
  walk(alongY, rowOf)
  return edges
}

/** Says whether one was added. */
export function addDiodeTo(store: RouteStore, { net, pins }: Antenna, addDiode: AddDiode): boolean {
  const { problem } = store
  const { grid, design } = problem
  const gate = pins.find(({ accesses, choice }) => layerOf(grid, accesses[choice].node) === 0)
  const pin = gate && addDiode(gate.pin)
  if (pin === undefined) return false
  problem.addInstance(design.pinInstance[pin])
  store.recheck(instanceBox(design, design.pinInstance[pin]))
  const diode = problem.addPin(pin)
  if (!diode) return false
  net.edges.push(...plainPath(grid, diode.accesses[0].node, gate!.accesses[gate!.choice].node))
  store.redraw(net)
  return true
}
