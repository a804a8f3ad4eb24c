/** The times of evaluation and precharge in a skewed network, by the switch model, and the taps of its late clocks. */
import type { UnitInverter } from '../../cells/networks/unit-inverter.ts'
import { isHeldByOne, nonAlternatingPins, type SkewedGate, type SkewedNetwork } from './skew-directions.ts'
import { delaysOf, inputCapacitance, type Sizing } from './skewed-sizes.ts'

export interface SkewedTiming {
  /** By signal: when it has evaluated, and when it has precharged, from the start of each phase. */
  evaluated: Float64Array
  precharged: Float64Array
  /** The latest of each. */
  evaluate: number
  precharge: number
  /** By gate, the stages of the delay chain before its clock: 0 unless it is late. Then the time of each tap. */
  taps: number[]
  tapTimes: number[]
}

/** A stage of the delay chain, counted from 1. Every other one is clocked, so that the whole chain precharges at once. */
export function chainStage(tap: number): { gate: SkewedGate; sizing: Sizing } {
  return {
    gate: { kind: 'nand', fanins: [0], rest: tap % 2 ? 1 : 0, original: -1, late: false },
    sizing: { skew: 4, clocked: tap > 1 && tap % 2 === 1 },
  }
}

/** What a late clock costs a gate in each phase, before its tap is known. */
export function lateClockDelays(unit: UnitInverter): { evaluate: number; precharge: number } {
  const [odd, even] = [3, 2]
    .map(chainStage)
    .map(({ gate, sizing }) => delaysOf(gate, sizing, 3 * (unit.gate.n + unit.gate.p + unit.wire), unit))
  return { evaluate: (odd.evaluate + even.evaluate) / 2, precharge: odd.precharge + even.precharge }
}

/** The inputs whose precharge reaches the gate; nothing when it needs a clock. */
export function prechargingInputs(network: SkewedNetwork, gate: SkewedGate): number[] | undefined {
  const early = nonAlternatingPins(network, gate)
  const gates = gate.fanins.filter((signal, pin) => signal >= network.inputs && !early.includes(pin))
  return !gate.late && (isHeldByOne(gate) ? gates.length : gates.length === gate.fanins.length) ? gates : undefined
}

export function loadsOf(network: SkewedNetwork, sizings: Sizing[], unit: UnitInverter): Float64Array {
  const loads = new Float64Array(network.inputs + network.gates.length)
  network.gates.forEach((gate, at) =>
    gate.fanins.forEach((signal) => (loads[signal] += inputCapacitance(gate, sizings[at], unit) + unit.wire)),
  )
  for (const signal of network.outputs) loads[signal] += unit.gate.n + unit.gate.p + unit.wire
  return loads
}

/** A late gate takes the first tap after its non-alternating inputs. That loads the tap, so it is done until none moves. */
export function timeSkewed(network: SkewedNetwork, sizings: Sizing[], unit: UnitInverter): SkewedTiming {
  const { inputs, gates } = network
  const loads = loadsOf(network, sizings, unit)
  const delays = gates.map((gate, at) => delaysOf(gate, sizings[at], loads[inputs + at], unit))
  const [evaluated, precharged] = [new Float64Array(loads.length), new Float64Array(loads.length)]
  const taps = gates.map(() => 0)
  for (let round = 0; ; round++) {
    const tapLoads: number[] = []
    taps.forEach(
      (tap, at) => (tapLoads[tap] = (tapLoads[tap] ?? 0) + inputCapacitance(gates[at], sizings[at], unit) + unit.wire),
    )
    const stage = (tap: number): (typeof delays)[number] => {
      const [own, next] = [chainStage(tap), chainStage(tap + 1)]
      return delaysOf(
        own.gate,
        own.sizing,
        (tapLoads[tap] ?? 0) + inputCapacitance(next.gate, next.sizing, unit) + unit.wire,
        unit,
      )
    }
    const tapTimes = [0]
    const timeOf = (tap: number): number => (tapTimes[tap] ??= timeOf(tap - 1) + stage(tap).evaluate)
    let moved = false
    gates.forEach((gate, at) => {
      let start = Math.max(...gate.fanins.map((input) => evaluated[input]))
      let before = sizings[at].clocked
        ? 0
        : Math.max(...(prechargingInputs(network, gate)?.map((input) => precharged[input]) ?? [Infinity]))
      if (gate.late) {
        const settled = Math.max(0, ...nonAlternatingPins(network, gate).map((pin) => evaluated[gate.fanins[pin]]))
        // After a few rounds a tap may only move on, which ends the search.
        let tap = round < 3 ? 1 + gate.rest : taps[at]
        while (timeOf(tap) <= settled) tap += 2
        moved ||= tap !== taps[at]
        taps[at] = tap
        start = Math.max(start, timeOf(tap))
        before = stage(tap).precharge + (tap % 2 ? 0 : stage(tap - 1).precharge)
      }
      evaluated[inputs + at] = start + delays[at].evaluate
      precharged[inputs + at] = before + delays[at].precharge
    })
    const latest = (times: Float64Array): number => times.reduce((most, time) => Math.max(most, time), 0)
    if (!moved)
      return { evaluated, precharged, evaluate: latest(evaluated), precharge: latest(precharged), taps, tapTimes }
  }
}

/**
 * The ordering condition: a non-alternating input must have settled when the last alternating one, or the late clock,
 * switches, or the gate may glitch and recover on its slow edge. Returns the [gate, pin] pairs that break it.
 */
export function orderingViolations(
  network: SkewedNetwork,
  { evaluated, taps, tapTimes }: SkewedTiming,
): [number, number][] {
  return network.gates.flatMap((gate, at) => {
    const early = nonAlternatingPins(network, gate)
    const holders = isHeldByOne(gate) ? gate.fanins.filter((_, pin) => !early.includes(pin)) : []
    const held = Math.max(tapTimes[taps[at]], ...holders.map((signal) => evaluated[signal]))
    return early.filter((pin) => evaluated[gate.fanins[pin]] >= held).map((pin): [number, number] => [at, pin])
  })
}
