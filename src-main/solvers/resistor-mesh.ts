/**
 * The DC solution of a network of conductances, by Cholesky factorisation inside the matrix's envelope. The work grows
 * with the square of how far apart the numbers of joined nodes are, so number them along the network's long side.
 */

export type Branch = [a: number, b: number, siemens: number]

/** Gives the node voltages for currents that add up to zero, with node 0 at 0 V. All nodes must be connected. */
export function factorMesh(size: number, branches: Branch[]): (currents: Float64Array) => Float64Array {
  const first = Int32Array.from({ length: size }, (_, row) => row)
  for (const [a, b] of branches) first[Math.max(a, b)] = Math.min(first[Math.max(a, b)], a, b)
  // The entry of a row and column is at `origin[row] + column`.
  const origin = new Int32Array(size)
  let length = 0
  for (let row = 0; row < size; row++) {
    origin[row] = length - first[row]
    length += row - first[row] + 1
  }
  const lower = new Float64Array(length)
  for (const [a, b, siemens] of branches) {
    lower[origin[a] + a] += siemens
    lower[origin[b] + b] += siemens
    lower[origin[Math.max(a, b)] + Math.min(a, b)] -= siemens
  }
  // No current flows through this tie to ground, so its value is free.
  lower[0] += 1
  for (let row = 0; row < size; row++)
    for (let column = first[row]; column <= row; column++) {
      const [own, other] = [origin[row], origin[column]]
      let sum = lower[own + column]
      for (let at = Math.max(first[row], first[column]); at < column; at++) sum -= lower[own + at] * lower[other + at]
      lower[own + column] = column < row ? sum / lower[other + column] : Math.sqrt(sum)
    }
  return (currents) => {
    const voltages = currents.slice()
    for (let row = 0; row < size; row++) {
      for (let at = first[row]; at < row; at++) voltages[row] -= lower[origin[row] + at] * voltages[at]
      voltages[row] /= lower[origin[row] + row]
    }
    for (let row = size - 1; row >= 0; row--) {
      voltages[row] /= lower[origin[row] + row]
      for (let at = first[row]; at < row; at++) voltages[at] -= lower[origin[row] + at] * voltages[row]
    }
    return voltages
  }
}
