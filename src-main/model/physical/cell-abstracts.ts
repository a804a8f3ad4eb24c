/** What a placer needs of LEF files. Lengths are in µm. */
import type { Diagnostic } from '../diagnostics.ts'
import type { Rect } from '../geometry.ts'

export interface AbstractPin {
  use: string
  direction: string
  /** Round all its shapes, from the lower left corner of the cell. */
  box?: Rect
}

export interface AbstractCell {
  name: string
  /** Such as `CORE`, `CORE SPACER` or `BLOCK`. */
  kind: string
  width: number
  height: number
  /** Where the origin of its masks lies, from its lower left corner. */
  origin: [x: number, y: number]
  /** The GDS structure of its masks, where that is not its name at its origin. The point is that structure's origin, from `origin`. */
  foreign?: { name: string; x: number; y: number; orientation: string }
  site?: string
  symmetry: string[]
  pins: Map<string, AbstractPin>
  /** What its file says that is not used, and could change a placement that has this cell. */
  omissions?: Diagnostic[]
}

export interface RoutingLayer {
  name: string
  isVertical: boolean
  pitch: number
  offset: number
  width: number
  area: number
}

export interface CellAbstracts {
  unitsPerMicron?: number
  sites: Map<string, { width: number; height: number }>
  /** From the bottom up. */
  layers: RoutingLayer[]
  cells: Map<string, AbstractCell>
  /** As a cell's, but for every design. */
  omissions?: Diagnostic[]
}

export const isSupply = ({ use }: AbstractPin): boolean => use === 'POWER' || use === 'GROUND'

/** The narrowest first. */
export function cellsOfKind({ cells }: CellAbstracts, kind: string): AbstractCell[] {
  return [...cells.values()].filter((cell) => cell.kind === kind).sort((a, b) => a.width - b.width)
}
