/** From a routed stick diagram to finished masks. */
import type { PlacedFinger } from '../../../../model/cells/cell-layout.ts'
import { isSignal } from '../../../../model/cells/circuit.ts'
import { boundingBox, floorTo, grow, overlaps, type Rect } from '../../../../model/geometry.ts'
import { UnionFind } from '../../../../model/union-find.ts'
import type { MilpSolver } from '../../../../solvers/milp.ts'
import { Compactor } from '../routing/compactor.ts'
import type { Piece, Route } from '../routing/congestion.ts'
import { isWire, lowerMetal, polyCut, polyPlane, upperMetal, viaCut } from '../routing/footprints.ts'
import type { Post } from '../routing/posts.ts'
import type { RoutingGrid } from '../routing/routing-grid.ts'
import type { StickGate } from '../routing/stick-diagram.ts'
import type { Entry } from '../routing/terminals.ts'
import { assemble, type Drawing } from './assemble.ts'
import { drawDiffusion, type JunctionContacts } from './draw-diffusion.ts'
import { emptyFrame, type Gate } from './frame.ts'
import { mendNotches } from './notches.ts'
import { enlargePins } from './pin-growth.ts'
import { solvePositions, type Stretch } from './positions.ts'
import { lengthenStraps, type Occupants, type Strap } from './straps.ts'
import { widenWires } from './widen-wires.ts'
import { Wiring } from './wiring.ts'

export interface CellDrawing extends Drawing {
  fingers: PlacedFinger[]
  gates: Gate[]
}

export interface Finish {
  moreContacts: boolean
  largerPins: boolean
  widerWires: boolean
}

/** Richest first: a plainer finish is the way out when the additions break a rule. */
export const finishes: Finish[] = [
  { moreContacts: true, largerPins: true, widerWires: true },
  { moreContacts: true, largerPins: true, widerWires: false },
  { moreContacts: true, largerPins: false, widerWires: false },
  { moreContacts: false, largerPins: false, widerWires: false },
]

/** What a nanometre costs in the last compaction: of wire on each plane, of a jog, and of a junction a micrometre wide. */
const weights = { planes: [1.5, 1, 3], jog: 3, signalJunction: 6, supplyJunction: 2 }

interface PlacedPiece extends Piece {
  post: Post
  entry?: Entry
}

/** A horizontal wire, with the posts that it joins. */
interface Run extends Stretch {
  wire: number
}

export class CellDrafter {
  private readonly grid: RoutingGrid
  private readonly sites: number
  private readonly finish: Finish
  private readonly pieces: PlacedPiece[] = []
  private readonly runs: Run[] = []
  private readonly straps: Strap[] = []
  private readonly gatePosts = new Map<StickGate, Post>()
  private readonly positions: Map<Post, number>

  /** Adds contacts to the junctions, and fixes the x of everything. */
  constructor(grid: RoutingGrid, routes: Route[], sites: number, finish: Finish, solve: MilpSolver) {
    const { sticks, size } = grid
    const compactor = new Compactor(grid)
    const occupants: Occupants = sticks.xs.map(() => [])
    this.grid = grid
    this.sites = sites
    this.finish = finish
    for (const route of routes) {
      compactor.add(this.takeApart(route))
      for (const element of route.connections.flatMap(({ elements }) => elements))
        occupants[Math.floor(element / size)].push({ net: route.net, footprint: element % size })
    }
    // P contacts have the higher resistance, so they choose first.
    const isP = ({ junction }: Strap): number => Number(sticks.junctions[junction].polarity === 'p')
    this.straps.sort((a, b) => isP(b) - isP(a))
    compactor.aimAt(sites * grid.technology.template.site.width)
    if (finish.moreContacts) lengthenStraps(this.straps, occupants, grid, compactor)
    this.positions = solvePositions(grid, compactor, [...this.runs, ...this.junctionStretches()], solve)
  }

  draw(): CellDrawing {
    const { sticks, technology, shapes, plane } = this.grid
    const { cell } = sticks
    const frame = emptyFrame(technology, this.sites, sticks.rows, cell.ground, cell.power)
    const contacts = new Map(this.straps.map((strap) => [sticks.junctions[strap.junction], this.contactsOf(strap)]))
    const gateX = (gate: StickGate): number => this.positions.get(this.gatePosts.get(gate)!)!
    drawDiffusion(frame, sticks, gateX, (junction) => contacts.get(junction), technology)
    const wiring = new Wiring(frame, technology)
    for (const [{ net }, { cuts }] of contacts) for (const cut of cuts) wiring.add(net, technology.contact.layer, cut)
    for (const { post, low, high, pads } of this.straps) {
      wiring.add(
        post.net,
        shapes.layers[lowerMetal],
        boundingBox([this.rectOf(post, low.wire), this.rectOf(post, high.wire)]),
      )
      for (const pad of pads) wiring.add(post.net, shapes.layers[lowerMetal], this.rectOf(post, pad))
    }
    for (const { wire, posts } of this.runs)
      wiring.add(posts[0].net, shapes.layers[plane[wire]], boundingBox(posts.map((post) => this.rectOf(post, wire))))
    for (const piece of this.pieces) this.drawPiece(wiring, piece)
    const wires = wiring.conductors.filter(({ layer }) => layer === shapes.layers[lowerMetal])
    if (this.finish.largerPins) enlargePins(wiring, shapes)
    if (this.finish.widerWires) widenWires(wiring, wires)
    mendNotches(wiring, shapes.layers)

    const drawable = cell.ports.filter((port) => !isSignal(port) || wiring.access.has(cell.nets.indexOf(port.name)))
    const fingers = sticks.gates.map((gate): PlacedFinger => {
      const { transistor, polarity, width } = gate.leg
      const [left, right] = [gate.left, gate.right].map(({ net }) => cell.nets[net])
      const joined = gate.left.before !== undefined
      return {
        transistor,
        polarity,
        row: gate.row,
        x: gateX(gate),
        width,
        gate: cell.nets[gate.leg.gate],
        left,
        right,
        joined,
      }
    })
    return { ...assemble(cell.name, drawable, cell.nets, wiring), fingers, gates: frame.gates }
  }

  /** For each piece at a place on a layer, or near it on any other: the elements without which it would not be there. */
  piecesAt(layer: string, box: Rect): number[][] {
    const { size, shapes, footprints, technology } = this.grid
    const plane = shapes.layers.indexOf(layer)
    const reach = plane < 0 ? 2 * technology.contact.size : technology.grid
    return this.pieces.flatMap(({ kind, nodes, footprints: own, post }) => {
      const isThere = own.some(
        (footprint) =>
          (plane < 0 ? !isWire(footprints[footprint].material) : footprints[footprint].material === plane) &&
          overlaps(this.rectOf(post, footprint), grow(box, reach)),
      )
      if (!isThere || kind === 'rail') return []
      return [
        kind === 'wire' || kind === 'gate'
          ? nodes
          : own.filter((footprint) => footprint >= this.grid.wires).map((footprint) => post.column * size + footprint),
      ]
    })
  }

  /** Where an element lies, roughly: at the middle of the posts in its column. */
  placeOf(element: number): Rect {
    const { size, sticks, footprints } = this.grid
    const column = Math.floor(element / size)
    const xs = [...this.positions].filter(([post]) => post.column === column).map(([, x]) => x)
    const x = xs.length ? (Math.min(...xs) + Math.max(...xs)) >> 1 : sticks.xs[column]
    const { left, bottom, right, top } = footprints[element % size]
    return [x - Math.max(0, left), bottom, x + Math.max(0, right), top]
  }

  /** Lists the pieces, runs and contacts of a route. Returns copies of its posts, which straps may add to. */
  private takeApart({ posts, gatePosts, connections }: Route): Post[] {
    const { sticks, size } = this.grid
    const copies = new Map(posts.map((post) => [post, post.copy()]))
    for (const [gate, post] of gatePosts) this.gatePosts.set(sticks.gates[gate], copies.get(post)!)
    const nodes = [...new Set(connections.flatMap(({ path }) => path))]
    const joined = new UnionFind(nodes.length)
    const own: PlacedPiece[] = []
    for (const { path, pieces, from, to } of connections) {
      for (let at = 1; at < path.length; at++)
        if (Math.abs(path[at] - path[at - 1]) === size)
          joined.join(nodes.indexOf(path[at]), nodes.indexOf(path[at - 1]))
      pieces.forEach((piece, at) => {
        const post = copies.get(piece.post ?? gatePosts.get(piece.gate)!)!
        const entry = at === pieces.length - 1 ? to : at ? undefined : from
        own.push({ ...piece, post, entry })
        if (entry?.site)
          this.straps.push({
            junction: entry.terminal.index,
            post,
            first: entry.site,
            low: entry.site,
            high: entry.site,
            count: 1,
            pads: piece.footprints.slice(-1),
          })
      })
    }
    const ends = own.flatMap(({ nodes: touched, post }) => touched.map((node) => ({ node, post })))
    for (const run of Map.groupBy(ends, ({ node }) => joined.root(nodes.indexOf(node))).values()) {
      const wire = run[0].node % size
      const isJog = run.every(({ node }) => node === run[0].node)
      const weight = isJog ? weights.jog : weights.planes[this.grid.plane[wire]]
      this.runs.push({ wire, posts: [...new Set(run.map(({ post }) => post))], weight })
    }
    this.pieces.push(...own)
    return [...copies.values()]
  }

  private junctionStretches(): Stretch[] {
    const { junctions, cell } = this.grid.sticks
    return junctions.map(({ net, before, after }, index) => {
      const gates = [before, after].filter((gate) => gate !== undefined)
      const contact = this.straps.find(({ junction }) => junction === index)?.post
      const weight = net === cell.ground || net === cell.power ? weights.supplyJunction : weights.signalJunction
      const posts = [...gates.map((gate) => this.gatePosts.get(gate)!), ...(contact ? [contact] : [])]
      return { posts, weight: (weight * Math.min(...gates.map(({ leg }) => leg.width))) / 1000 }
    })
  }

  private rectOf(post: Post, footprint: number): Rect {
    const { left, bottom, right, top } = this.grid.footprints[footprint]
    const x = this.positions.get(post)!
    return [x - left, bottom, x + right, top]
  }

  private contactsOf({ post, low, high, count }: Strap): JunctionContacts {
    const { y, technology } = this.grid
    const [x0, y0, x1, y1] = this.rectOf(post, low.required[0])
    const step = (y[high.wire] - y[low.wire]) / Math.max(1, count - 1)
    const rises = Array.from({ length: count }, (_, at) => floorTo(at * step, technology.grid))
    const spans = [low.span, high.span].filter((span) => span !== undefined).flat()
    return {
      cuts: rises.map((rise) => [x0, y0 + rise, x1, y1 + rise]),
      span: spans.length ? [Math.min(...spans), Math.max(...spans)] : undefined,
    }
  }

  private drawPiece(wiring: Wiring, { kind, nodes, footprints, post, entry }: PlacedPiece): void {
    const { grid } = this
    const { technology, shapes } = grid
    const wire = nodes[0] % grid.size
    const plane = grid.plane[wire]
    const add = (rect: Rect, layer = shapes.layers[plane]): void => wiring.add(post.net, layer, rect)
    const [x0, y0, x1, y1] = this.rectOf(post, wire)
    if (kind === 'wire') add(boundingBox(footprints.map((footprint) => this.rectOf(post, footprint))))
    if (kind === 'rail') {
      const [low, high] = grid.rails[entry!.terminal.index].span
      add([x0, Math.min(y0, (low + high) / 2), x1, Math.max(y1, (low + high) / 2)])
    }
    if (kind === 'gate') {
      const { bottom, top } = grid.footprints[grid.devices[entry!.terminal.index].poly]
      add(y0 > bottom ? [x0, Math.min(y0, top), x1, y1] : [x0, y0, x1, Math.max(y1, bottom)], shapes.layers[polyPlane])
    }
    // The via and the landing at a pin are room kept for the block router, unless the pin is on the upper metal.
    const isReserved = kind === 'access' && plane === lowerMetal && !post.limits?.onUpperMetal
    if (kind === 'access')
      wiring.access.set(post.net, {
        layer: shapes.layers[isReserved ? plane : upperMetal],
        x: this.positions.get(post)!,
        y: grid.y[wire],
      })
    if (kind !== 'via' && kind !== 'access') return
    for (const footprint of footprints) {
      const { material } = grid.footprints[footprint]
      const cut =
        material === polyCut
          ? technology.contact.layer
          : material === viaCut
            ? technology.metals[1].via!.layer
            : undefined
      if (!isReserved || material === lowerMetal) add(this.rectOf(post, footprint), cut ?? shapes.layers[material])
    }
  }
}
