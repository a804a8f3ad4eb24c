/** Constraints that were read, but on which the timer cannot act where they stand. */
import { leftOut, type Diagnostic } from '../../../model/diagnostics.ts'
import type { DesignObject } from '../../../model/timing/timing-constraints.ts'
import type { Timer } from './timer.ts'

export function idleConstraints({ design, state, fanin, checks }: Timer): Diagnostic[] {
  const { circuit, constraints, tags, arrivals } = state
  const starts = (pin: number): boolean => {
    const { role, pins } = design.masterOf(pin)
    const own = pin - design.firstPin[design.pinInstance[pin]]
    return (
      role === 'input' ||
      pins.some(({ arcs }, at) => arcs.some(({ kind, from }) => kind === 'launch' && (from === own || at === own)))
    )
  }
  const found: Diagnostic[] = []
  // A false or multicycle path that covers nothing leaves checks in place. A delay limit would have made one.
  for (const { kind, from, to, place } of constraints.exceptions.filter(({ kind }) => kind === 'delay'))
    for (const [points, fits, role] of [
      [from, starts, 'starts'],
      [to, (pin: number) => state.isEndpoint(pin), 'ends'],
    ] as const) {
      const idle = points?.objects.find((object) => object.kind !== 'clock' && !circuit.pinsOf(object).some(fits))
      if (idle)
        found.push(
          leftOut('sdc.unsupported', `no path ${role} at ${idle.name}, so the ${kind} limit is left out there`, {
            place,
          }),
        )
    }
  const hasPropagatedClock = (at: DesignObject): boolean =>
    circuit
      .netsOf(at)
      .some((net) =>
        Array.from({ length: arrivals.counts[net] }).some(
          (_, own) => state.clockOf(arrivals.first[net] + own)?.propagated,
        ),
      )
  for (const name of new Set(
    constraints.pinLatencies.filter(({ at }) => hasPropagatedClock(at)).map(({ at }) => at.name),
  ))
    found.push(
      leftOut('sdc.unsupported', `the clock at ${name} is propagated, so the latency that is set there is left out`),
    )
  for (const { name, sources } of constraints.clocks)
    for (const source of sources.filter(({ kind }) => kind === 'pin')) {
      const pins = new Set(circuit.pinsOf(source))
      const others = circuit.netsOf(source).flatMap((net) => design.sinksOf(net).filter((sink) => !pins.has(sink)))
      if (others.length && ![...pins].some((pin) => design.pinOf(pin).drives))
        found.push(
          leftOut(
            'sdc.unsupported',
            `the clock ${name} holds for the whole net of ${source.name}, and so also at ${design.pinName(others[0])}`,
            { hint: 'Create it at the output of a cell' },
          ),
        )
    }
  for (const clock of fanin.unreachedClocks) {
    const { name, master } = tags.clocks[clock]
    found.push(
      leftOut(
        'timing.no-source-path',
        `no path from ${master} makes both edges of the generated clock ${name}, so its source latency is left out`,
        {
          hint: 'State it with set_clock_latency -source',
        },
      ),
    )
  }
  return [...found, ...checks.added.omissions()]
}
