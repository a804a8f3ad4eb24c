/** Levelization: each net's level rises along every arc, and stays valid through edits. Loops are broken for it. */
import { none } from '../../../model/design/database.ts'
import { withRoom } from '../../../model/typed-arrays.ts'
import type { ActiveArcs } from './active-arcs.ts'
import type { TimedDesign } from './timed-cell.ts'

export interface Loop {
  brokenAt: number
  nets: number[]
}

/** A new gate fits between two whole levels, so its fanout cone need not move. */
const smallStep = 1 / 1024
const mostRepairs = 4096
const mostNetsListed = 20

export class Levels {
  of = new Float64Array(0)
  /** Every net after those that it depends on, as of the last `assign`. */
  order = new Int32Array(0)
  loops: Loop[] = []
  /** Sinks whose arcs are left out. */
  readonly cut = new Set<number>()
  private readonly design: TimedDesign
  private readonly arcs: ActiveArcs
  private readonly pending: number[] = []

  constructor(design: TimedDesign, arcs: ActiveArcs) {
    this.design = design
    this.arcs = arcs
  }

  makeRoom(): void {
    this.of = withRoom(this.of, this.design.netCount)
  }

  assign(): void {
    this.search(false)
    // A loop that constants or constraints already open must not be broken a second time.
    if (this.loops.length) this.search(true)
  }

  /** Lifts what the touched pins now lead to. False if that reaches too far, as it does around a new loop. */
  repair(touched: number[]): boolean {
    const { design, pending, of, cut } = this
    const { pinInstance, pinNet, firstPin, nextPin } = design
    pending.length = 0
    for (const pin of touched)
      if (pin < design.pinCount && pending.at(-1) !== pinInstance[pin]) pending.push(pinInstance[pin])
    for (let lifts = 0; pending.length;) {
      const gate = pending.pop()!
      const { pins, inputCount } = design.masters[gate]
      for (let at = inputCount; at < pins.length; at++) {
        const net = pinNet[firstPin[gate] + at]
        if (net === none) continue
        let highest = -1
        for (const from of pins[at].after) {
          const pin = firstPin[gate] + from
          if (pinNet[pin] !== none && !(cut.size && cut.has(pin))) highest = Math.max(highest, of[pinNet[pin]])
        }
        if (highest < of[net]) continue
        if (++lifts > mostRepairs) return false
        of[net] = highest + smallStep
        for (let sink = design.firstSink[net]; sink !== none; sink = nextPin[sink]) pending.push(pinInstance[sink])
      }
    }
    return true
  }

  /** Depth first, against the signals. */
  private search(activeOnly: boolean): void {
    const { design, of, cut } = this
    const { pinNet, netCount } = design
    const [unseen, open, closed] = [0, 1, 2]
    const state = new Uint8Array(netCount)
    this.order = new Int32Array(netCount)
    this.loops = []
    cut.clear()
    of.fill(0)
    const path: number[] = []
    /** The pins that each open net still waits for, over a `none`. */
    const waiting: number[] = []
    const enter = (net: number): void => {
      state[net] = open
      path.push(net)
      waiting.push(none)
      for (let driver = design.firstDriver[net]; driver !== none; driver = design.nextPin[driver]) {
        const first = design.firstPin[design.pinInstance[driver]]
        for (const from of design.pinOf(driver).after)
          if (activeOnly && !this.carriesSignal(first + from)) cut.add(first + from)
          else if (pinNet[first + from] !== none) waiting.push(first + from)
      }
    }
    for (let start = 0, done = 0; start < netCount; start++) {
      if (state[start] === unseen) enter(start)
      while (path.length) {
        const [net, pin] = [path[path.length - 1], waiting[waiting.length - 1]]
        if (pin !== none && state[pinNet[pin]] === unseen) {
          enter(pinNet[pin])
          continue
        }
        waiting.pop()
        if (pin === none) state[(this.order[done++] = path.pop()!)] = closed
        else if (state[pinNet[pin]] === closed) of[net] = Math.max(of[net], of[pinNet[pin]] + 1)
        else if (cut.size < cut.add(pin).size) {
          const from = path.lastIndexOf(pinNet[pin])
          this.loops.push({ brokenAt: pin, nets: path.slice(Math.max(from, path.length - mostNetsListed)).reverse() })
        }
      }
    }
  }

  private carriesSignal(sink: number): boolean {
    const { design } = this
    const gate = design.pinInstance[sink]
    const isFromSink = ({ from }: { from: number }): boolean => design.firstPin[gate] + from === sink
    return design.pinsOf(gate).some((pin) => design.pinOf(pin).drives && this.arcs.into(pin).some(isFromSink))
  }
}
