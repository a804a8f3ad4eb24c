/** What a cell's constraints ask of an arrangement: an order of legs, and legs near to their pins and to earlier places. */
import type { PlacedFinger } from '../../../../model/cells/cell-layout.ts'
import type { Limits } from '../constraints/limits.ts'
import type { FoldedCell } from '../legs.ts'
import type { Pitches } from '../pitches.ts'
import { empty, type Arrangement } from './arrangement.ts'
import type { Packer } from './packer.ts'

/** In sites, for each site: of a leg from its earlier place, of a net from its pin, and of width over the limit. */
const prices = { moved: 0.6, fromPin: 0.7, tooWide: 3 }

/** By leg: the earlier finger with the same gate and the same nets, each used once while there are enough. */
function earlierFingers({ legs, nets }: FoldedCell, earlier: PlacedFinger[]): (PlacedFinger | undefined)[] {
  const taken = new Set<PlacedFinger>()
  return legs.map(({ polarity, gate, source, drain }) => {
    const ends = [nets[source], nets[drain]]
    const alike = earlier.filter(
      (finger) =>
        finger.polarity === polarity &&
        finger.gate === nets[gate] &&
        ends.includes(finger.left) &&
        ends.includes(finger.right),
    )
    const finger = alike.find((own) => !taken.has(own)) ?? alike.at(-1)
    if (finger) taken.add(finger)
    return finger
  })
}

export class Steering {
  /** Whether an arrangement differs from its mirror image, for these constraints. */
  readonly hasDirection: boolean
  /** Of the last `measure`: the pairs of legs that are out of order. */
  misordered = 0
  private readonly cell: FoldedCell
  private readonly limits: Limits
  private readonly pitches: Pitches
  private readonly pairs: [number, number][]
  private readonly earlier: (PlacedFinger | undefined)[]
  /** The legs on each pin that has a place along x, which is Infinity for the right edge. */
  private readonly pins: { legs: number[]; x: number }[] = []
  private readonly slotOf: Int32Array

  constructor(cell: FoldedCell, limits: Limits, pitches: Pitches) {
    const { legs, nets } = cell
    const named = (name: string): number[] => [...legs.keys()].filter((at) => legs[at].transistor === name)
    this.cell = cell
    this.limits = limits
    this.pitches = pitches
    this.pairs = limits.order.flatMap(([one, other]) =>
      named(one).flatMap((a) => named(other).map((b): [number, number] => [a, b])),
    )
    this.earlier = earlierFingers(cell, limits.earlier)
    this.slotOf = new Int32Array(legs.length)
    for (const [name, { x, edge, wantedX }] of limits.pins) {
      const place = x?.[0] ?? (edge && (edge === 'left' ? 0 : Infinity)) ?? wantedX
      const net = nets.indexOf(name)
      if (place !== undefined)
        this.pins.push({
          legs: [...legs.keys()].filter((at) => [legs[at].gate, legs[at].source, legs[at].drain].includes(net)),
          x: place,
        })
    }
    this.hasDirection = this.pairs.length + this.pins.length + limits.earlier.length > 0
  }

  /** In sites. The packer must hold this arrangement. */
  measure({ slots, slotsPerRow }: Arrangement, packer: Packer): number {
    const { slotOf, pitches } = this
    const tooWide = prices.tooWide * Math.max(0, packer.width / pitches.site - this.limits.mostSites)
    if (!this.hasDirection) return tooWide
    for (const legs of slots)
      for (let slot = 0; slot < legs.length; slot++) if (legs[slot] !== empty) slotOf[legs[slot]] = slot
    this.misordered = 0
    for (const [one, other] of this.pairs) if (slotOf[one] > slotOf[other]) this.misordered++
    let distance = 0
    for (const { legs, x } of this.pins) {
      let nearest = Infinity
      for (const leg of legs) nearest = Math.min(nearest, Math.abs(packer.x[slotOf[leg]] - Math.min(x, packer.width)))
      distance += prices.fromPin * nearest
    }
    this.earlier.forEach((finger, leg) => {
      if (!finger) return
      const rows = Math.abs(Math.floor(slotOf[leg] / slotsPerRow) - finger.row)
      distance += prices.moved * (Math.abs(packer.x[slotOf[leg]] - finger.x) + rows * pitches.rowHeight)
    })
    return tooWide + distance / pitches.site
  }

  /** The legs in their earlier order, on the slots of `blank`, if the cell has an earlier layout and they fit. */
  earlierArrangement(blank: Arrangement): Arrangement | undefined {
    const { cell, earlier, pitches } = this
    if (!earlier.some(Boolean)) return undefined
    const arrangement = blank.clone()
    const rowOf = (leg: number): number => Math.min(blank.rows - 1, earlier[leg]?.row ?? blank.rows)
    const xOf = (leg: number): number => earlier[leg]?.x ?? Number.MAX_SAFE_INTEGER
    for (const slots of arrangement.slots) slots.fill(empty)
    for (const [row, legs] of Map.groupBy(cell.legs.keys(), rowOf)) {
      let slot = row * blank.slotsPerRow
      for (const leg of legs.sort((a, b) => xOf(a) - xOf(b))) {
        const side = cell.legs[leg].polarity === 'n' ? 0 : 1
        const facing = arrangement.slots[1 - side][slot]
        const reach = pitches.site * (facing !== empty && cell.legs[facing].gate === cell.legs[leg].gate ? 1.5 : 0.5)
        if (arrangement.slots[side][slot] !== empty || (facing !== empty && xOf(leg) - xOf(facing) > reach)) slot++
        if (slot === (row + 1) * blank.slotsPerRow) return undefined
        arrangement.slots[side][slot] = leg
        arrangement.flipped[leg] = Number(earlier[leg]?.left === cell.nets[cell.legs[leg].drain])
      }
    }
    return arrangement
  }
}
