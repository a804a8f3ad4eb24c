/**
 * Packs LUTs into blocks of two four-input LUTs that feed one of three inputs, with nine inputs and two
 * outputs (Stok et al., 1996, section 5.11). Merges that use a whole block come first.
 */
import type { MappedLogic } from '../mapping/mapped-logic.ts'

/** Signals of the mapped logic. */
export interface LogicBlock {
  /** Its output leaves the block only if there is no `c`. */
  a?: number
  b?: number
  /** It reads `a`, perhaps `b`, and at most one signal from outside. */
  c?: number
}

export function packBlocks({ inputCount, gates, outputs }: MappedLogic): LogicBlock[] {
  const loads = new Int32Array(inputCount + gates.length)
  for (const signal of [...gates.flatMap(({ fanins }) => fanins), ...outputs]) loads[signal]++
  const faninsOf = (signal: number): number[] => gates[signal - inputCount].fanins
  const free = new Set(gates.flatMap(({ fanins }, at) => (fanins.length ? [inputCount + at] : [])))
  const blocks: LogicBlock[] = []
  const add = (block: LogicBlock): void => {
    for (const signal of Object.values(block)) free.delete(signal)
    blocks.push(block)
  }
  for (const isWhole of [true, false])
    for (const c of free) {
      const fanins = faninsOf(c)
      const a = fanins.find((fanin) => free.has(fanin) && loads[fanin] === 1)
      const b = fanins.find((fanin) => free.has(fanin) && fanin !== a)
      if (isWhole ? fanins.length <= 3 && a !== undefined && b !== undefined : fanins.length <= 2 && a !== undefined)
        add(isWhole ? { a, b, c } : { a, c })
    }
  // The rest fill the open places, and then pair with a LUT that shares an input, to save wiring.
  for (const block of blocks) {
    const [b] = free
    if (block.b === undefined && b !== undefined && free.delete(b)) block.b = b
  }
  const waitingOn = new Map<number, number>()
  for (const b of free) {
    const a = faninsOf(b)
      .map((fanin) => waitingOn.get(fanin))
      .find((other) => other !== undefined && free.has(other))
    if (a !== undefined) add({ a, b })
    else for (const fanin of faninsOf(b)) waitingOn.set(fanin, b)
  }
  while (free.size) {
    const [a, b] = free
    add(b === undefined ? { a } : { a, b })
  }
  return blocks
}
