/** The timing drivers (Stok et al., 1996, section 4.2): they choose where moves are tried, and which are kept. */
import { excessOverLimits } from '../sta/limits.ts'
import type { Timer } from '../sta/timer.ts'
import type { CellCatalogue } from './cell-catalogue.ts'
import { buildTree, mergings, mostSinks, pinSwaps, resizings, splittings } from './fanout-moves.ts'
import type { MoveEvaluator } from './move-evaluator.ts'
import { inputsOf, type Net, type NetlistEditor } from './netlist-editor.ts'
import { remappings } from './remapping-moves.ts'
import type { Site } from './site.ts'
import { Trials, type Effect, type Move } from './trials.ts'

interface Choice {
  move: Move
  cost: number
}

/** Smaller gains, in seconds, are rounding. */
const leastGain = 1e-17

export class Drivers {
  /** The weighted delay that a unit of area is worth. */
  areaPrice = 0
  readonly trials: Trials
  private readonly timer: Timer
  private readonly editor: NetlistEditor
  private readonly cells: CellCatalogue
  private readonly evaluator: MoveEvaluator

  constructor(timer: Timer, editor: NetlistEditor, cells: CellCatalogue, evaluator: MoveEvaluator) {
    this.timer = timer
    this.editor = editor
    this.cells = cells
    this.evaluator = evaluator
    this.trials = new Trials(timer, editor, evaluator)
  }

  /** Gives trees to the nets that have very many sinks: to all, or only to those that are over a limit. */
  splitLargeNets(all: boolean): void {
    const { state } = this.timer
    const width = Math.max(2, Math.min(mostSinks >> 1, state.constraints.limits.fanout ?? Infinity))
    const large = this.nets().filter(
      (net) =>
        net.sinks.length > Math.min(mostSinks, 2 * width) &&
        (this.isOverLimit(net) ||
          (all && net.copies.some((copy) => !state.delays.isStiff[copy] && state.arrivals.counts[copy]))),
    )
    for (const net of large)
      this.trials.commit(() =>
        buildTree(
          { ...this.siteAt(net), areaPrice: (0.1 * this.cells.unitDelay) / (this.cells.inverter.area || 1) },
          width,
        ),
      )
  }

  /** From the inputs on: the best move at each net that matters or is over a limit. With `shrinks`, also at all others. */
  quick(shrinks: boolean, limitsOnly = false): void {
    const least = (0.5 * this.areaPrice * this.cells.inverter.area) / this.cells.unitDelay
    this.sweep((net) => {
      const matters = (own: Net | undefined): boolean => !limitsOnly && !!own && this.weightOf(own) > least
      const site = this.siteAt(net)
      if (matters(net) || this.isOverLimit(net)) return this.best(this.everyMove(site), this.timingCost)
      const loadsCritical = net.driver && inputsOf(net.driver.gate).some((pin) => matters(pin.net))
      return shrinks || loadsCritical ? this.best(this.shrinkingMoves(site), this.timingCost) : undefined
    })
  }

  /** Takes area wherever no slack falls below the floor. */
  noncritical(): void {
    const cost = ({ area, excess, anyFall }: Effect): number =>
      anyFall > leastGain || excess > 0 ? Infinity : area * this.areaPrice
    this.sweep((net) => this.best(this.shrinkingMoves(this.siteAt(net)), cost))
  }

  /** Ranks the moves on the worst paths, and makes them best first. Each stays only if the whole timer confirms it. */
  critical(count: number): void {
    const { timer, editor, trials } = this
    const bestAt = (net: Net): Choice | undefined => {
      trials.forget()
      return this.best(this.everyMove(this.siteAt(net)), this.timingCost)
    }
    const weighted = this.nets().map((net) => ({ net, weight: this.weightOf(net) }))
    const heaviest = weighted.filter(({ weight }) => weight > 1e-3).sort((a, b) => b.weight - a.weight)
    const ranked = heaviest.slice(0, 4 * count).flatMap(({ net }) => ({ net, cost: bestAt(net)?.cost ?? 0 }))
    let worst = timer.worstSlack()
    for (const { net, cost } of ranked.sort((a, b) => a.cost - b.cost).slice(0, count)) {
      const choice = cost < 0 && (net.driver || net.sinks.length) ? bestAt(net) : undefined
      if (!choice) continue
      const { mark } = editor
      choice.move()
      const touched = new Set(timer.state.edits.nets)
      timer.update()
      if (timer.worstSlack() < worst) {
        editor.undo(mark)
        timer.update()
      }
      worst = timer.worstSlack()
      const { of } = timer.state.levels
      for (const own of [...touched].sort((a, b) => of[b] - of[a]))
        if (own < timer.design.netCount) this.evaluator.reweigh(own)
    }
  }

  /** Those with a driver or a sink in the modules that are edited. */
  nets(): Net[] {
    const nets = new Set<Net>()
    for (const { gates } of this.editor.scopes)
      for (const { pins } of gates) for (const { net } of pins) if (net) nets.add(net)
    return [...nets]
  }

  private readonly timingCost = ({ delay, area, excess, worstFall }: Effect): number =>
    delay + this.areaPrice * area + 0.5 * worstFall + 10 * this.cells.unitDelay * excess

  private everyMove(site: Site): Move[] {
    return [
      ...resizings(site, false),
      ...pinSwaps(site),
      ...mergings(site),
      ...splittings(site),
      ...remappings(site, 4, false),
    ]
  }

  private shrinkingMoves(site: Site): Move[] {
    return [...resizings(site, true), ...mergings(site), ...remappings(site, 2, true)]
  }

  private best(moves: Move[], costOf: (effect: Effect) => number): Choice | undefined {
    let best: Choice | undefined
    for (const move of moves) {
      const cost = costOf(this.trials.try(move))
      if (cost < (best?.cost ?? -leastGain)) best = { move, cost }
    }
    return best
  }

  /** Arrivals are brought up to date on the way, so each choice sees all earlier ones. */
  private sweep(choose: (net: Net) => Choice | undefined): void {
    const { design, state } = this.timer
    const { order, of } = state.levels
    const lastCopy = ({ copies }: Net): number => copies.reduce((a, b) => (of[b] > of[a] ? b : a))
    const sites = Map.groupBy(this.nets(), lastCopy)
    for (const copy of order.toSorted((a, b) => of[a] - of[b])) {
      if (design.fanouts[copy]) this.evaluator.retime(copy)
      for (const net of sites.get(copy) ?? []) {
        this.trials.forget()
        const choice = net.driver || net.sinks.length ? choose(net) : undefined
        if (choice) this.trials.commit(choice.move)
      }
    }
  }

  private weightOf({ copies }: Net): number {
    return copies.reduce((sum, copy) => sum + this.evaluator.weight(copy), 0) / copies.length
  }

  private isOverLimit({ copies }: Net): boolean {
    return copies.some((copy) => excessOverLimits(this.timer.state, copy) > 0)
  }

  private siteAt(net: Net): Site {
    const { editor, cells, evaluator } = this
    const areaPrice = Math.min(this.areaPrice / this.weightOf(net), (10 * cells.unitDelay) / (cells.inverter.area || 1))
    return { net, state: this.timer.state, editor, cells, evaluator, areaPrice }
  }
}
