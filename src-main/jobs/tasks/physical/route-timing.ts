/** The constraints of a block that is routed, and what is read out of its timer at the end. */
import { timingModel } from '../../../engines/physical/abstraction/timing-model.ts'
import { clockSkew } from '../../../engines/physical/clock-tree/clock-network.ts'
import { TimingClosure } from '../../../engines/physical/flow/timing-closure.ts'
import { Circuit } from '../../../engines/timing/sta/circuit.ts'
import { defaultConstraints } from '../../../engines/timing/sta/default-constraints.ts'
import { listGates } from '../../../engines/timing/sta/list-gates.ts'
import type { TimedCell } from '../../../engines/timing/sta/timed-cell.ts'
import { writeLiberty } from '../../../formats/liberty/write-liberty.ts'
import { readSdc } from '../../../formats/sdc/read-sdc.ts'
import { clocksSdc, portDelaysSdc, propagationSdc } from '../../../formats/sdc/write-sdc.ts'
import type { Library } from '../../../model/cells/liberty.ts'
import { netlistOf, type Elaboration } from '../../../model/design/design-netlist.ts'
import type { Masters } from '../../../model/design/masters.ts'
import { leftOut, type Diagnostic } from '../../../model/diagnostics.ts'
import type { Extraction } from '../../../model/timing/wiring.ts'
import type { RouteInput } from './route-block.ts'

const usualPeriod = 10e-9

/** What is wrong with the constraints is reported when the routed block is timed. */
export function closureOf(
  read: Elaboration<TimedCell>,
  masters: Masters<TimedCell>,
  library: Library,
  input: RouteInput,
): TimingClosure {
  const { sdc, period, phase, options } = input
  const circuit = new Circuit(read, masters)
  const constraints = sdc
    ? readSdc(sdc, netlistOf(read.design), library).constraints
    : defaultConstraints(circuit, period ?? usualPeriod)
  return new TimingClosure(circuit, constraints, library, {
    effort: options.effort,
    heedsSetup: !!(sdc ?? period),
    followsLatency: !sdc || !!input.isOwnSdc,
    phase,
  })
}

/** The default clock starts anew behind logic or a register, with none of its latency, which could hide a hold violation. */
export function restartedClocks({ constraints }: TimingClosure): Diagnostic[] {
  const [first, ...others] = constraints.clocks.flatMap(({ sources }) => sources.filter(({ kind }) => kind === 'pin'))
  if (!first) return []
  const message = `a clock comes from ${first.name}${others.length ? ` and ${others.length} more pins` : ''}, and its delay up to there is not counted`
  return [
    leftOut('route.derived-clock', message, {
      hint: 'Give --sdc, with the clocks at their ports and any generated ones',
    }),
  ]
}

/** What follows the given constraints, or stands for them. */
export function addedSdc({ constraints }: TimingClosure, library: Library, { sdc, isOwnSdc }: RouteInput): string {
  const unit = library.units?.time ?? 1e-9
  const lines = [
    sdc ? [] : clocksSdc(constraints, unit),
    propagationSdc(constraints),
    sdc && !isOwnSdc ? [] : portDelaysSdc(constraints, unit),
  ]
  return `${lines.flat().join('\n')}\n`
}

/** Times are in ns. Precharged logic has no model, since its gates are timed as transistors. */
export function routedTiming(
  closure: TimingClosure,
  extraction: Extraction,
  library: Library,
  { phase }: RouteInput,
): { skew: number; slacks: Map<string, number>; model?: string } {
  const timer = closure.extractedTimer(extraction)
  const { names, kinds, kindOf, slack } = listGates(timer)
  return {
    skew: Number((1e9 * Math.max(0, ...clockSkew(timer, library).map(({ skew }) => skew))).toFixed(4)),
    slacks: new Map(
      names.flatMap((name, gate) => (phase || kinds[kindOf[gate]].symbol === 'port' ? [] : [[name, slack[gate]]])),
    ),
    model: phase ? undefined : writeLiberty(timingModel(timer, library)),
  }
}
