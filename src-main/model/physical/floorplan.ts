/** What a design has besides its instances and signals: the die, rows, tracks, blockages, port shapes and supplies. In nanometres. */
import type { Rect } from '../geometry.ts'
import type { LayerRect, ViaDefinition } from './lef-library.ts'
import type { NetWiring } from './net-wiring.ts'

export interface SiteRow {
  name: string
  site: string
  x: number
  y: number
  orientation: string
  sites: number
  step: number
}

export interface Tracks {
  layer: string
  /** Tracks at several x are vertical. */
  axis: 'x' | 'y'
  start: number
  count: number
  step: number
}

export interface PortShapes {
  use: string
  isFixed: boolean
  /** On the die. */
  shapes: LayerRect[]
}

export interface SupplyNet {
  name: string
  use: 'POWER' | 'GROUND'
  /** The pins of this name are on it, on every instance. */
  pins: string[]
  /** Those of `ports` that are on it. */
  ports: string[]
  wiring: NetWiring
}

export interface Floorplan {
  /** Its corners in order, or two opposite ones. None until a floorplan is made. */
  die: [x: number, y: number][]
  rows: SiteRow[]
  tracks: Tracks[]
  placementBlockages: Rect[]
  routingBlockages: LayerRect[]
  /** By instance name: left, bottom, right and top, as its macro is drawn. */
  halos: Map<string, [number, number, number, number]>
  /** By the name of a port's bit, or of a supply's port. */
  ports: Map<string, PortShapes>
  supplies: SupplyNet[]
  /** The design's own, beside those of its LEF. */
  vias: Map<string, ViaDefinition>
}

export function emptyFloorplan(): Floorplan {
  return {
    die: [],
    rows: [],
    tracks: [],
    placementBlockages: [],
    routingBlockages: [],
    halos: new Map(),
    ports: new Map(),
    supplies: [],
    vias: new Map(),
  }
}

export function dieBox({ die }: Floorplan): Rect | undefined {
  if (!die.length) return undefined
  const [xs, ys] = [die.map(([x]) => x), die.map(([, y]) => y)]
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)]
}

/** Of a placed cell: a placer moves neither pads nor what lies on its side. */
export function keepsItsPlace(isFixed: boolean, orientation: string, macroKind: string): boolean {
  return isFixed || /^(PAD|COVER)/.test(macroKind) || /[EW]$/.test(orientation)
}

/** What a block must fit: a die and ports, and where given its rows, supplies and the places of its macros. */
export interface Outline {
  path: string
  floorplan: Floorplan
  macros: { name: string; x: number; y: number; orientation: number }[]
}
