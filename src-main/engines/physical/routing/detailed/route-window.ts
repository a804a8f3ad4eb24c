/**
 * Detailed routing of one window by PathFinder: a branch that breaks a rule is ripped up and rerouted, while conflicts
 * grow dearer and each leaves a history cost. The search sees conflicts as counts on edges; the verdict is on exact shapes.
 */
import { Random } from '../../../../model/random.ts'
import { columnOf, isIn, nodeAt, nodeCount, rowOf, startOf, up, type Span } from '../lattice.ts'
import { fixedOccupancy, MazeSearch } from '../maze-search.ts'
import { accessCost } from '../pin-access.ts'
import { drawRoute, shapesOf, type Access } from '../route-shapes.ts'
import { isCutPlane, type RoutingGrid } from '../routing-grid.ts'
import { checkSameNet } from '../same-net-rules.ts'
import { areTooNear, ShapeIndex, type Shape } from '../shape-index.ts'
import { detached, TreeRouter, unrouted, type Terminal, type Tree } from '../tree-router.ts'
import { EdgeStamp } from './edge-stamp.ts'
import { unpackShapes, type WindowJob, type WindowNet, type WindowResult } from './window-job.ts'

interface LivePiece {
  accesses: Access[][]
  /** By terminal and access. */
  accessShapes: Shape[][][]
  accessHistory: number[][]
  terminals: Terminal[]
  tree: Tree
}

interface LiveNet {
  given: WindowNet
  pieces: LivePiece[]
  pins: Shape[]
  shapes: Shape[]
  patches: Shape[]
  faults: Shape[]
}

/** The edges and terminals of a piece that have a part in a violation. */
interface Blame {
  edges: number[]
  terminals: number[]
}

/**
 * In pitches of wire: the first and the highest price of a conflict, and the history that one leaves. Higher prices send
 * nets on long detours that crowd others out, and leave several times as many violations in a full block.
 */
const [firstPresent, mostPresent, historyStep] = [0.9, 4, 0.4]
const presentGrowth = 1.05
/** In lines of the grid. */
const nearRadius = 30
/** The least number of rounds without fewer offenders after which the cause likely lies outside the window. */
const patience = 30
const offGuide = 0.4
/** The factor on a wire beside a sensitive one. */
const couplingPrice = 3

class WindowRouter {
  private readonly job: WindowJob
  private readonly grid: RoutingGrid
  private readonly unit: number
  private readonly search: MazeSearch
  private readonly router: TreeRouter
  private readonly stamp: EdgeStamp
  private readonly index: ShapeIndex
  private readonly random: Random
  private readonly nets = new Map<number, LiveNet>()
  /** Nets that may be in a violation. */
  private suspects = new Set<LiveNet>()

  constructor(job: WindowJob) {
    const { grid } = job
    this.job = job
    this.grid = grid
    this.unit = (grid.pitchX + grid.pitchY) / 2
    this.search = new MazeSearch(grid, job.prices)
    this.search.bounds = job.core
    this.search.present = firstPresent * this.unit
    this.search.blocked = 300 * this.unit
    this.router = new TreeRouter(grid, this.search)
    this.stamp = new EdgeStamp(grid)
    this.index = new ShapeIndex(grid)
    this.random = new Random(job.seed)
    for (const given of job.nets) {
      const pieces = given.pieces.map(({ accesses, edges, choices }) => ({
        accesses,
        accessShapes: [],
        accessHistory: accesses.map((own) => own.map(() => 0)),
        terminals: accesses.map((own) => ({ nodes: own.map(({ node }) => node), costs: [] })),
        tree: { edges, choices },
      }))
      this.nets.set(given.id, { given, pieces, pins: [], shapes: [], patches: [], faults: [] })
    }
    for (const shape of unpackShapes(job.fixed)) {
      this.index.add(shape)
      this.nets.get(shape.net)?.pins.push(shape)
      if (!this.nets.has(shape.net)) this.stamp.add(this.search.occupancy, shape, shape.spacing, fixedOccupancy)
    }
    for (const net of this.nets.values()) this.lay(this.drawn(net))
  }

  run(): WindowResult {
    const all = [...this.nets.values()]
    const first = all.map(({ pieces }) => pieces.map(({ tree }) => tree))
    this.routeNew(all.filter(({ pieces }) => pieces.some(({ tree }) => tree.choices.includes(detached))))
    this.negotiate()
    if (this.job.refines) this.refine()
    return all.map(({ pieces }, net) => pieces.map(({ tree }, at) => (tree === first[net][at] ? null : tree)))
  }

  private routeNew(nets: LiveNet[]): void {
    const { search, grid } = this
    if (!nets.length) return
    const detour = new Float32Array(nodeCount(grid)).fill(offGuide)
    const paint = ({ given }: LiveNet, value: number): void => {
      for (const [layer, column0, row0, column1, row1] of given.guides)
        for (let row = row0; row <= row1; row++)
          detour.fill(value, nodeAt(grid, layer, column0, row), nodeAt(grid, layer, column1, row) + 1)
    }
    for (const net of nets.sort((a, b) => a.given.guides.length - b.given.guides.length)) {
      search.detour = net.given.guides.length ? detour : undefined
      paint(net, 0)
      this.change(net, (piece) =>
        piece.tree.choices.includes(detached) ? this.router.connect(this.priced(net, piece), piece.tree)! : piece.tree,
      )
      paint(net, offGuide)
    }
    search.detour = undefined
  }

  /** Ends in the state with the fewest nets in violations that it has seen. */
  private negotiate(): void {
    const { search, random } = this
    let gainedAt = 0
    let best = { count: Infinity, changed: new Map<LiveNet, Tree[]>() }
    for (let round = 0; ; round++) {
      const offenders = [...this.suspects].filter((net) => this.blame(net))
      if (offenders.length < best.count) gainedAt = round
      if (offenders.length <= best.count) best = { count: offenders.length, changed: new Map() }
      if (!offenders.length || round === this.job.rounds || round - gainedAt > Math.max(patience, this.job.rounds / 2))
        break
      this.suspects = new Set()
      for (const net of random.shuffle(offenders)) {
        const blames = this.blame(net)
        if (!blames) continue
        if (!best.changed.has(net))
          best.changed.set(
            net,
            net.pieces.map(({ tree }) => tree),
          )
        this.change(net, (piece, at) => this.reroute(net, piece, blames[at], round))
      }
      search.present = Math.min(mostPresent * this.unit, search.present * presentGrowth)
    }
    for (const [net, trees] of best.changed) this.change(net, (_, at) => trees[at])
  }

  private reroute(net: LiveNet, piece: LivePiece, { edges, terminals }: Blame, round: number): Tree {
    if (!edges.length && !terminals.length) return piece.tree
    const step = historyStep * this.unit
    for (const edge of edges) this.search.history[edge] += edge % 3 === up ? 2 * step : step
    for (const at of terminals) piece.accessHistory[at][piece.tree.choices[at]] += 2 * step
    const priced = this.priced(net, piece)
    const { router, search, grid, random } = this
    const { core } = this.job
    if (round > 3 && priced.length <= 6 && random.below(10) === 0) return router.connect(priced, unrouted(priced))!
    // Most conflicts are mended close by, where a search is quick. Now and then it looks farther.
    const radius = Math.round(nearRadius * (1 + random.next() ** 3 * Math.min(8, 1 + round)))
    let { tree } = piece
    const nodeOf = (at: number): number => priced[at].nodes[piece.tree.choices[at]]
    while (edges.length || terminals.length) {
      const middle = terminals.length ? nodeOf(terminals[0]) : startOf(random.pick(edges))
      const [column, row] = [columnOf(grid, middle), rowOf(grid, middle)]
      const around = (reach: number): Span =>
        [column, row, column, row].map((line, side) =>
          side < 2 ? Math.max(core[side], line - reach) : Math.min(core[side], line + reach),
        ) as Span
      const isNear = isIn.bind(null, grid, around(radius / 2))
      const loosened = terminals.filter((at) => isNear(nodeOf(at)))
      search.bounds = around(radius)
      tree = router.connect(
        priced,
        router.ripUp(
          priced,
          tree,
          edges.filter((edge) => isNear(startOf(edge))),
          loosened,
        ),
      )!
      search.bounds = core
      tree = router.trimmed(priced, tree)
      edges = edges.filter((edge) => !isNear(startOf(edge)))
      terminals = terminals.filter((at) => !loosened.includes(at))
    }
    return tree
  }

  private refine(): void {
    const { search, router } = this
    search.history.fill(0)
    search.present = search.blocked = Infinity
    for (const net of this.nets.values()) if (net.given.isSensitive) this.priceCoupling(net.shapes, 1)
    for (const net of this.random.shuffle([...this.nets.values()])) {
      if (!net.pieces.length || this.blame(net)) continue
      const before = net.pieces.map(({ tree }) => tree)
      const { isSensitive } = net.given
      const neighbours = isSensitive
        ? [...this.nets.values()].flatMap((other) => (other === net ? [] : other.shapes))
        : []
      if (isSensitive) this.priceCoupling(net.shapes, -1)
      this.priceCoupling(neighbours, 1)
      this.change(net, (piece) => {
        for (const history of piece.accessHistory) history.fill(0)
        const priced = this.priced(net, piece)
        const cost = router.costOf(priced, piece.tree)
        if (cost === Infinity) return piece.tree
        const anew = priced.length > 2 && priced.length <= 8 && router.connect(priced, unrouted(priced), 0.999 * cost)
        return router.refine(priced, anew || piece.tree)
      })
      if (net.pieces.some(({ tree }, at) => tree !== before[at]) && this.violations(net).length)
        this.change(net, (_, at) => before[at])
      this.priceCoupling(neighbours, -1)
      if (isSensitive) this.priceCoupling(net.shapes, 1)
    }
  }

  /** Makes the edges on the tracks beside these shapes dearer, by a whole number so that it can be taken back exactly. */
  private priceCoupling(shapes: Shape[], sign: number): void {
    for (const shape of shapes) {
      if (isCutPlane(shape.plane)) continue
      const { isVertical, stride } = this.grid.layers[shape.plane >> 1]
      const pitch = stride * (isVertical ? this.grid.pitchX : this.grid.pitchY)
      this.stamp.add(this.search.history, shape, pitch, sign * Math.round(couplingPrice * this.unit))
    }
  }

  private accessShapes(net: LiveNet, piece: LivePiece, terminal: number): Shape[][] {
    return (piece.accessShapes[terminal] ??= piece.accesses[terminal].map((access) =>
      shapesOf(this.grid, drawRoute(this.grid, [], [access]), net.given.id),
    ))
  }

  /** Its terminals, with what each access costs now. */
  private priced(net: LiveNet, piece: LivePiece): Terminal[] {
    piece.terminals.forEach((terminal, at) => {
      terminal.costs = this.accessShapes(net, piece, at).map((shapes, choice) => {
        const isTaken = shapes.some((shape) => this.index.conflictsOf(shape).length)
        const conflict = isTaken ? 2 * this.search.present : 0
        return accessCost(this.grid, piece.accesses[at][choice]) + piece.accessHistory[at][choice] + conflict
      })
    })
    return piece.terminals
  }

  /** Pairs of its own shape and the one that it is too near to. A fault within the net has the same shape twice. */
  private violations({ shapes, faults }: LiveNet): [Shape, Shape][] {
    const pairs = faults.map((fault): [Shape, Shape] => [fault, fault])
    for (const shape of shapes) for (const other of this.index.conflictsOf(shape)) pairs.push([shape, other])
    return pairs
  }

  /** By piece, or nothing if the net has no violation that the window can mend. */
  private blame(net: LiveNet): Blame[] | undefined {
    const pairs = net.pieces.length ? this.violations(net) : []
    if (!pairs.length) return undefined
    // A patch is the fault of whatever it touches.
    const culprits = pairs.map(([own, other]) =>
      own === other || net.patches.includes(own) ? { ...own, spacing: 1 } : other,
    )
    const isNear = (shape: Shape): boolean =>
      culprits.some((culprit) => culprit.plane === shape.plane && areTooNear({ ...shape, spacing: 0 }, culprit))
    const blames = net.pieces.map((piece) => ({
      edges: this.stamp.edgesNear(piece.tree.edges, culprits),
      terminals: piece.tree.choices.flatMap((choice, at) =>
        this.accessShapes(net, piece, at)[choice].some(isNear) ? at : [],
      ),
    }))
    return blames.some(({ edges, terminals }) => edges.length || terminals.length) ? blames : undefined
  }

  /** A piece that is not routed yet holds the first access of each pin, so that others keep clear of it. */
  private drawn(net: LiveNet): LiveNet {
    const { given, pieces } = net
    const edges = given.frozenEdges.concat(...pieces.map(({ tree }) => tree.edges))
    const accesses = pieces.flatMap(({ accesses: all, tree }) =>
      tree.choices.map((choice, at) => all[at][Math.max(0, choice)]),
    )
    const wired = shapesOf(this.grid, drawRoute(this.grid, edges, [...given.frozenAccesses, ...accesses]), given.id)
    Object.assign(net, checkSameNet(this.grid, wired, net.pins))
    net.shapes = wired.concat(net.patches)
    return net
  }

  private occupy({ shapes, pins }: LiveNet, sign: number): void {
    for (const shape of shapes) this.stamp.add(this.search.occupancy, shape, shape.spacing, sign)
    for (const shape of pins) this.stamp.add(this.search.occupancy, shape, shape.spacing, sign * fixedOccupancy)
  }

  private lay(net: LiveNet): void {
    this.occupy(net, 1)
    this.suspects.add(net)
    for (const shape of net.shapes) {
      for (const other of this.index.conflictsOf(shape))
        if (!other.isFixed) this.suspects.add(this.nets.get(other.net)!)
      this.index.add(shape)
    }
  }

  /** While `route` runs, the net does not stand in its own way. */
  private change(net: LiveNet, route: (piece: LivePiece, at: number) => Tree): void {
    this.occupy(net, -1)
    const trees = net.pieces.map(route)
    if (trees.every((tree, at) => tree === net.pieces[at].tree)) return this.occupy(net, 1)
    for (const shape of net.shapes) this.index.remove(shape)
    net.pieces.forEach((piece, at) => (piece.tree = trees[at]))
    this.lay(this.drawn(net))
  }
}

export function routeWindow(job: WindowJob): WindowResult {
  return new WindowRouter(job).run()
}
