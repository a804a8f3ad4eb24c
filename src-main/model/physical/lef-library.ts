/** The content of LEF files: layers with their rules, vias, sites and macros. Lengths are integer nanometres, and areas nm². */
import type { Diagnostic } from '../diagnostics.ts'
import type { Rect } from '../geometry.ts'

export interface LayerRect {
  layer: string
  rect: Rect
}

/** The greatest ratio of a conductor's area to that of the gates on it, before the next layer is made. */
export interface AntennaRule {
  /** `side` is the perimeter times the thickness. */
  measure: 'area' | 'side'
  /** The layers below count too. */
  isCumulative: boolean
  /** By the area of diffusion on the conductor, rising. Linear between the points, and flat beyond them. */
  ratios: [diffusionArea: number, ratio: number][]
}

interface LayerRules {
  name: string
  /** Of a wire, or of a cut. */
  width: number
  /** From this width of the wider shape and this parallel run length up, this spacing. The first row starts at 0. */
  spacings: { width: number; runLength: number; spacing: number }[]
  antennas: AntennaRule[]
  /** Diffusion counts as this many times its area of gate. */
  diffusionCredit: number
  /** In ohms: for a square of wire, or for a cut. */
  resistance: number
  /** Rules of the file that are not held here, by keyword. A router cannot promise them. */
  unreadRules: string[]
}

export interface RoutingLayer extends LayerRules {
  type: 'routing'
  isVertical: boolean
  /** Of the tracks in its own direction. */
  pitch: number
  offset: number
  minArea: number
  minEnclosedArea: number
  thickness: number
  /** A line end that is narrower than `width` keeps `spacing` ahead of it, and `within` to its sides. */
  endOfLine: { spacing: number; width: number; within: number }[]
  /** In farads for each nm² and each nm. */
  areaCapacitance: number
  edgeCapacitance: number
}

export interface CutLayer extends LayerRules {
  type: 'cut'
  /** The least overlap of the metal on two opposite sides, and on the other two. */
  enclosureBelow?: [number, number]
  enclosureAbove?: [number, number]
}

export type LefLayer = RoutingLayer | CutLayer

export interface ViaDefinition {
  name: string
  isDefault: boolean
  /** About its origin. */
  shapes: LayerRect[]
  resistance?: number
}

export interface LefPin {
  use: string
  direction: string
  /** From the macro's lower left corner. Polygons, paths and vias are cut into rectangles. */
  shapes: LayerRect[]
  gateArea: number
  diffusionArea: number
}

export interface LefMacro {
  name: string
  /** Its class, such as `CORE`, `CORE SPACER` or `BLOCK`. */
  kind: string
  width: number
  height: number
  /** Where the origin of its masks lies, from its lower left corner. */
  origin: [x: number, y: number]
  /** The GDS structure of its masks, where that is not its name at its origin. The point is that structure's origin, from `origin`. */
  foreign?: { name: string; x: number; y: number; orientation: string }
  site?: string
  symmetry: string[]
  pins: Map<string, LefPin>
  obstructions: LayerRect[]
  /** What its file says that is not used, and could change a design that has this macro. */
  omissions?: Diagnostic[]
}

export interface LefLibrary {
  unitsPerMicron?: number
  /** The manufacturing grid. */
  grid: number
  sites: Map<string, { width: number; height: number }>
  /** Routing and cut layers, from the bottom up. */
  layers: LefLayer[]
  vias: Map<string, ViaDefinition>
  macros: Map<string, LefMacro>
  /** As a macro's, but for every design. */
  omissions?: Diagnostic[]
}

export const emptyLef = (): LefLibrary => ({
  grid: 1,
  sites: new Map(),
  layers: [],
  vias: new Map(),
  macros: new Map(),
})

export const isSupply = ({ use }: { use: string }): boolean => use === 'POWER' || use === 'GROUND'

export const routingLayers = ({ layers }: LefLibrary): RoutingLayer[] =>
  layers.filter((layer) => layer.type === 'routing')

/** The narrowest first. */
export function macrosOfKind({ macros }: LefLibrary, kind: string): LefMacro[] {
  return [...macros.values()].filter((macro) => macro.kind === kind).sort((a, b) => a.width - b.width)
}

/** Between two shapes, of which the wider has this width. Without a run length, the greatest for that width. */
export function spacingFor({ spacings }: LefLayer, width = 0, runLength = Infinity): number {
  let most = 0
  for (const row of spacings) if (width >= row.width && runLength >= row.runLength) most = Math.max(most, row.spacing)
  return most
}
