/**
 * Gives an arrangement a geometric width, by packing its columns to the left. This is the annealer's inner loop, so it
 * allocates nothing.
 *
 * A column stands as far left as three things allow: the gap to the previous leg on each side, the poly of other nets,
 * and the contact pad that every run of gates on one net needs.
 */
import { ceilTo } from '../../../../model/geometry.ts'
import { isBridged } from '../drawing/well-bridge.ts'
import { seriesNets, type FoldedCell, type Leg } from '../legs.ts'
import { endOverhang, type Pitches } from '../pitches.ts'
import { empty, type Arrangement } from './arrangement.ts'

/** The right end of what has been packed on one side of a row. */
class Front {
  /** The last leg, its x or else the margin, and the net on its right. */
  leg = empty
  x = 0
  openNet = -1
  /** The last poly that reaches this side: its net, its right edge, and the centre of its contact pad. */
  polyNet = -1
  polyEdge = 0
  pad = 0

  clear(margin: number): void {
    this.x = margin
    this.leg = empty
    this.openNet = this.polyNet = -1
  }
}

export class Packer {
  /** Results of the last `pack`. */
  width = 0
  /** Columns whose N and P gates differ with no room for two contacts. */
  illegal = 0
  /** Runs of gates on one net, each of which needs a contact; runs of columns whose N and P gates differ; and those of them that are tall. */
  gateRuns = 0
  splitGates = 0
  tallSplitGates = 0
  /** By slot: the centre of its gates; 1 when its legs nearly fill their strips; 1 when poly joins it to the column before. */
  readonly x: Int32Array
  readonly tall: Uint8Array
  readonly polyJoins: Uint8Array
  /** By leg: 1 when it shares diffusion with the leg to its left. */
  readonly joined: Uint8Array
  readonly rowWidths: Int32Array
  /** The slots at which a block of columns can begin without tearing a signal's shared diffusion. */
  readonly cuts: Int16Array
  cutCount = 0
  /** By leg. Its source and drain are at `2i` and `2i + 1` of `ends`. */
  readonly gate: Int32Array
  readonly ends: Int32Array
  /** By net. */
  readonly series: Uint8Array

  private readonly pitches: Pitches
  private readonly legWidth: Int32Array
  private readonly half: Int32Array
  /** Diffusion past the gate where the leg ends a chain. */
  private readonly overhang: Int32Array
  private readonly device: Int32Array
  private readonly fronts = [new Front(), new Front()]
  /** The pad of the last run of gates, and the nets of the last column. */
  private pad = 0
  private lastN = -1
  private lastP = -1

  constructor(cell: FoldedCell, pitches: Pitches, rows: number, slotsPerRow: number) {
    const { legs } = cell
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
    this.x = new Int32Array(slots)
    this.tall = new Uint8Array(slots)
    this.polyJoins = new Uint8Array(slots)
    this.joined = new Uint8Array(legs.length)
    this.rowWidths = new Int32Array(rows)
    this.cuts = new Int16Array(slots + rows + 1)
  }

  /** Also turns each leg of the arrangement so that it shares diffusion where it can. */
  pack(arrangement: Arrangement): void {
    this.width = this.illegal = this.gateRuns = this.splitGates = this.tallSplitGates = this.cutCount = 0
    for (let row = 0; row < arrangement.rows; row++) {
      this.rowWidths[row] = this.packRow(arrangement, row)
      this.width = Math.max(this.width, this.rowWidths[row])
    }
    this.cuts[this.cutCount++] = this.x.length
  }

  private packRow(arrangement: Arrangement, row: number): number {
    const { pitches, fronts, joined, ends } = this
    const begin = row * arrangement.slotsPerRow
    const end = begin + arrangement.slotsPerRow
    const nSlots = arrangement.slots[0]
    const pSlots = arrangement.slots[1]
    fronts[0].clear(isBridged(row, arrangement.rows) ? pitches.bridgedMargin : pitches.margin)
    fronts[1].clear(pitches.margin)
    this.pad = this.lastN = this.lastP = -1
    this.cuts[this.cutCount++] = begin
    let x = 0
    for (let slot = begin; slot < end; slot++) {
      const n = nSlots[slot]
      const p = pSlots[slot]
      if (n === empty && p === empty) continue
      let tears = x === 0
      for (let side = 0; side < 2; side++) {
        const leg = side ? p : n
        if (leg === empty) continue
        x = Math.max(x, this.chain(arrangement, side ? pSlots : nSlots, slot, end, fronts[side]))
        // Nets 0 and 1 are the supplies.
        if (joined[leg] === 1 && ends[2 * leg + arrangement.flipped[leg]] > 1) tears = true
      }
      if (!tears) this.cuts[this.cutCount++] = slot
      this.x[slot] = x = this.clearPoly(slot, n, p, x)
    }
    let width = this.pad + pitches.padHalf + (pitches.polySpacing >> 1)
    for (const { leg, x: last } of fronts)
      if (leg !== empty) width = Math.max(width, last + this.half[leg] + this.overhang[leg] + pitches.margin)
    return width
  }

  /** Turns a leg to share diffusion with the one before it or else the one after, and returns its least x. */
  private chain({ flipped }: Arrangement, slots: Int16Array, slot: number, end: number, front: Front): number {
    const { ends, device } = this
    const leg = slots[slot]
    const previous = front.leg
    const source = ends[2 * leg]
    const drain = ends[2 * leg + 1]
    const open = previous !== empty && device[previous] === device[leg] ? front.openNet : -1
    const shares = open === source || open === drain
    if (shares) flipped[leg] = open === source ? 0 : 1
    else {
      let ahead = slot + 1
      while (ahead < end && slots[ahead] === empty) ahead++
      if (ahead < end) {
        const one = ends[2 * slots[ahead]]
        const other = ends[2 * slots[ahead] + 1]
        const bySource = source === one || source === other
        if (bySource !== (drain === one || drain === other)) flipped[leg] = bySource ? 1 : 0
      }
    }
    this.joined[leg] = shares ? 1 : 0
    front.leg = leg
    front.openNet = ends[2 * leg + 1 - flipped[leg]]
    if (previous === empty) return front.x + this.overhang[leg] + this.half[leg]
    return front.x + this.half[previous] + this.half[leg] + this.gap(previous, leg, shares ? open : -1)
  }

  /** Between the gates of a leg and the one before it, which share `net`, or with -1 do not share. */
  private gap(previous: number, leg: number, net: number): number {
    const { pitches, legWidth } = this
    if (net < 0) return this.overhang[previous] + 2 * pitches.margin + this.overhang[leg]
    const steps = legWidth[previous] !== legWidth[leg]
    if (this.series[net] === 1) return steps ? pitches.plainStepGap : pitches.plainGap
    if (Math.max(legWidth[previous], legWidth[leg]) < pitches.minContacted)
      return Math.max(pitches.dogboneGap, pitches.contactedStepGap)
    return steps ? pitches.contactedStepGap : pitches.contactedGap
  }

  /** Moves a column right until its poly and its contact pad clear those of other nets. Returns its x. */
  private clearPoly(slot: number, n: number, p: number, least: number): number {
    const { pitches, fronts, gate, half, legWidth, lastN, lastP } = this
    const { polySpacing, padHalf, maxLeg, minReach } = pitches
    const nNet = gate[n === empty ? p : n]
    const pNet = gate[p === empty ? n : p]
    const nWidth = fronts[0].leg === empty ? maxLeg[0] : legWidth[fronts[0].leg]
    const pWidth = fronts[1].leg === empty ? maxLeg[1] : legWidth[fronts[1].leg]
    const tight = Math.max(nWidth, minReach[0]) + Math.max(pWidth, minReach[1]) > pitches.splitWidth
    const columnHalf = Math.max(n === empty ? 0 : half[n], p === empty ? 0 : half[p])
    const nGoesOn = nNet === lastN || (nNet === lastP && (lastN === lastP || pNet !== lastN))
    const pGoesOn = pNet === lastP || (pNet === lastN && (lastN === lastP || nNet !== lastP))
    const split = nNet !== pNet
    // Two runs of gates can pass each other as bars of poly, where there is no room for their contacts.
    const isBar = nWidth + pWidth <= pitches.barsWidth && (nGoesOn || pGoesOn)
    const beginsSplit = split && !(nNet === lastN && pNet === lastP)
    if (beginsSplit) this.splitGates++
    if (split && tight && !isBar) this.illegal++
    this.gateRuns += (nGoesOn ? 0 : 1) + (split && !pGoesOn ? 1 : 0)
    this.polyJoins[slot] = (nGoesOn ? 1 : 0) + (split && pGoesOn ? 1 : 0)
    this.tall[slot] = nWidth + pWidth > 0.85 * (maxLeg[0] + maxLeg[1]) ? 1 : 0
    if (beginsSplit) this.tallSplitGates += this.tall[slot]

    let x = least
    let leastPad = padHalf + (polySpacing >> 1)
    for (let side = 0; side < 2; side++) {
      const { polyNet, polyEdge, pad } = fronts[side]
      if ((!tight && (side ? p : n) === empty) || polyNet < 0 || polyNet === (side ? pNet : nNet)) continue
      x = Math.max(x, Math.max(polyEdge, pad + padHalf) + polySpacing + columnHalf)
      leastPad = Math.max(leastPad, Math.max(polyEdge, tight ? pad + padHalf : 0) + polySpacing + padHalf)
    }
    if (!nGoesOn || !pGoesOn) this.pad = Math.max(leastPad, x - columnHalf - padHalf - (padHalf >> 1))
    for (let side = 0; side < 2; side++) {
      const front = fronts[side]
      if ((side ? p : n) !== empty) front.x = x
      else if (!tight) continue
      front.polyNet = side ? pNet : nNet
      front.polyEdge = x + columnHalf
      front.pad = this.pad
    }
    this.lastN = nNet
    this.lastP = pNet
    return x
  }
}
