/**
 * The MILP of Cortadella (2013), sections III to VI.
 *
 * Variables: λ(t, g), the legs of transistor t in group g; for each net and group, half its degree and whether that is
 * odd; for each group, whether it is used and its breaks; and the area.
 * Constraints: each transistor's legs sum to a size in its interval; degree = 2·half + odd; breaks ≥ odd/2 − used;
 * in each row, area ≥ legs + breaks + gaps between groups, each at its width.
 * Objective: the area and, far behind it, the wiring term: 1.5 for a leg, 1 for each group that a net appears in.
 */
import { MilpModel, type Terms } from '../../../solvers/milp.ts'
import type { LegCounts, StripProblem } from './strip-problem.ts'

export class FoldingModel {
  readonly milp = new MilpModel()
  readonly area: number
  private readonly problem: StripProblem
  private readonly legs: number[][]
  private readonly used: number[]
  private readonly breaks: number[]
  private readonly odd: Map<number, number>[]

  constructor(problem: StripProblem, leastArea: number, mostArea: number) {
    const { devices, groups, legWidth, sameSizeGap, differentSizeGap } = problem
    const { milp } = this
    this.problem = problem
    this.area = milp.integer(leastArea, mostArea, 1)
    this.used = groups.map(() => milp.binary())
    this.breaks = groups.map(() => milp.integer(0, mostArea))
    this.legs = devices.map(({ min, max }) => {
      const counts = groups.map(({ minSize }, group) => {
        const most = Math.min(Math.floor(max / minSize), Math.floor(mostArea / legWidth))
        const count = milp.integer(0, most)
        milp.atMost(
          [
            [1, count],
            [-most, this.used[group]],
          ],
          0,
        )
        return count
      })
      milp.atLeast(
        counts.map((count, group) => [Math.min(min, groups[group].maxSize), count]),
        min,
      )
      milp.atMost(
        counts.map((count, group) => [groups[group].minSize, count]),
        max,
      )
      milp.atLeast(
        counts.map((count) => [1, count]),
        Math.ceil(min / Math.max(...groups.map((group) => group.maxSize))),
      )
      return counts
    })

    const nets = [...new Set(devices.flatMap(({ ends }) => ends))]
    this.odd = groups.map((_, group) => {
      const odd = new Map(nets.map((net) => [net, milp.binary()]))
      for (const [net, isOdd] of odd) {
        const degree = devices.flatMap(({ ends }, device): Terms =>
          ends.filter((end) => end === net).map(() => [1, this.legs[device][group]]),
        )
        milp.between(0, [...degree, [-2, milp.integer(0, mostArea)], [-1, isOdd]], 0)
      }
      return odd
    })
    groups.forEach((_, group) => this.requireBreaks(group, []))
    for (let row = 0; row < problem.rows; row++) {
      const width = groups.flatMap(({ rows }, group): Terms =>
        rows.includes(row)
          ? [
              ...this.legs.map((counts): Terms[0] => [legWidth, counts[group]]),
              [sameSizeGap, this.breaks[group]],
              [differentSizeGap, this.used[group]],
            ]
          : [],
      )
      milp.atMost([...width, [-1, this.area]], differentSizeGap)
    }
  }

  /** For use once the area is fixed. The weights are doubled, to keep the objective whole. */
  addWiringTerm(): void {
    const { milp, problem } = this
    problem.groups.forEach((_, group) => {
      const present = new Map<number, number>()
      problem.devices.forEach(({ ends, gate }, device) => {
        const count = this.legs[device][group]
        milp.cost[count] = 3
        for (const net of [...ends, gate]) {
          if (!present.has(net)) present.set(net, milp.binary(2))
          milp.atMost(
            [
              [1, count],
              [-milp.upper[count], present.get(net)!],
            ],
            0,
          )
        }
      })
    })
  }

  /**
   * The basic model misses the break that a closed loop of diffusion needs when it is apart from the rest.
   * The paper cuts off that one solution; this charges for the loop in every group and solution where it recurs:
   * `isolated` is 1 when a leg lies within the set of nets, none leaves it, and none of its nets is odd.
   */
  chargeForLoops(loops: number[][]): void {
    const { milp, problem } = this
    problem.groups.forEach((_, group) => {
      const flags = loops.map((loop) => {
        const isolated = milp.binary()
        const inside = problem.devices.map(({ ends }) => ends.filter((end) => loop.includes(end)).length)
        const excuses: Terms = [
          ...inside.flatMap((ends, device): Terms => (ends === 1 ? [[1, this.legs[device][group]]] : [])),
          ...loop.map((net): Terms[0] => [1, this.odd[group].get(net)!]),
        ]
        inside.forEach((ends, device) => {
          const count = this.legs[device][group]
          if (ends === 2 && milp.upper[count])
            milp.atLeast([[1, isolated], ...excuses, [-1 / milp.upper[count], count]], 0)
        })
        return isolated
      })
      this.requireBreaks(group, flags)
    })
  }

  /** Later solutions must drop at least one leg of this one. */
  exclude(legs: LegCounts): void {
    const { milp } = this
    const dropped = legs.flatMap((counts, device) =>
      counts.flatMap((count, group): Terms => {
        if (!count) return []
        const [variable, fewer] = [this.legs[device][group], milp.binary()]
        milp.atMost(
          [
            [1, variable],
            [milp.upper[variable] - count + 1, fewer],
          ],
          milp.upper[variable],
        )
        return [[1, fewer]]
      }),
    )
    milp.atLeast(dropped, 1)
  }

  read(values: number[]): LegCounts {
    return this.legs.map((counts) => counts.map((variable) => values[variable]))
  }

  asStart(legs: LegCounts): Map<number, number> {
    return new Map(
      this.legs.flatMap((counts, device) => counts.map((variable, group) => [variable, legs[device][group]] as const)),
    )
  }

  private requireBreaks(group: number, loops: number[]): void {
    const trails: Terms = [
      ...[...this.odd[group].values()].map((odd): Terms[0] => [-0.5, odd]),
      ...loops.map((loop): Terms[0] => [-1, loop]),
    ]
    this.milp.atLeast([[1, this.breaks[group]], [1, this.used[group]], ...trails], 0)
  }
}
