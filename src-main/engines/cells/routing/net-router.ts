/**
 * Wires one net as a tree, nearest terminal first. Junctions, rails and the pin are joined in metal alone, because
 * they carry current. Gates follow and may use poly, at a price that grows with the distance from a contact.
 */
import { boundingBox, type Rect } from '../../../model/geometry.ts'
import type { Congestion, Route } from './congestion.ts'
import { contactCuts, lowerMetal, polyPlane, upperMetal, type PadChoice } from './footprints.ts'
import type { PathSearch, Prices } from './path-search.ts'
import type { RoutingGrid } from './routing-grid.ts'
import type { RoutingNet, Terminal } from './terminals.ts'

export class NetRouter {
  private readonly grid: RoutingGrid
  private readonly congestion: Congestion
  private readonly search: PathSearch
  private readonly prices: Prices
  private route!: Route
  /** The nodes of the tree, with their distance along poly from a contact. */
  private tree = new Map<number, number>()
  /** Nodes of terminals from which a wire may start, though none has yet. */
  private starts = new Map<number, { terminal: Terminal; depth: number }>()

  constructor(grid: RoutingGrid, congestion: Congestion, search: PathSearch, prices: Prices) {
    this.grid = grid
    this.congestion = congestion
    this.search = search
    this.prices = prices
  }

  /** Routes the net and enters it in the congestion. `choice` picks the terminal to grow from. */
  wire({ net, terminals }: RoutingNet, choice: number): Route | undefined {
    const route: Route = { net, elements: [], shapes: [], shadow: [], cost: 0, contacts: new Map() }
    this.route = route
    this.search.net = net
    this.tree = new Map()
    this.starts = new Map()
    const ofKind = (kind: Terminal['kind']): Terminal[] => terminals.filter((terminal) => terminal.kind === kind)
    const roots = [ofKind('rail'), ofKind('junction'), ofKind('gate')].find((list) => list.length)!
    const root = roots[choice % roots.length]
    for (const node of root.nodes) this.starts.set(node, { terminal: root, depth: 0 })

    const stages = [[...ofKind('rail'), ...ofKind('junction')], ofKind('access'), ofKind('gate')]
    for (const [index, stage] of stages.entries()) {
      const open = stage.filter((terminal) => terminal !== root)
      while (open.length) {
        const reached = this.connect(open, index === 2 || root.kind === 'gate')
        if (!reached) {
          this.congestion.remove(route)
          return undefined
        }
        open.splice(open.indexOf(reached), 1)
      }
    }
    this.congestion.add(route)
    return route
  }

  /** Poly is resistive: a few fingers past a contact, a metal strap with another contact becomes the cheaper way on. */
  private depthPrice(depth: number): number {
    return 0.3 * depth + 2.5 * Math.max(0, depth - 2.5 * this.prices.contact)
  }

  private connect(targets: Terminal[], usePoly: boolean): Terminal | undefined {
    const { search, tree, starts, prices } = this
    search.begin(targets)
    for (const [node, depth] of tree) search.addSource(node, this.depthPrice(depth))
    for (const [node, { terminal, depth }] of starts) {
      const entry = search.entryPrice(terminal, node) + 0.4 * prices.padLength * search.toll(node)
      if (!tree.has(node)) search.addSource(node, entry + this.depthPrice(depth))
    }
    const found = search.finish(targets, usePoly)
    if (!found) return undefined
    const { path, terminal } = found
    let depth = tree.get(path[0])
    if (depth === undefined) {
      const start = starts.get(path[0])!
      depth = start.depth
      this.attach(start.terminal, path[0], path[1])
      if (start.terminal.kind === 'junction') starts.clear()
    }
    depth = this.lay(path, depth)
    this.attach(terminal, path.at(-1)!, path.at(-2))
    if (terminal.kind === 'gate' || terminal.kind === 'rail')
      for (const node of terminal.nodes) starts.set(node, { terminal, depth })
    return terminal
  }

  /** Draws the wires and vias of a path; returns the poly depth at its end. */
  private lay(path: number[], depth: number): number {
    const { grid, route, tree, prices } = this
    const { points, footprints } = grid
    let runStart = 0
    for (let at = 0; at < path.length; at++) {
      const node = path[at]
      const plane = (node / points) | 0
      const step = at ? Math.abs(node - path[at - 1]) : 0
      if (step === points) {
        depth = 0
        const [lower, upper] = node < path[at - 1] ? [at, at - 1] : [at - 1, at]
        const [lowerWay, upperWay] = [path[2 * lower - upper], path[2 * upper - lower]]
        const onPoly = path[lower] < points
        this.place(onPoly ? footprints.contactCut : footprints.viaCut, node)
        this.placePad(onPoly ? footprints.polyPad : footprints.viaLowerPad, path[lower], lowerWay)
        this.placePad(onPoly ? footprints.contactPad : footprints.viaUpperPad, path[upper], upperWay)
        route.cost += onPoly ? prices.contact : prices.via
      } else if (step) {
        const length = Math.abs(grid.x(node) - grid.x(path[at - 1])) + Math.abs(grid.y(node) - grid.y(path[at - 1]))
        const price = step === 1 ? prices.alongX[plane] : prices.alongY[plane]
        route.cost += length * (price + prices.coupling * this.congestion.neighbours[node])
        if (plane === polyPlane) depth += length
      }
      if (!tree.has(node)) {
        tree.set(node, depth)
        route.elements.push(node)
      }
      const ahead = at + 1 < path.length ? Math.abs(path[at + 1] - node) : points
      const turns = at > runStart && (ahead === 1) !== (step === 1)
      if (ahead !== points && !turns) continue
      route.shapes.push({ layer: plane, rect: boundingBox([grid.rectOf(path[runStart]), grid.rectOf(node)]) })
      if (ahead !== points) route.cost += prices.bend
      runStart = ahead === points ? at + 1 : at
    }
    return depth
  }

  /** Draws what joins a terminal to the wire that ends at `node` and comes from `way`. */
  private attach(terminal: Terminal, node: number, way: number | undefined): void {
    const { grid, route, prices } = this
    const { footprints } = grid
    if (terminal.kind === 'junction') {
      route.contacts.set(terminal, this.place(footprints.contactCut, node))
      this.placePad(footprints.contactPad, node, way)
    } else if (terminal.kind === 'access') {
      route.access = node
      this.placePad(footprints.accessPad, node, way)
      if (!grid.lines.xTracks.has(grid.x(node))) route.cost += prices.offTrack
    } else {
      const [x0, y0, x1, y1] = grid.rectOf(node)
      const { box } = terminal
      const link: Rect = [x0, Math.min(y0, (box[1] + box[3]) / 2), x1, Math.max(y1, (box[1] + box[3]) / 2)]
      if (terminal.kind === 'gate')
        [link[1], link[3]] = y0 > box[1] ? [Math.min(y0, box[3]), y1] : [y0, Math.max(y1, box[1])]
      const layer = grid.layerOf(node)
      route.shapes.push({ layer, rect: link })
      route.cost += (link[3] - link[1]) * prices.alongY[layer] + (layer === upperMetal ? prices.via : 0)
    }
  }

  /** Takes the cheaper pad; between equals, the one that lies along the wire. */
  private placePad(choice: PadChoice, node: number, way: number | undefined): void {
    const { points } = this.grid
    const step = way === undefined ? points : Math.abs(way - node)
    const alongY = step === points ? this.grid.layerOf(node) === lowerMetal : step > 1
    const [preferred, other] = alongY ? [choice[1], choice[0]] : choice
    const toll = (footprint: number): number => this.search.toll(footprint * points + (node % points))
    this.place(toll(preferred) <= toll(other) ? preferred : other, node)
  }

  private place(footprint: number, node: number): number {
    const { grid, route } = this
    const element = footprint * grid.points + (node % grid.points)
    const shape = { layer: grid.layerOf(element), rect: grid.rectOf(element) }
    route.elements.push(element)
    route.shapes.push(shape)
    if (shape.layer >= contactCuts) this.congestion.addCut(route, shape)
    return element
  }
}
