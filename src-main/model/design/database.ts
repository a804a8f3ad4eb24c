/**
 * The design database: the one editable form of a mapped design. It is flat, and has instances, their pins and nets by
 * integer ids, with positions, wiring and a floorplan where those are known. Edits can be undone and observed.
 *
 * A port is an instance of a master with one pin. Nets 0 and 1 are the constants. Supplies are in the floorplan.
 */
import type { DefRemainder } from '../physical/def-remainder.ts'
import { emptyFloorplan, type Floorplan } from '../physical/floorplan.ts'
import { emptyLef, type LefLibrary, type LefMacro } from '../physical/lef-library.ts'
import { noWiring, WiringCodec, type NetWiring, type PackedWiring } from '../physical/net-wiring.ts'
import { withRoom } from '../typed-arrays.ts'
import { constantNets, type Port } from './gate-netlist.ts'

export const none = -1

export interface MasterPin {
  name: string
  drives: boolean
}

/** A library cell. The timer's masters add arcs to it. */
export interface Master {
  name: string
  role: 'gate' | 'input' | 'output'
  /** In µm². */
  area: number
  /** Its signals. Those that are driven come first. */
  pins: MasterPin[]
  inputCount: number
  /** Pins that a netlist may connect and that are no signals, such as supplies. */
  otherPins: string[]
  /** Its size, pin shapes and obstructions. */
  macro?: LefMacro
}

export const statuses = { unplaced: 0, placed: 1, fixed: 2, cover: 3, removed: 4 } as const
export type Status = (typeof statuses)[keyof typeof statuses]

/** As DEF names them. The first four are upright, by `flipX + 2 * flipY`. */
export const orientations = ['N', 'FN', 'FS', 'S', 'W', 'E', 'FW', 'FE']

/** What edits and their undoing have touched. An observer empties its own log; ids may repeat, or no longer exist. */
export interface EditLog {
  /** Their pins, masters, positions or wiring changed. */
  nets: number[]
  /** They were connected, or given a new master. */
  pins: number[]
}

export class Design<M extends Master = Master> {
  name: string
  /** As the top module declares them. */
  ports: Port[] = []
  readonly lef: LefLibrary
  /** Replace it through `setFloorplan`. */
  floorplan: Floorplan = emptyFloorplan()
  /** Of a design that was read from DEF. */
  remainder?: DefRemainder

  /** By instance. Its pins are numbered from `firstPin`, in its master's order. The typed arrays have spare room. */
  readonly masters: M[] = []
  readonly instanceNames: string[] = []
  firstPin = new Int32Array(0)
  /** The lower left corner, or a port's centre. Whole nanometres, but for what a DEF of finer units brought. */
  x = new Float64Array(0)
  y = new Float64Array(0)
  orientation = new Uint8Array(0)
  status = new Uint8Array(0)

  /** By pin. `nextPin` links the sinks of a net, and its drivers. */
  pinCount = 0
  pinInstance = new Int32Array(0)
  pinNet = new Int32Array(0)
  nextPin = new Int32Array(0)

  /** By net. */
  readonly netNames: string[] = []
  firstSink = new Int32Array(0)
  firstDriver = new Int32Array(0)
  fanouts = new Int32Array(0)
  private readonly wirings = new Map<number, PackedWiring>()
  private readonly codec = new WiringCodec()

  private readonly logs: EditLog[] = []
  /** Kept from the first `mark` until `commit`. */
  private journal: (() => void)[] | undefined

  constructor(name: string, lef: LefLibrary = emptyLef()) {
    this.name = name
    this.lef = lef
    for (const constant of constantNets) this.addNet(constant)
  }

  /** Of its DEF. */
  get unitsPerMicron(): number {
    return this.remainder?.unitsPerMicron ?? this.lef.unitsPerMicron ?? 1000
  }

  get instanceCount(): number {
    return this.masters.length
  }

  get netCount(): number {
    return this.netNames.length
  }

  observe(): EditLog {
    this.logs.push({ nets: [], pins: [] })
    return this.logs.at(-1)!
  }

  stopObserving(log: EditLog): void {
    if (this.logs.includes(log)) this.logs.splice(this.logs.indexOf(log), 1)
  }

  /** A state to come back to. Marks nest. */
  mark(): number {
    return (this.journal ??= []).length
  }

  undo(mark: number): void {
    const { journal = [] } = this
    this.journal = undefined
    while (journal.length > mark) journal.pop()!()
    this.journal = journal
  }

  /** Forgets all marks. */
  commit(): void {
    this.journal = undefined
  }

  /** For work that makes marks of its own. They are forgotten at its end, unless an earlier mark still needs its edits. */
  withMarks<T>(work: () => T): T {
    const isNested = !!this.journal
    try {
      return work()
    } finally {
      if (!isNested) this.commit()
    }
  }

  /** For an index beside the database, whose own changes must be undone with the edits. */
  onUndo(revert: () => void): void {
    this.journal?.push(revert)
  }

  addNet(name: string): number {
    const net = this.netNames.push(name) - 1
    this.firstSink = withRoom(this.firstSink, net + 1)
    this.firstDriver = withRoom(this.firstDriver, net + 1)
    this.fanouts = withRoom(this.fanouts, net + 1)
    this.firstSink[net] = this.firstDriver[net] = none
    this.fanouts[net] = 0
    this.journal?.push(() => this.netNames.pop())
    return net
  }

  /** It is unplaced, and its pins are open. */
  addInstance(name: string, master: M): number {
    const instance = this.masters.push(master) - 1
    const [first, end] = [this.pinCount, this.pinCount + master.pins.length]
    this.instanceNames.push(name)
    this.firstPin = withRoom(this.firstPin, instance + 1)
    this.x = withRoom(this.x, instance + 1)
    this.y = withRoom(this.y, instance + 1)
    this.orientation = withRoom(this.orientation, instance + 1)
    this.status = withRoom(this.status, instance + 1)
    this.x[instance] = this.y[instance] = this.orientation[instance] = this.status[instance] = 0
    this.firstPin[instance] = first
    this.pinCount = end
    this.pinInstance = withRoom(this.pinInstance, end).fill(instance, first, end)
    this.pinNet = withRoom(this.pinNet, end).fill(none, first, end)
    this.nextPin = withRoom(this.nextPin, end).fill(none, first, end)
    this.journal?.push(() => {
      this.masters.pop()
      this.instanceNames.pop()
      this.pinCount = first
    })
    return instance
  }

  /** Its id is not used again. */
  removeInstance(instance: number): void {
    for (const pin of this.pinsOf(instance)) this.connect(pin, none)
    this.place(instance, this.x[instance], this.y[instance], this.orientation[instance], statuses.removed)
  }

  /** Moves a pin to a net, or opens it with `none`. */
  connect(pin: number, net: number): void {
    const { nextPin, pinNet } = this
    const { drives } = this.pinOf(pin)
    const first = drives ? this.firstDriver : this.firstSink
    const old = pinNet[pin]
    if (old !== none) {
      let before = first[old]
      if (before === pin) first[old] = nextPin[pin]
      else {
        while (nextPin[before] !== pin) before = nextPin[before]
        nextPin[before] = nextPin[pin]
      }
      if (!drives) this.fanouts[old]--
      this.touchNet(old)
    }
    pinNet[pin] = net
    this.touchPin(pin)
    this.journal?.push(() => this.connect(pin, old))
    if (net === none) return
    nextPin[pin] = first[net]
    first[net] = pin
    if (!drives) this.fanouts[net]++
  }

  /** The master has as many inputs and outputs as the instance's present one. */
  setMaster(instance: number, master: M): void {
    const old = this.masters[instance]
    if (master.pins.length !== old.pins.length || master.inputCount !== old.inputCount)
      throw new Error(`${master.name} cannot stand in for ${old.name}`)
    this.masters[instance] = master
    for (let pin = this.firstPin[instance], end = pin + master.pins.length; pin < end; pin++) this.touchPin(pin)
    this.journal?.push(() => this.setMaster(instance, old))
  }

  /** `orientation` is an index of `orientations`. */
  place(instance: number, x: number, y: number, orientation: number, status: Status = statuses.placed): void {
    const old = [
      this.x[instance],
      this.y[instance],
      this.orientation[instance],
      this.status[instance] as Status,
    ] as const
    this.x[instance] = x
    this.y[instance] = y
    this.orientation[instance] = orientation
    this.status[instance] = status
    for (const pin of this.logs.length ? this.pinsOf(instance) : [])
      if (this.pinNet[pin] !== none) this.touchNet(this.pinNet[pin])
    this.journal?.push(() => this.place(instance, ...old))
  }

  setWiring(net: number, wiring: NetWiring | undefined): void {
    this.storeWiring(net, wiring && this.codec.pack(wiring))
  }

  setFloorplan(floorplan: Floorplan): void {
    const old = this.floorplan
    this.floorplan = floorplan
    this.journal?.push(() => (this.floorplan = old))
  }

  isRouted(net: number): boolean {
    return this.wirings.has(net)
  }

  /** A copy. */
  wiringOf(net: number): NetWiring {
    const words = this.wirings.get(net)
    return words ? this.codec.unpack(words) : noWiring()
  }

  /** Those that are no ports, and were not removed. */
  cellInstances(): number[] {
    return [...this.masters.keys()].filter(
      (instance) => this.masters[instance].role === 'gate' && this.status[instance] !== statuses.removed,
    )
  }

  portInstances(): number[] {
    return [...this.masters.keys()].filter(
      (instance) => this.masters[instance].role !== 'gate' && this.status[instance] !== statuses.removed,
    )
  }

  pinOf(pin: number): M['pins'][number] {
    const instance = this.pinInstance[pin]
    return this.masters[instance].pins[pin - this.firstPin[instance]]
  }

  masterOf(pin: number): M {
    return this.masters[this.pinInstance[pin]]
  }

  pinName(pin: number): string {
    const name = this.instanceNames[this.pinInstance[pin]]
    return this.masterOf(pin).role === 'gate' ? `${name}/${this.pinOf(pin).name}` : name
  }

  pinsOf(instance: number): number[] {
    return this.masters[instance].pins.map((_, at) => this.firstPin[instance] + at)
  }

  sinksOf(net: number): number[] {
    return this.chain(this.firstSink[net])
  }

  driversOf(net: number): number[] {
    return this.chain(this.firstDriver[net])
  }

  /** Drivers first. */
  pinsOn(net: number): number[] {
    return this.driversOf(net).concat(this.sinksOf(net))
  }

  /** As `pinsOn`, but by id, and an inout pin or port only once: the database has it as a sink and as a driver. */
  terminalsOn(net: number): number[] {
    const sinks = this.sinksOf(net)
    const isTwin = (a: number, b: number): boolean =>
      this.instanceNames[this.pinInstance[a]] === this.instanceNames[this.pinInstance[b]] &&
      this.pinOf(a).name === this.pinOf(b).name
    const drivers = this.driversOf(net).filter((driver) => !sinks.some((sink) => isTwin(driver, sink)))
    return drivers.concat(sinks).sort((a, b) => a - b)
  }

  private chain(first: number): number[] {
    const pins: number[] = []
    for (let pin = first; pin !== none; pin = this.nextPin[pin]) pins.push(pin)
    return pins
  }

  private storeWiring(net: number, words: PackedWiring | undefined): void {
    const old = this.wirings.get(net)
    if (words) this.wirings.set(net, words)
    else this.wirings.delete(net)
    this.touchNet(net)
    this.journal?.push(() => this.storeWiring(net, old))
  }

  private touchNet(net: number): void {
    for (const log of this.logs) log.nets.push(net)
  }

  private touchPin(pin: number): void {
    for (const log of this.logs) log.pins.push(pin)
    if (this.pinNet[pin] !== none) this.touchNet(this.pinNet[pin])
  }
}
