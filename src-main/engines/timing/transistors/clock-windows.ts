/** Reads from the timer when a gate evaluates, and how the edges of its inputs lie against that. */
import { none } from '../../../model/design/database.ts'
import { early, fall, late, rise } from '../../../model/timing/timing-constraints.ts'
import { never, signOf } from '../sta/arrivals.ts'
import { nearestEdge, type Tag } from '../sta/path-tags.ts'
import type { Timer } from '../sta/timer.ts'

/** An edge of a net, from the clock edge that launched it. */
export interface Event {
  tag: Tag
  number: number
  early: number
  late: number
  slew: number
}

export interface Window {
  open: Event
  close: Event
  /** Between the clock edges that launch the two: 0 for a pulse. */
  width: number
  period: number
}

export class ClockWindows {
  private readonly timer: Timer

  constructor(timer: Timer) {
    this.timer = timer
  }

  events(net: number, edge: number): Event[] {
    const { arrivals, tags, delays } = this.timer.state
    return Array.from({ length: arrivals.counts[net] }, (_, at) => arrivals.first[net] + at).flatMap((entry) => {
      const [latest, earliest] = [late, early].map((bound) => arrivals.times[4 * entry + 2 * bound + edge])
      const tag = tags.tags[arrivals.tags[entry]]
      if (tag.clock === none || (latest === never && earliest === never)) return []
      const times = {
        late: latest === never ? signOf(early) * earliest : latest,
        early: earliest === never ? latest : signOf(early) * earliest,
      }
      return { tag, number: arrivals.tags[entry], ...times, slew: delays.slews[4 * net + 2 * late + edge] }
    })
  }

  /** From the edge of a clock net to this level, until its edge back. */
  window(net: number, level: number): Window | undefined {
    const [open, close] = (level ? [rise, fall] : [fall, rise]).map((edge) =>
      this.events(net, edge).find(({ tag }) => tag.isClock),
    )
    if (!open || !close) return undefined
    const { period } = this.timer.state.tags.clocks[open.tag.clock]
    return { open, close, period, width: this.distance(open, close, late) % period }
  }

  /** From a launch to the start of the evaluation that it belongs to: the one under way, or else the next. */
  opening(event: Event, window: Window): number {
    const since = this.distance(event, window.open, early)
    return since > -1e-15 || since + window.width > 1e-15 ? since : this.nextOpening(event, window)
  }

  nextOpening(event: Event, window: Window): number {
    return this.distance(event, window.open, late)
  }

  /** How far an edge is inside the phase in which the gate is held: from its start, and from its end. */
  whileHeld(event: Event, window: Window): { after: number; before: number } {
    const opens = this.nextOpening(event, window)
    return {
      after: event.early - (opens - window.period + window.width + window.close.late),
      before: opens + window.open.early - event.late,
    }
  }

  /** The nets on the latest way to an edge. */
  path(net: number, edge: number, { number }: Event): string[] {
    const { fanin, design, state } = this.timer
    const names: string[] = []
    for (let tag = number; ;) {
      names.push(design.netNames[net])
      fanin.gather(net, late)
      const [way] = fanin.ways
        .slice(0, fanin.count)
        .filter((own) => own.tag === tag && own.edge === edge)
        .sort((a, b) => b.time - a.time)
      if (way?.arc?.kind !== 'logic') return names.reverse()
      ;[net, tag, edge] = [design.pinNet[way.pin], state.arrivals.tags[way.entry], way.arc.fromEdge]
    }
  }

  private distance({ tag: from }: Event, { tag: to }: Event, bound: number): number {
    const { clocks } = this.timer.state.tags
    return nearestEdge(clocks[from.clock], from.edge, clocks[to.clock], to.edge, bound)
  }
}
