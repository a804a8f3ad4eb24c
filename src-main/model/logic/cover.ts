/** Two-level logic: sums of cubes, and their algebraic factoring into a graph, by weak division and quick factoring. */
import type { Aig } from './aig.ts'

/** The literals of a product, in rising order. */
export type Cube = number[]

/** Where factored logic is built. */
export type Gates = Pick<Aig, 'combine'>

/** The most frequent literal that is in at least two cubes, or -1. */
function commonestLiteral(cubes: Cube[], among?: Cube): number {
  const counts = new Map<number, number>()
  for (const cube of cubes) for (const literal of cube) counts.set(literal, (counts.get(literal) ?? 0) + 1)
  let best = -1
  let most = 1
  for (const [literal, count] of counts)
    if ((count > most || (count === most && literal < best)) && (!among || among.includes(literal))) {
      best = literal
      most = count
    }
  return best
}

const without = (cube: Cube, other: Cube): Cube => cube.filter((literal) => !other.includes(literal))
const contains = (cube: Cube, other: Cube): boolean => other.every((literal) => cube.includes(literal))
const commonCube = (cubes: Cube[]): Cube => cubes[0].filter((literal) => cubes.every((cube) => cube.includes(literal)))

function cubeFree(cubes: Cube[]): Cube[] {
  const common = commonCube(cubes)
  return common.length ? cubes.map((cube) => without(cube, common)) : cubes
}

/** Weak division. */
function divide(cubes: Cube[], divisor: Cube[]): { quotient: Cube[]; remainder: Cube[] } {
  const byText = new Map(cubes.map((cube) => [cube.join(), cube]))
  const covered = new Set<Cube | undefined>()
  const quotient: Cube[] = []
  for (const cube of cubes) {
    if (!contains(cube, divisor[0])) continue
    const rest = without(cube, divisor[0])
    const products = divisor.map((part) => byText.get([...rest, ...part].sort((a, b) => a - b).join()))
    if (products.includes(undefined)) continue
    quotient.push(rest)
    for (const product of products) covered.add(product)
  }
  return { quotient, remainder: cubes.filter((cube) => !covered.has(cube)) }
}

/** Builds the sum in factored form, dividing by a level-0 kernel at each step (Brayton's quick factoring). */
export function factorCover(gates: Gates, cover: Cube[]): number {
  const terms: number[] = []
  let cubes = cover.length > 2 ? [...new Map(cover.map((cube) => [cube.join(), cube])).values()] : cover
  if (cubes.some((cube) => !cube.length)) return 1
  for (let literal = commonestLiteral(cubes); literal >= 0; literal = commonestLiteral(cubes)) {
    let kernel = cubes
    for (let next = literal; next >= 0; next = commonestLiteral(kernel))
      kernel = cubeFree(kernel.filter((cube) => cube.includes(next)))
    const { quotient } = divide(cubes, kernel)
    const factor = quotient.length > 1 ? cubeFree(quotient) : undefined
    const split = factor && divide(cubes, factor)
    if (split && !commonCube(split.quotient).length) {
      terms.push(gates.combine('and', [factorCover(gates, factor), factorCover(gates, split.quotient)]))
      cubes = split.remainder
      continue
    }
    const pivot = commonestLiteral(cubes, split ? commonCube(split.quotient) : quotient[0])
    const chosen = pivot < 0 ? literal : pivot
    const inside = cubes.filter((cube) => cube.includes(chosen))
    terms.push(gates.combine('and', [...commonCube(inside), factorCover(gates, cubeFree(inside))]))
    cubes = cubes.filter((cube) => !cube.includes(chosen))
  }
  return gates.combine('or', [...terms, ...cubes.map((cube) => gates.combine('and', cube))])
}

/** The sum of rows such as `1-0` over these literals. */
export function buildRows(aig: Aig, rows: string[], literals: number[]): number {
  const cubes = rows.flatMap((row) => {
    const cube = new Set<number>()
    for (let at = 0; at < row.length; at++) if (row[at] !== '-') cube.add(literals[at] ^ +(row[at] === '0'))
    cube.delete(1)
    const sorted = [...cube].sort((a, b) => a - b)
    return cube.has(0) || sorted.some((literal) => cube.has(literal ^ 1)) ? [] : [sorted]
  })
  return factorCover(aig, cubes)
}
