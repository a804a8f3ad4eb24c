/** The orders of product terms, and of their variables (Chen et al., 2013, sections 4 and 5). A bit is 0, 1, or 2 for either. */

export const termSorts = ['forward', 'lexical', 'inertia', 'back-forward'] as const
export type TermSort = (typeof termSorts)[number]

/** For each term, the bits that it has in common with the others, in a run from the first of `columns` or anywhere. */
function inertia(terms: number[][], columns: number[], inRuns: boolean): number[] {
  const totals = terms.map(() => 0)
  let groups = [[...terms.keys()]]
  for (const column of columns) {
    const split = groups.flatMap((group) => [...Map.groupBy(group, (term) => terms[term][column]).values()])
    for (const group of split) for (const term of group) totals[term] += group.length - 1
    if (inRuns) groups = split.filter(({ length }) => length > 1)
  }
  return totals
}

export function sortTerms(terms: number[][], sort: TermSort): number[][] {
  const columns = [...terms[0].keys()]
  const lexical = (a: number, b: number): number =>
    columns.reduce((found, column) => found || terms[b][column] - terms[a][column], 0)
  const [first, backward] = [
    inertia(terms, columns, sort !== 'inertia'),
    inertia(terms, sort === 'back-forward' ? columns.toReversed() : [], true),
  ]
  return [...terms.keys()]
    .sort(sort === 'lexical' ? lexical : (a, b) => first[b] - first[a] || backward[a] - backward[b])
    .map((term) => terms[term])
}

/** Each place in turn takes the column that adds most forward inertia. The first has two kinds of bit, if any has. */
export function reorderColumns(terms: number[][]): number[] {
  const order: number[] = []
  let groups = [terms]
  for (const left = new Set(terms[0].keys()); left.size;) {
    const split = (column: number): number[][][] =>
      groups.flatMap((group) => [...Map.groupBy(group, (term) => term[column]).values()])
    const score = (parts: number[][][]): number =>
      !order.length && parts.length > 2 ? -1 : parts.reduce((sum, { length }) => sum + length * (length - 1), 0)
    const { column } = [...left]
      .map((own) => ({ column: own, score: score(split(own)) }))
      .reduce((one, other) => (other.score > one.score ? other : one))
    groups = split(column).filter(({ length }) => length > 1)
    left.delete(column)
    order.push(column)
  }
  return order
}
