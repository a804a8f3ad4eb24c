/**
 * The flat circuit that is timed: gates, their pins and nets, by integer ids. It can be edited, and notes what each edit
 * touches. Nets 0 and 1 are the constants.
 */
import { constantNets } from '../../../model/design/gate-netlist.ts'
import type { TimedCell, TimedPin } from './timed-cell.ts'

export { withRoom } from '../../../model/typed-arrays.ts'

export const none = -1

export class TimingGraph {
  /** By gate. A gate's pins are numbered from `firstPin`, in its cell's order. */
  readonly cells: TimedCell[] = []
  readonly gateNames: string[] = []
  readonly firstPin: number[] = []
  /** By pin. `nextPin` links the sinks of a net, and its drivers. */
  readonly pinGate: number[] = []
  readonly pinNet: number[] = []
  readonly nextPin: number[] = []
  /** By net. */
  readonly netNames: string[] = []
  readonly firstSink: number[] = []
  readonly firstDriver: number[] = []
  readonly fanouts: number[] = []
  /** Since they were last emptied: nets whose load or driver changed, and pins that were connected or given a new cell. */
  readonly touchedNets: number[] = []
  readonly touchedPins: number[] = []

  /** Pins that constraints and clocks give a check, which their cells do not have. */
  readonly otherEndpoints = new Set<number>()

  constructor() {
    for (const name of constantNets) this.addNet(name)
  }

  get netCount(): number {
    return this.netNames.length
  }

  get pinCount(): number {
    return this.pinGate.length
  }

  addNet(name: string): number {
    this.firstSink.push(none)
    this.firstDriver.push(none)
    this.fanouts.push(0)
    return this.netNames.push(name) - 1
  }

  /** Its pins are open. A gate is removed by opening them all again. */
  addGate(name: string, cell: TimedCell): number {
    const gate = this.cells.push(cell) - 1
    this.gateNames.push(name)
    this.firstPin.push(this.pinCount)
    for (let pin = 0; pin < cell.pins.length; pin++) {
      this.pinGate.push(gate)
      this.pinNet.push(none)
      this.nextPin.push(none)
    }
    return gate
  }

  /** Undoes `addNet`, once nothing is on the net. */
  dropLastNet(): void {
    this.netNames.pop()
    this.firstSink.pop()
    this.firstDriver.pop()
    this.fanouts.pop()
  }

  /** Undoes `addGate`, once its pins are open. */
  dropLastGate(): void {
    this.cells.pop()
    this.gateNames.pop()
    for (const first = this.firstPin.pop()!; this.pinCount > first; this.pinGate.pop()) {
      this.pinNet.pop()
      this.nextPin.pop()
    }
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
      this.touchedNets.push(old)
    }
    pinNet[pin] = net
    this.touchedPins.push(pin)
    if (net === none) return
    nextPin[pin] = first[net]
    first[net] = pin
    if (!drives) this.fanouts[net]++
    this.touchedNets.push(net)
  }

  /** The cell has as many inputs and outputs as the gate's present one. */
  setCell(gate: number, cell: TimedCell): void {
    const old = this.cells[gate]
    if (cell.pins.length !== old.pins.length || cell.inputCount !== old.inputCount)
      throw new Error(`${cell.name} cannot stand in for ${old.name}`)
    this.cells[gate] = cell
    for (let pin = this.firstPin[gate], end = pin + cell.pins.length; pin < end; pin++) {
      this.touchedPins.push(pin)
      if (this.pinNet[pin] !== none) this.touchedNets.push(this.pinNet[pin])
    }
  }

  forgetEdits(): void {
    this.touchedNets.length = this.touchedPins.length = 0
  }

  pinOf(pin: number): TimedPin {
    const gate = this.pinGate[pin]
    return this.cells[gate].pins[pin - this.firstPin[gate]]
  }

  cellOf(pin: number): TimedCell {
    return this.cells[this.pinGate[pin]]
  }

  pinName(pin: number): string {
    const gate = this.pinGate[pin]
    return this.cells[gate].role === 'gate' ? `${this.gateNames[gate]}/${this.pinOf(pin).name}` : this.gateNames[gate]
  }

  pinsOf(gate: number): number[] {
    return this.cells[gate].pins.map((_, at) => this.firstPin[gate] + at)
  }

  sinksOf(net: number): number[] {
    return this.chain(this.firstSink[net])
  }

  driversOf(net: number): number[] {
    return this.chain(this.firstDriver[net])
  }

  /** The nets that a sink has arcs to. */
  outputsBehind(sink: number): number[] {
    const gate = this.pinGate[sink]
    const first = this.firstPin[gate]
    const { pins, inputCount } = this.cells[gate]
    const nets: number[] = []
    for (let at = inputCount; at < pins.length; at++)
      if (this.pinNet[first + at] !== none && pins[at].after.includes(sink - first)) nets.push(this.pinNet[first + at])
    return nets
  }

  /** An output port, or a pin with a check. */
  isEndpoint(pin: number): boolean {
    const gate = this.pinGate[pin]
    const cell = this.cells[gate]
    return (
      (this.otherEndpoints.size > 0 && this.otherEndpoints.has(pin)) ||
      cell.role === 'output' ||
      (cell.isSequential && cell.pins[pin - this.firstPin[gate]].checks.length > 0)
    )
  }

  private chain(first: number): number[] {
    const pins: number[] = []
    for (let pin = first; pin !== none; pin = this.nextPin[pin]) pins.push(pin)
    return pins
  }
}
