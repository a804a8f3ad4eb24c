/** Global routing with layer assignment: PathFinder's negotiated congestion (McMurchie and Ebeling, 1995) on gcells in three dimensions. */
import type { RunContext } from '../../../../model/run-context.ts'
import { clippedSpan, columnOf, rowOf, startOf, up, type Span } from '../lattice.ts'
import { MazeSearch } from '../maze-search.ts'
import { viaPrice } from '../routing-grid.ts'
import type { RoutedNet, RoutingProblem } from '../routing-problem.ts'
import { TreeRouter, unrouted, type Terminal, type Tree } from '../tree-router.ts'
import { forwardEdge, gcellCapacities, gcellGrid, gcellOf, type GcellGrid } from './gcell-grid.ts'

export interface GlobalRouting {
  gcells: GcellGrid
  /** By net: edges between gcells. */
  routes: Map<number, number[]>
  /** By gcell, for its forward edge: the wires on it, and how many it can take. */
  usage: Float32Array
  capacity: Float32Array
  /** The wires beyond capacity, over all edges. */
  overflow: number
  /** In nanometres. */
  length: number
}

interface GlobalNet {
  id: number
  terminals: Terminal[]
  tree: Tree
  span: Span
}

const mostRounds = 24
/** Gcells round a net's pins that it may use. It gains one in every round. */
const margin = 3
/** Past this share of its capacity an edge grows dearer, so that wires spread before they must. */
const comfortable = 0.6

function globalNet({ id, pins }: RoutedNet, { grid }: RoutingProblem, gcells: GcellGrid): GlobalNet {
  const nodes = [...new Set(pins.map(({ accesses }) => gcellOf(gcells, grid, accesses[0].node)))]
  const span: Span = [gcells.columns, gcells.rows, 0, 0]
  for (const node of nodes)
    [columnOf(gcells, node), rowOf(gcells, node)].forEach((at, axis) => {
      span[axis] = Math.min(span[axis], at)
      span[axis + 2] = Math.max(span[axis + 2], at)
    })
  const terminals = nodes.map((node) => ({ nodes: [node], costs: [0] }))
  return { id, terminals, tree: unrouted(terminals), span }
}

/** An estimate does not press the wires into capacity, so it shows where the demand is. */
export function routeGlobally(problem: RoutingProblem, context: RunContext, isEstimate = false): GlobalRouting {
  const gcells = gcellGrid(problem.grid)
  const capacity = gcellCapacities(problem, gcells)
  const [usage, history] = [new Float32Array(capacity.length), new Float32Array(capacity.length)]
  const search = new MazeSearch(gcells, {
    via: viaPrice(problem.grid),
    wrongWay: 1e3,
    layers: gcells.layers.map(() => 1),
    greed: 1.05,
  })
  const router = new TreeRouter(gcells, search)
  const rounds = isEstimate ? 1 : mostRounds
  const unit = gcells.pitchX
  let present = isEstimate ? 0 : unit
  const excess = (gcell: number, more = 0): number =>
    Math.max(0, usage[gcell] + more - Math.ceil(capacity[gcell] - 0.5))
  const reprice = (gcell: number): void => {
    const crowding = Math.min(1, Math.max(0, ((usage[gcell] + 1) / capacity[gcell] - comfortable) / (1 - comfortable)))
    search.history[forwardEdge(gcells, gcell)] = capacity[gcell]
      ? history[gcell] + 0.4 * unit * crowding * crowding + present * excess(gcell, 1)
      : 300 * unit
  }
  const lay = ({ edges }: Tree, wires: number): void => {
    for (const edge of edges)
      if (edge % 3 !== up) {
        usage[startOf(edge)] += wires
        reprice(startOf(edge))
      }
  }
  const size = ({ span }: GlobalNet): number => span[2] - span[0] + span[3] - span[1]
  const nets = [...problem.nets.values()]
    .map((net) => globalNet(net, problem, gcells))
    .filter(({ terminals }) => terminals.length > 1)
    .sort((a, b) => size(a) - size(b))
  let [overflow, least, stale] = [0, Infinity, 0]
  for (let round = 0; round < rounds && stale < 5; round++) {
    for (const gcell of capacity.keys()) reprice(gcell)
    for (const net of nets) {
      const { terminals, tree, span } = net
      const crowded = tree.edges.filter((edge) => edge % 3 !== up && excess(startOf(edge)))
      if (round > 2 && !crowded.length) continue
      search.bounds = clippedSpan(gcells, span.map((at, side) => at + (side < 2 ? -1 : 1) * (margin + round)) as Span)
      lay(tree, -1)
      net.tree =
        round === 1 || round === 2
          ? router.refine(terminals, tree)
          : router.connect(terminals, router.ripUp(terminals, tree, crowded))!
      lay(net.tree, 1)
    }
    overflow = 0
    for (const gcell of capacity.keys()) {
      overflow += excess(gcell)
      history[gcell] += 0.2 * unit * Math.min(2, excess(gcell))
    }
    context.progress((round + 1) / rounds, 'Global routing')
    context.checkCancelled()
    if (!overflow && round >= 2) break
    stale = overflow < 0.97 * least ? 0 : stale + 1
    least = Math.min(least, overflow)
    present = Math.min(4 * unit, 1.15 * present)
  }
  const length = unit * usage.reduce((sum, wires) => sum + wires, 0)
  return { gcells, routes: new Map(nets.map(({ id, tree }) => [id, tree.edges])), usage, capacity, overflow, length }
}
