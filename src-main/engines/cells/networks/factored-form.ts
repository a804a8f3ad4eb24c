/** A series-parallel network from a cover, by algebraic factoring. Unlike `factorCover`, it searches among divisors. */
import { setBits } from '../../../model/bits.ts'
import { cubeSize, type Cube } from './switch-function.ts'
import { blockSize, join, type Block } from './switch-network.ts'

export const cubeBlock = (cube: Cube): Block => join('series', setBits(cube))

const commonCube = (cubes: Cube[]): Cube => cubes.reduce((common, cube) => common & cube)

const byCube = (cubes: Cube[], divisor: Cube): Cube[] =>
  cubes.filter((cube) => (cube & divisor) === divisor).map((cube) => cube & ~divisor)

function quotient(cubes: Cube[], divisor: Cube[]): Cube[] {
  const [first, ...others] = divisor.map((cube) => byCube(cubes, cube))
  const used = divisor.reduce((all, cube) => all | cube)
  return first.filter((cube) => !(cube & used) && others.every((list) => list.includes(cube)))
}

/** Single literals that repeat, and the cube-free quotients by one or two cubes' common part. */
function divisors(cubes: Cube[]): Cube[][] {
  const found = new Map<string, Cube[]>()
  const offer = (divisor: Cube[]): void => void found.set(divisor.toSorted().join(), divisor)
  cubes.forEach((one, at) => {
    for (const other of cubes.slice(0, at)) {
      const common = one & other
      if (!common) continue
      for (const literal of setBits(common)) offer([1 << literal])
      offer([one & ~common, other & ~common])
      offer(byCube(cubes, common))
    }
  })
  return [...found.values()]
}

/** Tries the `breadth` divisors that save the most literals at each level. No cube may contain another. */
export function factor(cubes: Cube[], breadth: number, known = new Map<string, Block>()): Block {
  if (cubes.length === 1) return cubeBlock(cubes[0])
  const common = commonCube(cubes)
  if (common) return join('series', [cubeBlock(common), factor(byCube(cubes, common), breadth, known)])
  const key = cubes.toSorted().join()
  if (known.has(key)) return known.get(key)!
  const literals = (list: Cube[]): number => list.reduce((sum, cube) => sum + cubeSize(cube), 0)
  const splits = divisors(cubes).map((divisor) => {
    const times = quotient(cubes, divisor)
    return { divisor, times, saving: (times.length - 1) * literals(divisor) + (divisor.length - 1) * literals(times) }
  })
  let best = join('parallel', cubes.map(cubeBlock))
  for (const { divisor, times } of splits.sort((a, b) => b.saving - a.saving).slice(0, breadth)) {
    const covered = new Set(divisor.flatMap((one) => times.map((other) => one | other)))
    const rest = cubes.filter((cube) => !covered.has(cube))
    const product = join('series', [factor(divisor, breadth, known), factor(times, breadth, known)])
    const block = rest.length ? join('parallel', [product, factor(rest, breadth, known)]) : product
    if (blockSize(block) < blockSize(best)) best = block
  }
  known.set(key, best)
  return best
}
