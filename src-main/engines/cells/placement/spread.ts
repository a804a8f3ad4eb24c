/** Turns an arrangement into coordinates in a cell of a given width, spending the spare width where wires need it. */
import type { Random } from '../../../model/random.ts'
import type { FoldedCell } from '../legs.ts'
import { floorTo, type Pitches } from '../pitches.ts'
import { empty, type Arrangement } from './arrangement.ts'
import { Packer } from './packer.ts'

export interface PlacedLeg {
  leg: number
  /** The centre of its gate. */
  x: number
  left: number
  right: number
  /** Whether it shares diffusion with the leg before it. */
  joined: boolean
}

export interface Placement {
  sites: number
  /** For each row, its N legs then its P legs, from left to right. */
  rows: [PlacedLeg[], PlacedLeg[]][]
  /** Places where poly contacts are known to fit. */
  pads: number[]
}

export interface SpreadOptions {
  sites: number
  /** The share of the spare width to put between columns; the rest goes to the two ends. */
  share: number
  /** Where an earlier routing of this arrangement was congested: a weight for each slot. */
  pressure?: Float64Array
}

export function spread(
  cell: FoldedCell,
  pitches: Pitches,
  arrangement: Arrangement,
  { sites, share, pressure }: SpreadOptions,
  random: Random,
): { placement: Placement; slotX: Int32Array } {
  const packer = new Packer(cell, pitches, arrangement.rows, arrangement.slotsPerRow)
  const width = sites * pitches.site
  const fits = (): boolean => {
    packer.pack(arrangement)
    return packer.width <= width
  }
  fits()
  const rowSlots = Array.from({ length: arrangement.rows }, (_, row) =>
    Array.from({ length: arrangement.slotsPerRow }, (_, at) => row * arrangement.slotsPerRow + at).filter(
      (slot) => arrangement.slots[0][slot] !== empty || arrangement.slots[1][slot] !== empty,
    ),
  )
  rowSlots.forEach((slots, row) => {
    for (const choices of crossingChoices(cell, arrangement, slots, random))
      for (const slot of choices) {
        if (packer.crossing[slot]) continue
        packer.crossing[slot] = 1
        if (fits()) break
        packer.crossing[slot] = 0
      }
    fits()
    const step = floorTo(pitches.wirePitch / 10, pitches.grid) || pitches.grid
    const gaps = slots.slice(1)
    const weight = gaps.map(
      (slot, at) => (pressure?.[slot] ?? 0) + (packer.pad[slot] === packer.pad[slots[at]] ? 0 : 1),
    )
    const limit = packer.rowWidths[row] + share * (width - packer.rowWidths[row])
    for (let total = weight.reduce((a, b) => a + b, 0); total > 1e-9;) {
      let at = 0
      for (let ticket = random.next() * total; at < gaps.length - 1 && (ticket -= weight[at]) >= 0;) at++
      packer.extra[gaps[at]] += step
      packer.pack(arrangement)
      if (packer.rowWidths[row] <= limit && packer.extra[gaps[at]] <= 2 * pitches.wirePitch) continue
      packer.extra[gaps[at]] -= step
      total -= weight[at]
      weight[at] = 0
    }
    fits()
  })

  const pads: number[] = []
  const slotX = new Int32Array(packer.x.length).fill(-1)
  const rows = rowSlots.map((slots, row) => {
    const shift = floorTo((width - packer.rowWidths[row]) / 2, pitches.grid)
    for (const slot of slots) {
      slotX[slot] = packer.x[slot] + shift
      pads.push(floorTo(packer.pad[slot], pitches.grid) + shift)
    }
    closeUpChainHeads(cell, pitches, arrangement, packer, slots, slotX)
    const side = (slotLegs: Int16Array): PlacedLeg[] =>
      slots
        .filter((slot) => slotLegs[slot] !== empty)
        .map((slot) => {
          const leg = slotLegs[slot]
          const { source, drain } = cell.legs[leg]
          const [left, right] = arrangement.flipped[leg] ? [drain, source] : [source, drain]
          return { leg, x: slotX[slot], left, right, joined: packer.joined[leg] === 1 }
        })
    return [side(arrangement.slots[0]), side(arrangement.slots[1])] as [PlacedLeg[], PlacedLeg[]]
  })
  return { placement: { sites, rows, pads }, slotX }
}

/** For each net with both N and P diffusion in the row, the slots before which it could cross, best first. */
function crossingChoices(cell: FoldedCell, arrangement: Arrangement, slots: number[], random: Random): number[][] {
  const places = cell.nets.map((): [number[], number[]] => [[], []])
  slots.forEach((slot, at) => {
    for (const side of [0, 1]) {
      const leg = arrangement.slots[side][slot]
      if (leg === empty) continue
      const flip = arrangement.flipped[leg]
      places[cell.legs[leg].source][side].push(at + flip)
      places[cell.legs[leg].drain][side].push(at + 1 - flip)
    }
  })
  const distance = (to: number[], at: number): number => Math.min(...to.map((place) => Math.abs(place - at)))
  return random.shuffle(places.filter(([n, p]) => n.length && p.length)).map(([n, p]) =>
    slots
      .map((slot, at) => ({ slot, detour: distance(n, at) + distance(p, at) + 1.5 * random.next() }))
      .sort((a, b) => a.detour - b.detour)
      .slice(0, 3)
      .map(({ slot }) => slot),
  )
}

/** Packing leaves a lone leg at the head of a chain far left of its neighbour: move it up, to keep junctions small. */
function closeUpChainHeads(
  cell: FoldedCell,
  pitches: Pitches,
  arrangement: Arrangement,
  packer: Packer,
  slots: number[],
  slotX: Int32Array,
): void {
  for (const side of [0, 1]) {
    const own = arrangement.slots[side]
    const other = arrangement.slots[1 - side]
    for (let at = slots.length - 2; at >= 0; at--) {
      const leg = own[slots[at]]
      const next = own[slots[at + 1]]
      if (leg === empty || other[slots[at]] !== empty || next === empty || !packer.joined[next]) continue
      let head = at
      while (head > 0 && own[slots[head]] !== empty && other[slots[head]] === empty && packer.joined[own[slots[head]]])
        head--
      if (other[slots[head]] !== empty || cell.legs[leg].gate !== cell.legs[next].gate) continue
      const shared = arrangement.flipped[leg] ? cell.legs[leg].source : cell.legs[leg].drain
      const pitch = Math.max(packer.pitch(leg, next, shared), cell.legs[leg].length + pitches.contactedGap)
      slotX[slots[at]] = Math.max(slotX[slots[at]], slotX[slots[at + 1]] - pitch)
    }
  }
}
