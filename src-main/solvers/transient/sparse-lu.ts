/**
 * Sparse LU: Gaussian elimination on a fixed symmetric pattern. The order (minimum degree) and every operation's
 * operands are worked out once, so a solve is one pass over index arrays. Nodal matrices have heavy diagonals: there is
 * no pivoting.
 */

export class SparseLu {
  /** The entries, fill included, are `slotOf(row, column)` in a value array of this length. */
  readonly slotCount: number
  private readonly slots = new Map<number, number>()
  private readonly size: number
  private readonly pivots: Int32Array
  private readonly diagonals: Int32Array
  /** For each pivot, the range of its later neighbours in the three arrays below. */
  private readonly starts: Int32Array
  private readonly neighbours: Int32Array
  private readonly lower: Int32Array
  private readonly upper: Int32Array
  private readonly updates: Int32Array

  /** `unknowns` are indices below `size`; `pairs` are the off-diagonal entries among them. */
  constructor(size: number, unknowns: number[], pairs: [number, number][]) {
    this.size = size
    const adjacent = new Map(unknowns.map((unknown) => [unknown, new Set<number>()]))
    const link = (a: number, b: number): void => {
      if (a !== b && adjacent.has(a) && adjacent.has(b)) adjacent.get(a)!.add(b)
    }
    for (const [a, b] of pairs) {
      link(a, b)
      link(b, a)
    }
    const slot = (row: number, column: number): number => {
      const key = row * size + column
      if (!this.slots.has(key)) this.slots.set(key, this.slots.size)
      return this.slots.get(key)!
    }
    const [pivots, starts, neighbours, lower, upper, updates]: number[][] = [[], [0], [], [], [], []]
    while (adjacent.size) {
      let pivot = -1
      for (const [unknown, others] of adjacent)
        if (pivot < 0 || others.size < adjacent.get(pivot)!.size) pivot = unknown
      const later = [...adjacent.get(pivot)!]
      adjacent.delete(pivot)
      for (const row of later) {
        adjacent.get(row)!.delete(pivot)
        neighbours.push(row)
        lower.push(slot(row, pivot))
        upper.push(slot(pivot, row))
        for (const column of later) {
          link(row, column)
          updates.push(slot(row, column))
        }
      }
      pivots.push(pivot)
      starts.push(neighbours.length)
    }
    this.diagonals = Int32Array.from(pivots, (pivot) => slot(pivot, pivot))
    this.pivots = Int32Array.from(pivots)
    this.starts = Int32Array.from(starts)
    this.neighbours = Int32Array.from(neighbours)
    this.lower = Int32Array.from(lower)
    this.upper = Int32Array.from(upper)
    this.updates = Int32Array.from(updates)
    this.slotCount = this.slots.size
  }

  slotOf(row: number, column: number): number | undefined {
    return this.slots.get(row * this.size + column)
  }

  /** Replaces the unknowns' entries of `vector` by the solution. The matrix is overwritten. */
  solve(matrix: Float64Array, vector: Float64Array): void {
    const { pivots, diagonals, starts, neighbours, lower, upper, updates } = this
    let update = 0
    for (let step = 0; step < pivots.length; step++) {
      const inverse = 1 / matrix[diagonals[step]]
      matrix[diagonals[step]] = inverse
      const right = vector[pivots[step]]
      const first = starts[step]
      const end = starts[step + 1]
      for (let row = first; row < end; row++) {
        const factor = matrix[lower[row]] * inverse
        vector[neighbours[row]] -= factor * right
        for (let column = first; column < end; column++) matrix[updates[update++]] -= factor * matrix[upper[column]]
      }
    }
    for (let step = pivots.length - 1; step >= 0; step--) {
      let sum = vector[pivots[step]]
      for (let column = starts[step]; column < starts[step + 1]; column++)
        sum -= matrix[upper[column]] * vector[neighbours[column]]
      vector[pivots[step]] = sum * matrix[diagonals[step]]
    }
  }
}
