/**
 * The routing resources of a stick diagram. An element is one footprint in one column, numbered
 * `column * size + footprint`. The elements that are squares of wire double as the nodes of the search.
 */
import { ceilTo, type Rect } from '../../../../model/geometry.ts'
import { spacingOf } from '../../../../model/technology/layer-rules.ts'
import type { Technology } from '../../../../model/technology/technology.ts'
import { emptyFrame, inRow } from '../drawing/frame.ts'
import { isBridged } from '../drawing/well-bridge.ts'
import type { Pitches } from '../pitches.ts'
import { contactSites, deviceFootprints, type ContactSite, type DeviceFootprints } from './device-footprints.ts'
import {
  buried,
  chainEnd,
  diffusionCut,
  FootprintTable,
  lowerMetal,
  nDiffusion,
  polyCut,
  polyPlane,
  upperMetal,
  viaCut,
  type Footprint,
  type Relations,
} from './footprints.ts'
import { routerShapes, type PadShapes, type RouterShapes } from './pad-shapes.ts'
import type { Span, StickDiagram } from './stick-diagram.ts'
import { chooseTracks } from './tracks.ts'

export const free = -1
export const blocked = -2

/** What a contact, a via or a pin puts into one column: all of `required`, and one pad of each pair. */
export interface Fitting {
  required: number[]
  pads: [number, number][]
}

/** The way from a wire to the one on the next plane. */
export interface Via extends Fitting {
  to: number
}

/** One metal of one supply rail. */
export interface RailSpan {
  net: number
  plane: number
  span: Span
}

export class RoutingGrid {
  readonly sticks: StickDiagram
  readonly technology: Technology
  readonly shapes: RouterShapes
  readonly footprints: Footprint[]
  readonly relations: Relations
  /** Footprints in a column. The first `wires` of them are squares of wire, plane after plane from the bottom up. */
  readonly size: number
  readonly wires: number
  readonly columns: number
  /** By wire footprint. */
  readonly plane: Uint8Array
  readonly y: Int32Array
  readonly viaDown: (Via | undefined)[] = []
  readonly viaUp: (Via | undefined)[] = []
  /** What the block router adds to reach a pin there. */
  readonly access: (Fitting | undefined)[] = []
  /** By gate, and by junction. */
  readonly devices: DeviceFootprints[]
  readonly contacts: ContactSite[][]
  readonly rails: RailSpan[] = []
  /** By element: `free`, `blocked`, or the one net that fixed shapes leave it to. */
  readonly owner: Int16Array
  /** By element: the gate that it must stay in line with, being so near to its diffusion, or -1. */
  readonly heldBy: Int16Array
  /** For the left and the right edge of the cell, by footprint: the least distance of its centre. */
  readonly margins: [Int32Array, Int32Array]

  constructor(sticks: StickDiagram, technology: Technology, pitches: Pitches) {
    const table = new FootprintTable()
    const shapes = routerShapes(technology)
    const { planes, polyContacts } = chooseTracks(sticks, shapes, technology, pitches)
    const at = (material: number, y: number, [x0, y0, x1, y1]: Rect): number =>
      table.add(material, y + y0, y + y1, -x0, x1)
    const pads = (material: number, y: number, [upright, flat]: PadShapes): [number, number] => [
      at(material, y, upright),
      at(material, y, flat),
    ]
    const wires = planes.map((ys, plane) => new Map(ys.map((y) => [y, at(plane, y, shapes.wires[plane])])))
    this.sticks = sticks
    this.technology = technology
    this.shapes = shapes
    this.columns = sticks.xs.length
    this.wires = table.all.length
    this.plane = Uint8Array.from(table.all, ({ material }) => material)
    this.y = Int32Array.from(planes.flat())
    for (const list of [this.viaDown, this.viaUp, this.access])
      for (let wire = 0; wire < this.wires; wire++) list.push(undefined)

    const join = (lower: number, upper: number, { required, pads }: Fitting): void => {
      this.viaUp[lower] = { required, pads, to: upper }
      this.viaDown[upper] = { required, pads, to: lower }
    }
    for (const y of polyContacts)
      if (wires[polyPlane].has(y))
        join(wires[polyPlane].get(y)!, wires[lowerMetal].get(y)!, {
          required: [at(polyCut, y, shapes.contactCut)],
          pads: [pads(polyPlane, y, shapes.polyPad), pads(lowerMetal, y, shapes.contactPad)],
        })
    for (const [y, upper] of wires[upperMetal]) {
      const [lower, required] = [wires[lowerMetal].get(y)!, [at(viaCut, y, shapes.viaCut)]]
      // A pad on the upper metal lies along its track. Across it, it would block the tracks on both sides too.
      const along = technology.metals[1].direction === 'horizontal' ? 1 : 0
      const [above, landing] = [shapes.viaUpperPad, shapes.landing].map((both) =>
        pads(upperMetal, y, [both[along], both[along]]),
      )
      const below = pads(lowerMetal, y, shapes.viaLowerPad)
      join(lower, upper, { required, pads: [below, above] })
      this.access[lower] = { required, pads: [below, landing] }
      this.access[upper] = { required: [], pads: [landing] }
    }
    this.devices = sticks.gates.map((gate) => deviceFootprints(gate, table, technology, pitches))
    this.contacts = sticks.junctions.map((junction) =>
      contactSites(junction, wires[lowerMetal], table, shapes, technology, pitches),
    )
    const fixed = this.layRails(table)
    this.footprints = table.all
    this.size = table.all.length
    this.relations = table.relate(technology)
    this.owner = new Int16Array(this.columns * this.size).fill(free)
    this.heldBy = new Int16Array(this.columns * this.size).fill(-1)
    this.margins = [this.marginsOf('left', pitches), this.marginsOf('right', pitches)]
    for (const { footprint, net, atEdges } of fixed) {
      if (!atEdges) for (let column = 0; column < this.columns; column++) this.claim(column, footprint, net)
      else
        this.relations.pushes.forEach((pushes, side) => {
          const list = pushes[footprint]
          for (let at = 0; at < list.length; at += 2)
            this.margins[side][list[at]] = Math.max(this.margins[side][list[at]], list[at + 1])
        })
    }
    this.layDevices()
  }

  /** Whether a footprint of poly in a gate's column only lengthens the gate's end cap. */
  isInLine(gate: number, footprint: number): boolean {
    const { material, bottom, top, left, right } = this.footprints[footprint]
    const own = this.footprints[this.devices[gate].poly]
    const { span } = this.sticks.gates[gate]
    return material === polyPlane && left <= own.left && right <= own.right && (top <= span[0] || bottom >= span[1])
  }

  private claim(column: number, footprint: number, net: number): void {
    for (const other of this.relations.clashes[footprint]) this.leaveTo(column * this.size + other, net)
  }

  private leaveTo(element: number, net: number): void {
    this.owner[element] = this.owner[element] === free || this.owner[element] === net ? net : blocked
  }

  /** A rail that runs through the cell is fixed in every column. The stubs of one that does not are at its edges. */
  private layRails(table: FootprintTable): { footprint: number; net: number; atEdges: boolean }[] {
    const { technology, sticks, shapes } = this
    const frame = emptyFrame(technology, 3, sticks.rows, sticks.cell.ground, sticks.cell.power)
    return [...frame.rails, ...frame.railCuts].flatMap(({ net, layer, rect: [x0, y0, x1, y1] }) => {
      const material = layer === technology.metals[1].via!.layer ? viaCut : shapes.layers.indexOf(layer)
      const through = x1 - x0 === frame.width
      if (material < 0 || x0 >= technology.template.site.width) return []
      if (through) this.rails.push({ net, plane: material, span: [y0, y1] })
      return { footprint: table.add(material, y0, y1, through ? buried : x1), net, atEdges: !through }
    })
  }

  private layDevices(): void {
    this.sticks.gates.forEach(({ leg, column, left, right }, gate) => {
      const { poly, diffusion } = this.devices[gate]
      this.claim(column, poly, leg.gate)
      for (const other of this.relations.clashes[diffusion]) {
        const inLine = this.isInLine(gate, other)
        this.leaveTo(column * this.size + other, inLine ? leg.gate : blocked)
        if (inLine) this.heldBy[column * this.size + other] = gate
      }
      for (let at = left.columns[0]; at <= right.columns.at(-1)!; at++)
        if (at !== column) this.claim(at, diffusion, blocked)
    })
  }

  private movesWell({ bottom, top }: Footprint): boolean {
    const { template, frontEnd } = this.technology
    const row = Math.floor(bottom / template.site.height)
    const well = inRow(template.bands.find(({ layer }) => layer === frontEnd.nwell)!.span, row, template.site.height)
    return Math.max(well[0] - top, bottom - well[1]) < frontEnd.wellSpacing
  }

  /** Diffusion that the well gives way to keeps its spacing from a neighbour's well too. */
  private get wellMargin(): number {
    const { template, frontEnd } = this.technology
    return template.bands.find(({ layer }) => layer === frontEnd.nwell)!.overhang + frontEnd.wellSpacing
  }

  /** Neighbours keep half a spacing from the cell's outline too. */
  private marginsOf(side: 'left' | 'right', pitches: Pitches): Int32Array {
    const { technology, shapes } = this
    const half = (layer: string): number => ceilTo(spacingOf(technology, layer) / 2, technology.grid)
    return Int32Array.from(this.footprints, (footprint) => {
      const { material, [side]: reach } = footprint
      if (material <= upperMetal) return reach + half(shapes.layers[material])
      if (material === viaCut) return reach + half(technology.metals[1].via!.layer)
      const row = Math.floor(footprint.bottom / pitches.rowHeight)
      if (material === nDiffusion && side === 'left' && isBridged(row, this.sticks.rows))
        return Math.max(0, reach) + Math.max(pitches.bridgedMargin, this.wellMargin)
      if (material === nDiffusion && this.movesWell(footprint)) return Math.max(0, reach) + this.wellMargin
      if (material === chainEnd) return Math.max(0, reach + pitches.margin)
      return material === polyCut || material === diffusionCut ? reach + half(technology.contact.layer) : 0
    })
  }
}
