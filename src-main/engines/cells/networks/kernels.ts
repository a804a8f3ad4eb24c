/**
 * Kernel identification (Possani et al., 2016, section III-A). A kernel is a graph on four cubes whose edges are the
 * literals that two cubes share; with the right shape it is a bridge, or two parallel pairs in series.
 */
import { cubeBlock } from './factored-form.ts'
import type { Cube } from './switch-function.ts'
import { expand, type Network } from './switch-network.ts'

function* combinations(cubes: Cube[], size: number, from = 0): Generator<Cube[]> {
  if (!size) yield []
  else
    for (let at = from; at <= cubes.length - size; at++)
      for (const rest of combinations(cubes, size - 1, at + 1)) yield [cubes[at], ...rest]
}

/** Rule 1: every literal of every cube is shared with another cube. */
function sharesEveryLiteral(cubes: Cube[]): boolean {
  return cubes.every(
    (cube, at) => cubes.reduce((shared, other, index) => (index === at ? shared : shared | (cube & other)), 0) === cube,
  )
}

/** The three ways to split four cubes into two pairs, each with either pair first. */
const pairings = [
  [0, 1, 2, 3],
  [0, 2, 1, 3],
  [0, 3, 1, 2],
  [2, 3, 0, 1],
  [1, 3, 0, 2],
  [1, 2, 0, 3],
]

/**
 * Rules 2 and 3. Two cubes that share nothing are the outer paths; each other cube shares its start with one and its
 * end with the other. What those two share is the bridge, and where that is nothing its ends are one node.
 */
function kernelNetwork(cubes: Cube[], bridged: boolean): Network | undefined {
  if (!sharesEveryLiteral(cubes)) return undefined
  for (const pairing of pairings) {
    const [upper, lower, down, up] = pairing.map((at) => cubes[at])
    const sides = [upper & down, upper & up, lower & up, lower & down]
    if (upper & lower || sides.includes(0) || ((down & up) !== 0) !== bridged) continue
    const other = bridged ? 3 : 2
    const links = [
      [0, 2, sides[0]],
      [2, 1, sides[1]],
      [0, other, sides[2]],
      [other, 1, sides[3]],
      ...(bridged ? [[2, 3, down & up]] : []),
    ]
    return expand(links.map(([from, to, cube]) => ({ from, to, label: cubeBlock(cube) })))
  }
  return undefined
}

/** Rule 4: the literals that three cubes do not share among themselves. */
function redundantCube([a, b, c]: Cube[]): Cube {
  return (a ^ b ^ c) & ~(a & b & c)
}

/** Above this many cubes the four-fold search is skipped. */
const maxKernelCubes = 48

/** Partial networks that together implement the cover. `accepts` says whether one stays within the function and the stack. */
export function identifyKernels(cover: Cube[], accepts: (network: Network) => boolean): Network[] {
  const networks: Network[] = []
  let left = cover
  const step = (size: number, build: (cubes: Cube[]) => Network | undefined): void => {
    const used = new Set<Cube>()
    for (const cubes of left.length > maxKernelCubes ? [] : combinations(left, size)) {
      const network = cubes.filter((cube) => !used.has(cube)).length >= 2 ? build(cubes) : undefined
      if (!network || !accepts(network)) continue
      networks.push(network)
      for (const cube of cubes) used.add(cube)
    }
    left = left.filter((cube) => !used.has(cube))
  }
  step(4, (cubes) => kernelNetwork(cubes, true))
  step(4, (cubes) => kernelNetwork(cubes, false))
  step(3, (cubes) => kernelNetwork([...cubes, redundantCube(cubes)], true))
  return [...networks, ...left.map((cube) => expand([{ from: 0, to: 1, label: cubeBlock(cube) }]))]
}
