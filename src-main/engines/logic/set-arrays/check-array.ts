/**
 * Proves an array against its function. It knows nothing of how the array was mapped: current passes an edge in either
 * direction, and each node's connection to the detector is found as a function of the inputs.
 */
import type { Aig } from '../../../model/logic/aig.ts'
import type { SetArray, SetConstraint } from '../../../model/logic/set-array.ts'
import { TruthSpace } from '../../cells/networks/switch-function.ts'
import { Bdd, TooLarge } from '../../../solvers/bdd.ts'

/** Equal functions are equal values. */
interface Algebra<T> {
  zero: T
  variable(at: number): T
  not(a: T): T
  and(a: T, b: T): T
}

const mostExhaustive = 12
const mostNodes = 4_000_000

function truthTables(variables: number): Algebra<bigint> {
  const { all, tables } = new TruthSpace(variables)
  return { zero: 0n, variable: (at) => tables[2 * at], not: (a) => all ^ a, and: (a, b) => a & b }
}

function bdds(capacity: number): Algebra<number> {
  const bdd = new Bdd(capacity)
  return { zero: 0, variable: (at) => bdd.literal(2 * at), not: (a) => a ^ 1, and: (a, b) => bdd.and(a, b) }
}

function formFault({ rows, nodes }: SetArray, constraint: SetConstraint): string | undefined {
  const [seen, rowTypes] = [new Set<string>(), new Map<number, string>()]
  for (const [x, y, left, right] of nodes) {
    const [place, isActive] = [
      `the node at (${x}, ${y})`,
      [left, right].some((edge) => edge === 'high' || edge === 'low'),
    ]
    if ((x + y) % 2 || y < 0 || y >= rows.length || seen.size === seen.add(place).size)
      return `${place} is off the fabric, or given twice`
    if (isActive && rows[y] === null) return `${place} is active in a row without an input`
    if (constraint !== 'none' && !['high low', 'low high', 'short short', 'open open'].includes(`${left} ${right}`))
      return `${place} breaks the granularity constraint`
    if (constraint === 'fabric' && isActive && rowTypes.set(y, rowTypes.get(y) ?? left).get(y) !== left)
      return `${place} breaks the fabric constraint`
  }
  return undefined
}

function flowFault<T>(
  { rows, nodes, sources }: SetArray,
  aig: Aig,
  inputs: number[],
  { zero, variable, not, and }: Algebra<T>,
): string | undefined {
  const or = (a: T, b: T): T => not(and(not(a), not(b)))
  const values = [zero]
  inputs.forEach((input, at) => (values[input + 1] = variable(at)))
  const valueOf = (literal: number): T => (literal & 1 ? not(values[literal >> 1]) : values[literal >> 1])
  for (let node = aig.inputCount + 1; node < aig.size; node++)
    values[node] = and(valueOf(aig.fanin0(node)), valueOf(aig.fanin1(node)))

  const [detector, source] = [0, 1]
  const numbers = new Map([['0 0', detector], ...sources.map((x) => [`${x} ${rows.length}`, source] as const)])
  const numberOf = (x: number, y: number): number =>
    numbers.get(`${x} ${y}`) ?? numbers.set(`${x} ${y}`, numbers.size + 1).get(`${x} ${y}`)!
  const edges = nodes.flatMap(([x, y, ...own]) =>
    own.flatMap((state, side) =>
      state === 'open'
        ? []
        : {
            ends: [numberOf(x, y), numberOf(x + 2 * side - 1, y + 1)],
            when: state === 'short' ? not(zero) : valueOf(2 * rows[y]! + 2 + Number(state === 'low')),
          },
    ),
  )
  const around = Array.from({ length: numbers.size + 2 }, (): typeof edges => [])
  for (const edge of edges) for (const end of edge.ends) around[end].push(edge)

  // What lies beyond the source adds no current, so nothing spreads from it.
  const reached = around.map((_, node) => (node === detector ? not(zero) : zero))
  for (const waiting = new Set([detector]); waiting.size;)
    for (const node of waiting) {
      waiting.delete(node)
      for (const { ends, when } of around[node]) {
        const other = ends[0] + ends[1] - node
        const now = or(reached[other], and(reached[node], when))
        if (now !== reached[other] && other !== source) waiting.add(other)
        reached[other] = now
      }
    }
  const wanted = valueOf(aig.outputs[0])
  if (reached[source] !== wanted)
    return and(reached[source], not(wanted)) === zero
      ? 'it fails to conduct when the function is 1'
      : 'it conducts when the function is 0'

  // Dead ends are cut back until only paths and loops are left. One path then has no fork.
  for (const edge of edges) edge.when = and(edge.when, reached[edge.ends[0]])
  for (const waiting = new Set([...around.keys()].reverse()); waiting.size;)
    for (const node of waiting) {
      waiting.delete(node)
      for (const edge of node > source ? around[node] : []) {
        const now = and(
          edge.when,
          around[node].reduce((any, other) => (other === edge ? any : or(any, other.when)), zero),
        )
        if (now !== edge.when) waiting.add(edge.ends[0] + edge.ends[1] - node)
        edge.when = now
      }
    }
  const forks = around.some((own, node) => {
    const atLeast = own.reduce(
      ([one, two, three], { when }) => [or(one, when), or(two, and(one, when)), or(three, and(two, when))],
      [zero, zero, zero],
    )
    return and(atLeast[node > source ? 2 : 1], wanted) !== zero
  })
  return forks ? 'two paths conduct at once' : undefined
}

/** What is wrong, if anything. The function is the graph's first output, and the graph has no other logic. */
export function checkArray(array: SetArray, aig: Aig, constraint: SetConstraint): string | undefined {
  const cone = aig.cone()
  const inputs = [
    ...new Set([
      ...array.rows.filter((input) => input !== null),
      ...aig
        .inputs()
        .keys()
        .filter((input) => cone[input + 1]),
    ]),
  ]
  const fault = formFault(array, constraint)
  if (fault || inputs.length <= mostExhaustive)
    return fault ?? flowFault(array, aig, inputs, truthTables(inputs.length))
  for (let capacity = 10_000 + 50 * array.nodes.length; ; capacity *= 6)
    try {
      return flowFault(array, aig, inputs, bdds(Math.min(capacity, mostNodes)))
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error
      if (capacity >= mostNodes) return 'it is too large to be proved'
    }
}
