/** Brings nets within their slew, load and fanout limits: by a larger driver where that is enough, and else by buffers. */
import { none } from '../../../model/design/database.ts'
import { netLimits } from '../../timing/sta/limits.ts'
import type { TimedCell } from '../../timing/sta/timed-cell.ts'
import type { Timer } from '../../timing/sta/timer.ts'
import { BufferTree } from './buffer-tree.ts'
import type { PlacedEditor } from './placed-editor.ts'
import type { UsableCells } from './usable-cells.ts'

/** A net that is repaired ends at this share of its limits, since its wire is only an estimate. */
const headroom = 0.7
const mostPasses = 4
const usualFanout = 32

function isOver({ design, state }: Timer, net: number, margin: number): boolean {
  if (design.firstDriver[net] === none || !design.fanouts[net] || state.arcs.isConstant(net)) return false
  const { transition, capacitance, fanout } = netLimits(state, net)
  const worse = (values: Float64Array): number => Math.max(values[4 * net], values[4 * net + 1]) / (1 - margin)
  const isOverOne =
    worse(state.delays.slews) > transition || worse(state.wires.loads) > capacitance || design.fanouts[net] > fanout
  return isOverOne && !state.carriesClock(net)
}

function repairNet(timer: Timer, editor: PlacedEditor, cells: UsableCells, net: number, share: number): void {
  const { design, state } = timer
  const driver = design.firstDriver[net]
  const instance = design.pinInstance[driver]
  const [master, first] = [design.masters[instance], design.firstPin[instance]]
  const { transition, fanout } = netLimits(state, net)
  const mostLoad = share * (state.constraints.limits.capacitance ?? Infinity)
  const [presentLoad, presentSlew] = [state.wires.loads, state.delays.slews].map((values) =>
    Math.max(values[4 * net], values[4 * net + 1]),
  )
  const inputs = master.pins[driver - first].after
    .map((pin) => design.pinNet[first + pin])
    .filter((own) => own !== none && !state.carriesClock(own))
  const inputSlew = Math.min(
    transition,
    Math.max(0, ...inputs.flatMap((own) => [0, 1].map((edge) => state.delays.slews[4 * own + edge]))),
  )
  const drives = (cell: TimedCell, load: number): boolean =>
    load <= Math.min(mostLoad, share * cell.pins[driver - first].maxCapacitance) &&
    (cell.role === 'gate'
      ? cells.drive(cell, driver - first, inputSlew, load).slew
      : (presentSlew * load) / presentLoad) <=
      share * transition

  const mayBuffer = editor.mayBuffer(net) && cells.repeaters.length > 0
  const sizes = editor.mayResize(instance) ? cells.sizesOf(master) : []
  const larger = sizes.find((size) => drives(size, presentLoad))
  const slew = Math.min(share * transition, 10 * cells.unitDelay)
  const buffer = cells.repeaters.find((repeater) => cells.canDrive(repeater, presentLoad, slew))
  const isCheaper = larger && design.fanouts[net] <= fanout && larger.area - master.area <= (buffer?.area ?? Infinity)
  if (!isCheaper && mayBuffer) {
    const tree = new BufferTree(timer, editor, cells, { slew, fanout: Math.min(fanout, usualFanout), load: mostLoad })
    tree.build(
      net,
      design.sinksOf(net).map((pin) => tree.sinkAt(pin)),
      (load) => drives(master, load),
    )
  } else if (larger && larger !== master) editor.resize(instance, larger)
}

/** From the inputs on, so that each net sees the slews of those before it. Returns how many nets are still over. */
export function repairLimits(
  timer: Timer,
  editor: PlacedEditor,
  cells: UsableCells,
  allowance: number,
  margin: number,
): number {
  const over = (): number[] => {
    const { of } = timer.state.levels
    return [...timer.design.netNames.keys()].filter((net) => isOver(timer, net, margin)).sort((a, b) => of[a] - of[b])
  }
  for (let pass = 0, last = -1; pass < mostPasses && last !== editor.mark; pass++) {
    last = editor.mark
    for (const net of over()) {
      timer.retime(net)
      if (!isOver(timer, net, margin)) continue
      const { mark } = editor
      repairNet(timer, editor, cells, net, headroom * (1 - margin))
      if (editor.area > allowance) editor.undo(mark)
      timer.state.wires.update(net)
      timer.retime(net)
    }
    timer.update()
  }
  return over().length
}
