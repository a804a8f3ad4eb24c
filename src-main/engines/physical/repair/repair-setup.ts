/**
 * Setup repair on a placed design: sweeps of sizing, pin swaps, and the insertion and removal of buffers. Moves are
 * tried and weighed as in timing correction, with wires from the placement.
 */
import { none } from '../../../model/design/database.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { pinSymmetries } from '../../timing/correction/cell-catalogue.ts'
import { SlackEvaluator } from '../../timing/correction/move-evaluator.ts'
import { Trials, type Move } from '../../timing/correction/trials.ts'
import { netSlack } from '../../timing/sta/required-times.ts'
import type { TimedCell } from '../../timing/sta/timed-cell.ts'
import type { Timer } from '../../timing/sta/timer.ts'
import { distance, loadOf, medoid, type Sink } from './cluster-sinks.ts'
import type { PlacedEditor } from './placed-editor.ts'
import { inversionOf, type Repeater, type UsableCells } from './usable-cells.ts'

export interface SetupGoal {
  /** Of the editor's area. */
  allowance: number
  slack: number
  sweeps: number
}

/** The share of the delay that doubling the area must win. */
const areaWeight = 0.3
/** The evaluator's temperature over the longest path, in the first sweep and in the last. */
const [hottest, coolest] = [0.04, 0.008]
const mostSinks = 32

class SetupRepair {
  readonly evaluator: SlackEvaluator
  readonly trials: Trials
  /** The weighted delay that a unit of area is worth. */
  areaPrice = 0
  private readonly timer: Timer
  private readonly editor: PlacedEditor
  private readonly cells: UsableCells

  constructor(timer: Timer, editor: PlacedEditor, cells: UsableCells) {
    this.timer = timer
    this.editor = editor
    this.cells = cells
    this.evaluator = new SlackEvaluator(timer)
    this.trials = new Trials(timer, editor, this.evaluator)
  }

  /** From the inputs on: the best move at each failing net that matters enough to pay for one. */
  sweep({ allowance, slack }: SetupGoal): void {
    const { timer, editor, cells, evaluator, trials } = this
    const { design, state } = timer
    const { order, of } = state.levels
    const least = (this.areaPrice * cells.repeaters[0].area) / cells.unitDelay / 2
    const isFailing = Array.from(order, (_, net) => netSlack(timer, net) < slack)
    for (const net of order.toSorted((a, b) => of[a] - of[b])) {
      if (!design.fanouts[net] || design.firstDriver[net] === none) continue
      evaluator.retime(net)
      if (!isFailing[net] || evaluator.weight(net) < least || state.carriesClock(net)) continue
      trials.forget()
      let [best, lowest]: [Move | undefined, number] = [undefined, -1e-17]
      for (const move of [...this.gateMoves(net), ...this.bufferings(net)]) {
        const { delay, area, excess, worstFall } = trials.try(move)
        const cost = delay + this.areaPrice * area + 0.5 * worstFall + 10 * cells.unitDelay * excess
        if (cost < lowest && (area <= 0 || editor.area + area <= allowance)) [best, lowest] = [move, cost]
      }
      if (best) trials.commit(best)
    }
  }

  /** The two sizes that promise most by their own delay, the load on the gates before, and their area. */
  private likelySizes(net: number, instance: number): TimedCell[] {
    const { timer, cells } = this
    const { design, state } = timer
    const [master, first] = [design.masters[instance], design.firstPin[instance]]
    const [load, price] = [state.wires.loads[4 * net], this.areaPrice / this.evaluator.weight(net)]
    const upstream = cells.unitDelay / (8 * cells.repeaters[0].capacitance || 1)
    const costOf = (size: TimedCell): number => {
      const { delay, slew } = cells.drive(size, design.firstDriver[net] - first, cells.unitDelay, load)
      return delay + 0.2 * slew + upstream * size.pins[0].capacitance[0] + price * size.area
    }
    const others = cells.sizesOf(master).flatMap((size) => (size === master ? [] : { size, cost: costOf(size) }))
    return others
      .sort((a, b) => a.cost - b.cost)
      .slice(0, 2)
      .map(({ size }) => size)
  }

  private gateMoves(net: number): Move[] {
    const { editor, timer } = this
    const { design } = timer
    const instance = design.pinInstance[design.firstDriver[net]]
    if (!editor.mayResize(instance)) return []
    const [master, first] = [design.masters[instance], design.firstPin[instance]]
    const moves = this.likelySizes(net, instance).map((size) => () => editor.resize(instance, size))
    const { logic, floatsWhen } = master.pins.at(-1)!
    if (
      !editor.mayRewire(instance) ||
      master.isSequential ||
      master.pins.length !== master.inputCount + 1 ||
      !logic ||
      floatsWhen
    )
      return moves
    const inputs = design
      .pinsOf(instance)
      .slice(0, -1)
      .map((pin) => design.pinNet[pin])
    if (inputs.some((input) => input < 2 || timer.state.carriesClock(input))) return moves
    const arrivals = inputs.map((input) => this.evaluator.arrival(input))
    const latest = arrivals.indexOf(Math.max(...arrivals))
    for (const pairs of pinSymmetries(master))
      if (pairs.includes(latest))
        moves.push(() => pairs.forEach((at, index) => design.connect(first + at, inputs[pairs[index ^ 1]])))
    const isRemovable =
      inversionOf(master) === 0 &&
      design.fanouts[inputs[0]] + design.fanouts[net] <= mostSinks &&
      [net, inputs[0]].every((own) => editor.mayBuffer(own)) &&
      design
        .pinsOn(inputs[0])
        .concat(design.sinksOf(net))
        .every((pin) => design.masterOf(pin).role === 'gate')
    return isRemovable ? [...moves, () => editor.removeBuffer(instance)] : moves
  }

  /** Behind a buffer go all sinks, or all but the most critical, or the far half. */
  private bufferings(net: number): Move[] {
    const { timer, editor, cells, evaluator } = this
    const { design, state } = timer
    const { capacitance = 0 } = state.wires.placed ?? {}
    const smallest = cells.repeaters[0].capacitance
    if (
      state.wires.loads[4 * net] < 4 * smallest ||
      state.delays.isStiff[net] ||
      design.fanouts[net] > 4 * mostSinks ||
      !editor.mayBuffer(net)
    )
      return []
    const driver = editor.pointOf(design.firstDriver[net])
    const sinks = design.sinksOf(net).map((pin) => ({
      pin,
      point: editor.pointOf(pin),
      capacitance: design.pinOf(pin).capacitance[0],
      slack: Math.min(1, evaluator.sinkSlack(pin)),
    }))
    sinks.sort((a, b) => a.slack - b.slack)
    const farFirst = sinks.toSorted((a, b) => distance(b.point, driver) - distance(a.point, driver))
    const cuts = new Set([0, 1, sinks.length >> 1])
    const groups = [
      ...[...cuts].map((cut) => sinks.slice(cut)),
      sinks.length > 3 ? farFirst.slice(0, sinks.length >> 1) : [],
    ]
    return groups.flatMap((group): Move[] => {
      if (!group.length) return []
      const point = this.branchPoint(
        driver,
        group,
        sinks.filter((sink) => !group.includes(sink)),
      )
      const load = loadOf(group, capacitance, point)
      const price = this.areaPrice / evaluator.weight(net)
      const costOf = (repeater: Repeater): number => {
        const { delay, slew } = cells.through(repeater, cells.unitDelay, load)
        return (
          delay + 0.3 * slew + (repeater.capacitance * cells.unitDelay) / (8 * smallest || 1) + price * repeater.area
        )
      }
      const { repeater } = cells.repeaters
        .map((own) => ({ repeater: own, cost: costOf(own) }))
        .reduce((a, b) => (b.cost < a.cost ? b : a))
      return load > 2 * repeater.capacitance
        ? [
            () =>
              editor.insert(
                repeater,
                net,
                group.map(({ pin }) => pin),
                point,
              ),
          ]
        : []
    })
  }

  /** Of the driver and the sinks that stay with it, the one that is nearest to the group. */
  private branchPoint(driver: Sink['point'], group: Sink[], staying: Sink[]): Sink['point'] {
    const middle = medoid(group)
    return staying.reduce(
      (near, { point }) => (distance(point, middle) < distance(near, middle) ? point : near),
      driver,
    )
  }
}

/** The worst slack of the result is never below that of the design. */
export function repairSetup(
  timer: Timer,
  editor: PlacedEditor,
  cells: UsableCells,
  goal: SetupGoal,
  context: RunContext,
): void {
  const { design } = timer
  if (timer.worstSlack() >= goal.slack || !cells.repeaters.length) return
  const repair = new SetupRepair(timer, editor, cells)
  const { evaluator } = repair
  const area = design.cellInstances().reduce((sum, cell) => sum + design.masters[cell].area, 0)
  let best = { mark: editor.mark, slack: timer.worstSlack() }
  const review = (): void => {
    if (timer.worstSlack() > best.slack) best = { mark: editor.mark, slack: timer.worstSlack() }
  }
  for (let sweep = 0; sweep < goal.sweeps; sweep++) {
    context.checkCancelled()
    context.progress(sweep / goal.sweeps, 'Setup repair')
    const span = timer.endpoints
      .values()
      .reduce((most, pin) => Math.max(most, evaluator.arrival(design.pinNet[pin])), cells.unitDelay)
    // A small violation is mended on its own paths, and not by speeding up all that are near it.
    const warmth = hottest * (coolest / hottest) ** (sweep / Math.max(1, goal.sweeps - 1))
    evaluator.temperature = Math.max(coolest * span, Math.min(warmth * span, goal.slack - best.slack))
    evaluator.analyse()
    review()
    if (best.slack >= goal.slack) break
    repair.areaPrice = (areaWeight * span) / (area || 1)
    repair.trials.floor = timer.worstSlack()
    repair.sweep(goal)
  }
  timer.updateAll()
  review()
  if (best.mark === editor.mark) return
  editor.undo(best.mark)
  timer.updateAll()
}
