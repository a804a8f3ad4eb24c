/**
 * Chains modules of one width into stacks, for the least weighted junction capacitance (Malavasi, Pandini and Liberali,
 * sections 4 to 6). The cost depends only on which nodes are at the ends of stacks, so branch and bound adds a module at
 * a time and bounds the ends still to come. The bound is the paper's, with the ends that symmetry, direction, length and
 * unconnected parts force as well.
 */
import type { Random } from '../../../model/random.ts'
import { UnionFind } from '../../../model/union-find.ts'

export interface ChainProblem {
  /** The source of a `directed` device is always on the left. */
  devices: { source: number; drain: number; modules: number; directed: boolean }[]
  /** By node. */
  weights: number[]
  endRatio: number
  maxStack: number
  /** Symmetric nodes, which must be at ends equally often. */
  equalEnds: [number, number][]
  /** The row reads the same from both sides, so that all its devices share a centroid. Every count must be even. */
  mirrored: boolean
}

export interface Stack {
  /** One more than `devices`. */
  nodes: number[]
  devices: number[]
}

export interface Chaining {
  cost: number
  optimal: boolean
  /** Rows of stacks at that cost. None if the constraints leave none. */
  rows: Stack[][]
}

/** The paper's equation (5). */
export function stackCost({ nodes }: Stack, { weights, endRatio }: Pick<ChainProblem, 'weights' | 'endRatio'>): number {
  return nodes.reduce((sum, node, at) => sum + weights[node] * (at && at < nodes.length - 1 ? 1 : endRatio), 0)
}

const tolerance = 1e-9
const reversed = ({ nodes, devices }: Stack): Stack => ({ nodes: nodes.toReversed(), devices: devices.toReversed() })

/** A mirrored row is built from its middle outwards. Its first stack may start at the fold, which is then no end. */
class Search {
  steps: number
  private readonly problem: ChainProblem
  private readonly left: number[]
  private readonly ends: number[]
  private readonly partner: number[] = []
  private readonly stacks: Stack[] = []
  private readonly seen = new Map<string, number>()
  private readonly noise: () => number
  private folded = false
  private limit: number
  private found: Stack[] | undefined
  private readonly stopAtFirst: boolean

  constructor(problem: ChainProblem, steps: number, limit: number, noise: () => number) {
    this.problem = problem
    this.steps = steps
    this.limit = limit
    this.stopAtFirst = limit < Infinity
    this.noise = noise
    this.left = problem.devices.map(({ modules }) => modules / (problem.mirrored ? 2 : 1))
    this.ends = problem.weights.map(() => 0)
    for (const [a, b] of problem.equalEnds) [this.partner[a], this.partner[b]] = [b, a]
  }

  /** The best row within the limit, and its weighted ends. */
  run(): { row?: Stack[]; ends: number } {
    const folds = this.problem.mirrored
      ? [...new Set(this.problem.devices.flatMap(({ source, drain }) => [source, drain]))]
      : []
    const starts = [...folds, -1].map((open) => ({
      open,
      bound: this.bound(open, Math.floor(this.problem.maxStack / 2)) + tolerance * this.noise(),
    }))
    for (const { open } of starts.sort((a, b) => a.bound - b.bound)) {
      this.folded = open >= 0
      if (this.folded) this.stacks.push({ nodes: [open], devices: [] })
      this.visit(open, Math.floor(this.problem.maxStack / 2))
      this.stacks.length = 0
    }
    return { row: this.found, ends: this.limit + 2 * tolerance }
  }

  /** `open` is the last node of an unfinished stack, or -1; `room` is how many modules that stack may still take. */
  private bound(open: number, room: number): number {
    const { devices, weights, maxStack } = this.problem
    const [terminals, free, lean] = [weights.map(() => 0), weights.map(() => 0), weights.map(() => 0)]
    const parts = new UnionFind(weights.length)
    const live = new Set<number>()
    let modules = 0
    devices.forEach(({ source, drain, directed }, at) => {
      const count = this.left[at]
      if (!count) return
      modules += count
      parts.join(source, drain)
      live.add(source).add(drain)
      terminals[source] += count
      terminals[drain] += count
      ;(directed ? lean : free)[source] += count
      ;(directed ? lean : free)[drain] += directed ? -count : count
    })
    if (open >= 0) [lean[open], terminals[open]] = [lean[open] - 1, terminals[open] + 1]
    const needed = lean.map((own, node) => Math.max(Math.abs(own) - free[node], Math.abs(own + free[node]) % 2))
    const own = needed.map((count, node) => count + this.ends[node])
    const total = own.map((count, node) => Math.max(count, own[this.partner[node]] ?? 0))
    const spare = total.map((count, node) => terminals[node] + this.ends[node] - count)
    if (spare.some((count) => count < 0 || count % 2)) return Infinity
    const extra = new Map<number, number>()
    for (const node of live) {
      const [part, other] = [parts.root(node), this.partner[node]]
      const twoEnds =
        spare[other] < 2
          ? Infinity
          : 2 * (weights[node] + (live.has(other) && parts.root(other) === part ? weights[other] : 0))
      extra.set(part, Math.min(extra.get(part) ?? Infinity, total[node] > this.ends[node] ? 0 : twoEnds))
    }
    const forLength = (open < 0 ? 0 : 1) + 2 * Math.ceil(Math.max(0, modules - (open < 0 ? 0 : room)) / maxStack)
    const missing = forLength - total.reduce((sum, count, node) => sum + count - this.ends[node], 0)
    const lightest = live.size ? Math.min(...[...live].map((node) => weights[node])) : 0
    return total.reduce(
      (sum, count, node) => sum + count * weights[node],
      Math.max(
        extra.values().reduce((sum, cost) => sum + cost, 0),
        missing * lightest,
      ),
    )
  }

  private visit(open: number, room: number): void {
    const { devices, weights, equalEnds, maxStack } = this.problem
    const { left, ends, stacks } = this
    if ((this.found && this.stopAtFirst) || !(this.bound(open, room) < this.limit) || --this.steps < 0) return
    const cost = ends.reduce((sum, count, node) => sum + count * weights[node], 0)
    if (open < 0 && left.every((count) => !count)) {
      if (equalEnds.every(([a, b]) => ends[a] === ends[b]))
        [this.found, this.limit] = [this.wholeRow(), cost - 2 * tolerance]
      return
    }
    const stack = stacks.at(-1)!
    const key = [
      open,
      open < 0
        ? 0
        : Math.min(
            room,
            left.reduce((sum, count) => sum + count),
          ),
      open >= 0 && !stack.devices.length,
      left,
      equalEnds.map(([a, b]) => ends[a] - ends[b]),
    ].join()
    if (this.seen.get(key)! <= cost + tolerance) return
    this.seen.set(key, cost)

    // The device that lags most goes first among equals, which interleaves them.
    const moves: { device: number; from: number; to: number; rank: number }[] = []
    devices.forEach(({ source, drain, directed, modules }, device) => {
      for (const [from, to] of [
        [source, drain],
        [drain, source],
      ].slice(0, directed || source === drain ? 1 : 2))
        if (left[device] && (open < 0 || (from === open && room > 0)))
          moves.push({ device, from, to, rank: this.noise() - left[device] / modules })
    })
    const roomAfter = (open < 0 ? maxStack : room) - 1
    const step = ({ device, from }: (typeof moves)[number], by: number): void => {
      left[device] -= by
      if (open < 0) ends[from] += by
    }
    for (const move of moves) {
      step(move, 1)
      move.rank += 1e8 * this.bound(move.to, roomAfter)
      step(move, -1)
    }
    for (const move of moves.sort((a, b) => a.rank - b.rank)) {
      step(move, 1)
      if (open < 0) stacks.push({ nodes: [move.from], devices: [] })
      stacks.at(-1)!.nodes.push(move.to)
      stacks.at(-1)!.devices.push(move.device)
      this.visit(move.to, roomAfter)
      stacks.at(-1)!.nodes.pop()
      stacks.at(-1)!.devices.pop()
      if (open < 0) stacks.pop()
      step(move, -1)
    }
    if (open < 0 || !stack.devices.length) return
    ends[open]++
    this.visit(-1, 0)
    ends[open]--
  }

  private wholeRow(): Stack[] {
    const half = structuredClone(this.stacks)
    if (!this.problem.mirrored) return half
    const other = half.map(reversed).reverse()
    if (!this.folded) return [...other, ...half]
    const [a, b] = [other.pop()!, half.shift()!]
    return [...other, { nodes: [...a.nodes, ...b.nodes.slice(1)], devices: [...a.devices, ...b.devices] }, ...half]
  }
}

/** Each module as a stack of its own, for when the search runs out before it finds any row. */
function unchained({ devices, mirrored }: ChainProblem): Stack[] {
  const stacks = devices.flatMap(({ source, drain, modules }, device) =>
    Array<Stack>(mirrored ? modules / 2 : modules).fill({ nodes: [source, drain], devices: [device] }),
  )
  return mirrored ? [...stacks.map(reversed).reverse(), ...stacks] : stacks
}

export function chainModules(problem: ChainProblem, steps: number, alternatives: number, random: Random): Chaining {
  // At equal cost, fewer stacks are better.
  const nudged = { ...problem, weights: problem.weights.map((weight) => weight + 100 * tolerance) }
  const search = new Search(nudged, steps, Infinity, () => 0)
  const { row = search.steps < 0 ? unchained(problem) : undefined, ends } = search.run()
  if (!row) return { cost: Infinity, optimal: true, rows: [] }
  const rows = new Map([[JSON.stringify(row), row]])
  for (let attempt = 0; attempt < 2 * alternatives && rows.size < alternatives; attempt++) {
    const { row: other } = new Search(
      nudged,
      steps / 50,
      ends + tolerance,
      () => random.next() * (attempt / alternatives + 0.2),
    ).run()
    if (other) rows.set(JSON.stringify(other), other)
  }
  const costOf = (own: Stack[]): number => own.reduce((sum, stack) => sum + stackCost(stack, problem), 0)
  const cost = Math.min(...rows.values().map(costOf))
  return { cost, optimal: search.steps >= 0, rows: [...rows.values()].filter((own) => costOf(own) < cost + 1e-6) }
}
