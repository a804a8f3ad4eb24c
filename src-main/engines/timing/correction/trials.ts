/**
 * Try and undo (Stok et al., 1996, section 4.2). A move is made, the nets that it touches are timed again, and the gates
 * just behind them tell what it does to the paths through them. So a trial costs the same in a design of any size.
 */
import { none } from '../../../model/design/database.ts'
import { withRoom } from '../../../model/typed-arrays.ts'
import { excessOverLimits } from '../sta/limits.ts'
import { outputsBehind } from '../sta/timed-cell.ts'
import type { Timer } from '../sta/timer.ts'
import type { MoveEvaluator, Point } from './move-evaluator.ts'
import type { NetlistEditor } from './netlist-editor.ts'

type Editor = Pick<NetlistEditor, 'mark' | 'area' | 'undo'>

export type Move = () => void

export interface Effect {
  /** The weighted change of the paths' delays. */
  delay: number
  area: number
  /** Of the shares by which nets are over their limits. */
  excess: number
  /** How much further below the floor the worst of the points falls, and how much further any one does. */
  worstFall: number
  anyFall: number
}

interface Reading {
  lateness: number
  slack: number
  weight: number
}

/** An input that no cell drives, or a clock, is not timed again for one sink among more than this many. */
const largestStiffNet = 8

export class Trials {
  /** The slack under which a point is at risk. */
  floor = 0
  private readonly timer: Timer
  private readonly editor: Editor
  private readonly evaluator: MoveEvaluator
  /** Without any move. They hold until the circuit or its times change. */
  private readonly readings = new Map<Point, Reading>()
  private readonly excesses = new Map<number, number>()
  private readonly after: number[] = []
  /** By net and by pin: the last call of `settle` that met it. */
  private seenNets = new Int32Array(0)
  private seenPins = new Int32Array(0)
  private stamp = 0

  constructor(timer: Timer, editor: Editor, evaluator: MoveEvaluator) {
    this.timer = timer
    this.editor = editor
    this.evaluator = evaluator
  }

  forget(): void {
    if (this.excesses.size) this.excesses.clear()
    if (this.readings.size) this.readings.clear()
  }

  try(move: Move): Effect {
    const { editor, evaluator, after, floor, excesses } = this
    const { state } = this.timer
    const { mark, area } = editor
    move()
    const effect: Effect = { delay: 0, area: editor.area - area, excess: 0, worstFall: 0, anyFall: 0 }
    const points: Point[] = []
    for (const net of this.settle(points)) effect.excess += excessOverLimits(state, net)
    for (let at = 0; at < points.length; at++) {
      evaluator.measure(points[at])
      after[2 * at] = evaluator.lateness
      after[2 * at + 1] = evaluator.slack
    }
    editor.undo(mark)
    for (const net of this.settle()) {
      if (!excesses.has(net)) {
        excesses.set(net, excessOverLimits(state, net))
        if (this.readings.size) this.readings.clear()
      }
      effect.excess -= excesses.get(net)!
    }
    let worstBefore = floor
    let worstAfter = floor
    for (let at = 0; at < points.length; at++) {
      const { lateness, slack, weight } = this.reading(points[at])
      const change = (after[2 * at] - lateness) / evaluator.temperature
      if (weight && Number.isFinite(change))
        effect.delay += weight * evaluator.temperature * Math.expm1(Math.min(change, 30))
      worstBefore = Math.min(worstBefore, slack)
      worstAfter = Math.min(worstAfter, after[2 * at + 1])
      effect.anyFall = Math.max(effect.anyFall, Math.min(floor, slack) - after[2 * at + 1])
    }
    effect.worstFall = Math.max(0, worstBefore - worstAfter)
    return effect
  }

  /** Makes the move for good. Times beyond the nets that it touches wait for the next analysis. */
  commit(move: Move): void {
    move()
    for (const net of this.settle().reverse()) this.evaluator.reweigh(net)
    this.forget()
  }

  private reading(point: Point): Reading {
    let reading = this.readings.get(point)
    if (!reading) {
      const { evaluator } = this
      evaluator.measure(point)
      this.readings.set(
        point,
        (reading = { lateness: evaluator.lateness, slack: evaluator.slack, weight: evaluator.weight(point) }),
      )
    }
    return reading
  }

  /** Times the nets that edits have touched, and returns them in order. `points` receives what lies just behind them. */
  private settle(points?: Point[]): number[] {
    const { design, state } = this.timer
    const { levels, delays } = state
    if (!levels.repair(state.edits.pins)) levels.assign()
    const stamp = ++this.stamp
    const seenNets = (this.seenNets = withRoom(this.seenNets, design.netCount))
    const seenPins = (this.seenPins = withRoom(this.seenPins, design.pinCount))
    const nets: number[] = []
    for (const net of state.edits.nets) {
      if (net >= design.netCount || design.firstDriver[net] === none || seenNets[net] === stamp) continue
      if (design.fanouts[net] > largestStiffNet && (delays.isStiff[net] || state.carriesClock(net))) continue
      seenNets[net] = stamp
      nets.push(net)
    }
    for (const net of nets.sort((a, b) => levels.of[a] - levels.of[b])) {
      state.wires.update(net)
      this.evaluator.retime(net)
    }
    if (points) {
      const reach = (sink: number): void => {
        if (seenPins[sink] === stamp) return
        seenPins[sink] = stamp
        if (state.isEndpoint(sink)) points.push(~sink)
        for (const output of outputsBehind(design, sink)) {
          if (seenNets[output] !== stamp) points.push(output)
          seenNets[output] = stamp
        }
      }
      for (const net of nets)
        for (let sink = design.firstSink[net]; sink !== none; sink = design.nextPin[sink]) reach(sink)
      for (const pin of state.edits.pins) if (design.pinNet[pin] !== none) reach(pin)
    }
    state.forgetEdits()
    return nets
  }
}
