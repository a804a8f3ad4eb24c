/** Checks that no cell has of itself: those of clock gating in plain gates, and those of `set_data_check`. */
import { none } from '../../../model/design/database.ts'
import { leftOut, type Diagnostic } from '../../../model/diagnostics.ts'
import type { DataCheck, DesignObject, Setting } from '../../../model/timing/timing-constraints.ts'
import type { TimedPin } from './timed-cell.ts'
import type { TimingState } from './timing-state.ts'

/** The enable may change only while the clock is not at `level`. */
export interface GatingCheck {
  clockPin: number
  level: number
}

/** Finds the setting that holds for a pin: one on the first of some pins that has any, on its gate, its clock, or the design. */
export class Settings<T extends Setting> {
  private readonly byPlace = new Map<string, T[]>()
  private readonly state: TimingState

  constructor(state: TimingState, settings: T[]) {
    this.state = state
    for (const setting of settings)
      for (const key of this.keysOf(setting.at)) this.byPlace.set(key, [...(this.byPlace.get(key) ?? []), setting])
  }

  find(pins: number[], clock: number, fits: (setting: T) => boolean = () => true): T | undefined {
    if (!this.byPlace.size) return undefined
    const { design, tags } = this.state
    const keys = [
      ...pins.map((pin) => `pin ${pin}`),
      `gate ${design.pinInstance[pins[0]]}`,
      `clock ${tags.clocks[clock]?.name}`,
      '',
    ]
    return keys.map((key) => this.byPlace.get(key)?.findLast(fits)).find(Boolean)
  }

  private keysOf(at: DesignObject | undefined): string[] {
    const { circuit } = this.state
    if (!at || at.kind === 'clock') return [at ? `clock ${at.name}` : '']
    return at.kind === 'cell'
      ? circuit.gatesOf(at.name).map((gate) => `gate ${gate}`)
      : circuit.pinsOf(at).map((pin) => `pin ${pin}`)
  }
}

export class AddedChecks {
  /** By the constrained pin. */
  readonly gatings = new Map<number, GatingCheck[]>()
  readonly dataChecks = new Map<number, (DataCheck & { related: number })[]>()
  /** Some AND or OR has a clock on an input, whether or not that makes a check. */
  meetsClock = false
  private readonly state: TimingState

  constructor(state: TimingState) {
    this.state = state
    const { circuit, constraints } = state
    for (const check of constraints.dataChecks)
      for (const pin of circuit.pinsOf(check.to))
        this.dataChecks.set(pin, [
          ...(this.dataChecks.get(pin) ?? []),
          ...circuit.pinsOf(check.from).map((related) => ({ ...check, related })),
        ])
  }

  /** Once it is known where the clocks are. The constrained pins become endpoints of the design. */
  find(): void {
    const { state, gatings } = this
    const { design, circuit, constraints } = state
    const ungated = new Set(constraints.ungated.flatMap((object) => circuit.pinsOf(object)))
    const hasClock = (pin: number): boolean => design.pinNet[pin] !== none && state.carriesClock(design.pinNet[pin])
    /** It reaches a register's clock pin, or leaves the design. */
    const isUsedClock = (start: number): boolean => {
      const nets = new Set(start === none ? [] : [start])
      for (const net of nets) {
        if (state.clockSources.has(net)) return true
        for (const sink of state.carriesClock(net) ? design.sinksOf(net) : []) {
          const { role, pins } = design.masterOf(sink)
          const own = sink - design.firstPin[design.pinInstance[sink]]
          const isClockPin = ({ checks, arcs }: TimedPin): boolean =>
            checks.some(({ clockPin }) => clockPin === own) ||
            arcs.some(({ kind, from }) => kind === 'launch' && from === own)
          if (role === 'output' || pins.some(isClockPin)) return true
          for (const driver of design.pinsOf(design.pinInstance[sink]))
            if (
              design.pinOf(driver).drives &&
              design.pinNet[driver] !== none &&
              state.arcs.into(driver).some(({ from }) => from === own)
            )
              nets.add(design.pinNet[driver])
        }
      }
      return false
    }
    gatings.clear()
    this.meetsClock = false
    design.masters.forEach((cell, gate) => {
      const first = design.firstPin[gate]
      for (const { enable, clock, output, level } of cell.gatings ?? []) {
        const [pin, clockPin] = [first + enable, first + clock]
        this.meetsClock ||= hasClock(clockPin)
        if (!hasClock(clockPin) || hasClock(pin) || ungated.has(pin) || ungated.has(clockPin)) continue
        if (!isUsedClock(design.pinNet[first + output])) continue
        gatings.set(pin, [...(gatings.get(pin) ?? []), { clockPin, level }])
      }
    })
    this.addStated(hasClock, ungated)
    state.otherEndpoints.clear()
    for (const pin of [...gatings.keys(), ...this.dataChecks.keys()]) state.otherEndpoints.add(pin)
  }

  /** The margins that name a pin or gate where no check stands. */
  omissions(): Diagnostic[] {
    const { circuit, constraints, design } = this.state
    const gates = new Set([...this.gatings.keys()].map((pin) => design.pinInstance[pin]))
    const isIdle = (pin: number): boolean =>
      !gates.has(design.pinInstance[pin]) && !design.masterOf(pin).gatings?.length
    const idle = constraints.gatingChecks.filter(
      ({ at }) => at && at.kind !== 'clock' && circuit.pinsOf(at).every(isIdle),
    )
    return [...new Map(idle.map((check) => [check.at!.name, check])).values()].map(({ at, place }) =>
      leftOut('sdc.unsupported', `${at!.name} is in no AND or OR, so its clock-gating check is left out`, {
        place,
        hint: 'Say with -high or -low when the clock passes',
      }),
    )
  }

  /** With `-high` or `-low`, any gate that a clock passes can have a check. */
  private addStated(hasClock: (pin: number) => boolean, ungated: Set<number>): void {
    const { design, circuit, constraints } = this.state
    for (const { at, level } of constraints.gatingChecks) {
      if (!at || level === undefined) continue
      for (const named of circuit.pinsOf(at)) {
        const inputs = design.masterOf(named).isSequential
          ? []
          : design.pinsOf(design.pinInstance[named]).filter((pin) => !design.pinOf(pin).drives)
        const clockPins = inputs.filter((pin) => hasClock(pin) && (pin === named || !hasClock(named)))
        for (const pin of inputs.filter(
          (own) => !hasClock(own) && !ungated.has(own) && (own === named || hasClock(named)),
        ))
          if (clockPins.length)
            this.gatings.set(
              pin,
              clockPins.map((clockPin) => ({ clockPin, level })),
            )
      }
    }
  }
}
