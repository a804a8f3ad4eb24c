/**
 * The gaps between the columns of one arrangement. Gates stand off the site grid, so the width that packing leaves
 * spare can go to any gap; it moves, step by step, from quiet gaps to those where the router is in trouble.
 */
import { ceilTo, floorTo } from '../../../model/geometry.ts'
import type { Random } from '../../../model/random.ts'
import type { FoldedCell } from '../legs.ts'
import type { Pitches } from '../pitches.ts'
import { empty, type Arrangement } from './arrangement.ts'
import { Packer } from './packer.ts'
import type { PlacedLeg, Placement } from './placement.ts'

/** Gap `i` lies before column `i`; the last one is the right margin. */
interface Row {
  index: number
  slots: number[]
  rightMargin: number
  /** By gap: how recently and how badly it was congested or narrowed. */
  stress: Float64Array
}

export class Spacing {
  sites: number
  private readonly cell: FoldedCell
  private readonly pitches: Pitches
  private readonly arrangement: Arrangement
  private readonly packer: Packer
  private readonly rows: Row[]
  private readonly random: Random

  /** `sites` must hold the packed arrangement. */
  constructor(cell: FoldedCell, pitches: Pitches, arrangement: Arrangement, sites: number, random: Random) {
    const { slotsPerRow, slots: legs } = arrangement
    this.cell = cell
    this.pitches = pitches
    this.arrangement = arrangement
    this.sites = sites
    this.random = random
    this.packer = new Packer(cell, pitches, arrangement.rows, slotsPerRow)
    this.rows = Array.from({ length: arrangement.rows }, (_, index) => {
      const all = Array.from({ length: slotsPerRow }, (_, at) => index * slotsPerRow + at)
      const slots = all.filter((slot) => legs[0][slot] !== empty || legs[1][slot] !== empty)
      return { index, slots, rightMargin: 0, stress: new Float64Array(slots.length + 1) }
    })
    for (const row of this.rows) {
      this.reserveCrossings(row)
      this.closeUpChainHeads(row)
      this.fit(row)
    }
  }

  get placement(): Placement {
    const { arrangement, packer, cell, pitches } = this
    const side = (slots: number[], legs: Int16Array): PlacedLeg[] =>
      slots
        .filter((slot) => legs[slot] !== empty)
        .map((slot) => {
          const leg = legs[slot]
          const { source, drain } = cell.legs[leg]
          const [left, right] = arrangement.flipped[leg] ? [drain, source] : [source, drain]
          return { leg, x: packer.x[slot], left, right, joined: packer.joined[leg] === 1 }
        })
    return {
      sites: this.sites,
      rows: this.rows.map(({ slots }) => [side(slots, arrangement.slots[0]), side(slots, arrangement.slots[1])]),
      columns: this.rows.map(({ slots }) => slots.map((slot) => packer.x[slot])),
      pads: this.rows.flatMap(({ slots }) => slots.map((slot) => floorTo(packer.pad[slot], pitches.grid))),
    }
  }

  /** Changes the cell's width, which must still hold the packed arrangement. */
  resize(sites: number): void {
    this.sites = sites
    for (const row of this.rows) this.fit(row)
  }

  /** Widens the gaps in which the points lie, at the cost of the quietest ones. */
  relieve(points: { x: number; y: number }[]): void {
    const { pitches, packer, random } = this
    for (const row of this.rows) {
      const heat = new Float64Array(row.stress.length)
      for (const { x, y } of points) {
        if (Math.floor(y / pitches.rowHeight) !== row.index) continue
        const gapAt = (place: number): number => row.slots.filter((slot) => packer.x[slot] < place).length
        for (const offset of [-0.6, -0.2, 0.2, 0.6]) heat[gapAt(x + offset * pitches.wirePitch)]++
      }
      heat.forEach((count, gap) => {
        row.stress[gap] = 0.9 * row.stress[gap] + (count ? 1 : 0)
        if (count && random.next() < count / (count + 8))
          this.setGap(
            row,
            gap,
            this.gap(row, gap) + ceilTo((0.1 + 0.55 * random.next()) * pitches.wirePitch, pitches.grid),
          )
      })
      this.fit(row)
    }
  }

  private gap(row: Row, gap: number): number {
    const { x } = this.packer
    if (gap === row.slots.length) return this.widthOf(row) - x[row.slots[gap - 1]]
    return x[row.slots[gap]] - (gap ? x[row.slots[gap - 1]] : 0)
  }

  /** Asks for a gap; the packer keeps it at least as wide as the rules need. */
  private setGap(row: Row, gap: number, size: number): void {
    if (gap === row.slots.length) row.rightMargin = size
    else this.packer.leastGap[row.slots[gap]] = size
    this.packer.pack(this.arrangement)
  }

  private widthOf(row: Row): number {
    return Math.max(this.packer.rowWidths[row.index], this.packer.x[row.slots.at(-1)!] + row.rightMargin)
  }

  /** Narrows the quietest gaps until the row fits, and gives what is then spare to the most stressed or the margins. */
  private fit(row: Row): void {
    if (!row.slots.length) return
    const { pitches, packer, random } = this
    const width = this.sites * pitches.site
    const step = ceilTo(0.25 * pitches.wirePitch, pitches.grid)
    const stuck = new Set<number>()
    for (let excess = this.widthOf(row) - width; excess > 0; excess = this.widthOf(row) - width) {
      const open = [...row.stress.keys()].filter((gap) => !stuck.has(gap))
      if (!open.length) {
        this.release(row)
        break
      }
      const calm = open.map((gap) => row.stress[gap] + 0.3 * random.next())
      const gap = open[calm.indexOf(Math.min(...calm))]
      const size = this.gap(row, gap)
      this.setGap(row, gap, size - Math.min(step, excess))
      if (this.widthOf(row) - width < excess) row.stress[gap] += 0.1
      else {
        this.setGap(row, gap, size)
        stuck.add(gap)
      }
    }
    const stressed = [...row.stress.keys()].filter((gap) => row.stress[gap] >= 1)
    const takers = stressed.length ? random.shuffle(stressed) : [0, row.slots.length]
    takers.forEach((gap, at) => {
      const share = floorTo((width - this.widthOf(row)) / (takers.length - at), pitches.grid)
      this.setGap(row, gap, this.gap(row, gap) + share)
    })
    row.rightMargin = width - packer.x[row.slots.at(-1)!]
  }

  /** When no single gap gives way, first drops the room for crossings and then starts again from tight packing. */
  private release(row: Row): void {
    const { packer } = this
    const reserved = row.slots.some((slot) => packer.crossing[slot])
    for (const slot of row.slots) (reserved ? packer.crossing : packer.leastGap)[slot] = 0
    row.rightMargin = 0
    packer.pack(this.arrangement)
    if (reserved) this.fit(row)
  }

  /** Each net with both N and P diffusion must pass between the poly contacts: makes room for as many as fit. */
  private reserveCrossings(row: Row): void {
    const { cell, arrangement, packer, random } = this
    const places = cell.nets.map((): [number[], number[]] => [[], []])
    packer.pack(arrangement)
    row.slots.forEach((slot, at) => {
      for (const side of [0, 1]) {
        const leg = arrangement.slots[side][slot]
        if (leg === empty) continue
        places[cell.legs[leg].source][side].push(at + arrangement.flipped[leg])
        places[cell.legs[leg].drain][side].push(at + 1 - arrangement.flipped[leg])
      }
    })
    const distance = (to: number[], at: number): number => Math.min(...to.map((place) => Math.abs(place - at)))
    for (const [n, p] of random.shuffle(places.filter(([n, p]) => n.length && p.length))) {
      const choices = row.slots.map((slot, at) => ({
        slot,
        detour: distance(n, at) + distance(p, at) + 1.5 * random.next(),
      }))
      for (const { slot } of choices.sort((a, b) => a.detour - b.detour).slice(0, 3)) {
        if (packer.crossing[slot]) continue
        packer.crossing[slot] = 1
        packer.pack(arrangement)
        if (packer.rowWidths[row.index] <= this.sites * this.pitches.site) break
        packer.crossing[slot] = 0
      }
    }
    packer.pack(arrangement)
  }

  /** Packing leaves lone legs at the head of a chain far left of the rest: moves them up, to keep junctions small. */
  private closeUpChainHeads(row: Row): void {
    const { packer, arrangement, pitches } = this
    const x = row.slots.map((slot) => packer.x[slot])
    const width = packer.rowWidths[row.index]
    const apply = (): boolean => {
      row.slots.forEach((slot, at) => (packer.leastGap[slot] = x[at] - (x[at - 1] ?? 0)))
      packer.pack(arrangement)
      return packer.rowWidths[row.index] <= width && row.slots.every((slot, at) => packer.x[slot] === x[at])
    }
    const isLone = (side: number, slot: number): boolean => arrangement.slots[1 - side][slot] === empty
    for (const side of [0, 1]) {
      const legs = arrangement.slots[side]
      const own = [...row.slots.keys()].filter((at) => legs[row.slots[at]] !== empty)
      for (let index = own.length - 2; index >= 0; index--) {
        let head = index
        while (isLone(side, row.slots[own[head]]) && packer.joined[legs[row.slots[own[head]]]]) head--
        if (!isLone(side, row.slots[own[head]]) || !packer.joined[legs[row.slots[own[index + 1]]]]) continue
        const at = own[index]
        const tight = x[own[index + 1]] - this.cell.legs[legs[row.slots[at]]].length - pitches.contactedGap
        const before = x[at]
        x[at] = Math.max(before, Math.min(tight, x[at + 1]))
        if (!apply()) x[at] = before
      }
    }
    apply()
  }
}
