/**
 * Maps disjoint product terms, each to a path (Chen et al., 2013). Two rules keep out false paths: paths that have
 * merged never branch, and the two edges into a node never conduct together. Where the paper takes the first path that
 * it finds, this takes the one that configures the fewest nodes.
 */
import type { EdgeState, SetArray, SetConstraint } from '../../../model/logic/set-array.ts'

interface Cell {
  x: number
  y: number
  edges: EdgeState[]
  /** The edge that first reached it. */
  entry: EdgeState
  /** A path to the source goes through it. */
  live: boolean
  /** More than one path from the root reaches it. */
  merged: boolean
}

const states: EdgeState[] = ['low', 'high', 'short']
const opposite = (state: EdgeState): EdgeState => (state === 'high' ? 'low' : state === 'low' ? 'high' : state)
const excludes = (one: EdgeState, other: EdgeState): boolean => one !== other && one === opposite(other)

class Fabric {
  readonly rows: Map<number, Cell>[]
  hexagons = 1
  private readonly constraint: SetConstraint

  constructor(height: number, constraint: SetConstraint) {
    this.rows = Array.from({ length: height + 1 }, () => new Map())
    this.constraint = constraint
  }

  reach(x: number, y: number, entry: EdgeState): Cell {
    const known = this.rows[y].get(x)
    if (known) this.markMerged(known)
    return known ?? this.rows[y].set(x, { x, y, edges: ['open', 'open'], entry, live: false, merged: false }).get(x)!
  }

  /** The cheapest way down for the rest of a term, as a side for each row. `known` holds the answers for this term. */
  route(term: EdgeState[], x: number, y: number, known: Map<number, { cost: number; side: number }>): number {
    if (y === term.length) return 0
    const key = x * term.length + y
    if (known.has(key)) return known.get(key)!.cost
    const [state, edges] = [term[y], this.rows[y].get(x)?.edges ?? ['open', 'open']]
    const isNew = edges.every((edge) => edge === 'open')
    const best = { cost: Infinity, side: 0 }
    for (const side of x < 0 ? [1, 0] : [0, 1]) {
      const next = x + 2 * side - 1
      const [target, stray] = [this.rows[y + 1].get(next), this.rows[y + 1].get(2 * x - next)]
      let cost = Infinity
      if (edges[side] === state) cost = target!.merged ? Infinity : this.route(term, next, y + 1, known)
      else if (edges[side] !== 'open' || (this.constraint === 'fabric' && state === (side ? 'high' : 'low'))) continue
      else if (this.constraint !== 'none' && stray && (stray.live || !excludes(stray.entry, opposite(state)))) continue
      else if (!target) cost = Number(isNew) + this.route(term, next, y + 1, known)
      else if (excludes(target.entry, state) && this.leadsOnlyTo(target, term)) cost = Number(isNew)
      if (cost < best.cost) [best.cost, best.side] = [cost, side]
    }
    known.set(key, best)
    return best.cost
  }

  configure(term: EdgeState[], start: number, known: Map<number, { side: number }>): void {
    for (let cell = this.rows[1].get(start)!; ;) {
      const { x, y, edges } = cell
      cell.live = true
      if (y === term.length || cell.merged) return
      const { side } = known.get(x * term.length + y)!
      if (edges[side] === 'open') {
        this.hexagons += Number(edges[1 - side] === 'open')
        for (const own of this.constraint === 'none' ? [side] : [0, 1])
          this.reach(x + 2 * own - 1, y + 1, (edges[own] = own === side ? term[y] : opposite(term[y])))
      }
      cell = this.below(cell, side)!
    }
  }

  private below({ x, y, edges }: Cell, side: number): Cell | undefined {
    return edges[side] === 'open' ? undefined : this.rows[y + 1].get(x + 2 * side - 1)
  }

  private markMerged(cell: Cell | undefined): void {
    if (!cell || cell.merged) return
    cell.merged = true
    for (const side of [0, 1]) this.markMerged(this.below(cell, side))
  }

  private leadsOnlyTo(cell: Cell, term: EdgeState[]): boolean {
    if (cell.y === term.length) return cell.live
    const sides = [0, 1].filter((side) => this.below(cell, side)?.live)
    return (
      sides.length === 1 && cell.edges[sides[0]] === term[cell.y] && this.leadsOnlyTo(this.below(cell, sides[0])!, term)
    )
  }
}

/** `inputs` controls each column of the terms. Nothing if it passes `mostHexagons`. */
export function mapTerms(
  given: number[][],
  inputs: number[],
  constraint: SetConstraint,
  mostHexagons: number,
): SetArray | undefined {
  const mustSplit = constraint !== 'none' || new Set(given.map(([bit]) => bit)).size > 2
  const terms = given
    .flatMap((term) => (mustSplit && term[0] === 2 ? [term.with(0, 0), term.with(0, 1)] : [term]))
    .map((term) => term.map((bit) => states[bit]))
  const [left, right = 'open']: EdgeState[] =
    constraint === 'none' ? [...new Set(terms.map(([state]) => state))] : ['high', 'low']
  const fabric = new Fabric(inputs.length, constraint)
  const array: SetArray = { rows: inputs, nodes: [[0, 0, left, right]], sources: [] }
  /** By side, the nodes of the second row that the root's edge reaches, through the shorts of an expansion. */
  const starts = [[fabric.reach(-1, 1, left).x], right === 'open' ? [] : [fabric.reach(1, 1, right).x]]
  for (const term of terms) {
    const [own, outward] = term[0] === left ? [starts[0], -1] : [starts[1], 1]
    const known = new Map<number, { cost: number; side: number }>()
    const costAt = (x: number): number => fabric.route(term, x, 1, known)
    let start = own.reduce((best, x) => (costAt(x) < costAt(best) ? x : best))
    while (costAt(start) === Infinity) {
      array.nodes.push([own.at(-1)! + outward, 0, 'short', 'short'])
      own.push((start = fabric.reach(own.at(-1)! + 2 * outward, 1, 'short').x))
    }
    fabric.configure(term, start, known)
    if (fabric.hexagons + array.nodes.length > mostHexagons) return undefined
  }
  for (const row of fabric.rows)
    for (const { x, y, edges, live } of row.values())
      if (y === inputs.length && live) array.sources.push(x)
      else if (edges.some((edge) => edge !== 'open')) array.nodes.push([x, y, edges[0], edges[1]])
  return array
}
