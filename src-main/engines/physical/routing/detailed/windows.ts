/** Cuts a window out of the block's wiring, and puts the rerouted pieces back. */
import type { Rect } from '../../../../model/geometry.ts'
import { UnionFind } from '../../../../model/union-find.ts'
import { clippedSpan, edgeIn, endOf, isIn, nodeIn, startOf, windowOf, xOf, yOf, type Span } from '../lattice.ts'
import type { Access } from '../route-shapes.ts'
import type { RoutingGrid } from '../routing-grid.ts'
import type { RoutedNet, RoutedPin, RoutingProblem } from '../routing-problem.ts'
import { detached } from '../tree-router.ts'
import type { RouteStore } from './route-store.ts'
import { packShapes, type Piece, type WindowJob, type WindowNet, type WindowResult } from './window-job.ts'

export type WindowSettings = Pick<WindowJob, 'prices' | 'rounds' | 'refines' | 'seed'>

/** A piece in the whole grid's numbers. */
export interface PlannedPiece {
  edges: number[]
  pins: RoutedPin[]
  /** The nodes where frozen edges go on from it. */
  exits: number[]
  isRouted: boolean
}

export interface PlannedNet {
  net: RoutedNet
  pieces: PlannedPiece[]
  frozenEdges: number[]
  frozenPins: RoutedPin[]
  guides: WindowNet['guides']
}

/** In lines of the grid. It is more than a patch, its spacing and another patch can span. */
const margin = 6

export const withMargin = (grid: RoutingGrid, [column0, row0, column1, row1]: Span): Span =>
  clippedSpan(grid, [column0 - margin, row0 - margin, column1 + margin, row1 + margin])

function boxOf({ x, y, pitchX, pitchY }: RoutingGrid, [column0, row0, column1, row1]: Span): Rect {
  return [x + column0 * pitchX, y + row0 * pitchY, x + column1 * pitchX, y + row1 * pitchY]
}

export class RoutingWindow {
  readonly job: WindowJob
  private readonly whole: RoutingGrid
  private readonly planned: PlannedNet[]
  private readonly core: Span

  constructor({ grid: whole, fixed }: RoutingProblem, core: Span, planned: PlannedNet[], settings: WindowSettings) {
    const span = withMargin(whole, core)
    const grid = windowOf(whole, span)
    const local = (access: Access): Access => ({ ...access, node: nodeIn(grid, whole, access.node) })
    const localEdges = (edges: number[]): number[] => edges.map((edge) => edgeIn(grid, whole, edge))
    const localSpan = (own: Span): Span => own.map((line, side) => line - span[side % 2]) as Span
    this.whole = whole
    this.core = core
    this.planned = planned
    const pieceOf = ({ edges, pins, exits, isRouted }: PlannedPiece): Piece => ({
      edges: localEdges(edges),
      accesses: [
        ...pins.map((pin) => this.accessesOf(pin).map(local)),
        ...exits.map((node) => [local({ node, x: xOf(whole, node), y: yOf(whole, node) })]),
      ],
      choices: [
        ...pins.map((pin) => this.accessesOf(pin).indexOf(pin.accesses[pin.choice])),
        ...exits.map(() => 0),
      ].map((choice) => (isRouted ? choice : detached)),
    })
    const nets = planned.map(({ net, pieces, frozenEdges, frozenPins, guides }): WindowNet => ({
      id: net.id,
      pieces: pieces.map(pieceOf),
      frozenEdges: localEdges(frozenEdges),
      frozenAccesses: frozenPins.map(({ accesses, choice }) => local(accesses[choice])),
      guides: guides.map(([layer, ...own]) => [layer, ...localSpan(own)]),
      isSensitive: net.isSensitive,
    }))
    this.job = { ...settings, grid, core: localSpan(core), fixed: packShapes(fixed.around(boxOf(whole, span))), nets }
  }

  /** Returns the nets that changed. */
  merge(result: WindowResult): RoutedNet[] {
    return this.planned.flatMap(({ net, pieces }, at) => {
      const changed = pieces.flatMap((piece, own) => (result[at][own] ? { piece, tree: result[at][own] } : []))
      if (!changed.length) return []
      const old = new Set(changed.flatMap(({ piece }) => piece.edges))
      net.edges = net.edges.filter((edge) => !old.has(edge))
      for (const { piece, tree } of changed) {
        for (const edge of tree.edges) net.edges.push(edgeIn(this.whole, this.job.grid, edge))
        piece.pins.forEach((pin, own) => (pin.choice = pin.accesses.indexOf(this.accessesOf(pin)[tree.choices[own]])))
      }
      return net
    })
  }

  private accessesOf({ accesses }: RoutedPin): Access[] {
    return accesses.filter(({ node }) => isIn(this.whole, this.core, node))
  }
}

function planNet(grid: RoutingGrid, net: RoutedNet, core: Span, span: Span): PlannedNet {
  const numbers = new Map<number, number>()
  const joined = new UnionFind()
  const numberOf = (node: number): number => numbers.get(node) ?? numbers.set(node, joined.add()).get(node)!
  const [movable, frozenEdges]: number[][] = [[], []]
  const exits = new Set<number>()
  for (const edge of net.edges) {
    const start = startOf(edge)
    if (!isIn(grid, span, start)) continue
    const ends = [start, endOf(grid, edge)]
    const inside = ends.filter((node) => isIn(grid, core, node))
    if (inside.length === 2 && !net.locked.has(edge)) {
      movable.push(edge)
      joined.join(numberOf(ends[0]), numberOf(ends[1]))
    } else if (isIn(grid, span, ends[1])) {
      frozenEdges.push(edge)
      for (const node of inside) exits.add(node)
    }
  }
  const pieces = new Map<number, PlannedPiece>()
  const pieceAt = (node: number): PlannedPiece => {
    const root = joined.root(numberOf(node))
    return pieces.get(root) ?? pieces.set(root, { edges: [], pins: [], exits: [], isRouted: true }).get(root)!
  }
  const frozenPins: RoutedPin[] = []
  for (const edge of movable) pieceAt(startOf(edge)).edges.push(edge)
  for (const node of exits) pieceAt(node).exits.push(node)
  for (const pin of net.pins) {
    const { node } = pin.accesses[pin.choice]
    if (isIn(grid, core, node)) pieceAt(node).pins.push(pin)
    else if (isIn(grid, span, node)) frozenPins.push(pin)
  }
  const open = [...pieces.values()].filter(({ edges, pins }) => edges.length || pins.length)
  return { net, pieces: open, frozenEdges, frozenPins, guides: [] }
}

export function cutWindow({ problem, wired }: RouteStore, core: Span, settings: WindowSettings): RoutingWindow {
  const span = withMargin(problem.grid, core)
  const ids = [...new Set([...wired.around(boxOf(problem.grid, span))].map(({ net }) => net))].sort((a, b) => a - b)
  return new RoutingWindow(
    problem,
    core,
    ids.map((id) => planNet(problem.grid, problem.nets.get(id)!, core, span)),
    settings,
  )
}
