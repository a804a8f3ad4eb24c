/** Required times of setup checks, taken backward through the same ways as the arrivals came. */
import { none } from '../../../model/design/database.ts'
import { late } from '../../../model/timing/timing-constraints.ts'
import { never } from './arrivals.ts'
import type { Timer } from './timer.ts'

/** For every net. `onGathered` is called as each is reached, while `timer.fanin` holds its ways. */
export function findRequiredTimes(timer: Timer, onGathered?: (net: number) => void): void {
  const { arrivals, levels } = timer.state
  arrivals.required.fill(Infinity)
  for (const pin of timer.endpoints) requireAtEndpoint(timer, pin)
  for (let at = levels.order.length - 1; at >= 0; at--) {
    const net = levels.order[at]
    if (!arrivals.counts[net]) continue
    requireOfFanin(timer, net, none)
    onGathered?.(net)
  }
}

/** For one net, from those that it feeds. */
export function updateRequiredTimes(timer: Timer, net: number): void {
  const { design, state } = timer
  const { first, counts, required } = state.arrivals
  required.fill(Infinity, 2 * first[net], 2 * (first[net] + counts[net]))
  for (let sink = design.firstSink[net]; sink !== none; sink = design.nextPin[sink]) {
    if (state.isEndpoint(sink)) requireAtEndpoint(timer, sink)
    const gate = design.pinInstance[sink]
    const { pins, inputCount } = design.masters[gate]
    for (let pin = design.firstPin[gate] + inputCount; pin < design.firstPin[gate] + pins.length; pin++)
      if (design.pinNet[pin] !== none) requireOfFanin(timer, design.pinNet[pin], sink)
  }
}

/** The setup slack of the worst path through a net. */
export function netSlack({ state }: Timer, net: number): number {
  const { first, counts, times, required } = state.arrivals
  let slack = Infinity
  for (let entry = first[net]; entry < first[net] + counts[net]; entry++)
    for (let edge = 0; edge < 2; edge++)
      if (times[4 * entry + edge] !== never)
        slack = Math.min(slack, required[2 * entry + edge] - times[4 * entry + edge])
  return slack
}

function requireAtEndpoint({ checks, state }: Timer, pin: number): void {
  const { times, required } = state.arrivals
  checks.slack(pin, late, ({ entry, edge, limit, arrival }) => {
    required[2 * entry + edge] = Math.min(required[2 * entry + edge], times[4 * entry + edge] + limit - arrival)
  })
}

/** Through one of the pins that feed a net, or through all. */
function requireOfFanin({ fanin, state }: Timer, net: number, only: number): void {
  const { arrivals } = state
  const { required } = arrivals
  fanin.gather(net, late)
  for (let index = 0; index < fanin.count; index++) {
    const { arc, pin, entry, tag, edge, delay } = fanin.ways[index]
    const own = arc?.kind === 'logic' && (only === none || pin === only) ? state.entryFor(net, tag, edge) : none
    if (own === none) continue
    const at = 2 * entry + arc!.fromEdge
    required[at] = Math.min(required[at], required[2 * own + edge] - delay)
  }
}
