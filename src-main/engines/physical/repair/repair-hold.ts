/** Hold repair: delays the short paths with repeaters, as near to their endpoints as setup allows. */
import type { Library } from '../../../model/cells/liberty.ts'
import type { Point } from '../../../model/physical/placement.ts'
import { none, type Design } from '../../../model/design/database.ts'
import { early } from '../../../model/timing/timing-constraints.ts'
import { SlackEvaluator } from '../../timing/correction/move-evaluator.ts'
import { findRequiredTimes } from '../../timing/sta/required-times.ts'
import type { Timer } from '../../timing/sta/timer.ts'
import { clusterSinks, medoid } from './cluster-sinks.ts'
import { PlacedEditor } from './placed-editor.ts'
import { UsableCells, type Repeater } from './usable-cells.ts'

export interface HoldOptions {
  /** The hold slack to reach, in seconds (0). */
  margin?: number
  /** The most cell area that may be added, in µm². */
  allowance?: number
}

interface Plan {
  pin: number
  repeater: Repeater
  /** Its delay with this one sink, and the sink's setup slack. */
  delay: number
  slack: number
}

const mostPasses = 60
const mostSharing = 8

/** Near sinks of one net, such as a reset's, share a delay cell, if setup can afford that it is then slower. */
function shared(
  editor: PlacedEditor,
  design: Design,
  plans: Plan[],
): { repeater: Repeater; pins: number[]; point: Point }[] {
  const limits = {
    fanout: mostSharing,
    load: Infinity,
    radius: 10 * design.masters[design.cellInstances()[0]].macro!.height,
    wireCapacitance: 0,
  }
  const groups = Map.groupBy(plans, ({ pin, slack, delay }) => (slack > 3 * delay ? design.pinNet[pin] : -1 - pin))
  return [...groups.values()]
    .flatMap((own) =>
      clusterSinks(
        own.map((plan) => ({ ...plan, point: editor.pointOf(plan.pin), capacitance: 0 })),
        limits,
      ),
    )
    .map((sinks) => ({ repeater: sinks[0].repeater, pins: sinks.map(({ pin }) => pin), point: medoid(sinks) }))
}

/** The sinks on the earliest path, from its endpoint back to the register or port that starts it. */
function shortPath(timer: Timer, endpoint: number): number[] {
  const { design, fanin, state } = timer
  const pins: number[] = []
  for (let pin = endpoint; pin !== none && !state.carriesClock(design.pinNet[pin]) && !pins.includes(pin);) {
    pins.push(pin)
    fanin.gather(design.pinNet[pin], early)
    const [way] = fanin.ways.slice(0, fanin.count).sort((a, b) => b.time - a.time)
    pin = way?.arc?.kind === 'logic' ? way.pin : none
  }
  return pins
}

/** The one that covers the shortfall in the least area, if it were used throughout; of those that setup can afford, if any. */
function delayFor(
  cells: UsableCells,
  load: number,
  shortfall: number,
  setupSlack: number,
): { repeater: Repeater; delay: number } {
  const all = cells.repeaters.map((repeater) => {
    const { leastDelay, delay } = cells.through(repeater, cells.unitDelay / 2, load + repeater.capacitance / 2)
    return { repeater, delay: 1.2 * delay, area: Math.ceil(shortfall / Math.max(1e-15, leastDelay)) * repeater.area }
  })
  const affordable = all.filter(({ delay }) => delay <= Math.max(setupSlack, 1.5 * shortfall, 1.2 * cells.unitDelay))
  return (affordable.length ? affordable : all).reduce((a, b) =>
    b.area < a.area || (b.area === a.area && b.delay < a.delay) ? b : a,
  )
}

/**
 * The timer has early times, and the clocks that are to count. Where both cannot be met, hold wins, since a slower clock
 * cures setup. The cells must be legalised afterwards.
 */
export function repairHold(
  timer: Timer,
  library: Library,
  { margin = 0, allowance = Infinity }: HoldOptions = {},
): { buffers: number; area: number; worstHoldSlack: number } {
  const { design } = timer
  const [editor, cells, evaluator] = [
    new PlacedEditor(timer, 'hold'),
    new UsableCells(timer, library),
    new SlackEvaluator(timer),
  ]
  /** The slack that each endpoint had when it was last delayed. One that gains nothing is given up. */
  const tried = new Map<number, number>()
  timer.update()
  for (let pass = 0, added = -1; pass < mostPasses && added < editor.added && cells.repeaters.length; pass++) {
    added = editor.added
    const slackOf = (pin: number): number => timer.slack(pin, early)
    const failing = [...timer.endpoints].filter(
      (pin) => slackOf(pin) < margin && slackOf(pin) > (tried.get(pin) ?? -Infinity),
    )
    if (!failing.length) break
    timer.state.levels.assign()
    findRequiredTimes(timer)
    const plans = new Map<number, Plan>()
    for (const endpoint of failing.sort((a, b) => slackOf(a) - slackOf(b))) {
      const path = shortPath(timer, endpoint).filter((pin) => editor.mayBuffer(design.pinNet[pin]))
      if (!path.length || path.some((pin) => plans.has(pin))) continue
      const places = path.map((pin) => {
        const slack = evaluator.sinkSlack(pin)
        return { pin, slack, ...delayFor(cells, design.pinOf(pin).capacitance[0], margin - slackOf(endpoint), slack) }
      })
      const plan =
        places.find(({ slack, delay }) => slack >= delay) ??
        places.reduce((a, b) => (b.slack > a.slack + 1e-12 ? b : a))
      plans.set(plan.pin, plan)
      if (plan.pin === endpoint) tried.set(endpoint, slackOf(endpoint))
    }
    for (const { repeater, pins, point } of shared(editor, design, [...plans.values()]))
      if (editor.area + repeater.area <= allowance) editor.insert(repeater, design.pinNet[pins[0]], pins, point)
    timer.update()
  }
  return { buffers: editor.added, area: editor.area, worstHoldSlack: timer.worstSlack(early) }
}
