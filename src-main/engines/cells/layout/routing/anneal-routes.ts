/**
 * Improves a routing by simulated annealing over large moves. A move rips up one connection, or all those in a few
 * columns, lets them take their best paths across other nets, and reroutes the nets that they crossed. It is then judged
 * by the true cost, with the width from compaction. What is gained in one part of a wide cell is so kept while the rest
 * is still being worked on.
 */
import { allowedRise, temperatureAt, type Cooling } from '../../../../solvers/annealing.ts'
import type { Connection } from './congestion.ts'
import { addHistoryCost } from './pathfinder.ts'
import type { Routing, RoutingState } from './routing-state.ts'

/** In sites, for each connection that clashes with another. */
export const contestedPrice = 2.2

const tuning = {
  /** In sites: the least and greatest price of a crossing as a move begins. */
  leastPresentCost: 0.1,
  mostPresentCost: 2.5,
  /** How many nets a move may push aside, and how much dearer each makes a crossing. */
  repairs: 14,
  presentCostGrowth: 2.5,
  /** The share of moves that rip up a window of columns, its greatest width, and the chance for each connection in it. */
  windows: 0.25,
  windowColumns: 3,
  inWindow: 0.7,
  /** The chance that a small net starts from nothing. */
  wholeNet: 0.3,
  /** A shape this near to the longest path, in wire pitches, pays as if it were on it: that path may yet shrink. */
  nearlyCritical: 0.07,
  /** The share of a site's price that is paid as the width crosses into it. The rest is paid evenly along it. */
  step: 0.3,
  /** The share of that price that a path pays, and what a repair adds to the history and to a rivalry. */
  stretch: 0.65,
  history: 0.3,
  rivalry: 1,
}

/** Its temperatures are in sites. */
export interface Schedule extends Cooling {
  work: number
  /** No width under this many sites is of use. */
  leastSites: number
}

/** Returns the cheapest legal routing on the way. The state is left with the routes that were cheapest by their exact width. */
export function annealRoutes(state: RoutingState, schedule: Schedule): Routing | undefined {
  const { prices, pitches, random, compactor, pricing, routes, congestion } = state
  const leastWidth = schedule.leastSites * pitches.site
  const price = (): number => {
    // A pin's distance from where it is wanted needs both sweeps.
    if (state.limits.pins.size) compactor.update()
    else compactor.measure()
    const sites = (Math.max(leastWidth, compactor.needed) + compactor.excess * 4) / pitches.site
    return (
      state.wiringCost + tuning.step * state.widthCost(Math.ceil(sites)) + (1 - tuning.step) * state.widthCost(sites)
    )
  }
  const penalty = (): number => state.countContested() * contestedPrice * prices.site
  compactor.aimAt(leastWidth, Math.round(tuning.nearlyCritical * pitches.wirePitch))
  let cost = price() + penalty()
  let best = state.routing()
  let lowest = { cost, routes: [...routes] }
  let seeds = weighSeeds(state)
  const start = state.work
  for (let done = 0; done < 1; done = (state.work - start) / schedule.work) {
    const limit = cost + allowedRise(prices.site * temperatureAt(schedule, done), 1 - random.next())
    const before = [...routes]
    pricing.stretch =
      (tuning.stretch * (state.widthCost(state.sites) - state.widthCost(state.sites - 1))) / pitches.site
    const completed = move(state, seeds, () => price() > limit + prices.site)
    congestion.decayHistory(0, 0)
    const plain = completed ? price() : Infinity
    const trial = plain > limit ? plain : plain + penalty()
    if (trial > limit) {
      state.restore(before)
      continue
    }
    cost = trial
    if (cost < lowest.cost) lowest = { cost, routes: [...routes] }
    seeds = weighSeeds(state)
    const routing = trial === plain ? state.routing() : undefined
    if (routing && (!best || routing.cost < best.cost)) best = routing
  }
  state.restore(lowest.routes)
  return best
}

interface Seed {
  index: number
  connection: Connection
  /** Its weight, with those before it. */
  upTo: number
}

/** The connections to begin at: one in trouble, on the upper metal or on the longest path, sooner than another. */
function weighSeeds(state: RoutingState): Seed[] {
  const { routes, compactor } = state
  const seeds: Seed[] = []
  const walled = state.walledPins()
  let total = 0
  compactor.update()
  routes.forEach((route, index) => {
    for (const connection of route.connections) {
      let weight = 0.1 + Math.min(1, connection.cost / state.prices.site)
      if (state.isCritical(connection, route, -1)) weight += 0.55
      if (state.isContested(connection)) weight += 3
      if (walled.includes(connection)) weight += 1
      if (connection.offTrack && state.pricing.trackWorth > 0) weight += 1
      seeds.push({ index, connection, upTo: (total += weight) })
    }
  })
  return seeds
}

/** False if it was given up half-way. */
function move(state: RoutingState, seeds: Seed[], isHopeless: () => boolean): boolean {
  const { routes, random, search, pricing, prices, grid } = state
  const drawn = random.next() * (seeds.at(-1)?.upTo ?? 0)
  const seed = seeds.find(({ upTo }) => upTo > drawn)
  search.work += 50
  if (!seed) return false
  const keptOf = new Map<number, Connection[]>()
  const keepAllBut = (index: number, goes: (connection: Connection) => boolean): void => {
    const { connections } = routes[index]
    const kept = connections.filter((connection) => !goes(connection))
    if (kept.length < connections.length)
      keptOf.set(index, random.next() < tuning.wholeNet * Math.min(1, 4 / connections.length) ? [] : kept)
  }
  if (random.next() < tuning.windows) {
    const span = (1 + random.below(tuning.windowColumns)) * grid.size
    const node = random.pick(seed.connection.path)
    const from = node - (node % grid.size) - random.below(span / grid.size) * grid.size
    const crosses = ({ path }: Connection): boolean => path.some((own) => own >= from && own < from + span)
    for (const index of routes.keys())
      keepAllBut(
        index,
        (connection) => connection === seed.connection || (crosses(connection) && random.next() < tuning.inWindow),
      )
    for (const [index, kept] of keptOf) state.ripUp(index, kept)
  } else keepAllBut(seed.index, (connection) => connection === seed.connection)
  pricing.presentCost =
    prices.site * tuning.leastPresentCost * (tuning.mostPresentCost / tuning.leastPresentCost) ** random.next()
  const moved = random.shuffle([...keptOf.keys()])
  for (const index of moved) if (!state.reroute(index, keptOf.get(index)!).complete) return false

  for (let repair = 0; repair < tuning.repairs; repair++) {
    const inTrouble = [...routes.keys()].filter((index) =>
      routes[index].connections.some((connection) => state.isContested(connection)),
    )
    if (!inTrouble.length) break
    if (isHopeless()) return false
    // The net that has stood longest gives way.
    const index = random.shuffle(inTrouble).reduce((a, b) => (moved.lastIndexOf(b) < moved.lastIndexOf(a) ? b : a))
    moved.push(index)
    addHistoryCost(state, index, tuning.history, tuning.rivalry)
    pricing.presentCost = Math.min(2 * contestedPrice * prices.site, pricing.presentCost * tuning.presentCostGrowth)
    keepAllBut(index, (connection) => state.isContested(connection))
    if (!state.reroute(index, keptOf.get(index)!).complete) return false
  }
  return true
}
