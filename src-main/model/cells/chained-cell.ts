/** A cell's transistors in order, on the virtual grid of a stick diagram. */
import type { PlacedFinger } from './cell-layout.ts'
import type { Polarity } from './circuit.ts'

export interface ChainedCell {
  name: string
  /** Columns, gaps and wires of the widest row. */
  width: number
  tracks: number
  /** Whether the width is proved least; if not, `lowerBound` is what is proved. */
  optimal: boolean
  lowerBound: number
  /** Whether no layout of this width has fewer tracks. */
  tracksOptimal: boolean
  bottom: Polarity
  supplies: string[]
  /** From the bottom up. `wires` are the nets that pass beside the row. */
  rows: { pairs: number; gaps: number; wires: string[]; tracks: number }[]
  /** Their `x` counts columns. */
  fingers: PlacedFinger[]
}
