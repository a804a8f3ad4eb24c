/** The timing side of place and route: buffering and sizing, the clock trees, and hold repair, in that order. */
import type { Library } from '../../../model/cells/liberty.ts'
import type { RoutingFigures } from '../../../model/physical/routing-report.ts'
import type { Effort } from '../../../model/run-context.ts'
import { early, everyCorner, type PortDelay, type TimingConstraints } from '../../../model/timing/timing-constraints.ts'
import type { Extraction } from '../../../model/timing/wiring.ts'
import type { Circuit } from '../../timing/sta/circuit.ts'
import { Timer } from '../../timing/sta/timer.ts'
import { buildClockTrees } from '../clock-tree/build-clock-trees.ts'
import { clockSkew } from '../clock-tree/clock-network.ts'
import { siteUse } from '../placement/capacity.ts'
import { blockOf } from '../placement/design-block.ts'
import { siteOf } from '../placement/floorplan.ts'
import { legalizeDesign } from '../placement/place-cells.ts'
import { placedTimer, withPropagatedClocks } from '../repair/placed-timer.ts'
import { regroupedSinks } from '../repair/regroup-sinks.ts'
import { repairDesign } from '../repair/repair-design.ts'
import { repairHold } from '../repair/repair-hold.ts'
import type { FlowContext } from './implement-block.ts'
import type { Placed } from './routable-placement.ts'
import { cellArea } from './routing-report.ts'

export interface ClosureOptions {
  effort: Effort
  /** The period is the user's, so setup is repaired. */
  heedsSetup: boolean
  /** The constraints are our own, and time the ports from when the clock reaches the registers. */
  followsLatency: boolean
  /** Of precharged logic: the net of its phase. Only that gets buffers, since the gates are timed as transistors. */
  phase?: string
}

/** Of the free sites, after all that is added. Diodes still need some. */
const fullest = 0.97
/** The share of the cells' area that sizing and buffering may add, and the same where tracks are scarce. */
const [growth, crowdedGrowth] = [0.25, 0.05]
/** In seconds, and as a share of each limit: routed wires differ from their estimates. */
const [holdMargin, limitMargin] = [30e-12, 0.15]
/** Of the period. */
const setupMargin = 0.02

export class TimingClosure {
  readonly added: Pick<RoutingFigures, 'clockBuffers' | 'repairBuffers' | 'holdBuffers'> = {
    clockBuffers: 0,
    repairBuffers: 0,
    holdBuffers: 0,
  }
  constraints: TimingConstraints
  private readonly circuit: Circuit
  private readonly library: Library
  private readonly options: ClosureOptions

  constructor(circuit: Circuit, constraints: TimingConstraints, library: Library, options: ClosureOptions) {
    this.circuit = circuit
    this.constraints = constraints
    this.library = library
    this.options = options
  }

  /** For timing-driven placement. The caller closes it. */
  placementTimer(): Timer | undefined {
    const { heedsSetup, phase } = this.options
    return heedsSetup && !phase
      ? placedTimer(this.circuit, this.constraints, this.library, { setupOnly: true })
      : undefined
  }

  /** For a placement that is short of tracks. */
  regroupedSinks(): [pin: number, net: number][] {
    if (this.options.phase) return []
    const timer = placedTimer(this.circuit, this.constraints, this.library, { setupOnly: true })
    const moves = regroupedSinks(timer)
    timer.close()
    return moves
  }

  async close({ isCrowded, settle }: Placed, context: FlowContext): Promise<void> {
    const { phase, followsLatency } = this.options
    const { design } = this.circuit
    let allowance = (isCrowded ? crowdedGrowth : growth) * cellArea(design)
    context.beginStage('Buffering and sizing')
    if (!phase) {
      const area = this.repair(Math.min(0.8 * allowance, this.room() / 2), context)
      allowance -= area
      if (isCrowded || area > 0.01 * cellArea(design)) await settle()
    }
    context.beginStage('Clock tree')
    const trees = this.edit((timer) => buildClockTrees(timer, this.library, { roots: phase ? [phase] : [] }))
    this.added.clockBuffers = trees.reduce((sum, { buffers }) => sum + buffers, 0)
    this.constraints = withPropagatedClocks(this.constraints)
    if (followsLatency) this.edit((timer) => this.followLatency(timer))
    if (phase) return
    context.beginStage('Hold repair')
    this.repair(Math.min(allowance, this.room() / 2), context)
    this.mendHold(0)
  }

  /** Says whether it added anything. `more` is in seconds, beyond the usual margin. */
  mendHold(more: number): boolean {
    const { buffers } = this.edit((timer) =>
      repairHold(timer, this.library, { margin: holdMargin + more, allowance: this.room() }),
    )
    this.added.holdBuffers += buffers
    return buffers > 0
  }

  /** The caller closes it. */
  extractedTimer(extraction: Extraction): Timer {
    return new Timer(this.circuit, this.constraints, this.library, { wiring: { extracted: [extraction] } })
  }

  /** In seconds: by how much hold fails with these wires. */
  holdShortfall(extraction: Extraction): number {
    const timer = this.extractedTimer(extraction)
    const slack = this.options.phase ? 0 : timer.worstSlack(early)
    timer.close()
    return Math.max(0, -slack)
  }

  private repair(allowance: number, context: FlowContext): number {
    const { heedsSetup, effort } = this.options
    const period = Math.min(...this.constraints.clocks.map((clock) => clock.period))
    const options = {
      allowance,
      limitMargin,
      effort,
      setupMargin: heedsSetup && Number.isFinite(period) ? setupMargin * period : -Infinity,
    }
    const { buffers, area } = this.edit((timer) => repairDesign(timer, this.library, options, context))
    this.added.repairBuffers += buffers
    return area
  }

  private edit<T>(work: (timer: Timer) => T): T {
    const timer = placedTimer(this.circuit, this.constraints, this.library)
    const result = work(timer)
    timer.close()
    legalizeDesign(this.circuit.design)
    return result
  }

  /** In µm². */
  private room(): number {
    const { design } = this.circuit
    const [{ needed, free }, { width, height }] = [siteUse(blockOf(design)), siteOf(design)]
    return (Math.max(0, fullest * free - needed) * width * height) / 1e6
  }

  /** The logic outside is taken to get its clock when the last register here does. */
  private followLatency(timer: Timer): void {
    const latency = Number(Math.max(0, ...clockSkew(timer, this.library).map(({ latest }) => latest)).toFixed(12))
    const shifted = (delays: PortDelay[], by: number): PortDelay[] =>
      delays.map((own) => ({ ...own, delay: everyCorner(own.delay[0]! + by) }))
    for (const port of this.constraints.ports.values()) {
      port.inputDelays = shifted(port.inputDelays, latency)
      port.outputDelays = shifted(port.outputDelays, -latency)
    }
  }
}
