/** Turns sized skewed gates into instances of cells. */
import type { Cell } from '../../../model/cells/circuit.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { pinName, type LogicBuilder } from '../custom/logic-builder.ts'
import { GateBuilder } from '../../cells/networks/gate-builder.ts'
import { unitInverter } from '../../cells/networks/unit-inverter.ts'
import type { SkewedGate } from './skew-directions.ts'
import { evaluatingSide, strengthOf, type Sizing } from './skewed-sizes.ts'
import { chainStage } from './skewed-timing.ts'
import type { SkewedLogic } from './synthesize-skewed.ts'

/** A gate skewed down takes the clock; one skewed up takes its complement. */
const clockPinOf = ({ rest }: SkewedGate): string => (rest ? 'CLK' : 'CLKN')
const gatesPerClockInverter = 8

function skewedCell(name: string, gate: SkewedGate, sizing: Sizing, technology: Technology): Cell {
  const inputs = gate.fanins.map((_, pin) => pinName(pin))
  const clock = sizing.clocked ? [clockPinOf(gate)] : []
  const builder = new GateBuilder(technology, [...clock, ...inputs, 'Y'])
  for (const side of ['p', 'n'] as const) {
    const strength = strengthOf(gate, side, sizing, unitInverter(technology))
    const supply = side === 'n' ? builder.ground : builder.power
    const evaluates = side === evaluatingSide(gate)
    const rail = sizing.clocked && evaluates ? 'foot' : supply
    const inSeries = (gate.kind === 'nand') === (side === 'n')
    const nodes = ['Y', ...inputs.slice(1).map((_, at) => `${side}${at + 1}`), rail]
    inputs.forEach((input, at) =>
      builder.transistor(side, input, inSeries ? nodes[at] : 'Y', inSeries ? nodes[at + 1] : rail, strength),
    )
    for (const pin of clock) builder.transistor(side, pin, evaluates ? 'foot' : 'Y', supply, strength)
  }
  return builder.cell(name, [...clock, ...inputs], ['Y'])
}

/** Returns the net of each output. */
export function addSkewedLogic(builder: LogicBuilder, { network, sizings, timing }: SkewedLogic): number[] {
  const { aig, literals, logic, technology } = builder
  const nets = Array.from({ length: network.inputs }, (_, input) => input)
  let [invertedLoads, inverted] = [0, 0]
  const invertedClock = (): number => {
    if (invertedLoads++ % gatesPerClockInverter === 0)
      logic.clockNets.push((inverted = builder.invert(builder.clock, 2)))
    return inverted
  }
  const place = (gate: SkewedGate, sizing: Sizing, inputs: number[], clock: () => number): number => {
    const pins = Object.fromEntries(inputs.map((net, pin) => [pinName(pin), net]))
    if (sizing.clocked) pins[clockPinOf(gate)] = clock()
    const joined = aig.combine(
      gate.kind === 'nand' ? 'and' : 'or',
      inputs.map((net) => literals[net]),
    )
    pins.Y = builder.net(joined ^ 1, gate.rest)
    const kind = inputs.length === 1 ? 'inv' : `${gate.kind}${inputs.length}`
    const name = `skewed_${kind}_${gate.rest ? 'down' : 'up'}${String(sizing.skew).replace('.', 'p')}${sizing.clocked ? '_clocked' : ''}`
    builder.place(name, () => skewedCell(name, gate, sizing, technology), pins)
    return pins.Y
  }
  const chain = [builder.clock]
  const tapNet = (tap: number): number => {
    while (chain.length <= tap) {
      const { gate, sizing } = chainStage(chain.length)
      chain.push(place(gate, sizing, [chain.at(-1)!], () => builder.clock))
      logic.clockNets.push(chain.at(-1)!)
    }
    return chain[tap]
  }
  network.gates.forEach((gate, at) => {
    // The latest input goes next to the output.
    const inputs = gate.fanins
      .toSorted((a, b) => timing.evaluated[b] - timing.evaluated[a])
      .map((signal) => nets[signal])
    nets.push(
      place(gate, sizings[at], inputs, () =>
        gate.late ? tapNet(timing.taps[at]) : gate.rest ? builder.clock : invertedClock(),
      ),
    )
  })
  return network.outputs.map((signal) => nets[signal])
}
