/**
 * The heights at which wires may run. They are not evenly spaced: they are the places where a rule is met exactly (a
 * contact at the edge of its diffusion, a wire at the least spacing from that), and the block router's own tracks.
 */
import { polarities, type Polarity } from '../../../../model/cells/circuit.ts'
import { ceilTo, floorTo } from '../../../../model/geometry.ts'
import { spacingOf } from '../../../../model/technology/layer-rules.ts'
import type { Technology } from '../../../../model/technology/technology.ts'
import { blockTracks } from '../../../../model/technology/tracks.ts'
import { inRow } from '../drawing/frame.ts'
import type { Pitches } from '../pitches.ts'
import type { RouterShapes } from './pad-shapes.ts'
import type { Span, StickDiagram } from './stick-diagram.ts'

export interface Tracks {
  /** For poly and each metal, from the bottom up. */
  planes: [number[], number[], number[]]
  /** Those on which a poly contact may stand. */
  polyContacts: Set<number>
}

/** Collects heights in order of need. */
class Heights {
  readonly values: number[] = []
  private readonly span: Span

  constructor(span: Span) {
    this.span = span
  }

  /** Adds `y`, unless one that is up to `slack` further in that direction serves as well. Returns the one that serves. */
  add(y: number, slack = 0): number {
    const serving = this.values.find((other) => Math.min(y, y + slack) <= other && other <= Math.max(y, y + slack))
    if (serving === undefined && y >= this.span[0] && y <= this.span[1]) this.values.push(y)
    return serving ?? y
  }

  sorted(): number[] {
    return this.values.toSorted((a, b) => a - b)
  }
}

/** The edges of a leg: the one at the rail, and the one towards the middle of the row. */
interface Edges {
  outer: number
  inner: number
}

interface Strip {
  polarity: Polarity
  row: number
  rail: number
  /** The direction from its rail to the middle of the row. */
  inwards: 1 | -1
  whole: Edges
  /** Each distinct leg, widest first. */
  legs: Edges[]
}

function stripsOf({ rows, gates }: StickDiagram, { template }: Technology): Strip[] {
  return Array.from({ length: rows }, (_, row) =>
    polarities.map((polarity, side): Strip => {
      const inwards = (row + side) % 2 ? -1 : 1
      const own = gates.filter((gate) => gate.row === row && gate.leg.polarity === polarity)
      const spans = [...new Map(own.map(({ span }) => [span.join(), span])).values()].sort(
        (a, b) => b[1] - b[0] - (a[1] - a[0]),
      )
      const whole = inRow(template.diffusion[polarity], row, template.site.height)
      const edges = ([low, high]: Span): Edges =>
        inwards > 0 ? { outer: low, inner: high } : { outer: high, inner: low }
      const rail = (inwards > 0 ? row : row + 1) * template.site.height
      return { polarity, row, rail, inwards, whole: edges(whole), legs: (spans.length ? spans : [whole]).map(edges) }
    }),
  ).flat()
}

class TrackChooser {
  readonly metal: Heights
  readonly poly: Heights
  readonly polyContacts = new Set<number>()
  private readonly technology: Technology
  private readonly pitches: Pitches
  private readonly shapes: RouterShapes
  private readonly strips: Strip[]
  private readonly fine: boolean
  /** How far a track may be from where it is wanted, and still serve. */
  private readonly slack: number
  /** From a contact to the next wire: with its pad lying along x, and along y. */
  private readonly toWire: number[]
  /** From a rail's centre to the first wire of another net, and from the outline to the first wire of poly. */
  private readonly besideRail: number
  private readonly polyEdge: number
  /** Where a poly contact is as near to a leg as it may be. */
  private readonly besideLegs: number[] = []

  constructor(sticks: StickDiagram, shapes: RouterShapes, technology: Technology, pitches: Pitches) {
    const { grid, template, metals } = technology
    const height = sticks.rows * pitches.rowHeight
    const spacing = spacingOf(technology, metals[0].layer)
    const wireHalf = shapes.wires[1][3]
    const edge = ceilTo(wireHalf + spacing / 2, grid)
    const railHalf = (template.rails.find(({ layer }) => layer === metals[0].layer)?.width ?? 0) / 2
    this.technology = technology
    this.pitches = pitches
    this.shapes = shapes
    this.strips = stripsOf(sticks, technology)
    this.fine = sticks.fineTracks
    this.slack = floorTo(pitches.wirePitch / (this.fine ? 8 : 4), grid)
    this.toWire = shapes.contactPad.map((pad) => pad[3] + spacing + wireHalf).reverse()
    this.besideRail = railHalf ? ceilTo(railHalf + spacing + wireHalf, grid) : edge
    this.polyEdge = ceilTo(shapes.wires[0][3] + pitches.polySpacing / 2, grid)
    this.metal = new Heights([edge, height - edge])
    this.poly = new Heights([this.polyEdge, height - this.polyEdge])
  }

  isBetweenRails(y: number): boolean {
    const { rowHeight } = this.pitches
    return Math.abs(y - Math.round(y / rowHeight) * rowHeight) >= this.besideRail
  }

  /** Poly contacts first, then diffusion contacts, then the wires that pass both, and enough between to jog. */
  chooseMetal(): void {
    const { metal, slack, besideLegs, shapes } = this
    const { contact, frontEnd, grid } = this.technology
    for (const { polarity, inwards, legs } of this.strips)
      legs.forEach(({ inner }, at) => {
        const inLine = contact.polyContactToDiffusion[polarity] + shapes.contactCut[3]
        const offLine = Math.max(inLine, frontEnd.polyToDiffusion + shapes.polyPad[1][3])
        for (const distance of [offLine, inLine])
          besideLegs.push(metal.add(inner + inwards * distance, inwards * (at ? slack : slack / 4)))
      })
    for (const strip of this.strips) this.chooseOverStrip(strip)
    for (const y of besideLegs)
      for (const step of this.toWire.flatMap((distance) => [-distance, distance]))
        if (this.isBetweenRails(y + step)) metal.add(y + step, Math.sign(step) * slack * (y === besideLegs[0] ? 1 : 2))
    metal.sorted().forEach((y, at, all) => {
      const parts = at ? Math.ceil((y - all[at - 1]) / (0.75 * this.pitches.wirePitch)) : 0
      for (let part = 1; part < parts; part++) {
        const between = floorTo(y - ((y - all[at - 1]) * part) / parts, grid)
        if (this.isBetweenRails(between)) metal.add(between)
      }
    })
  }

  /** Each metal track between the N and the P legs may take a poly contact. So may those outside, unless a mask must cover it. */
  choosePolyContacts(): void {
    const { contact, masks } = this.technology
    const { polyContacts, besideLegs } = this
    const mayBeOutside = !masks.some(({ encloses }) => encloses.polyContact !== undefined)
    const clears = (y: number, { polarity, inwards, legs }: Strip, outside: boolean): boolean =>
      legs.some(
        ({ inner, outer }) =>
          (outside ? outer - y : y - inner) * inwards >=
          contact.polyContactToDiffusion[polarity] + this.shapes.contactCut[3],
      )
    for (const [row, sides] of Map.groupBy(this.strips, (strip) => strip.row))
      for (const y of this.metal.values) {
        const inside = sides.every((side) => clears(y, side, false))
        const outside =
          mayBeOutside &&
          Math.floor(y / this.pitches.rowHeight) === row &&
          this.isBetweenRails(y) &&
          sides.some((side) => clears(y, side, true))
        const crowds =
          !this.fine &&
          !besideLegs.includes(y) &&
          [...besideLegs, ...polyContacts].some((other) => Math.abs(other - y) < 0.8 * this.slack)
        if (!crowds && (inside || outside)) polyContacts.add(this.poly.add(y))
      }
  }

  /** Poly wires beside the diffusion, past the end caps of other gates, and along the rails. */
  choosePoly(): void {
    const { frontEnd, grid } = this.technology
    const { poly, polyEdge, strips } = this
    const half = this.shapes.wires[0][3]
    const passing = frontEnd.gateExtension + this.pitches.polySpacing + half
    for (const { inwards, rail, legs } of strips) {
      for (const { inner } of legs)
        for (const distance of [frontEnd.polyToDiffusion + half, passing])
          poly.add(inner + inwards * distance, inwards * this.slack)
      if (strips.length > 2) for (const { outer } of legs) poly.add(outer - inwards * (frontEnd.polyToDiffusion + half))
      const narrowest = legs.at(-1)!
      // A wire through a diffusion break has a node there, which the diffusion blocks everywhere else.
      poly.add(floorTo((narrowest.inner + narrowest.outer) / 2, grid))
      if ((narrowest.outer - rail) * inwards >= polyEdge + passing || strips.length > 2)
        poly.add(rail + inwards * polyEdge)
    }
  }

  private chooseOverStrip({ inwards, rail, whole, legs }: Strip): void {
    const { metal, slack, fine } = this
    const { contact } = this.technology
    const [pastFlatPad, pastUprightPad] = this.toWire.map((distance) => inwards * distance)
    // Between two gates, the longer enclosure of a contact lies along x.
    const [tightInset, inset] = contact.diffusionEnclosure.map((enclosure) => enclosure + this.shapes.contactCut[3])
    const first = metal.add(whole.outer + inwards * inset)
    const tightest = fine ? metal.add(whole.outer + inwards * tightInset) : first
    const free = metal.add(rail + inwards * this.besideRail, inwards * slack)
    const cutPitch = contact.size + spacingOf(this.technology, contact.layer)
    for (let y = first + inwards * cutPitch; (legs[0].inner - y) * inwards >= inset; y += inwards * cutPitch)
      metal.add(y)
    for (const step of [pastFlatPad, pastUprightPad]) metal.add(tightest + step, (inwards * slack) / 4)
    metal.add(free + pastFlatPad, inwards * slack)
    metal.add(first + pastUprightPad, inwards * slack * 2)
    for (const { inner, outer } of legs) {
      const room = (inner - outer) * inwards - 2 * inset
      const outermost = metal.add(
        outer + inwards * (inset + floorTo(Math.min(0, room / 2), this.technology.grid)),
        inwards * Math.min(slack, Math.max(0, room)),
      )
      if (fine && room >= 1.25 * this.toWire[0]) metal.add(metal.add(inner - inwards * tightInset) - pastFlatPad)
      if ((outermost - free) * inwards > 0) metal.add(outermost + pastFlatPad, inwards * slack)
    }
  }
}

export function chooseTracks(
  sticks: StickDiagram,
  shapes: RouterShapes,
  technology: Technology,
  pitches: Pitches,
): Tracks {
  const chooser = new TrackChooser(sticks, shapes, technology, pitches)
  const innerRails = Array.from({ length: sticks.rows - 1 }, (_, row) => (row + 1) * pitches.rowHeight)
  const upper = [
    ...blockTracks(technology, 'horizontal', sticks.rows * pitches.rowHeight).filter((y) => chooser.isBetweenRails(y)),
    ...innerRails,
  ]
  for (const y of upper) chooser.metal.add(y)
  chooser.chooseMetal()
  chooser.choosePolyContacts()
  chooser.choosePoly()
  return {
    planes: [chooser.poly.sorted(), chooser.metal.sorted(), upper.sort((a, b) => a - b)],
    polyContacts: chooser.polyContacts,
  }
}
