/**
 * Gives an arrangement its true geometric width, by packing the columns to the left, and estimates how hard it is to
 * wire. This is the annealer's inner loop, so it allocates nothing.
 *
 * A column stands as far left as four things allow: the gap to the previous leg on each side, the poly of other nets,
 * the contact pad that every run of gates on one net needs, and any room reserved for wires.
 */
import { ceilTo } from '../../../model/geometry.ts'
import { seriesNets, type FoldedCell, type Leg } from '../legs.ts'
import { endOverhang, type Pitches } from '../pitches.ts'
import { empty, type Arrangement } from './arrangement.ts'

/** Wiring costs: the cell width that it is worth giving to avoid one, where a diffusion break is 800. */
export const usualWeights = {
  halfColumnOfWire: 35,
  densitySquared: 3,
  stackedStraps: 70,
  gateContact: 250,
  diffusionContact: 120,
  splitGate: 600,
  rowCrossing: 500,
  illegal: 2500,
}

export type Weights = typeof usualWeights

const far = 1 << 28

export class Packer {
  /** Results of the last `pack`. */
  width = 0
  wiring = 0
  /** Columns whose N and P gates differ with no room for two contacts. */
  illegal = 0
  /** By slot: the centre of its gates, and the leftmost place for their contact. */
  readonly x: Int32Array
  readonly pad: Int32Array
  /** By leg: 1 when it shares diffusion with the leg to its left. */
  readonly joined: Uint8Array
  readonly rowWidths: Int32Array
  readonly cuts: Int16Array
  cutCount = 0

  /** Inputs, by slot: the least distance from the column before, and whether a wire crosses from N to P before its contact. */
  readonly leastGap: Int32Array
  readonly crossing: Uint8Array

  private readonly weights: Weights
  private readonly pitches: Pitches
  private readonly gate: Int32Array
  /** Source and drain of leg `i` at `2i` and `2i + 1`. */
  private readonly ends: Int32Array
  private readonly legWidth: Int32Array
  private readonly half: Int32Array
  /** Diffusion past the gate where the leg ends a chain. */
  private readonly overhang: Int32Array
  private readonly device: Int32Array
  private readonly series: Uint8Array
  private readonly netCount: number
  /** By net, the least and greatest half-column of its N diffusion, P diffusion and gates in this row. */
  private readonly spans: Int32Array
  /** By net, the extent and the rows that it has reached so far. */
  private readonly reach: Int32Array
  /** By half-column, the change in the number of wires: over N, over P, and in all. */
  private readonly steps: Int32Array
  /** By side: the previous leg, its right net and its x; the previous poly's net, right edge and pad. */
  private readonly front = new Int32Array(12)

  constructor(cell: FoldedCell, pitches: Pitches, rows: number, slotsPerRow: number, weights = usualWeights) {
    const { legs } = cell
    this.weights = weights
    const devices = [...new Set(legs.map((leg) => leg.device))]
    // A leg that stands out of its strip leaves no room for a poly contact, so it gets a wide break on each side.
    const standsOut = ({ width, polarity }: Leg): boolean => width > pitches.maxLeg[polarity === 'n' ? 0 : 1]
    const slots = rows * slotsPerRow
    this.pitches = pitches
    this.gate = Int32Array.from(legs, (leg) => leg.gate)
    this.ends = Int32Array.from(legs.flatMap((leg) => [leg.source, leg.drain]))
    this.legWidth = Int32Array.from(legs, (leg) => leg.width)
    this.half = Int32Array.from(legs, (leg) => ceilTo(leg.length / 2, pitches.grid))
    this.overhang = Int32Array.from(
      legs,
      (leg) => endOverhang(leg.width, pitches) + (standsOut(leg) ? pitches.wirePitch / 2 : 0),
    )
    this.device = Int32Array.from(legs, (leg, at) => (standsOut(leg) ? -1 - at : devices.indexOf(leg.device)))
    this.series = seriesNets(cell)
    this.netCount = cell.nets.length
    this.spans = new Int32Array(6 * this.netCount)
    this.reach = new Int32Array(3 * this.netCount)
    this.steps = new Int32Array(3 * (2 * slotsPerRow + 2))
    this.x = new Int32Array(slots)
    this.pad = new Int32Array(slots)
    this.leastGap = new Int32Array(slots)
    this.crossing = new Uint8Array(slots)
    this.joined = new Uint8Array(legs.length)
    this.rowWidths = new Int32Array(rows)
    this.cuts = new Int16Array(slots + rows + 1)
  }

  /** Also turns each leg of the arrangement so that it shares diffusion where it can. */
  pack(arrangement: Arrangement): void {
    this.width = this.wiring = this.illegal = this.cutCount = 0
    if (arrangement.rows > 1) this.reach.fill(0)
    for (let row = 0; row < arrangement.rows; row++) {
      this.rowWidths[row] = this.packRow(arrangement, row)
      this.width = Math.max(this.width, this.rowWidths[row])
    }
    this.cuts[this.cutCount++] = this.x.length
    this.wiring = ((this.wiring + this.illegal * this.weights.illegal) * this.pitches.breakGap) / 800
  }

  /** The distance between the centres of a leg and the one before it on its side. */
  pitch(previous: number, leg: number, net: number): number {
    const { pitches } = this
    const gates = this.half[previous] + this.half[leg]
    if (!this.joined[leg]) return gates + this.overhang[previous] + 2 * pitches.margin + this.overhang[leg]
    if (!this.series[net] && Math.max(this.legWidth[previous], this.legWidth[leg]) < pitches.minContacted)
      return gates + Math.max(pitches.dogboneGap, pitches.contactedStepGap)
    if (this.legWidth[previous] === this.legWidth[leg])
      return gates + (this.series[net] ? pitches.plainGap : pitches.contactedGap)
    return gates + (this.series[net] ? pitches.plainStepGap : pitches.contactedStepGap)
  }

  private packRow(arrangement: Arrangement, row: number): number {
    const { pitches, gate, ends, legWidth, half, spans, steps, front, joined, series, device, weights } = this
    const { polySpacing, padHalf, wirePitch } = pitches
    const { flipped } = arrangement
    const nSlots = arrangement.slots[0]
    const pSlots = arrangement.slots[1]
    const begin = row * arrangement.slotsPerRow
    const end = begin + arrangement.slotsPerRow
    for (let index = 0; index < spans.length; index += 2) {
      spans[index] = far
      spans[index + 1] = -1
    }
    for (let index = 0; index < steps.length; index++) steps[index] = 0
    for (let index = 0; index < 12; index++) front[index] = -1
    this.cuts[this.cutCount++] = begin

    let x = 0
    let pad = -1
    let position = 0
    let lastN = -1
    let lastP = -1
    let wiring = 0
    for (let slot = begin; slot < end; slot++) {
      const n = nSlots[slot]
      const p = pSlots[slot]
      if (n === empty && p === empty) continue
      x += this.leastGap[slot]
      let tears = false
      for (let side = 0; side < 2; side++) {
        const leg = side ? p : n
        if (leg === empty) continue
        const at = 6 * side
        const previous = front[at]
        const open = previous >= 0 && device[previous] === device[leg] ? front[at + 1] : -1
        const source = ends[2 * leg]
        const drain = ends[2 * leg + 1]
        const shares = open === source || open === drain
        if (shares) flipped[leg] = open === source ? 0 : 1
        else {
          const slots = side ? pSlots : nSlots
          let ahead = slot + 1
          while (ahead < end && slots[ahead] === empty) ahead++
          if (ahead < end) {
            const one = ends[2 * slots[ahead]]
            const other = ends[2 * slots[ahead] + 1]
            const bySource = source === one || source === other
            if (bySource !== (drain === one || drain === other)) flipped[leg] = bySource ? 1 : 0
          }
        }
        joined[leg] = shares ? 1 : 0
        const left = ends[2 * leg + flipped[leg]]
        const right = ends[2 * leg + 1 - flipped[leg]]
        if (shares && left > 1) tears = true
        x = Math.max(
          x,
          previous < 0
            ? pitches.margin + this.overhang[leg] + half[leg]
            : front[at + 2] + this.pitch(previous, leg, left),
        )
        if (!shares) {
          wiring += weights.diffusionContact
          this.touch(6 * left + 2 * side, position)
        } else if (series[left]) spans[6 * left + 2 * side + 1] = -1
        this.touch(6 * right + 2 * side, position + 2)
        this.touch(6 * gate[leg] + 4, position + 1)
        front[at] = leg
        front[at + 1] = right
      }
      if (!tears && position) this.cuts[this.cutCount++] = slot

      const nNet = gate[n === empty ? p : n]
      const pNet = gate[p === empty ? n : p]
      const nWidth = front[0] < 0 ? pitches.maxLeg[0] : legWidth[front[0]]
      const pWidth = front[6] < 0 ? pitches.maxLeg[1] : legWidth[front[6]]
      const tight = Math.max(nWidth, pitches.minReach[0]) + Math.max(pWidth, pitches.minReach[1]) > pitches.splitWidth
      const columnHalf = Math.max(n === empty ? 0 : half[n], p === empty ? 0 : half[p])
      const nGoesOn = nNet === lastN || (nNet === lastP && (lastN === lastP || pNet !== lastN))
      const pGoesOn = pNet === lastP || (pNet === lastN && (lastN === lastP || nNet !== lastP))
      if (nNet !== pNet) {
        if (tight) this.illegal++
        wiring += weights.splitGate + (pGoesOn ? 0 : weights.gateContact)
        if (pGoesOn) this.span(2, position - 1, position + 1, -1)
      }
      if (nGoesOn) this.span(2, position - 1, position + 1, -1)
      else wiring += weights.gateContact

      let leastPad = padHalf + (polySpacing >> 1)
      if (this.crossing[slot]) leastPad = Math.max(leastPad, pad < 0 ? 1.5 * wirePitch : pad + 2 * wirePitch)
      for (let side = 0; side < 2; side++) {
        const at = 6 * side
        if ((!tight && (side ? p : n) === empty) || front[at + 3] < 0 || front[at + 3] === (side ? pNet : nNet))
          continue
        x = Math.max(x, Math.max(front[at + 4], front[at + 5] + padHalf) + polySpacing + columnHalf)
        leastPad = Math.max(
          leastPad,
          Math.max(front[at + 4], tight ? front[at + 5] + padHalf : 0) + polySpacing + padHalf,
        )
      }
      if (!nGoesOn || !pGoesOn) pad = Math.max(leastPad, x - columnHalf - padHalf - (padHalf >> 1))
      for (let side = 0; side < 2; side++) {
        const at = 6 * side
        const present = (side ? p : n) !== empty
        if (present) front[at + 2] = x
        else if (!tight) continue
        front[at + 3] = side ? pNet : nNet
        front[at + 4] = x + columnHalf
        front[at + 5] = pad
      }
      this.x[slot] = x
      this.pad[slot] = pad
      lastN = nNet
      lastP = pNet
      position += 2
    }

    let width = pad + padHalf + (polySpacing >> 1)
    for (let at = 0; at < 12; at += 6)
      if (front[at] >= 0)
        width = Math.max(width, front[at + 2] + half[front[at]] + this.overhang[front[at]] + pitches.margin)
    this.wiring += wiring + this.wireCost(position, arrangement.rows > 1 ? width / Math.max(1, position) : 0)
    return width
  }

  private touch(at: number, position: number): void {
    const { spans } = this
    if (position < spans[at]) spans[at] = position
    if (position > spans[at + 1]) spans[at + 1] = position
  }

  private span(kind: number, from: number, to: number, wires: number): void {
    this.steps[3 * from + kind] += wires
    this.steps[3 * to + kind] -= wires
  }

  /** Length and density of the row's wires. `scale` turns half-columns into nanometres where rows must be compared. */
  private wireCost(positions: number, scale: number): number {
    const { spans, steps, reach, weights } = this
    let cost = 0
    for (let net = 0; net < this.netCount; net++) {
      const at = 6 * net
      // A supply reaches its own side's diffusion straight from the rail.
      if (net < 2) spans[at + 2 * net + 1] = -1
      let from = far
      let to = -1
      for (let kind = 0; kind < 3; kind++) {
        const low = spans[at + 2 * kind]
        const high = spans[at + 2 * kind + 1]
        if (high < 0) continue
        if (kind < 2) this.span(kind, low, high, 1)
        if (low < from) from = low
        if (high > to) to = high
      }
      if (to < 0) continue
      this.span(2, from, to, 1)
      const doubled = Math.min(spans[at + 1], spans[at + 3]) - Math.max(spans[at], spans[at + 2])
      if (doubled > 0) cost += doubled * weights.halfColumnOfWire
      if (!scale || net < 2) continue
      if (reach[3 * net + 2]) {
        const apart = Math.max(0, from * scale - reach[3 * net + 1], reach[3 * net] - to * scale)
        cost += weights.rowCrossing + (4 * weights.halfColumnOfWire * apart) / scale
      }
      reach[3 * net] = from * scale
      reach[3 * net + 1] = to * scale
      reach[3 * net + 2] = 1
    }
    let overN = 0
    let overP = 0
    let all = 0
    for (let at = 0; at < 3 * positions; at += 3) {
      overN += steps[at]
      overP += steps[at + 1]
      all += steps[at + 2]
      cost += all * (weights.halfColumnOfWire + weights.densitySquared * all)
      cost += weights.stackedStraps * (overN * (overN - 1) + ((overP * (overP - 1)) >> 1))
    }
    return cost
  }
}
