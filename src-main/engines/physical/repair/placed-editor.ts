/** Edits of a placed design that keep its function. New cells stand where they are wanted, and are yet to be legalised. */
import { none } from '../../../model/design/database.ts'
import { pinCentre } from '../../../model/design/design-geometry.ts'
import type { Point } from '../../../model/physical/placement.ts'
import { constrainedObjects } from '../../../model/timing/timing-constraints.ts'
import type { TimedCell, TimedDesign } from '../../timing/sta/timed-cell.ts'
import type { Timer } from '../../timing/sta/timer.ts'
import type { TimingState } from '../../timing/sta/timing-state.ts'
import type { Repeater } from './usable-cells.ts'

export class PlacedEditor {
  /** What the edits have added, in µm² and in cells. */
  area = 0
  added = 0
  private readonly design: TimedDesign
  private readonly state: TimingState
  private readonly prefix: string
  private readonly taken: Set<string>
  /** Constraints name these instances, or forbid to touch them or these nets. */
  private readonly named: Set<number>
  private readonly untouchable: Set<number>
  private readonly fixedNets: Set<number>

  /** New instances and nets have names that start with `prefix`. */
  constructor({ design, state }: Timer, prefix: string) {
    this.design = design
    this.state = state
    this.prefix = prefix
    this.taken = new Set([...design.instanceNames, ...design.netNames])
    const { circuit, constraints } = state
    const instancesOf = (objects: typeof constraints.untouchable): Set<number> =>
      new Set(
        objects
          .flatMap((object) => (object.kind === 'net' ? [] : circuit.pinsOf(object)))
          .map((pin) => design.pinInstance[pin]),
      )
    const named = constrainedObjects(constraints)
    this.named = instancesOf(named)
    this.untouchable = instancesOf(constraints.untouchable)
    this.fixedNets = new Set(
      [...named, ...constraints.untouchable].flatMap((object) => (object.kind === 'net' ? circuit.netsOf(object) : [])),
    )
  }

  get mark(): number {
    return this.design.mark()
  }

  undo(mark: number): void {
    this.design.undo(mark)
  }

  mayResize(instance: number): boolean {
    const { masters, status } = this.design
    return masters[instance].role === 'gate' && status[instance] <= 1 && !this.untouchable.has(instance)
  }

  mayRewire(instance: number): boolean {
    return this.mayResize(instance) && !this.named.has(instance)
  }

  /** It has one driver, which is always on, and no constraint forbids it. */
  mayBuffer(net: number): boolean {
    const { design } = this
    const driver = design.firstDriver[net]
    if (driver === none || design.nextPin[driver] !== none || design.pinOf(driver).floatsWhen) return false
    return !this.fixedNets.has(net) && design.terminalsOn(net).length > design.fanouts[net]
  }

  resize(instance: number, cell: TimedCell): void {
    this.grow(cell.area - this.design.masters[instance].area, 0)
    this.design.setMaster(instance, cell)
  }

  /** Puts a repeater, centred on a point, between a net and these of its sinks. Returns its input pin. */
  insert({ cells }: Repeater, net: number, sinks: number[], [x, y]: Point): number {
    const { design, state } = this
    const [input, source] = [design.pinCount, net]
    for (const cell of cells) {
      const instance = design.addInstance(this.nameFor(`${this.prefix}_${design.instanceCount}`), cell)
      const output = design.addNet(this.nameFor(`${this.prefix}_${instance}_out`))
      state.makeRoom()
      state.levels.of[output] = state.arrivals.counts[output] = 0
      design.place(instance, Math.round(x - cell.macro!.width / 2), Math.round(y - cell.macro!.height / 2), 0)
      design.connect(design.firstPin[instance], net)
      design.connect(design.firstPin[instance] + 1, (net = output))
      this.grow(cell.area, 1)
    }
    for (const sink of sinks) design.connect(sink, net)
    if (
      sinks.some((sink) => design.pinName(sink) === design.netNames[source] && design.masterOf(sink).role === 'output')
    )
      this.swapNames(source, net)
    return input
  }

  /** The buffer's sinks go to the net before it. */
  removeBuffer(instance: number): void {
    const { design } = this
    const [from, to] = design.pinsOf(instance).map((pin) => design.pinNet[pin])
    for (const sink of design.sinksOf(to)) design.connect(sink, from)
    this.grow(-design.masters[instance].area, -1)
    design.removeInstance(instance)
  }

  pointOf(pin: number): Point {
    return pinCentre(this.design, pin)
  }

  /** An output's net keeps the name of its port. */
  private swapNames(a: number, b: number): void {
    const { netNames } = this.design
    ;[netNames[a], netNames[b]] = [netNames[b], netNames[a]]
    this.design.onUndo(() => this.swapNames(a, b))
  }

  private nameFor(wanted: string): string {
    return this.taken.has(wanted) ? this.nameFor(`${wanted}_`) : wanted
  }

  private grow(area: number, cells: number): void {
    const before = [this.area, this.added]
    this.area += area
    this.added += cells
    this.design.onUndo(() => ([this.area, this.added] = before))
  }
}
