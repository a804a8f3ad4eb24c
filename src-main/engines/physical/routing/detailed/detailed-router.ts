/**
 * Detailed routing in passes. The windows of a pass share no wire that may change, so they can run at once and in any
 * order. The first pass follows the global routes in tiles, a second over shifted tiles removes their seams, and later
 * ones are cut round the violations that are left.
 */
import { overlaps } from '../../../../model/geometry.ts'
import { Random } from '../../../../model/random.ts'
import type { RunContext } from '../../../../model/run-context.ts'
import type { GlobalRouting } from '../global/global-router.ts'
import { clippedSpan, type Span } from '../lattice.ts'
import type { Prices } from '../maze-search.ts'
import { viaPrice, type RoutingGrid } from '../routing-grid.ts'
import type { RoutingProblem } from '../routing-problem.ts'
import { firstWindows, gcellsInTile } from './first-windows.ts'
import { RouteStore, type Marker } from './route-store.ts'
import type { WindowJob, WindowResult } from './window-job.ts'
import { cutWindow, withMargin, type RoutingWindow, type WindowSettings } from './windows.ts'

/** Results are in the order of the jobs. */
export type RunWindows = (jobs: WindowJob[]) => Promise<WindowResult[]>

function detailedPrices(grid: RoutingGrid): Prices {
  return { via: viaPrice(grid), wrongWay: 2.5, layers: grid.layers.map(() => 1), greed: 1.08 }
}

/** Of the windows round violations, in lines of the grid, pass after pass. */
const radii = [20, 32, 48, 32, 72, 48, 100]
/** Windows that are held as jobs at once. */
const batchSize = 64

export class DetailedRouter {
  readonly store: RouteStore
  private readonly problem: RoutingProblem
  private readonly runWindows: RunWindows
  private readonly random: Random
  private readonly context: RunContext
  private tile: [columns: number, rows: number] = [1, 1]

  constructor(problem: RoutingProblem, runWindows: RunWindows, seed: number, context: RunContext) {
    this.store = new RouteStore(problem)
    this.problem = problem
    this.runWindows = runWindows
    this.random = new Random(seed)
    this.context = context
  }

  async follow(global: GlobalRouting, rounds: number): Promise<void> {
    this.tile = [gcellsInTile * global.gcells.columnsEach, gcellsInTile * global.gcells.rowsEach]
    const windows = firstWindows(this.problem, global, this.settings(rounds, false))
    await this.pass(windows.map((window) => () => window))
  }

  /** Over all tiles, moved by this share of one. */
  async sweep(shift: number, rounds: number): Promise<void> {
    const { grid } = this.problem
    const [columns, rows] = [grid.columns, grid.rows].map((count, axis) => {
      const size = count / Math.ceil(count / this.tile[axis])
      const cuts = Array.from({ length: size < count ? Math.round(count / size) : 0 }, (_, at) =>
        Math.round((at + shift) * size),
      )
      return [0, ...cuts].map((from, at) => [from && from + 2, (cuts[at] ?? count + 2) - 3])
    })
    const cores = rows.flatMap(([row0, row1]) =>
      columns.map(([column0, column1]): Span => [column0, row0, column1, row1]),
    )
    await this.passOver(cores, rounds, true)
  }

  /** Until no violation is left, or `patience` passes have not lessened them. Returns those that are left. */
  async repair(patience: number, onStall?: (markers: Marker[]) => void): Promise<Marker[]> {
    let [least, stale] = [Infinity, 0]
    for (let pass = 0; ; pass++) {
      const markers = this.store.markers()
      // A few violations are worth many passes. Many that hardly lessen will not go.
      stale = markers.length < 0.9 * least ? 0 : stale + Math.min(3, 0.4 + markers.length / 100)
      least = stale ? least : markers.length
      if (!markers.length || stale >= patience) return markers
      if (stale >= 3) onStall?.(markers)
      await this.passOver(
        this.coresAround(markers, radii[pass % radii.length]),
        Math.min(markers.length > 300 ? 120 : 400, 60 + 30 * pass),
        false,
      )
    }
  }

  private coresAround(markers: Marker[], radius: number): Span[] {
    const { grid } = this.problem
    const cores: Span[] = []
    for (const { box } of this.random.shuffle([...markers])) {
      const [column, row] = [grid.pitchX, grid.pitchY].map((pitch, axis) => {
        const middle = ((box[axis] + box[axis + 2]) / 2 - (axis ? grid.y : grid.x)) / pitch
        return Math.round(middle + ((this.random.next() - 0.5) * radius) / 2)
      })
      const core = clippedSpan(grid, [column - radius, row - radius, column + radius, row + radius])
      const reach = withMargin(grid, core)
      if (!cores.some((other) => overlaps(other, reach))) cores.push(core)
    }
    return cores
  }

  private settings(rounds: number, refines: boolean): WindowSettings {
    return {
      prices: detailedPrices(this.problem.grid),
      rounds,
      refines,
      seed: this.random.below(2 ** 30),
    }
  }

  private passOver(cores: Span[], rounds: number, refines: boolean): Promise<void> {
    return this.pass(cores.map((core) => () => cutWindow(this.store, core, this.settings(rounds, refines))))
  }

  /** Every window is cut from the wiring as it was before the pass. */
  private async pass(cuts: (() => RoutingWindow)[]): Promise<void> {
    const done: [RoutingWindow, WindowResult][] = []
    for (let first = 0; first < cuts.length; first += batchSize) {
      this.context.checkCancelled()
      const windows = cuts.slice(first, first + batchSize).map((cut) => cut())
      const results = await this.runWindows(windows.map(({ job }) => job))
      windows.forEach((window, at) => {
        window.job.nets = []
        done.push([window, results[at]])
      })
    }
    for (const net of new Set(done.flatMap(([window, result]) => window.merge(result)))) this.store.redraw(net)
  }
}
