/**
 * Maps a BDD onto a single-electron transistor (SET) array, level by level (Zhao, Liu, Wang and Qian). Neighbours share
 * a child where they can, and every other use of a node is a copy. Nodes that would meet are parted by side expansion,
 * or else by rows of shorts. Under a constraint each step takes two rows, the paper's network expansion, so that the
 * edges it forces lead nowhere.
 */
import type { EdgeState, SetArray, SetConstraint } from '../../../model/logic/set-array.ts'
import type { Children, LevelBdd } from './level-bdd.ts'

/** What a node puts on its left and its right: places in the next level, or 0 for nothing. */
interface Choice {
  children: [number, number]
  /** The state of its left edge, if it is active. */
  left?: 'high' | 'low'
}

function choicesOf([low, high]: Children, rowType?: 'high' | 'low'): Choice[] {
  if (low === high) return [{ children: [low, 0] }, { children: [0, low] }]
  const both: Choice[] = [
    { children: [high, low], left: 'high' },
    { children: [low, high], left: 'low' },
  ]
  return both.filter(({ left }) => left === (rowType ?? left))
}

/** The choices with the most sharing and the fewest conflicts. `gaps` are in steps, and 2 for neighbours. */
function premap(
  options: Choice[][],
  gaps: number[],
  worth: number[],
  reach: number,
): { choices: Choice[]; cost: number } {
  const between = (one: Choice, other: Choice, gap: number): number => {
    const [a, b] = [one.children[1], other.children[0]]
    if (!a || !b) return 0
    return a === b && gap <= reach ? Math.min(-0.1, gap - 2 - worth[a]) : gap === 2 ? 2 : 0.01
  }
  type Partial = { choice: Choice; cost: number; before?: Partial }
  const least = (all: Partial[]): Partial => all.reduce((one, other) => (other.cost < one.cost ? other : one))
  let partials = options[0].map((choice): Partial => ({ choice, cost: 0 }))
  for (const [at, gap] of gaps.entries())
    partials = options[at + 1].map((choice) =>
      least(partials.map((before) => ({ choice, before, cost: before.cost + between(before.choice, choice, gap) }))),
    )
  const choices: Choice[] = []
  for (let own: Partial | undefined = least(partials); own; own = own.before) choices.push(own.choice)
  return { choices: choices.reverse(), cost: least(partials).cost }
}

class Mapper {
  readonly array: SetArray = { rows: [], nodes: [], sources: [] }
  /** The nodes of the level, from the left. */
  live = [{ x: 0, place: 1 }]
  private readonly scale: number
  /** Whether the outermost node on each side has no parent further out. */
  private isClear = [false, false]

  constructor(constraint: SetConstraint) {
    this.scale = constraint === 'none' ? 1 : 2
  }

  gaps(): number[] {
    return this.live.slice(1).map(({ x }, at) => (x - this.live[at].x) / this.scale)
  }

  /** Takes each node down by its choice. One row is enough where that brings no two nodes together. */
  step(choices: Choice[], input: number | null, isLast = false): void {
    const { array, live } = this
    const isOneWay = [0, 1].some((side) => choices.every(({ children }) => !children[side]))
    const height = isLast || isOneWay ? 1 : this.scale
    const y = array.rows.length
    const next = new Map<number, number>()
    choices.forEach(({ children, left }, at) => {
      const states: EdgeState[] = left ? [left, left === 'high' ? 'low' : 'high'] : ['short', 'short']
      const [leftEdge, rightEdge] = states.map((state, side) => (children[side] || this.scale === 2 ? state : 'open'))
      array.nodes.push([live[at].x, y, leftEdge, rightEdge])
      children.forEach((place, side) => {
        if (place && height === 2) array.nodes.push([live[at].x + 2 * side - 1, y + 1, leftEdge, rightEdge])
        if (place) next.set(live[at].x + (2 * side - 1) * height, place)
      })
    })
    array.rows.push(...Array<number | null>(height).fill(input))
    this.isClear = [choices[0].children[0] > 0, choices.at(-1)!.children[1] > 0]
    this.live = [...next].map(([x, place]) => ({ x, place }))
  }

  /** Makes each gap at least the one wanted, or exactly 2 where that is 0. */
  part(wanted: number[]): void {
    const { live, array, scale } = this
    for (const side of [0, 1]) {
      const [gap, outward, node] = [side ? wanted.length - 1 : 0, 2 * side - 1, live.at(-side)!]
      if (!this.isClear[side] || !(this.gaps()[gap] < wanted[gap])) continue
      for (let step = 0; step < scale; step++, node.x += 2 * outward)
        array.nodes.push([node.x + outward, array.rows.length - 1, 'short', 'short'])
    }
    const gaps = this.gaps()
    const shifts = [0]
    gaps.forEach((gap, at) =>
      shifts.push(wanted[at] ? Math.max(shifts[at] + wanted[at] - gap, Math.min(0, shifts[at])) : shifts[at] + 2 - gap),
    )
    const [least, most] = [Math.min, Math.max].map((pick) => shifts.reduce((one, other) => pick(one, other)))
    // All go right for as long as each must, and then left, so that no gap passes its final size.
    for (let row = 0; 2 * row < most - least; row++)
      this.step(
        this.live.map(({ place }, at) => ({ children: 2 * row < shifts[at] - least ? [0, place] : [place, 0] })),
        null,
      )
  }
}

/** Nodes up to `reach` steps apart are brought together to share a child. Nothing if it passes `mostHexagons`. */
export function mapBdd(
  { inputs, levels }: LevelBdd,
  constraint: SetConstraint,
  reach: number,
  mostHexagons: number,
): SetArray | undefined {
  // What a copy of each node would cost, were nothing shared.
  const worths = levels.reduceRight<number[][]>(
    (below, nodes) => [
      nodes.map(([low, high], place) => place && 1 + below[0][low] + (low === high ? 0 : below[0][high])),
      ...below,
    ],
    [[0, 0]],
  )
  const mapper = new Mapper(constraint)
  for (const [level, nodes] of levels.entries()) {
    const isLast = level === levels.length - 1
    const gaps = mapper.gaps()
    const [{ choices }] = (constraint === 'fabric' ? (['high', 'low'] as const) : [undefined])
      .map((rowType) =>
        premap(
          mapper.live.map(({ place }) => choicesOf(nodes[place], rowType)),
          gaps,
          worths[level + 1],
          reach,
        ),
      )
      .sort((a, b) => a.cost - b.cost)
    const wanted = gaps.map((gap, at) => {
      const [a, b] = [choices[at].children[1], choices[at + 1].children[0]]
      return !a || !b ? 2 : a === b && gap <= reach ? 0 : 4
    })
    if (!isLast) mapper.part(wanted)
    mapper.step(choices, inputs[level], isLast)
    if (mapper.array.nodes.length + mapper.live.length ** 2 / 16 > mostHexagons) return undefined
  }
  return { ...mapper.array, sources: mapper.live.map(({ x }) => x) }
}
