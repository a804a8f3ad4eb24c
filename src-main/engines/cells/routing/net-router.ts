/**
 * Wires one net as a tree, nearest terminal first. Junctions, rails and the pin are joined in metal alone, because
 * they carry current. Gates follow and may use poly, at a price that grows with the distance from a contact.
 */
import { boundingBox, type Rect } from '../../../model/geometry.ts'
import type { Congestion, Connection, Route } from './congestion.ts'
import { contactCuts, lowerMetal, polyPlane, upperMetal, type PadChoice } from './footprints.ts'
import { forbidding, type PathSearch, type Prices } from './path-search.ts'
import type { RoutingGrid } from './routing-grid.ts'
import type { RoutingNet, Terminal } from './terminals.ts'

export class NetRouter {
  private readonly grid: RoutingGrid
  private readonly congestion: Congestion
  private readonly search: PathSearch
  private readonly prices: Prices
  private route!: Route
  private terminals: Terminal[] = []
  /** The terminals still to be reached. */
  private open = new Set<Terminal>()
  /** The nodes of the tree, with their distance along poly from a contact. */
  private tree = new Map<number, number>()
  /** The part of the tree that is joined to the root by metal alone. */
  private metal = new Set<number>()
  /** Nodes of terminals from which a wire may start, though none has yet. */
  private starts = new Map<number, { terminal: Terminal; depth: number }>()

  constructor(grid: RoutingGrid, congestion: Congestion, search: PathSearch, prices: Prices) {
    this.grid = grid
    this.congestion = congestion
    this.search = search
    this.prices = prices
  }

  /**
   * Routes the net and enters it in the congestion. `root` picks the terminal to grow from.
   * Of the `earlier` connections, from the same root, it keeps those that conflict with nothing.
   */
  wire(net: RoutingNet, root: number, earlier: Connection[] = []): Route {
    const { search } = this
    this.begin(net, root)
    const { pressure } = search
    search.pressure = forbidding
    this.replay(earlier)
    search.pressure = pressure

    const gateRoot = net.terminals[this.route.root].kind === 'gate'
    const stages = net.polyJumpers ? [['gate', 'junction']] : [['rail', 'junction'], ['access'], ['gate']]
    for (const kinds of stages)
      for (;;) {
        const targets = [...this.open].filter(({ kind }) => kinds.includes(kind))
        if (!targets.length) break
        const usePoly = gateRoot || kinds[0] === 'gate'
        if (!this.connect(targets, usePoly, true) && !this.connect(targets, usePoly, false)) return this.end()
      }
    return this.end()
  }

  /** Enters those of the connections that fixed shapes allow, whatever they conflict with. */
  adopt(net: RoutingNet, root: number, connections: Connection[]): Route {
    this.begin(net, root)
    this.replay(connections)
    return this.end()
  }

  private begin({ net, terminals }: RoutingNet, choice: number): void {
    const kind = terminals[0].kind === 'access' ? 'gate' : terminals[0].kind
    const roots = terminals.filter((terminal) => terminal.kind === kind)
    const root = terminals[choice]?.kind === kind ? terminals[choice] : roots[choice % roots.length]
    this.route = {
      net,
      root: terminals.indexOf(root),
      connections: [],
      complete: false,
      elements: [],
      shapes: [],
      shadow: [],
      cost: 0,
      contacts: new Map(),
    }
    this.search.net = net
    this.terminals = terminals
    this.open = new Set(terminals.filter((terminal) => terminal !== root))
    this.tree = new Map()
    this.metal = new Set()
    this.starts = new Map(root.nodes.map((node) => [node, { terminal: root, depth: 0 }]))
  }

  private end(): Route {
    this.route.complete = !this.open.size
    this.congestion.add(this.route)
    return this.route
  }

  private replay(connections: Connection[]): void {
    const { search, tree, starts } = this
    for (const { path, terminal: index } of connections) {
      const terminal = this.terminals[index]
      const [first, last] = [path[0], path.at(-1)!]
      const start = starts.get(first)
      const rooted = tree.has(first) || (start && search.entryPrice(start.terminal, first) < Infinity)
      const arrives = terminal.nodes.includes(last) && search.entryPrice(terminal, last) < Infinity
      if (rooted && arrives && search.isOpen(path)) this.commit(path, terminal)
    }
  }

  /** Poly is resistive: a few fingers past a contact, a metal strap with another contact becomes the cheaper way on. */
  private depthPrice(depth: number): number {
    return 0.3 * depth + 2.5 * Math.max(0, depth - 2.5 * this.prices.contact)
  }

  private connect(targets: Terminal[], usePoly: boolean, nearby: boolean): boolean {
    const { search, tree, starts, prices } = this
    search.begin(targets, nearby)
    for (const [node, depth] of tree)
      if (usePoly || this.metal.has(node)) search.addSource(node, this.depthPrice(depth))
    for (const [node, { terminal, depth }] of starts) {
      if (tree.has(node) || (!usePoly && terminal.kind === 'gate')) continue
      const entry = search.entryPrice(terminal, node) + 0.4 * prices.padLength * search.toll(node)
      search.addSource(node, entry + this.depthPrice(depth))
    }
    const found = search.finish(targets, usePoly)
    if (found) this.commit(found.path, found.terminal)
    return found !== undefined
  }

  private commit(path: number[], terminal: Terminal): void {
    const { starts } = this
    let depth = this.tree.get(path[0])
    if (depth === undefined) {
      const start = starts.get(path[0])!
      depth = start.depth
      this.attach(start.terminal, path[0], path[1])
      if (start.terminal.kind === 'junction') starts.clear()
    }
    depth = this.lay(path, depth)
    this.attach(terminal, path.at(-1)!, path.at(-2))
    if (terminal.kind !== 'gate') for (const node of path) this.metal.add(node)
    if (terminal.kind === 'gate' || terminal.kind === 'rail')
      for (const node of terminal.nodes) starts.set(node, { terminal, depth })
    this.open.delete(terminal)
    this.route.connections.push({ path, terminal: this.terminals.indexOf(terminal) })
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
