/** One file of a library, reduced to what its other files must agree with. */
import type { Cell } from './circuit.ts'
import type { Library, LibraryCell, LibraryPin } from './liberty.ts'

/** Nothing where the format does not say. */
export type PinKind = 'input' | 'output' | 'inout' | 'supply' | undefined

export interface ViewCell {
  name: string
  pins: Map<string, PinKind>
  /** In µm². */
  area?: number
  /** What the cell does, in whichever form the file has it. */
  liberty?: LibraryCell
  netlist?: Cell
  functions?: Map<string, Pick<LibraryPin, 'function' | 'threeState'>>
}

export interface LibraryView {
  file: string
  cells: ViewCell[]
  library?: Library
}
