/** The reference engine: each experiment is one deck for the embedded ngspice. */
import { sizeKey, type DeviceCard } from '../../model/device-card.ts'
import { drivenFlag, storedFlag, supplyNet, type IndexedCircuit, type NetLevels } from '../../model/indexed-circuit.ts'
import { instanceFields, modelLine, withoutInnerNodes } from '../spice/device-lines.ts'
import { runDeck, SimulationFailure, vectorOf } from '../spice/ngspice.ts'
import {
  arrivedWithin,
  distanceFromGoal,
  rampsEnd,
  settledWithin,
  type Conditions,
  type Experiment,
  type Ramp,
  type Simulator,
  type Waveforms,
} from './simulator.ts'

/** ngspice's default charge tolerance exceeds the whole charge of a small gate, which switches its step control off. */
const transientOptions = '.option chgtol=1e-17 reltol=3e-4 trtol=3 method=gear'
const firstWait = 10e-9
const meterCapacitance = 1e-12

const meteredNets = (ramps: Ramp[]): number[] => [supplyNet, ...new Set(ramps.map(({ net }) => net))]
const node = (net: number): string => (net === 0 ? '0' : `n${net}`)

export class NgspiceSimulator implements Simulator {
  private readonly circuit: IndexedCircuit
  private readonly supply: number
  private readonly models: string
  private readonly staticModels: string
  private readonly body: string
  private readonly freeNets: number[]

  constructor(circuit: IndexedCircuit, cards: DeviceCard[], { voltage, temperature }: Conditions) {
    this.circuit = circuit
    this.supply = voltage
    const used = new Set(circuit.transistors.map(sizeKey))
    const own = cards.filter((card) => used.delete(sizeKey(card)))
    const keys = own.map(sizeKey)
    this.freeNets = [...circuit.nets.keys()].filter((net) => net > supplyNet && !circuit.inputs.includes(net))
    const wired = new Set([
      ...circuit.transistors.flatMap(({ drain, source }) => [drain, source]),
      ...circuit.resistors.flatMap(({ nets }) => nets),
    ])
    const header = (models: DeviceCard[]): string =>
      ['* Cellwright', ...models.map((card, index) => modelLine(`card${index}`, card))].join('\n')
    this.models = header(own)
    this.staticModels = header(own.map((card) => withoutInnerNodes(card)))
    this.body = [
      `.option temp=${temperature}`,
      ...circuit.transistors.map((transistor, index) => {
        const { drain, gate, source, bulk, drainJunction, sourceJunction } = transistor
        const card = keys.indexOf(sizeKey(transistor))
        return `m${index} ${[drain, gate, source, bulk].map(node).join(' ')} card${card} ${instanceFields(own[card], drainJunction, sourceJunction)}`
      }),
      ...circuit.resistors.map(({ nets, value }, index) => `r${index} ${nets.map(node).join(' ')} ${value}`),
      ...circuit.capacitors.map(({ nets, value }, index) => `c${index} ${nets.map(node).join(' ')} ${value}`),
      ...this.freeNets.filter((net) => !wired.has(net)).map((net) => `rfloat${net} ${node(net)} 0 1e12`),
      `v1 n1 0 ${voltage}`,
    ].join('\n')
  }

  /** The deck of an experiment that waits `wait` seconds after its ramps. A native ngspice runs it too. */
  deck({ start, ramps, loads }: Experiment, wait: number): string {
    const { circuit, supply } = this
    const stop = rampsEnd(ramps) + wait
    const sources = circuit.inputs.map((net) => {
      const corners = [[0, (start[net] & 1) * supply]]
      for (const ramp of ramps.filter((ramp) => ramp.net === net).sort((a, b) => a.start - b.start)) {
        if (ramp.start > corners.at(-1)![0] + 1e-15) corners.push([ramp.start, ramp.rising ? 0 : supply])
        corners.push([ramp.start + ramp.duration, ramp.rising ? supply : 0])
      }
      return `v${net} ${node(net)} 0 ${corners.length > 1 ? `pwl(${corners.flat().join(' ')})` : corners[0][1]}`
    })
    const metered = meteredNets(ramps)
    const shortest = Math.min(wait, ...ramps.map(({ duration }) => duration))
    return [
      this.models,
      this.body,
      ...sources,
      ...circuit.outputs.map((net, index) => `cload${index} ${node(net)} 0 ${loads[index]}`),
      ...this.heldNets(start).map((net) => `.ic v(${node(net)})=${(start[net] & 1) * supply}`),
      // A capacitor sums each source's current by the same formula as the circuit's own, so no charge is lost to rounding.
      ...metered.flatMap((net) => [
        `fmeter${net} meter${net} 0 v${net} 1`,
        `cmeter${net} meter${net} 0 ${meterCapacitance}`,
        `.ic v(meter${net})=0`,
      ]),
      transientOptions,
      `.save ${[...[...circuit.inputs, ...this.freeNets].map((net) => `v(${node(net)})`), ...metered.map((net) => `v(meter${net})`)].join(' ')}`,
      `.tran ${shortest / 10} ${stop} 0 ${stop / 40}`,
      '.end\n',
    ].join('\n')
  }

  async run(experiment: Experiment): Promise<Waveforms> {
    const { goal, ramps, probes, patience } = experiment
    const end = rampsEnd(ramps)
    for (let wait = Math.min(firstWait, patience); ; wait = Math.min(10 * wait, patience)) {
      const vectors = await runDeck(this.deck(experiment, wait))
      const time = vectorOf(vectors, 'time')
      if (time[time.length - 1] < 0.999 * (end + wait)) throw new SimulationFailure('ngspice stopped before the end')
      const voltages = this.circuit.nets.map((_, net) =>
        net > supplyNet ? vectorOf(vectors, `v(${node(net)})`) : time,
      )
      const distance = (point: number): number =>
        distanceFromGoal(goal, this.supply, (net) => voltages[net][point]) / this.supply
      const settled = time.findIndex((now, point) => now > end && distance(point) < settledWithin)
      if (settled < 0 && wait < patience) continue
      const count = settled < 0 ? time.length : settled + 1
      const charge = new Float64Array(goal.length)
      for (const net of meteredNets(ramps)) {
        const meter = vectorOf(vectors, `v(meter${net})`)
        charge[net] = (meter[count - 1] - meter[0]) * meterCapacitance
      }
      return {
        count,
        time,
        voltages: probes.map((net) => voltages[net]),
        reachedGoal: distance(count - 1) < arrivedWithin,
        charge,
      }
    }
  }

  /** Sources hold the known nets at their rails, so a latch cannot leave its state; the power is that of all sources. */
  async leakage(state: NetLevels): Promise<number> {
    const held = [...this.circuit.inputs, ...this.heldNets(state)]
    const sources = held.map((net) => `v${net} ${node(net)} 0 ${(state[net] & 1) * this.supply}`)
    const vectors = await runDeck(
      [this.staticModels, this.body, ...sources, '.option gmin=1e-16 abstol=1e-15', '.op', '.end\n'].join('\n'),
    )
    const high = [supplyNet, ...held.filter((net) => state[net] & 1)]
    return Math.max(0, -this.supply * high.reduce((sum, net) => sum + vectorOf(vectors, `i(v${net})`)[0], 0))
  }

  private heldNets(state: NetLevels): number[] {
    return this.freeNets.filter((net) => state[net] & (drivenFlag | storedFlag))
  }
}
