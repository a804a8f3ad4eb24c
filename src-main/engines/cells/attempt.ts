/** One arrangement on its way to a layout: routing and the gaps between columns adjust to each other. */
import type { Cell } from '../../model/circuit.ts'
import type { Random } from '../../model/random.ts'
import type { Technology } from '../../model/technology.ts'
import { verifyCell } from '../verification/verify-cell.ts'
import type { Drawing } from './drawing/assemble.ts'
import { drawCell, type Finish } from './drawing/draw-cell.ts'
import type { FoldedCell } from './legs.ts'
import type { Pitches } from './pitches.ts'
import type { Candidate } from './placement/placement-search.ts'
import { Spacing } from './placement/spacing.ts'
import { Negotiation } from './routing/negotiation.ts'

/** Richest first: a plainer finish is the way out when the additions break a rule. */
const finishes: Finish[] = [
  { moreContacts: true, largerPins: true },
  { moreContacts: true, largerPins: false },
]

export class Attempt {
  readonly cell: FoldedCell
  routing: Negotiation
  /** The fewest conflicts in the last call of `route`. */
  fewestConflicts = Infinity
  /** Why the checker last refused a drawing. */
  refusal?: string
  private earlierWork = 0
  private readonly spacing: Spacing
  private readonly technology: Technology
  private readonly pitches: Pitches
  private readonly random: Random

  constructor(
    { cell, arrangement }: Candidate,
    sites: number,
    technology: Technology,
    pitches: Pitches,
    random: Random,
  ) {
    this.cell = cell
    this.technology = technology
    this.pitches = pitches
    this.random = random
    this.spacing = new Spacing(cell, pitches, arrangement, sites, random)
    this.routing = new Negotiation(cell, this.spacing.placement, technology, pitches, random)
  }

  get sites(): number {
    return this.spacing.sites
  }

  get work(): number {
    return this.earlierWork + this.routing.work
  }

  /** Keeps the routing, stretched or squeezed to the new width. */
  resize(sites: number): void {
    this.spacing.resize(sites)
    this.follow()
  }

  /** Negotiates and moves the columns in turn, until no conflict is left or `patience` steps bring no fewer. */
  route(patience: number): boolean {
    this.fewestConflicts = Infinity
    for (let idle = 0, rounds = 10; ; rounds = 4) {
      if (this.routing.run(rounds)) {
        this.fewestConflicts = 0
        return true
      }
      const { places } = this.routing.trouble()
      const conflicts = places.length + 20 * this.routing.unreachable.length
      idle = conflicts < this.fewestConflicts ? 0 : idle + 1
      this.fewestConflicts = Math.min(this.fewestConflicts, conflicts)
      if (idle * Math.sqrt(this.fewestConflicts) >= patience) return false
      this.spacing.relieve(places.map(([x0, y0, x1, y1]) => ({ x: (x0 + x1) / 2, y: (y0 + y1) / 2 })))
      this.follow()
    }
  }

  /** Draws a legal routing. Returns the drawing only if it passes design rules and matches `circuit`. */
  finish(circuit: Cell, widthTolerance: number): Drawing | undefined {
    const { routing, technology } = this
    for (let repair = 0; repair < 4; repair++) {
      for (const finish of finishes) {
        const drawing = this.draw(finish)
        const { drc, lvs } = verifyCell(drawing.layout, circuit, technology, {
          abutment: routing.frame,
          widthTolerance,
          unevenFingers: true,
        })
        if (!drc.length && lvs.match) return drawing
        this.refusal = drc[0]?.message ?? lvs.problems[0]
        if (finish === finishes.at(-1)) for (const { layer, box } of drc) routing.avoid(layer, box)
      }
      if (!routing.run(12)) break
    }
    return undefined
  }

  draw(finish: Finish): Drawing {
    return drawCell(this.cell, this.routing, this.technology, finish)
  }

  private follow(): void {
    const { placement } = this.spacing
    const earlier = this.routing
    if (placement.sites === earlier.placement.sites && placement.columns.join() === earlier.placement.columns.join())
      return
    this.earlierWork += earlier.work
    this.routing = new Negotiation(this.cell, placement, this.technology, this.pitches, this.random)
    this.routing.continueFrom(earlier)
  }
}
