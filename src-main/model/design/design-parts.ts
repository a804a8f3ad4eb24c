/** The small pieces of a timed design that the window asks for. Areas are in µm², and slacks in ns. */
import type { SourcePlace } from '../diagnostics.ts'
import type { GateShape } from './gate-shape.ts'

/** A netlist of library cells, or one of transistors. These are also the kinds of result that hold them. */
export type DesignLevel = 'gates' | 'circuit'

export interface TreeRow {
  /** Of the module or gate; for a transistor, of its gate. The top has the empty path. */
  path: string
  name: string
  type: 'module' | 'gate' | 'transistor' | 'net'
  /** Its module, cell or device. */
  of?: string
  /** The gates in a module, or the transistors in a part of a circuit. */
  count?: number
  area?: number
  slack?: number
  /** It holds a dynamic node that fails a check. */
  isFailing?: boolean
  /** The whole name of a transistor or a net. */
  device?: string
  net?: string
}

export interface PartPin {
  name: string
  net?: string
  isOutput: boolean
  isClock?: boolean
  /** The net has pins that are not on the sheet. */
  leadsOn?: boolean
  /** It is to go by its net's name, even if that net has a wire. */
  isNamed?: boolean
}

export interface Part {
  path: string
  name: string
  /** An input or output is a port of the sheet. */
  type: 'gate' | 'block' | 'input' | 'output'
  of: string
  /** Inputs first. */
  pins: PartPin[]
  shape?: GateShape
  slack?: number
  isFailing?: boolean
  /** The sheet inside a block that is expanded. */
  inner?: Part[]
}

/** Every gate of a module that is too large for a sheet: a tile each, in bands by logic depth, the least slack on top. */
export interface GateMap {
  columns: number
  rows: number
  /** Row by row. It is NaN where there is no gate, and infinite where no path is timed. */
  slack: Float32Array
  /** The first column of each band. */
  bands: number[]
  count: number
}

export interface CellInstance {
  path: string
  of: string
  pins: Pick<PartPin, 'name' | 'net'>[]
}

export interface Inspection extends TreeRow {
  place?: SourcePlace
  pins: PartPin[]
  /** The cells that may stand in for it, and the one that the source has. */
  sizes?: { name: string; area: number }[]
  original?: string
  /** In a circuit that `build` made: the generated cell that it is, or is part of. */
  cell?: CellInstance
}

export interface NetEnds {
  drivers: string[]
  /** The least slack first, and only the first of many. */
  loads: string[]
  loadCount: number
}

/** On one sheet. */
export const mostTransistorsDrawn = 200

/** A value that JSON and people can read, or nothing. */
export const finite = (slack: number): number | undefined => (Number.isFinite(slack) ? slack : undefined)

export const parentPath = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/')))

export const lastName = (path: string): string => path.slice(path.lastIndexOf('/') + 1)
