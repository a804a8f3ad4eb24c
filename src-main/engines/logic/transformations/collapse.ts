/**
 * Collapsing: flattens each output to two levels through its BDD, minimises it by reduce and expand as Espresso does,
 * and builds the logic anew. Shannon expansion builds it from the BDD itself.
 */
import { Aig } from '../../../model/logic/aig.ts'
import type { Cube } from '../../../model/logic/cover.ts'
import { Bdd, TooLarge } from '../../../solvers/bdd.ts'
import { extractDivisors, sumsOf } from './extract.ts'

export interface CollapseOptions {
  /** Improve each cover by reducing and expanding its cubes. */
  minimize?: boolean
  /** Over the same inputs: where each of the first outputs may take any value. */
  dontCare?: Aig
  /** Scales the limits on nodes and cubes. */
  scale?: number
}

/** The BDD's operations recurse over the variables. */
const mostInputs = 1000
const mostExpandedInputs = 20

/** Inputs in the order in which a search from the deepest outputs meets them. */
export function variableOrder(aig: Aig): number[] {
  const levels = aig.levels()
  const seen = new Uint8Array(aig.size)
  const order: number[] = []
  const stack = [...aig.inputs(), ...aig.outputs.toSorted((a, b) => levels[a >> 1] - levels[b >> 1])].map(
    (own) => own >> 1,
  )
  while (stack.length) {
    const node = stack.pop()!
    if (!node || seen[node]) continue
    seen[node] = 1
    if (!aig.isAnd(node)) order.push(node)
    else stack.push(...[aig.fanin0(node) >> 1, aig.fanin1(node) >> 1].sort((a, b) => levels[b] - levels[a]))
  }
  return order
}

/** `order` lists the nodes of the inputs, from the top variable down. */
export function outputEdges(aig: Aig, bdd: Bdd, order: number[]): number[] {
  const edges = new Int32Array(aig.size)
  const edgeOf = (literal: number): number => edges[literal >> 1] ^ (literal & 1)
  order.forEach((node, variable) => (edges[node] = bdd.literal(2 * variable)))
  for (let node = aig.inputCount + 1; node < aig.size; node++)
    edges[node] = bdd.and(edgeOf(aig.fanin0(node)), edgeOf(aig.fanin1(node)))
  return aig.outputs.map(edgeOf)
}

/**
 * Cube reduce and expand: each cube in turn shrinks to what only it covers, or goes if that is nothing, and then grows
 * to a prime, dropping first the literals that it had before, so that it moves.
 */
function reduceAndExpand(cubes: Cube[], lower: number, upper: number, bdd: Bdd, variables: number): Cube[] {
  const later = [0]
  for (const cube of cubes.toReversed()) later.push(bdd.or(later.at(-1)!, bdd.product(cube)))
  let uncovered = lower
  const result: Cube[] = []
  cubes.forEach((cube, at) => {
    const own = bdd.and(bdd.and(bdd.product(cube), uncovered), later[cubes.length - 1 - at] ^ 1)
    if (!own) return
    const implied = (literal: number): boolean => !bdd.and(own, bdd.literal(literal ^ 1))
    const reduced = Array.from({ length: 2 * variables }, (_, literal) => literal).filter(implied)
    let prime = reduced
    for (const literal of [...cube, ...reduced.filter((other) => !cube.includes(other))]) {
      const wider = prime.filter((other) => other !== literal)
      if (!bdd.and(bdd.product(wider), upper ^ 1)) prime = wider
    }
    result.push(prime.length <= cube.length ? prime : cube)
    uncovered = bdd.and(uncovered, bdd.product(result.at(-1)!) ^ 1)
  })
  return result
}

/** Returns nothing if the two-level form is too large. */
export function collapse(aig: Aig, { minimize, dontCare, scale = 1 }: CollapseOptions = {}): Aig | undefined {
  if (aig.inputCount > mostInputs) return undefined
  const order = variableOrder(aig)
  const bdd = new Bdd(Math.min(2e6, scale * (4000 + 60 * aig.andCount) * (minimize ? 8 : 1)))
  let literalsLeft = scale * (600 + 12 * aig.andCount)
  const sums: Cube[][] = []
  const known = new Map<number, number>()
  try {
    const free = dontCare ? outputEdges(dontCare, bdd, order) : []
    const outputs = outputEdges(aig, bdd, order).map((edge, at) => {
      if (!free[at] && known.has(edge)) return known.get(edge)!
      let best: { cubes: Cube[]; complement: number; size: number } | undefined
      for (let complement = 0; complement < 2; complement++) {
        const lower = bdd.and(edge ^ complement, (free[at] ?? 0) ^ 1)
        const upper = bdd.or(edge ^ complement, free[at] ?? 0)
        let cubes = bdd.isop(lower, upper, Math.min(600 * scale, best ? best.cubes.length + 8 : Infinity))
        if (!cubes) continue
        if (minimize) cubes = reduceAndExpand(cubes, lower, upper, bdd, order.length)
        const size = cubes.reduce((total, cube) => total + cube.length, 0)
        if (!best || size < best.size) best = { cubes, complement, size }
      }
      if (!best || (literalsLeft -= best.size) < 0) throw new TooLarge()
      sums.push(best.cubes.map((cube) => cube.map((own) => 2 * order[own >> 1] + (own & 1)).sort((a, b) => a - b)))
      const literal = 2 * (aig.inputCount + sums.length) + best.complement
      if (!free[at]) known.set(edge, literal).set(edge ^ 1, literal ^ 1)
      return literal
    })
    return extractDivisors({ inputCount: aig.inputCount, sums, outputs })
  } catch (error) {
    if (error instanceof TooLarge) return undefined
    throw error
  }
}

/** A multiplexer for each node of the BDD, which suits LUTs. Nothing if that is much larger. */
export function shannonExpansion(aig: Aig): Aig | undefined {
  if (aig.inputCount > mostExpandedInputs) return undefined
  const order = variableOrder(aig)
  const bdd = new Bdd(4000 + 60 * aig.andCount)
  const result = new Aig(aig.inputCount)
  const built = new Map([[0, 0]])
  const build = (edge: number): number => {
    const [plain, variable] = [edge & ~1, bdd.top(edge)]
    if (!built.has(plain)) {
      const [low, high] = [0, 1].map((value) => build(bdd.cofactor(plain, variable, value)))
      built.set(plain, result.mux(2 * order[variable], high, low))
    }
    return built.get(plain)! ^ (edge & 1)
  }
  try {
    result.outputs = outputEdges(aig, bdd, order).map(build)
  } catch (error) {
    if (error instanceof TooLarge) return undefined
    throw error
  }
  return built.size < 2 * aig.andCount ? result.cleaned() : undefined
}

export function factorCubes(aig: Aig): Aig {
  return extractDivisors(sumsOf(aig), false)
}

export function factorKernels(aig: Aig): Aig {
  return extractDivisors(sumsOf(aig))
}
