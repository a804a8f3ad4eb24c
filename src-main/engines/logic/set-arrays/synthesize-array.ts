/** The smallest array found for one function, over several orders of its variables. */
import type { Aig } from '../../../model/logic/aig.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'
import type { SetArray, SetConstraint } from '../../../model/logic/set-array.ts'
import { TooLarge } from '../../../solvers/bdd.ts'
import { variableOrder } from '../transformations/collapse.ts'
import { fullSize, LevelBdd, reducedSize, termCount } from './level-bdd.ts'
import { mapBdd } from './map-bdd.ts'
import { mapTerms } from './map-terms.ts'
import { reorderColumns, sortTerms, type TermSort } from './order-terms.ts'

export interface ArrayOptions {
  method: 'bdd' | 'terms'
  constraint: SetConstraint
  sort: TermSort
  effort: Effort
}

export const arrayLimits = { inputs: 200, buildNodes: 200_000, siftedNodes: 20_000, terms: 5000, hexagons: 200_000 }

/** Hexagons mapped while neighbouring variables are exchanged. */
const searchWork: Record<Effort, number> = { quick: 0, normal: 40_000, high: 2_000_000 }

function build(aig: Aig, order: number[]): LevelBdd | boolean | undefined {
  for (let nodes = 2000; nodes <= arrayLimits.buildNodes; nodes *= 10)
    try {
      return LevelBdd.of(aig, order, nodes)
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error
    }
  return undefined
}

function mapOrder(bdd: LevelBdd, { method, constraint, sort }: ArrayOptions, most: number): SetArray | undefined {
  const mappers: (() => SetArray | undefined)[] = []
  if (method === 'bdd') mappers.push(...[Infinity, 6, 2].map((reach) => () => mapBdd(bdd, constraint, reach, most)))
  else if (termCount(bdd) <= arrayLimits.terms) {
    const terms = bdd.terms()
    for (const columns of [reorderColumns(terms), [...bdd.inputs.keys()]])
      mappers.push(() =>
        mapTerms(
          sortTerms(
            terms.map((term) => columns.map((column) => term[column])),
            sort,
          ),
          columns.map((column) => bdd.inputs[column]),
          constraint,
          most,
        ),
      )
  }
  let best: SetArray | undefined
  for (const mapper of mappers) {
    const array = mapper()
    if (array && array.nodes.length < most) [best, most] = [array, array.nodes.length]
  }
  return best
}

/** The function is the graph's first output, and the graph has no other logic. */
export function synthesizeArray(aig: Aig, name: string, options: ArrayOptions, context: RunContext): SetArray {
  const refuse = (what: string): never => {
    throw new InputError('set-array.too-large', `output ${name} needs more than ${what}`, {
      hint: 'Leave it out with --outputs',
    })
  }
  const cone = aig.cone()
  const order = variableOrder(aig)
    .filter((node) => cone[node])
    .map((node) => node - 1)
  if (order.length > arrayLimits.inputs) refuse(`${arrayLimits.inputs} inputs`)
  const first = build(aig, order) ?? refuse(`${arrayLimits.buildNodes} nodes for its BDD`)
  if (typeof first === 'boolean')
    return { rows: [null], nodes: first ? [[0, 0, 'short', 'short']] : [], sources: first ? [-1] : [] }
  if (fullSize(first) > arrayLimits.siftedNodes) refuse(`${arrayLimits.siftedNodes} nodes in its BDD`)

  const sifted = first.copy().sift(reducedSize).sift(reducedSize, true)
  const candidates = [sifted]
  if (options.effort !== 'quick' && fullSize(sifted) < arrayLimits.siftedNodes / 10) {
    const reversed = build(
      aig,
      sifted.inputs.toReversed().concat(order.filter((input) => !sifted.inputs.includes(input))),
    )
    const starts =
      reversed instanceof LevelBdd && fullSize(reversed) < 4 * fullSize(sifted) ? [sifted, reversed] : [sifted]
    candidates.unshift(...starts.flatMap((start) => [termCount, fullSize].map((measure) => start.copy().sift(measure))))
  }
  let best: { bdd: LevelBdd; array: SetArray } | undefined
  const attempt = (bdd: LevelBdd): boolean => {
    context.checkCancelled()
    const array = mapOrder(bdd, options, best?.array.nodes.length ?? arrayLimits.hexagons)
    if (array) best = { bdd, array }
    return !!array
  }
  candidates.forEach(attempt)
  if (!best)
    return refuse(
      options.method === 'terms' && candidates.every((own) => termCount(own) > arrayLimits.terms)
        ? `${arrayLimits.terms} product terms`
        : `${arrayLimits.hexagons} hexagons`,
    )
  const pairs = sifted.inputs.length - 1
  for (let step = 0, sinceGain = 0, work = searchWork[options.effort]; sinceGain < pairs && work > 0; step++) {
    const bdd = best.bdd.copy()
    bdd.swap(step % pairs)
    work -= best.array.nodes.length
    sinceGain = attempt(bdd) ? 0 : sinceGain + 1
  }
  return best.array
}
