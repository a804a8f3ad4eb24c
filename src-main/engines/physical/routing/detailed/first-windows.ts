/** From global routes to the first windows: tiles of gcells, and a track for each wire that crosses from one to the next. */
import { UnionFind } from '../../../../model/union-find.ts'
import { crossingsOf, gcellOf, type GcellGrid } from '../global/gcell-grid.ts'
import type { GlobalRouting } from '../global/global-router.ts'
import { columnOf, endOf, layerOf, rowOf, startOf, type Span } from '../lattice.ts'
import type { RoutedNet, RoutingProblem } from '../routing-problem.ts'
import { RoutingWindow, type PlannedNet, type PlannedPiece, type WindowSettings } from './windows.ts'

export const gcellsInTile = 16

interface Traveller {
  net: RoutedNet
  /** The line of the grid that it would rather cross on. */
  wanted: number
  /** Its pieces before and after the border. */
  pieces: PlannedPiece[]
  plans: PlannedNet[]
}

function spanOf({ grid }: RoutingProblem, gcells: GcellGrid, [column0, row0, column1, row1]: Span): Span {
  return [
    column0 * gcells.columnsEach,
    row0 * gcells.rowsEach,
    (column1 === gcells.columns - 1 ? grid.columns : (column1 + 1) * gcells.columnsEach) - 1,
    (row1 === gcells.rows - 1 ? grid.rows : (row1 + 1) * gcells.rowsEach) - 1,
  ]
}

/** Each takes the clearest track, near to the one it wants. With more wires than tracks, some share one for now. */
function assignTracks(problem: RoutingProblem, gcells: GcellGrid, edge: number, travellers: Traveller[]): void {
  const { grid } = problem
  const lineOf = edge % 3 ? columnOf : rowOf
  const tracks = crossingsOf(problem, gcells, startOf(edge)).map((crossing) => ({ ...crossing, uses: 0 }))
  for (const { net, wanted, pieces, plans } of travellers) {
    const costOf = ({ edge: own, clearance, uses }: (typeof tracks)[number]): number =>
      uses + 1.5 * (1 - clearance) + Math.abs(lineOf(grid, startOf(own)) - wanted) / (grid.columns + grid.rows)
    const track = tracks.reduce((a, b) => (costOf(b) < costOf(a) ? b : a))
    track.uses++
    net.edges.push(track.edge)
    pieces[0].exits.push(startOf(track.edge))
    pieces[1].exits.push(endOf(grid, track.edge))
    for (const plan of plans) plan.frozenEdges.push(track.edge)
  }
}

export function firstWindows(
  problem: RoutingProblem,
  { gcells, routes }: GlobalRouting,
  settings: WindowSettings,
): RoutingWindow[] {
  const { grid } = problem
  const [across, upward] = [gcells.columns, gcells.rows].map((count) => Math.ceil(count / gcellsInTile))
  const tileOf = (gcell: number): number =>
    Math.floor((rowOf(gcells, gcell) * upward) / gcells.rows) * across +
    Math.floor((columnOf(gcells, gcell) * across) / gcells.columns)
  const tiles = Array.from({ length: across * upward }, () => new Map<RoutedNet, PlannedNet>())
  const borders = new Map<number, Traveller[]>()
  for (const net of problem.nets.values()) {
    const edges = routes.get(net.id) ?? []
    const homes = net.pins.map(({ accesses }) => gcellOf(gcells, grid, accesses[0].node))
    const visited = [...new Set([...homes, ...edges.flatMap((edge) => [startOf(edge), endOf(gcells, edge)])])]
    const numbers = new Map(visited.map((gcell, at) => [gcell, at]))
    const joined = new UnionFind(visited.length)
    const crosses = (edge: number): boolean => tileOf(startOf(edge)) !== tileOf(endOf(gcells, edge))
    for (const edge of edges)
      if (!crosses(edge)) joined.join(numbers.get(startOf(edge))!, numbers.get(endOf(gcells, edge))!)
    const pieces = new Map<number, PlannedPiece>()
    const planAt = (gcell: number): PlannedNet => tiles[tileOf(gcell)].get(net)!
    const pieceAt = (gcell: number): PlannedPiece => pieces.get(joined.root(numbers.get(gcell)!))!
    visited.forEach((gcell, at) => {
      if (!planAt(gcell))
        tiles[tileOf(gcell)].set(net, { net, pieces: [], frozenEdges: [], frozenPins: [], guides: [] })
      if (joined.root(at) === at) {
        pieces.set(at, { edges: [], pins: [], exits: [], isRouted: false })
        planAt(gcell).pieces.push(pieceAt(gcell))
      }
      const [column, row] = [columnOf(gcells, gcell), rowOf(gcells, gcell)]
      if (edges.length)
        planAt(gcell).guides.push([layerOf(gcells, gcell), ...spanOf(problem, gcells, [column, row, column, row])])
    })
    net.pins.forEach((pin, at) => pieceAt(homes[at]).pins.push(pin))
    for (const edge of edges.filter(crosses)) {
      const ends = [startOf(edge), endOf(gcells, edge)]
      const distance = (gcell: number): number =>
        Math.abs(columnOf(gcells, gcell) - columnOf(gcells, ends[0])) +
        Math.abs(rowOf(gcells, gcell) - rowOf(gcells, ends[0]))
      const nearest = net.pins[homes.indexOf(homes.reduce((a, b) => (distance(b) < distance(a) ? b : a)))]
      const wanted = (edge % 3 ? columnOf : rowOf)(grid, nearest.accesses[0].node)
      if (!borders.has(edge)) borders.set(edge, [])
      borders.get(edge)!.push({ net, wanted, pieces: ends.map(pieceAt), plans: ends.map(planAt) })
    }
  }
  for (const [edge, travellers] of borders) assignTracks(problem, gcells, edge, travellers)
  return tiles.flatMap((plans, tile) => {
    const [column0, column1] = [0, 1].map((next) => Math.ceil((((tile % across) + next) * gcells.columns) / across))
    const [row0, row1] = [0, 1].map((next) => Math.ceil(((Math.floor(tile / across) + next) * gcells.rows) / upward))
    const core = spanOf(problem, gcells, [column0, row0, column1 - 1, row1 - 1])
    return plans.size ? new RoutingWindow(problem, core, [...plans.values()], settings) : []
  })
}
