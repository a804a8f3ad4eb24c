/** The reference engine: each experiment is one deck for ngspice. */
import { sizeKey, type DeviceCard } from '../../model/cells/device-card.ts'
import {
  drivenFlag,
  storedFlag,
  supplyNet,
  type IndexedCircuit,
  type NetLevels,
} from '../../model/cells/indexed-circuit.ts'
import { instanceLine, modelLines, runDeckOn, withoutInnerNodes } from '../spice/device-lines.ts'
import { SimulationFailure, vectorOf } from '../spice/ngspice.ts'
import {
  arrivedWithin,
  highLevels,
  isAtGoal,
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

const meteredNets = ({ rails = [] }: IndexedCircuit, ramps: Ramp[]): number[] => [
  supplyNet,
  ...rails,
  ...new Set(ramps.map(({ net }) => net)),
]
const node = (net: number): string => (net === 0 ? '0' : `n${net}`)

export class NgspiceSimulator implements Simulator {
  private readonly circuit: IndexedCircuit
  private readonly highs: Float64Array
  private readonly card: DeviceCard | undefined
  private readonly models: string
  private readonly staticModels: string
  private readonly body: string
  private readonly freeNets: number[]

  constructor(circuit: IndexedCircuit, cards: DeviceCard[], { voltage, temperature }: Conditions) {
    this.circuit = circuit
    this.highs = highLevels(circuit, voltage)
    const used = new Set(circuit.transistors.map(sizeKey))
    const own = cards.filter((card) => used.delete(sizeKey(card)))
    this.card = own[0]
    const keys = own.map(sizeKey)
    this.freeNets = [...circuit.nets.keys()].filter((net) => net > supplyNet && !circuit.inputs.includes(net))
    const wired = new Set([
      ...circuit.transistors.flatMap(({ drain, source }) => [drain, source]),
      ...circuit.resistors.flatMap(({ nets }) => nets),
    ])
    const header = (models: DeviceCard[]): string => ['* Cellwright', modelLines(models)].join('\n')
    this.models = header(own)
    this.staticModels = header(own.map((card) => withoutInnerNodes(card)))
    this.body = [
      `.option temp=${temperature}`,
      ...circuit.transistors.map((transistor, index) => {
        const { drain, gate, source, bulk, drainJunction, sourceJunction } = transistor
        const card = keys.indexOf(sizeKey(transistor))
        return instanceLine(
          `${index}`,
          [drain, gate, source, bulk].map(node),
          own[card],
          card,
          drainJunction,
          sourceJunction,
        )
      }),
      ...circuit.resistors.map(({ nets, value }, index) => `r${index} ${nets.map(node).join(' ')} ${value}`),
      ...circuit.capacitors.map(({ nets, value }, index) => `c${index} ${nets.map(node).join(' ')} ${value}`),
      ...this.freeNets.filter((net) => !wired.has(net)).map((net) => `rfloat${net} ${node(net)} 0 1e12`),
      `v1 n1 0 ${voltage}`,
    ].join('\n')
  }

  /** The deck of an experiment that waits `wait` seconds after its ramps. A native ngspice runs it too. */
  deck({ start, ramps, loads }: Experiment, wait: number): string {
    const { circuit, highs } = this
    const stop = rampsEnd(ramps) + wait
    const sources = circuit.inputs.map((net) => {
      const supply = highs[net]
      const corners = [[0, (start[net] & 1) * supply]]
      for (const ramp of ramps.filter((ramp) => ramp.net === net).sort((a, b) => a.start - b.start)) {
        if (ramp.start > corners.at(-1)![0] + 1e-15) corners.push([ramp.start, ramp.rising ? 0 : supply])
        corners.push([ramp.start + ramp.duration, ramp.rising ? supply : 0])
      }
      return `v${net} ${node(net)} 0 ${corners.length > 1 ? `pwl(${corners.flat().join(' ')})` : corners[0][1]}`
    })
    const metered = meteredNets(circuit, ramps)
    const shortest = Math.min(wait, ...ramps.map(({ duration }) => duration))
    return [
      this.models,
      this.body,
      ...sources,
      ...circuit.outputs.map((net, index) => `cload${index} ${node(net)} 0 ${loads[index]}`),
      ...this.heldNets(start).map((net) => `.ic v(${node(net)})=${(start[net] & 1) * highs[net]}`),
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
    const { goal, ramps, probes, metered = supplyNet, patience } = experiment
    const end = rampsEnd(ramps)
    for (let wait = Math.min(firstWait, patience); ; wait = Math.min(10 * wait, patience)) {
      const vectors = await runDeckOn(this.card, this.deck(experiment, wait))
      const time = vectorOf(vectors, 'time')
      if (time[time.length - 1] < 0.999 * (end + wait)) throw new SimulationFailure('ngspice stopped before the end')
      const voltages = this.circuit.nets.map((_, net) =>
        net > supplyNet ? vectorOf(vectors, `v(${node(net)})`) : time,
      )
      const isWithin = (point: number, share: number): boolean =>
        isAtGoal(
          goal,
          this.highs,
          voltages.map((trace) => trace[point]),
          share,
        )
      const settled = time.findIndex((now, point) => now > end && isWithin(point, settledWithin))
      if (settled < 0 && wait < patience) continue
      const count = settled < 0 ? time.length : settled + 1
      const charge = new Float64Array(goal.length)
      const deliveredBy = (net: number): Float64Array =>
        vectorOf(vectors, `v(meter${net})`).map((level, _, meter) => (level - meter[0]) * meterCapacitance)
      for (const net of meteredNets(this.circuit, ramps)) charge[net] = deliveredBy(net)[count - 1]
      return {
        count,
        time,
        voltages: probes.map((net) => voltages[net]),
        reachedGoal: isWithin(count - 1, arrivedWithin),
        charge,
        delivered: deliveredBy(metered),
      }
    }
  }

  /** Sources hold the known nets at their rails, so a latch cannot leave its state; the power is that of all sources. */
  async leakage(state: NetLevels): Promise<number> {
    const held = [...this.circuit.inputs, ...this.heldNets(state)]
    const sources = held.map((net) => `v${net} ${node(net)} 0 ${(state[net] & 1) * this.highs[net]}`)
    const vectors = await runDeckOn(
      this.card,
      [this.staticModels, this.body, ...sources, '.option gmin=1e-16 abstol=1e-15', '.op', '.end\n'].join('\n'),
    )
    const high = [supplyNet, ...held.filter((net) => state[net] & 1)]
    return Math.max(
      0,
      high.reduce((sum, net) => sum - this.highs[net] * vectorOf(vectors, `i(v${net})`)[0], 0),
    )
  }

  private heldNets(state: NetLevels): number[] {
    return this.freeNets.filter((net) => state[net] & (drivenFlag | storedFlag))
  }
}
