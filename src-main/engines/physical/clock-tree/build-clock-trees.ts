/** Clock tree synthesis (CTS) on a placed design: balanced buffer trees from the registers up, through clock gates. */
import type { Library } from '../../../model/cells/liberty.ts'
import { none } from '../../../model/design/database.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { netLimits } from '../../timing/sta/limits.ts'
import type { Timer } from '../../timing/sta/timer.ts'
import { BufferTree } from '../repair/buffer-tree.ts'
import { PlacedEditor } from '../repair/placed-editor.ts'
import { inversionOf, UsableCells } from '../repair/usable-cells.ts'
import { netsOf, traceClocks, type ClockNet } from './clock-network.ts'

export interface ClockTreeOptions {
  /** The names of nets that get a tree besides the clocks of the constraints, such as a domino phase. */
  roots?: string[]
  /** In seconds. Without it: three buffer delays, or less if the limits or the period ask for that. */
  slew?: number
  /** The most sinks of a buffer (32), unless the constraints allow fewer. */
  fanout?: number
}

export interface ClockTree {
  root: string
  leaves: number
  /** The netlist had a tree already. */
  isKept: boolean
  buffers: number
  /** Of those buffers, in µm². */
  area: number
}

/** A network with buffers is a tree if none of its nets has more sinks than this. */
const mostKeptFanout = 48
/** A port drives this many sinks without a buffer. */
const mostDirectSinks = 4

function hasTree({ design }: Timer, nets: ClockNet[]): boolean {
  const isBuffered = nets.some(({ sinks }) =>
    sinks.some(({ pin, behind }) => behind && inversionOf(design.masterOf(pin)) === 0),
  )
  return isBuffered && nets.every(({ sinks }) => sinks.length <= mostKeptFanout)
}

/** Builds the trees behind a net's gates, and then its own. Returns the latency from its driver's input. */
function balance(
  timer: Timer,
  editor: PlacedEditor,
  cells: UsableCells,
  tree: BufferTree,
  slew: number,
  { net, sinks }: ClockNet,
): number {
  const { design } = timer
  const leaves = sinks.map(({ pin, behind }) =>
    tree.sinkAt(pin, behind ? balance(timer, editor, cells, tree, slew, behind) : 0),
  )
  const driver = design.firstDriver[net]
  if (!leaves.length || driver === none) return 0
  const [cell, pin] = [design.masterOf(driver), driver - design.firstPin[design.pinInstance[driver]]]
  const drives = (load: number, top: typeof leaves): boolean =>
    cell.role === 'gate'
      ? load <= cell.pins[pin].maxCapacitance && cells.drive(cell, pin, slew / 2, load).slew <= slew
      : top.length <= (top === leaves ? mostDirectSinks : 1) &&
        cells.repeaters.some((own) => cells.canDrive(own, 2 * load, slew))
  const top = editor.mayBuffer(net) ? tree.build(net, leaves, drives) : leaves
  const behind = top.reduce((sum, { latency }) => sum + latency, 0) / top.length
  return behind + cells.drive(cell, pin, slew / 2, tree.loadOn(net, top)).delay
}

/** The timer's clocks may be ideal. The cells must be legalised afterwards. */
export function buildClockTrees(
  timer: Timer,
  library: Library,
  { roots = [], slew, fanout = 32 }: ClockTreeOptions = {},
): ClockTree[] {
  const { design, state } = timer
  timer.update()
  const named = roots.map((name) => {
    const [net] = state.circuit.netsOf({ kind: 'net', name })
    if (net === undefined)
      throw new InputError('clock.unknown-net', `the design has no net ${name} to build a clock tree on`)
    return net
  })
  const [editor, cells] = [new PlacedEditor(timer, 'clock'), new UsableCells(timer, library)]
  const period = Math.min(...state.constraints.clocks.map((clock) => clock.period))
  const sources = [...state.clockSources.keys(), ...named].sort((a, b) => state.levels.of[a] - state.levels.of[b])
  const trees = traceClocks(timer, sources, library).map((root): ClockTree => {
    const nets = netsOf(root)
    const leaves = nets.reduce((sum, { sinks }) => sum + sinks.filter(({ behind }) => !behind).length, 0)
    const [name, isKept, { added, area }] = [design.netNames[root.net], hasTree(timer, nets), editor]
    if (!isKept && leaves > mostDirectSinks) {
      if (!cells.repeaters.length)
        throw new InputError(
          'clock.no-buffer',
          `${name} has ${leaves} loads, and the library has no buffer or inverter for its tree`,
        )
      const limits = netLimits(state, root.net)
      const usual = Math.min(
        limits.transition / 2,
        Math.max(1.5 * cells.unitDelay, Math.min(3 * cells.unitDelay, period / 10)),
      )
      const window = 0.6 * cells.unitDelay
      const tree = new BufferTree(timer, editor, cells, {
        slew: slew ?? usual,
        fanout: Math.min(fanout, limits.fanout),
        load: state.constraints.limits.capacitance,
        window,
      })
      balance(timer, editor, cells, tree, slew ?? usual, root)
    }
    return { root: name, leaves, isKept, buffers: editor.added - added, area: editor.area - area }
  })
  timer.updateAll()
  return trees
}
