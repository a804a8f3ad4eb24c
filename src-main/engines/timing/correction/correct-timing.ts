/** Timing correction of some modules of a netlist, against the live timing of all of it (Stok et al., 1996). */
import type { GateModule, GateNetlist } from '../../../model/design/gate-netlist.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { TimingConstraints } from '../../../model/timing/timing-constraints.ts'
import { Circuit } from '../sta/circuit.ts'
import { defaultConstraints } from '../sta/default-constraints.ts'
import { excessOverLimits } from '../sta/limits.ts'
import { netSlack } from '../sta/required-times.ts'
import type { CellSource } from '../sta/timed-cell.ts'
import { Timer } from '../sta/timer.ts'
import type { TimingConditions } from '../sta/timing-state.ts'
import type { CellCatalogue } from './cell-catalogue.ts'
import { Drivers } from './drivers.ts'
import { SlackEvaluator } from './move-evaluator.ts'
import { NetlistEditor } from './netlist-editor.ts'

export interface CorrectionGoal {
  /** Without them, the default clock of `period` seconds holds. */
  constraints?: TimingConstraints
  period: number
  /** `fastest` goes on once timing is met. */
  aim: 'met' | 'fastest'
}

export interface CorrectionPlan {
  modules: string[]
  /** Of the quick driver. They run through this part of the cooling, from 0, where all paths count, to 1. */
  sweeps: number
  cooling: [from: number, to: number]
  /** Rounds of the critical driver. */
  polish: number
  recoversArea: boolean
}

export interface Standing {
  /** In seconds. It is infinite if nothing is checked. */
  worstSlack: number
  area: number
  /** The sum of the shares by which nets are over their limits. */
  excess: number
}

/** The share of the delay that doubling the area must win. */
const areaWeight = 0.2
const [hottest, coolest] = [0.06, 0.005]

export function setupTimer(
  netlist: GateNetlist,
  cells: CellSource,
  conditions: TimingConditions,
  goal: CorrectionGoal,
): Timer {
  const circuit = new Circuit(netlist, cells)
  return new Timer(circuit, goal.constraints ?? defaultConstraints(circuit, goal.period), conditions, {
    setupOnly: true,
  })
}

export function totalExcess({ design, state }: Timer): number {
  let excess = 0
  for (let net = 0; net < design.netCount; net++) excess += excessOverLimits(state, net)
  return excess
}

/** The worst slack of the result is never below that of the netlist. */
export function correctTiming(
  netlist: GateNetlist,
  cells: CellCatalogue,
  conditions: TimingConditions,
  goal: CorrectionGoal,
  plan: CorrectionPlan,
  context: RunContext,
): { modules: GateModule[]; before: Standing; after: Standing } {
  const correction = new Correction(setupTimer(netlist, cells.cellNamed, conditions, goal), cells, goal, plan.modules)
  correction.speedUp(plan, context)
  if (plan.recoversArea) correction.recoverArea()
  return { modules: correction.editor.modules(), before: correction.start, after: correction.best }
}

interface Snapshot extends Standing {
  mark: number
  /** The worst slack through the modules that are edited. */
  ownSlack: number
}

class Correction {
  readonly editor: NetlistEditor
  readonly start: Snapshot
  best: Snapshot
  private now: Snapshot
  private readonly timer: Timer
  private readonly cells: CellCatalogue
  private readonly goal: CorrectionGoal
  private readonly evaluator: SlackEvaluator
  private readonly drivers: Drivers
  /** The latest arrival at any endpoint. */
  private span = 0

  constructor(timer: Timer, cells: CellCatalogue, goal: CorrectionGoal, modules: string[]) {
    this.timer = timer
    this.cells = cells
    this.goal = goal
    this.editor = new NetlistEditor(timer.state, modules)
    this.evaluator = new SlackEvaluator(timer)
    this.drivers = new Drivers(timer, this.editor, cells, this.evaluator)
    this.start = this.best = this.now = this.analyse(0)
  }

  speedUp({ sweeps, cooling: [from, to], polish }: CorrectionPlan, context: RunContext): void {
    const { drivers } = this
    drivers.splitLargeNets(!this.isFastEnough)
    for (let sweep = 0; sweep < sweeps; sweep++) {
      context.checkCancelled()
      context.progress(sweep / (sweeps + polish))
      this.review(from + ((to - from) * sweep) / Math.max(1, sweeps - 1))
      if (this.isFastEnough && !this.now.excess) break
      drivers.quick(!this.isFastEnough && sweep % 4 === 2, this.isFastEnough)
    }
    this.returnToBest()
    for (let round = 0; round < polish && !this.isFastEnough; round++) {
      context.checkCancelled()
      const { mark } = this.editor
      drivers.critical(32)
      this.review(1)
      if (this.editor.mark === mark) break
    }
    this.returnToBest()
  }

  /** The estimates of a sweep may overdraw a slack. Then it is undone, and tried again with a margin. */
  recoverArea(): void {
    const { worstSlack } = this.best
    const spare =
      this.goal.aim === 'met'
        ? Math.max(0, this.start.worstSlack)
        : this.goal.constraints
          ? Math.max(0, worstSlack)
          : worstSlack
    for (let round = 0, margin = 0; round < 5; round++) {
      const { area } = this.best
      this.drivers.trials.floor = Math.min(1, spare + margin)
      this.drivers.noncritical()
      const overdrawn = Math.min(worstSlack, spare) - this.review(1).worstSlack
      if (this.best.area < area && this.best.area > 0.998 * area) break
      if (this.best.area === area && !(overdrawn > 0)) break
      if (this.best.area === area) margin = 2 * margin + 1.5 * overdrawn
      this.returnToBest()
    }
  }

  private get isFastEnough(): boolean {
    return this.now.ownSlack >= (this.goal.aim === 'met' ? 0 : Infinity) && this.now.worstSlack >= this.start.worstSlack
  }

  private returnToBest(): void {
    this.review(1)
    if (this.editor.mark === this.best.mark) return
    this.editor.undo(this.best.mark)
    this.now = this.analyse(1)
  }

  /** Times the circuit as it is, and remembers it if it is the best so far. */
  private review(cooled: number): Snapshot {
    const now = (this.now = this.analyse(cooled))
    const merit = ({ ownSlack, worstSlack, area, excess }: Snapshot): number => {
      const slack = Math.min(this.goal.aim === 'met' ? 0 : 1, (ownSlack + worstSlack) / 2)
      const meets = this.goal.constraints && worstSlack >= 0 ? this.span : 0
      return (
        meets + slack - 0.3 * this.drivers.areaPrice * area - (excess && (0.02 + 0.1 * Math.log1p(excess)) * this.span)
      )
    }
    if (now.worstSlack >= this.start.worstSlack && merit(now) > merit(this.best)) this.best = now
    return now
  }

  private analyse(cooled: number): Snapshot {
    const { timer, evaluator, editor, drivers, cells } = this
    const { design } = timer
    const latest = (): number =>
      timer.endpoints
        .values()
        .reduce(
          (most, pin) => Math.max(most, design.pinNet[pin] < 0 ? 0 : evaluator.arrival(design.pinNet[pin])),
          cells.unitDelay,
        )
    this.span ||= latest()
    const [hot, cool] = [hottest * this.span, Math.min(coolest * this.span, cells.unitDelay)]
    evaluator.temperature = hot * (cool / hot) ** cooled
    evaluator.analyse()
    this.span = latest()
    const worstSlack = timer.worstSlack()
    drivers.areaPrice = (areaWeight * this.span) / (editor.area || 1)
    drivers.trials.floor = Math.min(this.goal.aim === 'met' ? 0 : 1, worstSlack)
    let ownSlack = Infinity
    for (const { gates } of editor.scopes)
      for (const { pins, cell } of gates)
        for (const { net } of cell.isSequential ? pins : pins.slice(cell.inputCount))
          for (const copy of net?.copies ?? []) ownSlack = Math.min(ownSlack, netSlack(timer, copy))
    const isWhole = editor.scopes.reduce((sum, { uses }) => sum + uses.length, 0) === timer.state.circuit.uses.length
    return {
      mark: editor.mark,
      worstSlack,
      ownSlack: isWhole ? worstSlack : ownSlack,
      area: editor.area,
      excess: totalExcess(timer),
    }
  }
}
