/** The wires and vias of one net, and their packed form in the design database. In nanometres. */
import type { Rect } from '../geometry.ts'
import type { LayerRect } from './lef-library.ts'

/** The centre line of a straight wire. */
export interface Segment {
  layer: string
  x0: number
  y0: number
  x1: number
  y1: number
  /** Without it, the layer's. */
  width?: number
  /** Past each end. Without them: half the width on a signal, and none on a supply. */
  extensions?: [start: number, end: number]
  /** On a supply, DEF's word for its part in the grid, such as `STRIPE`. */
  shape?: string
}

export interface PlacedVia {
  via: string
  x: number
  y: number
  /** Without it, `N`. */
  orientation?: string
}

export interface NetWiring {
  segments: Segment[]
  vias: PlacedVia[]
  /** Metal that is no wire: it fills a notch, or makes up a minimum area. */
  patches: LayerRect[]
}

export const noWiring = (): NetWiring => ({ segments: [], vias: [], patches: [] })

export const segmentLength = ({ x0, y0, x1, y1 }: Segment): number => Math.abs(x1 - x0) + Math.abs(y1 - y0)

/** Of a horizontal or vertical segment. */
export function segmentRect(segment: Segment, layerWidth: number, isSupply = false): Rect {
  const { x0, y0, x1, y1, width = layerWidth } = segment
  const half = width / 2
  const [start, end] = segment.extensions ?? (isSupply ? [0, 0] : [half, half])
  if (y0 === y1)
    return x0 <= x1 ? [x0 - start, y0 - half, x1 + end, y0 + half] : [x1 - end, y0 - half, x0 + start, y0 + half]
  return y0 < y1 ? [x0 - half, y0 - start, x0 + half, y1 + end] : [x0 - half, y1 - end, x0 + half, y0 + start]
}

const absent = -1

/** Integers, unless a DEF of finer units brought fractions of a nanometre. */
export type PackedWiring = Int32Array | Float64Array

/** Packs wiring into integers. Names of layers, vias and the like become indices of one list. */
export class WiringCodec {
  readonly names: string[]
  private readonly indices: Map<string, number>

  constructor(names: string[] = []) {
    this.names = names
    this.indices = new Map(names.map((name, at) => [name, at]))
  }

  pack({ segments, vias, patches }: NetWiring): PackedWiring {
    const words = [segments.length, vias.length, patches.length]
    for (const { layer, x0, y0, x1, y1, width = absent, extensions = [absent, absent], shape } of segments)
      words.push(this.indexOf(layer), x0, y0, x1, y1, width, ...extensions, this.indexOf(shape))
    for (const { via, x, y, orientation } of vias) words.push(this.indexOf(via), x, y, this.indexOf(orientation))
    for (const { layer, rect } of patches) words.push(this.indexOf(layer), ...rect)
    return words.every(Number.isInteger) ? Int32Array.from(words) : Float64Array.from(words)
  }

  unpack(words: PackedWiring): NetWiring {
    let at = 3
    const next = (): number => words[at++]
    const name = (): string => this.names[next()]
    const segments = Array.from({ length: words[0] }, (): Segment => {
      const segment = { layer: name(), x0: next(), y0: next(), x1: next(), y1: next() }
      const [width, start, end, shape] = [next(), next(), next(), name()]
      return {
        ...segment,
        ...(width !== absent && { width }),
        ...(start !== absent && { extensions: [start, end] }),
        ...(shape && { shape }),
      }
    })
    const vias = Array.from({ length: words[1] }, (): PlacedVia => {
      const [via, orientation] = [{ via: name(), x: next(), y: next() }, name()]
      return orientation ? { ...via, orientation } : via
    })
    const patches = Array.from({ length: words[2] }, (): LayerRect => ({
      layer: name(),
      rect: [next(), next(), next(), next()],
    }))
    return { segments, vias, patches }
  }

  private indexOf(name: string | undefined): number {
    if (name === undefined) return absent
    if (!this.indices.has(name)) this.indices.set(name, this.names.push(name) - 1)
    return this.indices.get(name)!
  }
}
