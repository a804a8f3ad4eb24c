/** Reads a cell's `ff` or `latch` group, or a `statetable` that describes a latch. */
import type { Storage } from '../../model/cells/cell-behaviour.ts'
import { combine, literal, type LogicFunction } from '../../model/logic/logic-function.ts'
import { textOf, type Group } from './syntax.ts'
import type { LibraryValues } from './values.ts'

export function readStorage(cell: Group, values: LibraryValues): { storage?: Storage; hasOtherState?: boolean } {
  const [group, ...others] = cell.groups.filter(({ type }) => /^(ff|latch)(_bank)?$|^statetable$/.test(type))
  if (!group) return {}
  const hasSecondClock = group.attributes.has('clocked_on_also') || group.attributes.has('enable_also')
  if (others.length || group.type.endsWith('_bank') || hasSecondClock) return { hasOtherState: true }
  if (group.type === 'statetable') {
    const storage = latchOfTable(group)
    return storage ? { storage } : { hasOtherState: true }
  }
  const isLatch = group.type === 'latch'
  const [bit = 'IQ', complement = `${bit}N`] = group.names
  const both = [1, 2].map((variable) => textOf(group, `clear_preset_var${variable}`))
  return {
    storage: {
      kind: isLatch ? 'latch' : 'flip-flop',
      variables: [bit, complement],
      clock: values.logic(group, isLatch ? 'enable' : 'clocked_on'),
      data: values.logic(group, isLatch ? 'data_in' : 'next_state'),
      clear: values.logic(group, 'clear'),
      preset: values.logic(group, 'preset'),
      bothActive: both.every((value) => value === 'L' || value === 'H')
        ? [both[0] === 'H', both[1] === 'H']
        : undefined,
    },
  }
}

/** Clock gates are mostly given so: rows of input levels that set, reset or keep one node and perhaps its complement. */
function latchOfTable(group: Group): Storage | undefined {
  const words = (text = ''): string[] => text.match(/\S+/g) ?? []
  const [inputs, nodes] = [words(group.names[0]), words(group.names[1])]
  const rows: Record<string, LogicFunction[]> = { L: [], H: [], N: [] }
  for (const row of (textOf(group, 'table') ?? '').split(',')) {
    const [levels, present, next] = [0, 1, 2].map((part) => words(row.split(':')[part]))
    const isPlain =
      levels.length === inputs.length &&
      levels.every((level) => /^[LH-]$/.test(level)) &&
      present.every((level) => level === '-')
    if (!isPlain || next.length !== nodes.length || !/^(L|H|N|L H|H L|N N)$/.test(next.join(' '))) return undefined
    rows[next[0]].push(
      combine(
        'and',
        levels.flatMap((level, input) => (level === '-' ? [] : literal(inputs[input], level === 'H'))),
      ),
    )
  }
  // The first row that matches holds, so rows that overlap and disagree would need their order kept.
  const overlap = (a: LogicFunction, b: LogicFunction): boolean => {
    const [own, other] = [a, b].map((cube) => (cube.op === 'and' ? cube.operands : [cube]))
    return !own.some((x) =>
      other.some((y) => (x.op === 'not' ? sameName(x.operand, y) : y.op === 'not' && sameName(x, y.operand))),
    )
  }
  const clash = (a: string, b: string): boolean => rows[a].some((x) => rows[b].some((y) => overlap(x, y)))
  if (Object.values(rows).flat().length > 256 || clash('L', 'H') || clash('L', 'N') || clash('H', 'N')) return undefined
  return {
    kind: 'latch',
    variables: [nodes[0], nodes[1] ?? `${nodes[0]}N`],
    clock: combine('or', [...rows.L, ...rows.H]),
    data: combine('or', rows.H),
  }
}

function sameName(a: LogicFunction, b: LogicFunction): boolean {
  return a.op === 'pin' && b.op === 'pin' && a.name === b.name
}
