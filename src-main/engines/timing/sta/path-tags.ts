/**
 * Paths that constraints treat alike share a tag: their clock edge, whether they still are that clock, and how far they
 * have come through each exception. A net has one arrival for each tag.
 */
import { none } from '../../../model/design/database.ts'
import {
  early,
  late,
  type Clock,
  type PathException,
  type PathPoints,
  type TimingConstraints,
} from '../../../model/timing/timing-constraints.ts'
import type { Circuit } from './circuit.ts'

export interface Tag {
  /** `none` for an input that no clock times. */
  clock: number
  edge: number
  isClock: boolean
  /** By exception, the next stage to meet, where pins have brought it there. */
  stages: Map<number, number>
  /** Its time leaves out the launching clock's latency, for a delay limit that ignores it. */
  lacksLatency?: boolean
  /** For CRPR: twice the clock pin that launched it, plus the edge there; or `atSource`, or `none`. */
  origin: number
  /** The same tag without an origin. */
  base: number
}

/** A pin's part in an exception. Stage 0 is `-from`, then come the `-through` lists, and last `-to`. */
interface Mark {
  exception: number
  stage: number
  edge?: number
}

/** When a check's clock edge comes, from the edge that launched the path. */
export interface Relation {
  time: number
  isDelayLimit: boolean
  /** Exceptions make it differ from the nearest edge's by this much. */
  shift: number
  ignoresLatency: boolean
  /** That between the two clocks, which comes before any other. */
  uncertainty: number | undefined
}

/** The origin of a path from a port, whose delay counts from the source of a generated clock. */
export const atSource = -2

const rank = { multicycle: 0, delay: 1, false: 2 }

export class PathTags {
  readonly tags: Tag[] = []
  readonly clocks: Clock[]
  /** By pin. */
  readonly marks = new Map<number, Mark[]>()
  private readonly constraints: TimingConstraints
  private readonly numbers = new Map<string, number>()
  private readonly origins = new Map<number, number>()
  private readonly ignoringLatency: number[]
  private readonly steps = new Map<number, Map<number, number>>()
  private readonly relations = new Map<number, Map<number, Relation | null>>()

  constructor(circuit: Circuit, constraints: TimingConstraints) {
    this.constraints = constraints
    this.clocks = constraints.clocks
    this.ignoringLatency = constraints.exceptions.flatMap(({ ignoresLatency }, at) => (ignoresLatency ? at : []))
    // Numbered so that `plain` needs no search.
    for (let clock = none; clock < this.clocks.length; clock++)
      for (const edge of [0, 1])
        for (const isClock of [false, true]) this.intern({ clock, edge, isClock, stages: new Map() })
    constraints.exceptions.forEach(({ from, through, to }, exception) =>
      [from, ...through, to].forEach((points, stage) => {
        for (const object of points?.objects ?? []) {
          const isThroughCell = object.kind === 'cell' && points !== from && points !== to
          for (const pin of circuit.pinsOf(object)) {
            // The edge of a register as a start is that of its clock pin.
            if (object.kind === 'cell' && points === from && circuit.design.pinOf(pin).drives) continue
            if (isThroughCell && !circuit.design.pinOf(pin).drives) continue
            if (!this.marks.has(pin)) this.marks.set(pin, [])
            this.marks.get(pin)!.push({ exception, stage, edge: points!.edge })
          }
        }
      }),
    )
  }

  plain(clock: number, edge: number, isClock: boolean): number {
    return 4 * (clock + 1) + 2 * edge + +isClock
  }

  clockNamed(name: string | undefined): number {
    return this.clocks.findIndex((clock) => clock.name === name)
  }

  withOrigin(base: number, origin: number): number {
    const key = base * 2 ** 31 + origin
    if (!this.origins.has(key)) this.origins.set(key, this.tags.push({ ...this.tags[base], origin }) - 1)
    return this.origins.get(key)!
  }

  /** The twin of a tag that has just started, if a limit that ignores latency may come to rule it; or `none`. */
  withoutLatency(tag: number): number {
    const own = this.tags[tag]
    return this.ignoringLatency.length && this.ignoringLatency.some((at) => this.stageOf(own, at))
      ? this.intern({ ...own, lacksLatency: true })
      : none
  }

  /** The tag of a path once it has passed a pin, or started there. */
  past(tag: number, pin: number, edge: number, starts = false): number {
    const marks = this.marks.size ? this.marks.get(pin) : undefined
    if (!marks) return tag
    const { origin, base } = this.tags[tag]
    if (origin !== none) return this.withOrigin(this.past(base, pin, edge, starts), origin)
    if (!this.steps.has(pin)) this.steps.set(pin, new Map())
    const steps = this.steps.get(pin)!
    const key = 4 * tag + 2 * edge + +starts
    if (!steps.has(key)) {
      const before = this.tags[tag]
      const stages = new Map(before.stages)
      for (const mark of marks) {
        const isLast = mark.stage > this.constraints.exceptions[mark.exception].through.length
        const isNext = mark.stage === this.stageOf(before, mark.exception) && (starts || mark.stage > 0)
        if (isNext && !isLast && (mark.edge ?? edge) === edge) stages.set(mark.exception, mark.stage + 1)
      }
      steps.set(key, this.intern({ ...before, stages }))
    }
    return steps.get(key)!
  }

  /** Null if the path is not checked. `capture` is a plain tag, and `edge` that of the data at `pin`. */
  relation(tag: number, capture: number, pin: number, edge: number, bound: number): Relation | null {
    tag = this.tags[tag].base
    const place = this.marks.size && this.marks.has(pin) ? pin : none
    let known = this.relations.get(place)
    if (!known) this.relations.set(place, (known = new Map()))
    const key = 4 * (tag * 4 * (this.clocks.length + 1) + capture) + 2 * edge + bound
    let relation = known.get(key)
    if (relation === undefined)
      known.set(
        key,
        (relation = this.relate(this.tags[this.past(tag, pin, edge)], this.tags[capture], pin, edge, bound)),
      )
    return relation
  }

  private relate(launch: Tag, capture: Tag, pin: number, edge: number, bound: number): Relation | null {
    const [from, to] = [this.clocks[launch.clock], this.clocks[capture.clock]] as (Clock | undefined)[]
    const matching = this.constraints.exceptions.filter(({ through, to, endEdge = edge }, exception) => {
      const isHere = (mark: Mark): boolean =>
        mark.exception === exception && mark.stage > through.length && (mark.edge ?? edge) === edge
      const ends = !to || this.namesClock(to, capture) || this.marks.get(pin)?.some(isHere)
      return ends && endEdge === edge && this.stageOf(launch, exception) > through.length
    })
    const strongest = (candidates: PathException[]): PathException | undefined =>
      candidates.sort((a, b) => precedence(a) - precedence(b)).at(-1)
    const ruling = strongest(matching.filter((exception) => (exception.bound ?? bound) === bound))
    const ignoresLatency = !!ruling?.ignoresLatency
    if (ruling?.kind === 'false' || (!launch.isClock && ignoresLatency !== !!launch.lacksLatency)) return null
    const between = this.constraints.uncertainties.findLast(
      (each) =>
        each.from === from?.name &&
        each.to === to?.name &&
        each.fromEdge === launch.edge &&
        each.toEdge === capture.edge &&
        each.bound === bound,
    )
    const uncertainty = between?.value
    if (ruling?.kind === 'delay')
      return { time: ruling.value, isDelayLimit: true, shift: 0, ignoresLatency, uncertainty }
    if (!from || !to) return null
    const [setup, hold] = [late, early].map((own) =>
      strongest(matching.filter((exception) => exception.kind === 'multicycle' && exception.bound === own)),
    )
    const cycle = ({ countsLaunches }: PathException): number => (countsLaunches ? from : to).period
    const shift =
      (setup ? (setup.value - 1) * cycle(setup) : 0) - (hold && bound === early ? hold.value * cycle(hold) : 0)
    return {
      time: nearestEdge(from, launch.edge, to, capture.edge, bound) + shift,
      isDelayLimit: false,
      shift,
      ignoresLatency,
      uncertainty,
    }
  }

  private stageOf(tag: Tag, exception: number): number {
    const { from } = this.constraints.exceptions[exception]
    return tag.stages.get(exception) ?? +(!from || this.namesClock(from, tag))
  }

  private namesClock({ objects, edge }: PathPoints, tag: Tag): boolean {
    const clock = this.clocks[tag.clock]?.name
    return (edge ?? tag.edge) === tag.edge && objects.some(({ kind, name }) => kind === 'clock' && name === clock)
  }

  private intern(tag: Omit<Tag, 'origin' | 'base'>): number {
    const key = `${tag.clock} ${tag.edge} ${tag.isClock} ${!!tag.lacksLatency} ${[...tag.stages].sort(([a], [b]) => a - b)}`
    if (!this.numbers.has(key))
      this.numbers.set(key, this.tags.push({ ...tag, origin: none, base: this.tags.length }) - 1)
    return this.numbers.get(key)!
  }
}

/** The kind decides, and then what is named: pins before clocks, and the start before the end. */
function precedence({ kind, from, through, to }: PathException): number {
  const names = (points: PathPoints | undefined, clocks: boolean): number =>
    +!!points?.objects.some((object) => (object.kind === 'clock') === clocks)
  const named = [names(from, false), names(to, false), +!!through.length, names(from, true), names(to, true)]
  return named.reduce((sum, bit) => 2 * sum + bit, rank[kind])
}

/**
 * Over all cycles: the least time from a launch to a later capture, or for hold the greatest to one that is not later.
 * Those times step by the greatest common divisor of the periods.
 */
export function nearestEdge(from: Clock, fromEdge: number, to: Clock, toEdge: number, bound: number): number {
  const tolerance = 1e-6 * Math.min(from.period, to.period)
  const remainder = (a: number, b: number): number => {
    const rest = a - b * Math.floor(a / b)
    return rest < tolerance || b - rest < tolerance ? 0 : rest
  }
  let [step, rest] = [from.period, to.period]
  while (rest) [step, rest] = [rest, remainder(step, rest)]
  const setup = remainder(to.edges[toEdge] - from.edges[fromEdge], step) || step
  return bound === late ? setup : setup - step
}
