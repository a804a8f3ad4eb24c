/**
 * Cube and kernel factoring (Stok et al., 1996, sections 5.1 and 5.2) over many sums at once. The divisor that saves
 * the most connections is taken out, until none saves any. Divisors are products of two literals and sums of two cubes,
 * as in fast extract (fx).
 */
import { Aig } from '../../../model/logic/aig.ts'
import { factorCover, type Cube } from '../../../model/logic/cover.ts'
import { innerAnds, wideAndInputs } from './balance.ts'

/** Sums over literals: variable `v` is node `v` for the constant and the inputs, and then each sum in turn. */
export interface SumNetwork {
  inputCount: number
  sums: Cube[][]
  outputs: number[]
}

interface Product {
  sum: number
  literals: Cube
  alive: boolean
}

interface Divisor {
  cubes: Cube[]
  saving: number
  /** The saving under which it was last put in the queue. */
  queued: number
}

const mostDivisorLiterals = 4
/** Longer cubes and sums are not searched for pairs, which would take quadratic time. */
const longestCube = 64
const longestSum = 1000

function weight(literal: number): number {
  const mixed = Math.imul(literal + 1, 0x9e3779b1)
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 4
}

class Extraction {
  private readonly sums: Product[][] = []
  private readonly withLiteral: Product[][] = []
  /** By a hash: two divisors that collide only misjudge a saving. */
  private readonly divisors = new Map<number, Divisor>()
  private readonly queue: Divisor[][] = []
  private readonly inputCount: number
  private readonly kernels: boolean
  private readonly first: number[] = []
  private readonly second: number[] = []

  constructor({ inputCount, sums }: SumNetwork, kernels: boolean) {
    this.inputCount = inputCount
    this.kernels = kernels
    for (const cubes of sums) this.addSum(cubes)
  }

  run(): Cube[][] {
    const { queue } = this
    while (queue.length) {
      const divisor = queue.at(-1)?.pop()
      if (!divisor) queue.pop()
      else if (divisor.queued !== queue.length - 1) continue
      else if (divisor.saving >= divisor.queued) this.takeOut(divisor)
      else this.enqueue(divisor)
    }
    return this.sums.map((products) => products.map(({ literals }) => literals))
  }

  private takeOut(divisor: Divisor): void {
    // Once only, so that a misjudged saving cannot repeat.
    divisor.queued = 0
    divisor.saving = -(2 ** 29)
    const [head, tail] = divisor.cubes
    const literal = 2 * (this.inputCount + 1 + this.sums.length)
    let uses = 0
    for (const product of (this.withLiteral[head[0]] = this.withLiteral[head[0]].filter(({ alive }) => alive))) {
      if (!product.alive || !head.every((own) => product.literals.includes(own))) continue
      const base = product.literals.filter((own) => !head.includes(own))
      const wanted = tail && [...base, ...tail].sort((a, b) => a - b)
      const isWanted = ({ literals }: Product): boolean =>
        literals.length === wanted.length && literals.every((own, at) => own === wanted[at])
      const partner = tail && this.sums[product.sum].find(isWanted)
      if (tail && !partner) continue
      this.remove(product)
      if (partner) this.remove(partner)
      this.add(product.sum, [...base, literal])
      uses++
    }
    if (uses) this.addSum(divisor.cubes)
  }

  private addSum(cubes: Cube[]): void {
    const sum = this.sums.push([]) - 1
    for (const cube of cubes) this.add(sum, cube)
  }

  private add(sum: number, literals: Cube): void {
    const product = { sum, literals, alive: true }
    this.count(product, 1)
    this.sums[sum].push(product)
    for (const literal of literals) (this.withLiteral[literal] ??= []).push(product)
  }

  private remove(product: Product): void {
    product.alive = false
    this.sums[product.sum].splice(this.sums[product.sum].indexOf(product), 1)
    this.count(product, -1)
  }

  private count({ sum, literals }: Product, sign: number): void {
    const { first, second } = this
    if (literals.length > longestCube) return
    for (let high = 1; high < literals.length; high++)
      for (let low = 0; low < high; low++) {
        const key = (weight(literals[low]) + weight(literals[high])) | 0
        const divisor = this.divisors.get(key) ?? this.newDivisor(key, [[literals[low], literals[high]]], 1)
        this.credit(divisor, sign)
      }
    if (!this.kernels || this.sums[sum].length > longestSum) return
    for (const other of this.sums[sum]) {
      if (!this.differ(literals, other.literals)) continue
      let a = 0
      let b = 0
      for (const literal of first) a += weight(literal)
      for (const literal of second) b += weight(literal)
      const key = ~((weight(a) + weight(b)) | 0)
      const size = first.length + second.length
      const divisor = this.divisors.get(key) ?? this.newDivisor(key, [[...first], [...second]], size - 1)
      this.credit(divisor, sign * (literals.length - first.length + size - 1))
    }
  }

  /** Puts the literals that only one cube has in `first` and `second`. False if they make no divisor. */
  private differ(a: Cube, b: Cube): boolean {
    const { first, second } = this
    first.length = second.length = 0
    for (let i = 0, j = 0; i < a.length || j < b.length;) {
      if (j === b.length || (i < a.length && a[i] < b[j])) first.push(a[i++])
      else if (i === a.length || b[j] < a[i]) second.push(b[j++])
      else {
        i++
        j++
      }
      if (first.length + second.length > mostDivisorLiterals) return false
    }
    return first.length > 0 && second.length > 0
  }

  private newDivisor(key: number, cubes: Cube[], gates: number): Divisor {
    const divisor = { cubes, saving: -gates, queued: 0 }
    this.divisors.set(key, divisor)
    return divisor
  }

  private credit(divisor: Divisor, saving: number): void {
    divisor.saving += saving
    if (saving > 0 && divisor.saving > divisor.queued) this.enqueue(divisor)
  }

  private enqueue(divisor: Divisor): void {
    divisor.queued = Math.max(0, divisor.saving)
    if (divisor.queued) (this.queue[divisor.queued] ??= []).push(divisor)
  }
}

export function extractDivisors(network: SumNetwork, kernels = true): Aig {
  const { inputCount, outputs } = network
  const sums = new Extraction(network, kernels).run()
  const aig = new Aig(inputCount)
  const built = new Int32Array(inputCount + 1 + sums.length).map((_, node) => (node <= inputCount ? 2 * node : -1))
  const moved = (literal: number): number => built[literal >> 1] ^ (literal & 1)
  for (const stack = outputs.map((output) => output >> 1); stack.length;) {
    const node = stack.pop()!
    if (built[node] >= 0) continue
    const cubes = sums[node - inputCount - 1]
    const missing = cubes.flat().filter((literal) => built[literal >> 1] < 0)
    if (missing.length) {
      stack.push(node)
      for (const literal of missing) stack.push(literal >> 1)
    } else
      built[node] = factorCover(
        aig,
        cubes.map((cube) => [...new Set(cube.map(moved))].sort((a, b) => a - b)),
      )
  }
  return aig.cleaned(outputs.map(moved))
}

/** Each shared node as the complement of a sum of products of other shared nodes. */
export function sumsOf(aig: Aig): SumNetwork {
  const { inputCount } = aig
  const inner = innerAnds(aig)
  const loads = aig.fanoutCounts()
  const roots: number[] = []
  const plain = new Set<number>()
  const literals = new Map<number, number>()
  const variable = (literal: number): number => {
    const node = literal >> 1
    if (!aig.isAnd(node)) return literal
    if (!literals.has(node)) literals.set(node, 2 * (inputCount + roots.push(node)))
    return literals.get(node)! ^ (literal & 1) ^ 1
  }
  const outputs = aig.outputs.map(variable)
  const sums: Cube[][] = []
  const cubeOf = (inputs: number[]): Cube => [...new Set(inputs.map(variable))].sort((a, b) => a - b)
  for (const root of roots) {
    const terms = wideAndInputs(aig, root, inner)
    const isProduct = (term: number): boolean => (term & 1) === 1 && aig.isAnd(term >> 1) && loads[term >> 1] === 1
    if (terms.some(isProduct))
      sums.push(terms.map((term) => cubeOf(isProduct(term) ? wideAndInputs(aig, term >> 1, inner) : [term ^ 1])))
    else {
      // A plain product is a sum of its own, so that it can share literals with other cubes.
      sums.push([cubeOf(terms)])
      plain.add(root)
    }
  }
  const isPlain = (literal: number): number => +plain.has(roots[(literal >> 1) - inputCount - 1])
  const signed = (literal: number): number => literal ^ isPlain(literal)
  return { inputCount, sums: sums.map((cubes) => cubes.map((cube) => cube.map(signed))), outputs: outputs.map(signed) }
}
