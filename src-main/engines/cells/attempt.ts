/** One try at one placement: route it, draw it, and have the independent checker judge it. */
import type { Cell } from '../../model/circuit.ts'
import type { Random } from '../../model/random.ts'
import type { Technology } from '../../model/technology.ts'
import { verifyCell } from '../verification/verify-cell.ts'
import type { Drawing } from './drawing/assemble.ts'
import { drawCell, type Finish } from './drawing/draw-cell.ts'
import { buildFrame, type Frame } from './drawing/frame.ts'
import type { Pitches } from './pitches.ts'
import type { Candidate } from './placement/placement-search.ts'
import { spread, type Placement } from './placement/spread.ts'
import { Negotiation } from './routing/negotiation.ts'

export const stats: Record<string, number> = {}
export const tally = (key: string, by = 1): void => void (stats[key] = (stats[key] ?? 0) + by)

/** Richest first: a plainer finish is the way out when the additions break a rule. */
const finishes: Finish[] = [
  { moreContacts: true, largerPins: true },
  { moreContacts: true, largerPins: false },
]

export class Attempt {
  readonly candidate: Candidate
  readonly placement: Placement
  readonly routing: Negotiation
  /** Why the checker last refused a drawing. */
  refusal?: string
  private readonly frame: Frame
  private readonly slotX: Int32Array
  private readonly technology: Technology

  constructor(candidate: Candidate, sites: number, technology: Technology, pitches: Pitches, random: Random) {
    const { cell, arrangement, pressure } = candidate
    const share = candidate.tries++ ? 0.5 + 0.5 * random.next() : 0.8
    const { placement, slotX } = spread(cell, pitches, arrangement, { sites, share, pressure }, random)
    this.candidate = candidate
    this.placement = placement
    this.slotX = slotX
    this.technology = technology
    this.frame = buildFrame(cell, placement, technology, pitches)
    this.routing = new Negotiation(cell, this.frame, placement.pads, technology, pitches, random)
  }

  /** Negotiates for as long as that looks promising. True when no conflict is left. */
  route(patience: number): boolean {
    const { routing } = this
    const step = 8
    while (!routing.run(step)) {
      const hopeless = routing.rounds >= 16 && routing.fewestConflicts * routing.rounds > 40 * patience
      if (routing.unreachable.length || routing.rounds >= 2 * patience || hopeless) {
        this.notePressure()
        return false
      }
    }
    return true
  }

  /** Draws a legal routing. Returns the drawing only if it passes design rules and matches `circuit`. */
  finish(circuit: Cell, widthTolerance: number): Drawing | undefined {
    const { routing, technology, frame } = this
    for (let repair = 0; repair < 4; repair++) {
      if (repair) routing.refine(1)
      for (const finish of finishes) {
        const drawing = this.draw(finish)
        const { drc, lvs } = verifyCell(drawing.layout, circuit, technology, { abutment: frame, widthTolerance })
        if (!drc.length && lvs.match) return drawing
        this.refusal = drc[0]?.message ?? lvs.problems[0]
        tally('drc ' + (drc[0]?.rule ?? 'lvs'))
        if (process.env.DBG) (console.log(this.refusal, drc[0]?.box), ((globalThis as any).bad = drawing))
        if (finish === finishes.at(-1)) for (const { layer, box } of drc) routing.avoid(layer, box)
      }
      if (!routing.run(12)) break
    }
    return undefined
  }

  draw(finish: Finish): Drawing {
    return drawCell(this.candidate.cell, this.frame, this.routing, this.technology, finish)
  }

  /** Remembers between which columns the conflicts lay, so that the next try puts spare width there. */
  private notePressure(): void {
    const { conflicts, grid } = this.routing
    const pressure = (this.candidate.pressure ??= new Float64Array(this.slotX.length))
    const { site } = this.technology.template
    for (const { element } of conflicts)
      this.slotX.forEach((x, slot) => {
        const sameRow =
          Math.floor(slot / this.candidate.arrangement.slotsPerRow) === Math.floor(grid.y(element) / site.height)
        const offset = x - grid.x(element)
        if (x >= 0 && sameRow && offset > -site.width && offset < 2 * site.width) pressure[slot] += 8 / conflicts.length
      })
  }
}
