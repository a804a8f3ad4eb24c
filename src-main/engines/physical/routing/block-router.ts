/** Routes the signals of a placed design: globally, in detail, and then against antennas. */
import { Random } from '../../../model/random.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'
import { antennasOf, type Antenna } from './antenna-ratios.ts'
import { addDiodeTo, addJumper, type AddDiode } from './antenna-repair.ts'
import { DetailedRouter, type RunWindows } from './detailed/detailed-router.ts'
import type { Marker } from './detailed/route-store.ts'
import type { GlobalRouting } from './global/global-router.ts'
import type { RoutingProblem } from './routing-problem.ts'

export interface RouteOptions {
  effort: Effort
  seed: number
  runWindows: RunWindows
  addDiode?: AddDiode
}

export interface RouteResult {
  markers: Marker[]
  antennas: Antenna[]
  jumpers: number
}

/** Sweeps that shorten the wires, and passes without progress before the router gives up. */
const budgets = {
  quick: { shifts: [], patience: 6 },
  normal: { shifts: [0.25], patience: 12 },
  high: { shifts: [0.25, 0.75, 0.5], patience: 30 },
}
/** With this share of the global routes over capacity, the wires are laid once, to show where, and no more is tried. */
const [hopelessOverflow, fewWires] = [0.03, 500]
const [antennaRounds, jumperRounds, jumpersInRound] = [8, 4, 8]

export class BlockRouter {
  private readonly problem: RoutingProblem
  private readonly detailed: DetailedRouter
  private readonly options: RouteOptions
  private readonly context: RunContext
  private readonly random: Random
  private readonly result: RouteResult = { markers: [], antennas: [], jumpers: 0 }

  constructor(problem: RoutingProblem, options: RouteOptions, context: RunContext) {
    this.problem = problem
    this.options = options
    this.context = context
    this.random = new Random(options.seed)
    this.detailed = new DetailedRouter(problem, options.runWindows, options.seed, context)
  }

  /** The design has its wiring afterwards, also where violations are left. */
  async route(global: GlobalRouting): Promise<RouteResult> {
    const { detailed, context } = this
    context.progress(0, 'Detailed routing')
    const isHopeless = global.overflow > hopelessOverflow * global.usage.reduce((sum, wires) => sum + wires, fewWires)
    await detailed.follow(global, isHopeless ? 0 : 20)
    if (isHopeless) {
      this.result.markers = detailed.store.markers()
      if (this.result.markers.length) return this.finish(false)
    }
    context.progress(0.4, 'Detailed routing')
    await detailed.sweep(0.5, 40)
    context.progress(0.6, 'Detailed routing')
    let isClean = await this.repair()
    context.progress(0.7, 'Detailed routing')
    for (const shift of budgets[this.options.effort].shifts) if (isClean) isClean = await this.shorten(shift)
    context.progress(0.9, 'Antennas')
    return this.finish(isClean)
  }

  /** Moves wires off the tracks beside these nets. */
  async space(nets: number[]): Promise<RouteResult> {
    for (const id of nets) if (this.problem.nets.has(id)) this.problem.nets.get(id)!.isSensitive = true
    return this.finish((await this.shorten(0.4)) && (await this.shorten(0.8)))
  }

  private async shorten(shift: number): Promise<boolean> {
    await this.detailed.sweep(shift, 10)
    return this.repair()
  }

  private async finish(isClean: boolean): Promise<RouteResult> {
    const { problem, result } = this
    for (let round = 0; isClean; round++) {
      result.antennas = [...problem.nets.values()].flatMap((net) => antennasOf(problem, net))
      if (round === antennaRounds || !this.mendAntennas(round)) break
      isClean = await this.repair()
    }
    this.detailed.store.writeInto()
    return result
  }

  /** Says whether anything changed. */
  private mendAntennas(round: number): boolean {
    const { problem, result, random } = this
    const { store } = this.detailed
    const { addDiode } = this.options
    const jumpers = result.jumpers
    let hasNewDiode = false
    for (const net of new Set(result.antennas.map((antenna) => antenna.net)))
      for (let tries = 0, antenna; tries < jumpersInRound && ([antenna] = antennasOf(problem, net)).length; tries++) {
        const prefersJumper = round < jumperRounds || !addDiode
        if (prefersJumper && addJumper(store, antenna, random)) result.jumpers++
        else if (addDiode && addDiodeTo(store, antenna, addDiode)) hasNewDiode = true
        else if (!prefersJumper && addJumper(store, antenna, random)) result.jumpers++
        else break
      }
    return hasNewDiode || result.jumpers > jumpers
  }

  /** Where rerouting stalls, a jumper may be what is in the way. */
  private async repair(): Promise<boolean> {
    const release = (markers: Marker[]): void =>
      markers.forEach(({ nets }) => nets.forEach((id) => this.problem.nets.get(id)?.locked.clear()))
    this.result.markers = await this.detailed.repair(budgets[this.options.effort].patience, release)
    return !this.result.markers.length
  }
}
