/** What can be told of a subcircuit without expanding it. */
import { parseNumber } from './expression.ts'
import { findOutwards, type Element, type Subcircuit } from './netlist.ts'
import { spiceLimits } from './statements.ts'

/** A source of 0 V, which is there to measure a current. */
export function isAmmeter({ words, values, statement }: Element): boolean {
  const rest = words.slice(3).filter((word) => !/^dc$/i.test(word))
  if (rest.join() === 'iprobe') return true
  return statement.keyword[0] === 'v' && !values.size && rest.length === 1 && parseNumber(rest[0]) === 0
}

/** To Spectre, `A` and `a` are two nets. In SPICE, and so in every file that we write, they are one. */
export function nameInTwoCases({ ports, elements }: Subcircuit): string | undefined {
  const nodes = elements.flatMap(({ words, statement }) => (statement.spectre?.caseMatters ? words.slice(1, -1) : []))
  if (!nodes.length) return undefined
  const spellings = Map.groupBy(new Set([...ports, ...nodes]), (name) => name.toLowerCase())
  return [...spellings.values()].find(({ length }) => length > 1)?.join(' and ')
}

const counted = new WeakMap<Subcircuit, number>()

/** No more than it flattens to: multipliers are left out, and so are the parts of a library's devices. */
export function leastElements(subcircuit: Subcircuit, depth = 0): number {
  if (!counted.has(subcircuit) && depth < spiceLimits.hierarchyDepth) {
    counted.set(subcircuit, 0)
    const inside = ({ words }: Element): number => {
      const child = findOutwards(subcircuit, ({ children }) => children.get(words.at(-1)?.toLowerCase() ?? ''))
      return child && !child.fromLibrary && child.elements.length > 1 ? leastElements(child, depth + 1) : 0
    }
    counted.set(
      subcircuit,
      subcircuit.elements.reduce((sum, element) => sum + 1 + inside(element), 0),
    )
  }
  return counted.get(subcircuit) ?? 0
}
