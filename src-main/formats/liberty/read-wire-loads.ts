/** Reads a library's wire load models, and the areas by which it chooses among them. */
import type { WireLoad, WireLoads } from '../../model/cells/liberty.ts'
import { childrenOf, textOf, type Group } from './syntax.ts'
import type { LibraryValues } from './values.ts'

type Pair = [number, number]

function byFanout(group: Group, key: string, values: LibraryValues): Pair[] {
  const numbers = values.numbers(group, key) ?? []
  return Array.from({ length: numbers.length >> 1 }, (_, at): Pair => [numbers[2 * at], numbers[2 * at + 1]]).sort(
    ([a], [b]) => a - b,
  )
}

function readModel(group: Group, values: LibraryValues): WireLoad {
  return {
    name: group.names[0] ?? '',
    capacitance: values.number(group, 'capacitance', values.units.capacitance) ?? 0,
    resistance: values.number(group, 'resistance', values.units.resistance) ?? 0,
    slope: values.number(group, 'slope') ?? 0,
    lengths: byFanout(group, 'fanout_length', values),
  }
}

/** A table's capacitances stand in for lengths, and its resistance is taken in their mean proportion. */
function readTable(group: Group, values: LibraryValues): WireLoad {
  const [lengths, resistances] = ['fanout_capacitance', 'fanout_resistance'].map((key) => byFanout(group, key, values))
  const mean = (pairs: Pair[]): number => pairs.reduce((sum, [, value]) => sum + value / pairs.length, 0)
  const [[lastFanout, last] = [1, 0], [fanout, before] = [0, 0]] = lengths.toReversed()
  return {
    name: group.names[0] ?? '',
    capacitance: values.units.capacitance,
    resistance: (values.units.resistance * mean(resistances)) / (mean(lengths) || Infinity),
    slope: (last - before) / (lastFanout - fanout || 1),
    lengths,
  }
}

function readSelection({ attributes }: Group): WireLoads['byArea'] {
  const words = attributes.get('wire_load_from_area')?.values ?? []
  return Array.from({ length: Math.floor(words.length / 3) }, (_, at) => ({
    upTo: Number(words[3 * at + 1]),
    name: words[3 * at + 2],
  })).sort((a, b) => a.upTo - b.upTo)
}

export function readWireLoads(library: Group, conditions: Group, values: LibraryValues): WireLoads | undefined {
  const models = [
    ...childrenOf(library, 'wire_load').map((group) => readModel(group, values)),
    ...childrenOf(library, 'wire_load_table').map((group) => readTable(group, values)),
  ]
  if (!models.length) return undefined
  const selections = childrenOf(library, 'wire_load_selection')
  const selection =
    selections.find(({ names }) => names[0] === textOf(library, 'default_wire_load_selection')) ?? selections.at(0)
  return {
    models,
    usual: textOf(library, 'default_wire_load'),
    tree: textOf(conditions, 'tree_type') ?? 'balanced_tree',
    ...(selection && { byArea: readSelection(selection) }),
  }
}
