/**
 * PathFinder (McMurchie and Ebeling, 1995) on a stick diagram: rip-up and reroute by negotiated congestion. Nets may
 * cross at first, and the present cost and history cost of a crossing grow with each round. Any routing without one is
 * legal at some width.
 */
import { isWire } from './footprints.ts'
import type { RoutingState } from './routing-state.ts'

const tuning = {
  rounds: 18,
  /** The price of a crossing, in contacts: at first, at most, and its growth in a round. */
  firstPresentCost: 2,
  mostPresentCost: 150,
  presentCostGrowth: 1.5,
  /** How many crossings a wire pitch of growth costs, and the most that a site of it costs, in sites. */
  stretch: 1.4,
  mostStretch: 5,
  /** A shape this near to the longest path, in wire pitches, pays as if it were on it. */
  nearlyCritical: 0.15,
  /** What a round adds to the history of a contested element and of two rivals, and what it keeps of each. */
  history: 0.15,
  rivalry: 0.5,
  historyKept: 0.85,
  rivalryKept: 0.9,
  /** The chance that a net in trouble starts from nothing, and that a connection on the longest path is ripped up. */
  rerouteWhole: 0.18,
  rerouteCritical: 0.2,
}

/** Makes the contested elements of a net dearer from now on, and with them each further crossing of the same two nets. */
export function addHistoryCost(state: RoutingState, index: number, history: number, rivalry: number): void {
  const { congestion, grid } = state
  const { net, connections } = state.routes[index]
  const rivals = new Set<number>()
  for (const { elements } of connections)
    for (const element of elements) {
      if (!congestion.isContested(element)) continue
      congestion.addHistory(element, history)
      if (congestion.users[element] === 2 && isWire(grid.footprints[element % grid.size].material))
        rivals.add(congestion.userSum[element] - net)
    }
  for (const rival of rivals) congestion.rivalry[net][rival] += rivalry
}

/** Rips up and reroutes until no connection is contested, or for a few rounds. False if fixed shapes cut a net off. */
export function pathFinder(state: RoutingState, width: number): boolean {
  const { pricing, prices, pitches, random, congestion, compactor, routes } = state
  let presentCost = tuning.firstPresentCost * prices.contact
  compactor.aimAt(width, Math.round(tuning.nearlyCritical * pitches.wirePitch))
  for (let round = 0; round < tuning.rounds; round++) {
    pricing.presentCost = presentCost
    pricing.stretch = Math.min(
      (tuning.stretch * presentCost) / pitches.wirePitch,
      (tuning.mostStretch * prices.site) / pitches.site,
    )
    for (const index of random.shuffle([...routes.keys()])) {
      const old = routes[index]
      compactor.update()
      const kept = old.connections.filter(
        (connection) =>
          !state.isContested(connection) &&
          !(random.next() < tuning.rerouteCritical && state.isCritical(connection, old, -1)),
      )
      if (old.complete && kept.length === old.connections.length) continue
      const whole = random.next() < tuning.rerouteWhole * Math.min(1, 5 / old.connections.length)
      if (!state.reroute(index, whole ? [] : kept).complete) return false
    }
    if (!state.countContested()) break
    congestion.decayHistory(tuning.historyKept, tuning.rivalryKept)
    for (const index of routes.keys()) addHistoryCost(state, index, tuning.history, tuning.rivalry)
    presentCost = Math.min(tuning.mostPresentCost * prices.contact, presentCost * tuning.presentCostGrowth)
  }
  congestion.decayHistory(0, 0)
  return true
}
