/** The level that a net is sure to have by the end of a gate's precharge. A gate without a foot depends on it. */
import { fall, rise } from '../../../model/timing/timing-constraints.ts'
import { forced, type Clocking } from './clock-levels.ts'
import type { ClockWindows, Window } from './clock-windows.ts'
import { isRail, type Stages } from './stages.ts'

const unknown = -1
/** Logic deeper than this behind its precharged source counts as unknown. */
const deepest = 400

export interface RestCircuit {
  stages: Stages
  clocking: Clocking
  /** The net that times each precharged one. */
  prechargedBy: Map<number, number>
  windows: ClockWindows
  timerNet(net: number): number
}

/** For the gates on one clock net, whose evaluation is `window`. The answer is 0, 1, or -1 if data decides. */
export function restLevels(clockNet: number, window: Window, circuit: RestCircuit): (net: number) => number {
  const { stages, clocking, prechargedBy, windows, timerNet } = circuit
  const { clock, levels } = clocking.nets.get(clockNet)!
  const known = new Map([[clockNet, 0]])
  /** By its constraints, a port falls in each cycle and rises only while the gate evaluates. */
  const returnsToZero = (port: number): boolean =>
    windows.events(timerNet(port), fall).length > 0 &&
    windows.events(timerNet(port), rise).every((event) => windows.opening(event, window) <= 0)
  const derive = (net: number, depth: number): number => {
    const [clocked, stage] = [clocking.nets.get(net), stages.driver[net]]
    const byClock = clocked?.clock === clock ? (clocked.levels[levels.indexOf(0)] ?? unknown) : unknown
    if (byClock !== unknown) return byClock
    if (!stage) return returnsToZero(net) ? 0 : unknown
    if (prechargedBy.has(net)) return levelOf(prechargedBy.get(net)!, depth) === 0 ? 1 : unknown
    return stage.high === undefined
      ? unknown
      : forced(
          stage,
          stage.inputs.map((input) => levelOf(input, depth)),
        )
  }
  const levelOf = (net: number, depth: number): number => {
    if (isRail(net)) return net
    if (depth === deepest) return unknown
    // While it is being derived, a loop back to the net finds it unknown.
    if (!known.has(net)) known.set(net, unknown).set(net, derive(net, depth + 1))
    return known.get(net)!
  }
  return (net) => levelOf(net, 0)
}
