/**
 * Gives every post its x, by linear programming over the constraint graph.
 *
 * Variables: the x of each post, and the two ends of each span. Constraints: the design rules between posts, and whole
 * tracks for those that must stand on one. Objective: the weighted length of the spans, which are wires and junctions.
 */
import { MilpModel, type MilpSolver } from '../../../../solvers/milp.ts'
import type { Compactor } from '../routing/compactor.ts'
import { isWire } from '../routing/footprints.ts'
import type { Post } from '../routing/posts.ts'
import type { RoutingGrid } from '../routing/routing-grid.ts'
import { trackPattern } from '../../../../model/technology/tracks.ts'

/** Something that stretches from the leftmost of its posts to the rightmost, at a price for each nanometre. */
export interface Stretch {
  posts: Post[]
  weight: number
}

/** How hard a pin holds to the place where it is wanted, against the wires that pull it away. */
const pinPull = 30

/** The compactor must hold a fresh compaction at the cell's width. */
export function solvePositions(
  grid: RoutingGrid,
  compactor: Compactor,
  stretches: Stretch[],
  solve: MilpSolver,
): Map<Post, number> {
  const { technology, size } = grid
  const unit = technology.grid
  const { pitch, offset } = trackPattern(technology, 'vertical')
  const posts = compactor.columns.flat()
  const model = new MilpModel()
  const variables = new Map(posts.map((post) => [post, model.real(post.least / unit, post.most / unit)]))
  const [toOthers, toOwn] = [new Int32Array(size), new Int32Array(size)]
  for (const post of posts) {
    const x = variables.get(post)!
    const pushes = post.shape.pushesTowards(0)
    toOthers.fill(0)
    toOwn.fill(0)
    for (const list of [pushes.byWires, pushes.byOthers])
      for (let at = 0; at < list.length; at += 2) {
        const [footprint, distance] = [list[at], list[at + 1]]
        toOthers[footprint] = Math.max(toOthers[footprint], distance)
        if (list === pushes.byOthers || !isWire(grid.footprints[footprint].material))
          toOwn[footprint] = Math.max(toOwn[footprint], distance)
      }
    for (const other of posts) {
      if (other.column <= post.column) continue
      const distances = other.net === post.net ? toOwn : toOthers
      const distance = other.shape.footprints.reduce((most, footprint) => Math.max(most, distances[footprint]), 0)
      if (distance && post.most + distance > other.least)
        model.atLeast(
          [
            [1, variables.get(other)!],
            [-1, x],
          ],
          distance / unit,
        )
    }
    if (post.onTrack && post.least < post.most) {
      const track = model.integer((post.least - offset) / pitch, (post.most - offset) / pitch)
      model.between(
        offset / unit,
        [
          [1, x],
          [-pitch / unit, track],
        ],
        offset / unit,
      )
    }
    if (post.limits?.wantedX !== undefined) {
      const away = model.real(0, Infinity, pinPull)
      for (const sign of [1, -1])
        model.atLeast(
          [
            [1, away],
            [sign, x],
          ],
          (sign * post.limits.wantedX) / unit,
        )
    }
  }
  for (const { posts: ends, weight } of stretches) {
    if (ends.length < 2) continue
    const [left, right] = [model.real(0, Infinity, -weight), model.real(0, Infinity, weight)]
    for (const post of ends) {
      model.atLeast(
        [
          [1, variables.get(post)!],
          [-1, left],
        ],
        0,
      )
      model.atLeast(
        [
          [1, right],
          [-1, variables.get(post)!],
        ],
        0,
      )
    }
  }
  // Rounding every x down keeps all the differences that are whole.
  const { values } = solve(model, { nodes: 20, gap: pitch / unit })
  return new Map(
    posts.map((post) => [post, values ? unit * Math.floor(values[variables.get(post)!] + 1e-4) : post.least]),
  )
}
