/** Reads a library's `wire_load` groups. */
import type { WireLoad, WireLoads } from '../../model/liberty.ts'
import { childrenOf, textOf, type Group } from './syntax.ts'
import type { LibraryValues } from './values.ts'

export function readWireLoads(library: Group, conditions: Group, values: LibraryValues): WireLoads | undefined {
  const models = childrenOf(library, 'wire_load').map((group): WireLoad => {
    const pairs = values.numbers(group, 'fanout_length') ?? []
    const lengths = Array.from({ length: pairs.length >> 1 }, (_, at): [number, number] => [
      pairs[2 * at],
      pairs[2 * at + 1],
    ])
    return {
      name: group.names[0] ?? '',
      capacitance: values.number(group, 'capacitance', values.units.capacitance) ?? 0,
      resistance: values.number(group, 'resistance', values.units.resistance) ?? 0,
      slope: values.number(group, 'slope') ?? 0,
      lengths: lengths.sort(([a], [b]) => a - b),
    }
  })
  if (!models.length) return undefined
  return {
    models,
    usual: textOf(library, 'default_wire_load'),
    tree: textOf(conditions, 'tree_type') ?? 'balanced_tree',
  }
}
