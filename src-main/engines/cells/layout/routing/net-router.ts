/**
 * Wires one net as a tree, nearest terminal first. Junctions, rails and an output's pin are joined in metal alone,
 * because they carry current. Gates follow, and may use poly.
 */
import type { Random } from '../../../../model/random.ts'
import type { Compactor } from './compactor.ts'
import type { Congestion, Connection, Route } from './congestion.ts'
import { isWire, lowerMetal, polyPlane, upperMetal } from './footprints.ts'
import { type Found, type MazeSearch } from './maze-search.ts'
import type { PiecePricing } from './piece-pricing.ts'
import { Post, PostShape } from './posts.ts'
import type { Prices } from './prices.ts'
import type { RoutingGrid } from './routing-grid.ts'
import type { Entry, RoutingNet, Terminal } from './terminals.ts'

/** The price of poly grows with the net's gate width up to this many nanometres. A share of it counts in the route's cost. */
const mostGateWidth = 30000
const depthShare = 0.5

export class NetRouter {
  work = 0
  private readonly grid: RoutingGrid
  private readonly congestion: Congestion
  private readonly compactor: Compactor
  private readonly search: MazeSearch
  private readonly pricing: PiecePricing
  private readonly prices: Prices
  private readonly random: Random
  private readonly nothing: PostShape
  private route!: Route
  private terminals: Terminal[] = []
  private open = new Set<Terminal>()
  /** The nodes of the tree and the gates that it has reached, with their distance along poly from a contact. */
  private tree = new Map<number, number>()
  private gateDepths = new Map<Terminal, number>()
  /** What a nanometre of that distance costs this net, for each gate that it feeds. */
  private depthPrice = 0
  /** The nodes of the tree that metal alone joins to the root. */
  private metal: number[] = []
  /** Terminals from whose entries a wire may start. */
  private starts: Terminal[] = []

  constructor(
    grid: RoutingGrid,
    congestion: Congestion,
    compactor: Compactor,
    search: MazeSearch,
    pricing: PiecePricing,
    prices: Prices,
    random: Random,
  ) {
    this.grid = grid
    this.congestion = congestion
    this.compactor = compactor
    this.search = search
    this.pricing = pricing
    this.prices = prices
    this.random = random
    this.nothing = new PostShape(grid)
  }

  /** Enters the net with its gates and these connections alone. */
  keepOnly(net: RoutingNet, root: number, connections: Connection[]): Route {
    this.begin(net, root)
    this.keep(connections)
    return this.end()
  }

  /**
   * Routes the net, and enters it in the congestion and the compactor. The tree grows from the terminal `root`, or from
   * any if that is -1, and begins with those of the `earlier` connections that still hang together.
   */
  wire(net: RoutingNet, root: number, earlier: Connection[]): Route {
    this.begin(net, root)
    const isInput = net.terminals[0].kind === 'gate'
    let stages = [['rail', 'junction'], ['access'], ['gate']]
    if (net.polyJumpers) stages = [['gate', 'junction']]
    else if (isInput && this.random.next() < 0.7) stages = [['gate'], ['access']]
    let waiting = this.keep(earlier)
    for (const kinds of stages)
      for (;;) {
        const targets = net.terminals.filter((terminal) => this.open.has(terminal) && kinds.includes(terminal.kind))
        if (!targets.length) break
        const found = this.connect(targets, isInput || kinds[0] === 'gate')
        if (!found) return this.end()
        this.enter(this.lay(found))
        waiting = this.keep(waiting)
      }
    return this.end()
  }

  /** Enters the connections that hang from the tree, and returns those that still may. */
  private keep(connections: Connection[]): Connection[] {
    return connections.filter((connection) => {
      const { path, from, to, needsMetal } = connection
      if (!this.open.has(to.terminal)) return false
      const onTree = needsMetal ? this.metal.includes(path[0]) : this.tree.has(path[0])
      const rooted = from === undefined ? onTree : this.starts.includes(from.terminal)
      if (rooted) this.enter(connection)
      return !rooted
    })
  }

  private begin({ net, terminals }: RoutingNet, choice: number): void {
    const { grid } = this
    const roots = terminals.filter(({ kind }) => kind === terminals[0].kind)
    const root = choice < 0 ? this.random.pick(roots) : terminals[choice]
    const gatePosts = new Map<number, Post>()
    let gateWidth = 0
    for (const { kind, index } of terminals) {
      if (kind !== 'gate') continue
      gateWidth += grid.sticks.gates[index].leg.width
      const post = new Post(net, grid.sticks.gates[index].column, this.nothing.with(grid.devices[index].moving))
      gatePosts.set(index, post)
    }
    const posts = [...gatePosts.values()]
    this.route = {
      net,
      root: terminals.indexOf(root),
      connections: [],
      complete: false,
      posts,
      gatePosts,
      shadow: [],
      cost: 0,
      usesUpperMetal: false,
      offTrack: false,
    }
    this.compactor.add(posts)
    this.pricing.begin(net, gatePosts)
    this.terminals = terminals
    this.open = new Set(terminals)
    this.open.delete(root)
    this.tree = new Map()
    this.gateDepths = new Map()
    this.depthPrice = this.prices.polyDepth * Math.min(mostGateWidth, gateWidth)
    this.metal = []
    this.starts = [root]
  }

  private end(): Route {
    this.route.complete = !this.open.size
    this.congestion.addWires(this.route)
    return this.route
  }

  private connect(targets: Terminal[], usePoly: boolean): Found | undefined {
    const { search } = this
    this.compactor.update()
    search.aimAt(targets, usePoly)
    if (usePoly) this.tree.forEach((depth, node) => search.addSource(node, this.depthPrice * depth))
    else for (const node of this.metal) search.addSource(node, 0)
    for (const terminal of this.starts) {
      const price = this.depthPrice * (this.gateDepths.get(terminal) ?? 0)
      for (const entry of terminal.entries) search.addSource(entry.node, price, entry)
    }
    return search.finish()
  }

  /** Turns a path into posts, and chooses its pads. */
  private lay({ path, from, to }: Found): Connection {
    const { grid, prices, pricing } = this
    const { size, plane, y, sticks } = grid
    const needsMetal =
      this.terminals[0].kind !== 'gate' &&
      to.terminal.kind !== 'gate' &&
      path.every((node) => plane[node % size] !== polyPlane)
    const connection: Connection = {
      path,
      from,
      to,
      needsMetal,
      elements: [...path],
      pieces: [],
      cost: 0,
      usesUpperMetal: false,
      offTrack: false,
    }
    const upperRunsAlongY = grid.technology.metals[1].direction === 'vertical'
    const attach = (entry: Entry, node: number): void => {
      const { kind, index, limits } = entry.terminal
      const fitted: number[] = []
      pricing.paid = 0
      pricing.enter(entry, fitted)
      connection.cost += entry.length
      const post = this.addPiece(connection, kind, [node], fitted, kind === 'gate' ? index : -1)
      if (kind !== 'access' || !post) return
      const isFixed = limits?.x !== undefined
      Object.assign(post, { limits, onTrack: pricing.onTrack && !isFixed })
      connection.offTrack = !pricing.onTrack && !isFixed
    }
    if (from) attach(from, path[0])
    for (let at = 1; at < path.length; at++) {
      const [lower, upper] = [Math.min(path[at], path[at - 1]), Math.max(path[at], path[at - 1])]
      const [wire, other] = [lower % size, upper % size]
      const level = plane[wire]
      if (wire === other) {
        const column = (lower - wire) / size
        connection.cost += (sticks.xs[column + 1] - sticks.xs[column]) * prices.alongX[level] + pricing.lossAt(path[at])
        if (at > 1 && path[at - 2] % size !== wire) connection.cost += 2 * prices.bend
      } else if (level === plane[other]) {
        connection.cost +=
          (y[other] - y[wire]) * (prices.alongY[level] + (0.5 * pricing.lossAt(path[at])) / prices.contact)
        const post = this.addPiece(connection, 'wire', [lower, upper], [], -1)
        if (post) post.onTrack = level === upperMetal && upperRunsAlongY
      } else {
        const isSignalVia = level === lowerMetal && grid.owner[upper] !== this.route.net
        const fitted: number[] = []
        connection.cost += isSignalVia ? prices.via : prices.contact
        connection.usesUpperMetal ||= isSignalVia
        pricing.paid = 0
        pricing.cross(lower, grid.viaUp[wire]!, fitted)
        this.addPiece(connection, 'via', [lower, upper], fitted, -1)
      }
    }
    attach(to, path[path.length - 1])
    return connection
  }

  /** Returns the piece's own post. It has none if it is poly that the diffusion holds in line with a gate. */
  private addPiece(
    connection: Connection,
    kind: Connection['pieces'][0]['kind'],
    nodes: number[],
    fitted: number[],
    ofGate: number,
  ): Post | undefined {
    const { size, heldBy } = this.grid
    const first = nodes[0] - (nodes[0] % size)
    const footprints =
      kind === 'via' || kind === 'junction' ? fitted : [...nodes.map((node) => node - first), ...fitted]
    const gate = footprints.reduce((held, footprint) => Math.max(held, heldBy[first + footprint]), ofGate)
    const post = gate < 0 ? new Post(this.route.net, first / size, this.nothing.with(footprints)) : undefined
    for (const footprint of fitted) connection.elements.push(first + footprint)
    connection.pieces.push({ kind, nodes, footprints, post, gate })
    return post
  }

  /** Returns the distance along poly at the path's end. */
  private addToTree(path: number[], start: number): number {
    const { size, plane, sticks } = this.grid
    let depth = start
    for (let at = 0; at < path.length; at++) {
      const wire = path[at] % size
      if (plane[wire] !== polyPlane) depth = 0
      else if (at > 0 && path[at - 1] % size === wire)
        depth += Math.abs(sticks.xs[(path[at] - wire) / size] - sticks.xs[(path[at - 1] - wire) / size])
      this.tree.set(path[at], depth)
    }
    return depth
  }

  private enter(connection: Connection): void {
    const { route, grid, compactor } = this
    const { path, from, to, pieces, elements } = connection
    for (const { post, gate, footprints } of pieces) {
      if (post !== undefined) {
        route.posts.push(post)
        compactor.addOne(post)
      } else {
        const own = route.gatePosts.get(gate)!
        own.shape = own.shape.with(footprints)
        compactor.touch(own.column)
      }
    }
    for (let at = path.length; at < elements.length; at++)
      if (!isWire(grid.footprints[elements[at] % grid.size].material)) this.congestion.addSolid(route, elements[at])
    const start = (from ? this.gateDepths.get(from.terminal) : this.tree.get(path[0])) ?? 0
    const depth = this.addToTree(path, start)
    if (to.terminal.kind === 'gate') this.gateDepths.set(to.terminal, depth)
    // A pin feeds all the gates through the poly that it starts from.
    route.cost += this.depthPrice * (to.terminal.kind === 'gate' ? depth : start * route.gatePosts.size) * depthShare
    if (connection.needsMetal) this.metal.push(...path)
    if (from?.terminal.kind === 'junction') this.starts = this.starts.filter((terminal) => terminal !== from.terminal)
    this.open.delete(to.terminal)
    if (to.terminal.kind === 'rail' || to.terminal.kind === 'gate') this.starts.push(to.terminal)
    route.connections.push(connection)
    this.work += 10 + 3 * elements.length
    route.cost += connection.cost
    route.usesUpperMetal ||= connection.usesUpperMetal
    route.offTrack ||= connection.offTrack
  }
}
