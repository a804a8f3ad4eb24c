/** Which arcs can carry a signal, given tied pins, case analysis and `set_disable_timing`. */
import { none } from '../../../model/design/database.ts'
import { pinsOf, type LogicFunction } from '../../../model/logic/logic-function.ts'
import type { TimingConstraints } from '../../../model/timing/timing-constraints.ts'
import { withRoom } from '../../../model/typed-arrays.ts'
import type { Circuit } from './circuit.ts'
import { canBe, sensitivity } from './sensitivity.ts'
import type { Arc, TimedCell, TimedDesign, TimedPin } from './timed-cell.ts'

const free = 0
const levelCode = (value: boolean): number => 1 + +value

interface HeldOutput {
  level: number
  arcs: Arc[]
}

export class ActiveArcs {
  private readonly design: TimedDesign
  /** By net: `free`, or the code of its constant. */
  private levels = new Uint8Array(0)
  private constants: number[] = []
  private readonly netCases = new Map<number, number>([
    [0, levelCode(false)],
    [1, levelCode(true)],
  ])
  /** Cases on the inputs of cells, which leave the rest of the net free. */
  private readonly pinCases = new Map<number, number>()
  private readonly disabledPins = new Set<number>()
  private readonly disabledArcs = new Map<number, { from?: string; to?: string }[]>()
  private readonly ties = new Set<number>()
  private readonly known = new Map<TimedPin, Map<string, HeldOutput>>()

  constructor(circuit: Circuit, { cases, disabled }: TimingConstraints) {
    const design = (this.design = circuit.design)
    for (const { at, value } of cases)
      for (const pin of circuit.pinsOf(at))
        if (!design.pinOf(pin).drives) this.pinCases.set(pin, levelCode(value))
        else if (design.pinNet[pin] !== none) this.netCases.set(design.pinNet[pin], levelCode(value))
    for (const { at, ...ends } of disabled)
      if (at.kind !== 'cell' && at.kind !== 'libcell') for (const pin of circuit.pinsOf(at)) this.disabledPins.add(pin)
      else
        for (const gate of new Set(circuit.pinsOf(at).map((pin) => design.pinInstance[pin])))
          this.disabledArcs.set(gate, [...(this.disabledArcs.get(gate) ?? []), ends])
  }

  makeRoom(): void {
    this.levels = withRoom(this.levels, this.design.netCount)
  }

  isConstant(net: number): boolean {
    return this.levels[net] !== free
  }

  /** Whether no signal passes the pin. */
  isStill(pin: number): boolean {
    return this.levelAt(pin) !== free || this.design.pinNet[pin] === none || this.disabledPins.has(pin)
  }

  /** Whether a condition on the pins of a gate may hold. */
  allows(gate: number, when: LogicFunction | undefined): boolean {
    return !when || !this.hasHeldInput(gate) || canBe(when, true, this.heldPins(gate))
  }

  /** Whether constraints switch off the check between two pins of a gate. */
  isDisabled(from: number, to: number): boolean {
    const { design } = this
    const fits = (name: string | undefined, pin: number): boolean => !name || name === design.pinOf(pin).name
    const rules = this.disabledArcs.size ? this.disabledArcs.get(design.pinInstance[to]) : undefined
    return !!rules?.some((rule) => (rule.from || rule.to) && fits(rule.from, from) && fits(rule.to, to))
  }

  /** The arcs that end at a driver. */
  into(driver: number): Arc[] {
    const { design } = this
    const gate = design.pinInstance[driver]
    const first = design.firstPin[gate]
    const cell = design.masters[gate]
    const pin = cell.pins[driver - first]
    const arcs = this.hasHeldInput(gate) ? this.held(gate, pin).arcs : pin.arcs
    if (!this.disabledPins.size && !this.disabledArcs.size) return arcs
    const rules = (this.disabledArcs.get(gate) ?? []).filter(({ to = pin.name }) => to === pin.name)
    const isDisabled = ({ from }: Arc): boolean =>
      this.disabledPins.has(first + from) || rules.some((rule) => !rule.from || rule.from === cell.pins[from].name)
    return this.disabledPins.has(driver) ? [] : arcs.filter((arc) => !isDisabled(arc))
  }

  /** Whether an edit at this pin may change which nets are constant. */
  bearsOnConstants(pin: number): boolean {
    const gate = this.design.pinInstance[pin]
    return isTie(this.design.masters[gate]) || this.hasHeldInput(gate)
  }

  /** Spreads the constants anew, and returns the nets that changed. Tie cells are looked for among `gates`. */
  spreadConstants(gates: Iterable<number>): number[] {
    const { design, levels } = this
    const before = new Map(this.constants.map((net) => [net, levels[net]]))
    for (const net of this.constants) levels[net] = free
    this.constants = []
    const hold = (net: number, level: number): void => {
      if (net === none || level === free || levels[net] !== free) return
      levels[net] = level
      this.constants.push(net)
    }
    const settle = (gate: number): void => {
      const { pins, inputCount } = design.masters[gate]
      for (let at = inputCount; at < pins.length; at++)
        if (pins[at].logic) hold(design.pinNet[design.firstPin[gate] + at], this.held(gate, pins[at]).level)
    }
    for (const gate of gates) if (isTie(design.masters[gate])) this.ties.add(gate)
    for (const [net, level] of this.netCases) hold(net, level)
    for (const gate of this.ties) if (gate < design.masters.length) settle(gate)
    for (const pin of this.pinCases.keys()) settle(design.pinInstance[pin])
    for (const net of this.constants) for (const sink of design.sinksOf(net)) settle(design.pinInstance[sink])
    const candidates = new Set([...before.keys(), ...this.constants])
    return [...candidates].filter((net) => net < design.netCount && (before.get(net) ?? free) !== levels[net])
  }

  private levelAt(pin: number): number {
    const net = this.design.pinNet[pin]
    return (this.pinCases.size && this.pinCases.get(pin)) || (net === none ? free : this.levels[net])
  }

  private hasHeldInput(gate: number): boolean {
    const { firstPin, masters: cells } = this.design
    for (let pin = firstPin[gate], end = pin + cells[gate].inputCount; pin < end; pin++)
      if (this.levelAt(pin) !== free) return true
    return false
  }

  private heldPins(gate: number): Map<string, boolean> {
    const { design } = this
    const pins = design.pinsOf(gate).filter((pin) => !design.pinOf(pin).drives && this.levelAt(pin) !== free)
    return new Map(pins.map((pin) => [design.pinOf(pin).name, this.levelAt(pin) === levelCode(true)]))
  }

  private held(gate: number, output: TimedPin): HeldOutput {
    const cell = this.design.masters[gate]
    let key = ''
    for (let at = 0; at < cell.inputCount; at++) key += this.levelAt(this.design.firstPin[gate] + at)
    if (!this.known.has(output)) this.known.set(output, new Map())
    const known = this.known.get(output)!
    if (!known.has(key)) known.set(key, heldOutput(cell, output, this.heldPins(gate)))
    return known.get(key)!
  }
}

function isTie({ role, inputCount }: TimedCell): boolean {
  return role === 'gate' && !inputCount
}

function heldOutput(cell: TimedCell, { logic, floatsWhen, arcs }: TimedPin, held: Map<string, boolean>): HeldOutput {
  if (floatsWhen && !canBe(floatsWhen, false, held)) return { level: free, arcs: [] }
  if (logic && !floatsWhen)
    for (const value of [false, true]) if (!canBe(logic, !value, held)) return { level: levelCode(value), arcs: [] }
  const isActive = ({ kind, from, fromEdge, toEdge, when }: Arc): boolean => {
    const { name } = cell.pins[from]
    if (held.has(name) || (when && !canBe(when, true, held))) return false
    if (kind !== 'logic' || !pinsOf(logic).includes(name) || pinsOf(floatsWhen).includes(name)) return true
    const { follows, opposes } = sensitivity(logic!, name, held)
    return fromEdge === toEdge ? follows : opposes
  }
  return { level: free, arcs: arcs.filter(isActive) }
}
