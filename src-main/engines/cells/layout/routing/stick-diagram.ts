/**
 * A placement as a stick diagram: gates and junctions have their true heights, but along x only a column of a virtual
 * grid. Columns give the order of shapes. Their distances come last, from compaction.
 */
import { polarities, type Polarity } from '../../../../model/cells/circuit.ts'
import { spacingOf, widthOf } from '../../../../model/technology/layer-rules.ts'
import type { Technology } from '../../../../model/technology/technology.ts'
import { inRow } from '../drawing/frame.ts'
import { bareEnds, type FoldedCell, type Leg } from '../legs.ts'
import type { Pitches } from '../pitches.ts'
import { empty, type Arrangement } from '../placement/arrangement.ts'
import { Packer } from '../placement/packer.ts'

export type Span = [bottom: number, top: number]

export interface StickGate {
  leg: Leg
  row: number
  column: number
  /** Of its diffusion. */
  span: Span
  left: StickJunction
  right: StickJunction
}

/** A source or drain, between two gates or at the end of a chain. */
export interface StickJunction {
  net: number
  polarity: Polarity
  row: number
  before?: StickGate
  after?: StickGate
  /** Where its contact may stand. */
  columns: number[]
  /** Whether it is all there is of its net, so that it needs no contact. */
  isBare?: boolean
}

export interface StickDiagram {
  cell: FoldedCell
  rows: number
  fineTracks: boolean
  /** By column: a guess at its x, for the lengths of wires. */
  xs: number[]
  gates: StickGate[]
  junctions: StickJunction[]
}

/** Where a leg that is narrower than its strip stands: at the rail, clear of a poly wire along the rail, or innermost. */
export const alignments = ['outer', 'polyTrack', 'inner'] as const
export type Alignment = (typeof alignments)[number]

export interface StickStyle {
  /** For N, then P. */
  alignment: [Alignment, Alignment]
  /** Whether a junction's column has a free column before it and after it. */
  freeColumns: [boolean, boolean]
  /** Fine tracks find the last nanometres of a small cell. A large one gains more by the speed of fewer. */
  fineTracks: boolean
}

function spanOf(leg: Leg, row: number, alignment: Alignment, technology: Technology, pitches: Pitches): Span {
  const { frontEnd, template } = technology
  const [low, high] = template.diffusion[leg.polarity]
  const side = polarities.indexOf(leg.polarity)
  const toRail = side ? pitches.rowHeight - high : low
  const polyTrack =
    1.5 * spacingOf(technology, frontEnd.poly) + widthOf(technology, frontEnd.poly) + frontEnd.gateExtension
  const wanted = { outer: 0, polyTrack: Math.ceil((polyTrack - toRail) / pitches.grid) * pitches.grid, inner: Infinity }
  const inset = Math.max(0, pitches.minReach[side] - leg.width, Math.min(wanted[alignment], high - low - leg.width))
  const bottom = side ? high - inset - leg.width : low + inset
  return inRow([bottom, bottom + leg.width], row, pitches.rowHeight)
}

/** The gates of one strip with their junctions. For now a gate's `column` counts gate columns only. */
function chainStrip(
  gates: Omit<StickGate, 'left' | 'right'>[],
  ends: [number, number][],
  joined: boolean[],
): StickGate[] {
  let last: StickGate | undefined
  return gates.map((own, at) => {
    const junction = (net: number): StickJunction => ({ net, polarity: own.leg.polarity, row: own.row, columns: [] })
    const gate = { ...own, left: joined[at] ? last!.right : junction(ends[at][0]), right: junction(ends[at][1]) }
    gate.left.after = gate.right.before = gate
    return (last = gate)
  })
}

export function stickDiagram(
  cell: FoldedCell,
  arrangement: Arrangement,
  style: StickStyle,
  technology: Technology,
  pitches: Pitches,
): StickDiagram {
  const { rows, slotsPerRow, slots, flipped } = arrangement
  const packer = new Packer(cell, pitches, rows, slotsPerRow)
  packer.pack(arrangement)
  const used = Array.from({ length: rows }, (_, row) =>
    Array.from({ length: slotsPerRow }, (_, at) => row * slotsPerRow + at).filter(
      (slot) => slots[0][slot] !== empty || slots[1][slot] !== empty,
    ),
  )
  const longest = used.reduce((a, b) => (b.length > a.length ? b : a))
  const count = longest.length
  const gates = used.flatMap((taken, row) =>
    slots.flatMap((legs, side) => {
      const own = [...taken.keys()].filter((at) => legs[taken[at]] !== empty)
      const indices = own.map((at) => legs[taken[at]])
      const placed = own.map((at, index) => {
        const leg = cell.legs[indices[index]]
        const column = Math.floor(((at + 0.5) * count) / taken.length)
        return { leg, row, column, span: spanOf(leg, row, style.alignment[side], technology, pitches) }
      })
      const ends = indices.map((leg): [number, number] => {
        const { source, drain } = cell.legs[leg]
        return flipped[leg] ? [drain, source] : [source, drain]
      })
      return chainStrip(
        placed,
        ends,
        indices.map((leg) => packer.joined[leg] === 1),
      )
    }),
  )
  const junctions = [...new Set(gates.flatMap(({ left, right }) => [left, right]))]

  // Gap `i` lies before gate column `i`. A break within one gap needs a column for each end, and one between them.
  const breaks = new Set<number>()
  gates.forEach((gate, at) => {
    const before = gates[at - 1]
    const sameStrip = before?.row === gate.row && before.leg.polarity === gate.leg.polarity
    if (sameStrip && !gate.left.before && before.column === gate.column - 1) breaks.add(gate.column)
  })
  const xs: number[] = []
  const gateColumns: number[] = []
  const contactColumns: number[][] = []
  for (let gap = 0; gap <= count; gap++) {
    const from = gap ? packer.x[longest[gap - 1]] : 0
    const to = gap < count ? packer.x[longest[gap]] : Math.max(packer.width, from + pitches.wirePitch)
    const lead = Number(style.freeColumns[0] || gap === 0)
    const contacts = breaks.has(gap) ? 3 : 1
    const inner = lead + contacts + Number(style.freeColumns[1] || gap === count)
    contactColumns.push(Array.from({ length: contacts }, (_, at) => xs.length + lead + at))
    for (let at = 1; at <= inner; at++) xs.push(Math.round(from + ((to - from) * at) / (inner + 1)))
    if (gap < count) gateColumns.push(xs.push(to) - 1)
  }
  const bare = bareEnds(cell)
  for (const junction of junctions) {
    const { before, after } = junction
    junction.isBare = bare[junction.net] === (before && after ? 2 : 1)
    if (!before) junction.columns = [contactColumns[after!.column].at(-1)!]
    else if (!after) junction.columns = [contactColumns[before.column + 1][0]]
    else junction.columns = contactColumns.slice(before.column + 1, after.column + 1).flat()
  }
  for (const gate of gates) gate.column = gateColumns[gate.column]
  return { cell, rows, fineTracks: style.fineTracks, xs, gates, junctions }
}
