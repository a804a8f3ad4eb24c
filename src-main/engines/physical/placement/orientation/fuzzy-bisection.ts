/**
 * Flips by constrained fuzzy graph bisection (Yan and Hsiao, 1995). A cell has a vertex for each of its two states, and
 * an edge weighs what its two states save together. Two fuzzy clusters are grown, with a cell's two vertices far
 * apart; each is then one choice of flips, and the shorter is taken.
 */
import { termValue, type FlipProblem } from './flip-problem.ts'

/** Distances take cubic time, so a larger group is bisected piece by piece. */
const largestPiece = 24
/** The range of the weights is scaled to this, so that the unit of length does not matter. */
const weightRange = 16
const mostRounds = 30
const settled = 1e-3

/** By pair of vertices, NaN where there is no edge. What a cell saves alone is shared among its edges. */
function savings(problem: FlipProblem, cells: number[]): Float64Array {
  const { flips } = problem
  const size = 2 * cells.length
  const weights = new Float64Array(size * size).fill(NaN)
  const indexOf = new Map(cells.map((cell, at) => [cell, at]))
  const partners = cells.map(
    (cell) =>
      new Set(
        problem.termsOf
          .get(cell)!
          .flatMap((term) => term.cells.filter((other) => other !== cell && indexOf.has(other))),
      ),
  )
  cells.forEach((cell, at) => {
    for (const other of partners[at]) {
      const far = indexOf.get(other)!
      if (far < at) continue
      const terms = problem.termsAround([cell, other])
      const shares = terms.map((term) => {
        const inside = term.cells.filter((each) => indexOf.has(each))
        if (inside.length === 1) return 1 / partners[indexOf.get(inside[0])!].size
        return +(inside.includes(cell) && inside.includes(other))
      })
      const length = (): number => terms.reduce((sum, term, index) => sum + shares[index] * termValue(term, flips), 0)
      const [before, own, others] = [length(), flips[cell], flips[other]]
      for (let states = 0; states < 4; states++) {
        ;[flips[cell], flips[other]] = [states & 1, states >> 1]
        const [from, to] = [2 * at + flips[cell], 2 * far + flips[other]]
        weights[from * size + to] = weights[to * size + from] = before - length()
      }
      ;[flips[cell], flips[other]] = [own, others]
    }
  })
  return weights
}

/** The more two states save, the nearer they are. Vertices with no edge are as far apart as the shortest path. */
function clusteringDistances(weights: Float64Array, size: number): Float64Array {
  const known = weights.filter((weight) => !Number.isNaN(weight))
  const [least, most] = [Math.min(...known), Math.max(...known)]
  const direct = weights.map((weight) =>
    Number.isNaN(weight) ? Infinity : 1 / (((weight - least) / (most - least || 1)) * weightRange + 1),
  )
  const paths = direct.slice()
  for (let via = 0; via < size; via++)
    for (let from = 0; from < size; from++)
      for (let to = 0; to < size; to++)
        paths[from * size + to] = Math.min(paths[from * size + to], paths[from * size + via] + paths[via * size + to])
  const distances = direct.map((edge, at) => (edge < Infinity ? edge : paths[at]))
  for (let vertex = 0; vertex < size; vertex++) {
    distances[vertex * size + vertex] = 0
    distances[vertex * size + (vertex ^ 1)] = size
  }
  return distances
}

/** Each vertex's membership of the first cluster, by fuzzy c-means with vertices for centres. */
function cluster(distances: Float64Array, start: number[]): number[] {
  const size = start.length
  let members = start
  for (let round = 0, change = 1; round < mostRounds && change > settled; round++) {
    const [first, second] = [members, members.map((share) => 1 - share)].map((shares) =>
      shares
        .map((_, centre) => ({
          centre,
          spread: shares.reduce((sum, share, at) => sum + (share * distances[centre * size + at]) ** 2, 0),
        }))
        .sort((a, b) => a.spread - b.spread),
    )
    const clash = first[0].centre === second[0].centre
    const secondYields = first[0].spread + second[1].spread < first[1].spread + second[0].spread
    const [one, two] = [first[+(clash && !secondYields)].centre, second[+(clash && secondYields)].centre]
    const next = members.map(
      (_, at) => distances[two * size + at] ** 2 / (distances[one * size + at] ** 2 + distances[two * size + at] ** 2),
    )
    change = Math.max(...next.map((share, at) => Math.abs(share - members[at])))
    members = next
  }
  return members
}

export function flipByBisection(problem: FlipProblem): void {
  for (const cells of problem.groups(largestPiece)) {
    let flips = cells.map((cell) => problem.flips[cell])
    if (cells.length > 1) {
      const distances = clusteringDistances(savings(problem, cells), 2 * cells.length)
      const members = cluster(
        distances,
        flips.flatMap((flip) => [1 - flip, flip]),
      )
      flips = cells.map((_, at) => +(members[2 * at + 1] > members[2 * at]))
    }
    problem.offer(cells, flips)
    problem.offer(
      cells,
      flips.map((flip) => 1 - flip),
    )
  }
}
