/** One cell on one simulator: applies an input edge, and measures delay, transition, energy and input charge. */
import { InputError } from '../../../model/diagnostics.ts'
import { drivenFlag, supplyNet } from '../../../model/cells/indexed-circuit.ts'
import { swingShares, type Edge } from '../../../model/cells/liberty.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { SimulationFailure } from '../../../solvers/spice/ngspice.ts'
import type { Experiment, Ramp, Simulator, Waveforms } from '../../../solvers/transient/simulator.ts'
import type { Recognition } from './recognition/recognize-cell.ts'
import { describeInputs, floating, levelOf, oppositeOf, type State } from './recognition/state-graph.ts'
import type { CharacterizationSetup } from './setup.ts'
import { lastCrossing } from './waveform.ts'

/** One input changes while the cell is in one state. */
export interface Stimulus {
  state: State
  input: number
}

/** A stimulus at one point of a table. Without an output, nothing but energy and charge is measured. */
export interface Point extends Stimulus {
  transition: number
  output?: number
  load?: number
}

export interface Measurement {
  delay: number
  transition: number
  /** From the supply, less leakage and less what went into the loads. */
  energy: number
  inputCharge: number
  /** As in `TimingArc`. */
  shape?: number[]
}

/** No working cell needs this long to answer an edge. */
export const longestWait = 2e-6

export function inputEdge({ state, input }: Stimulus): Edge {
  return levelOf(state, input) ? 'fall' : 'rise'
}

export const picoseconds = (time: number): string => `${Number((time * 1e12).toPrecision(4))} ps`

export class TestBench {
  readonly recognition: Recognition
  readonly setup: CharacterizationSetup
  readonly simulator: Simulator
  private readonly context: RunContext
  private readonly leakages = new Map<State, number>()

  constructor(recognition: Recognition, setup: CharacterizationSetup, simulator: Simulator, context: RunContext) {
    this.recognition = recognition
    this.setup = setup
    this.simulator = simulator
    this.context = context
  }

  /** The same cell on another simulator. */
  on(simulator: Simulator): TestBench {
    return new TestBench(this.recognition, this.setup, simulator, this.context)
  }

  /** In volts. */
  highOf(net: number): number {
    return this.recognition.graph.circuit.highs?.[net] ?? this.setup.voltage
  }

  /** A ramp that starts at time 0, and how long it takes to reach the input threshold. */
  ramp(stimulus: Stimulus, transition: number): Ramp & { lead: number } {
    const { slewLower, slewUpper, slewDerate, input } = this.setup.thresholds
    const edge = inputEdge(stimulus)
    const duration = (transition * slewDerate) / (slewUpper[edge] - slewLower[edge])
    const lead = duration * (edge === 'rise' ? input.rise : 1 - input.fall)
    return {
      net: this.recognition.graph.circuit.inputs[stimulus.input],
      start: 0,
      duration,
      rising: edge === 'rise',
      lead,
    }
  }

  /** Runs an experiment. `describe` names the arc and point if it fails. */
  async simulate(experiment: Experiment, describe: () => string): Promise<Waveforms> {
    this.context.checkCancelled()
    const { graph } = this.recognition
    const { inputs } = graph.circuit
    const ramps = experiment.ramps.flatMap((ramp) => {
      const opposite = oppositeOf(graph, inputs.indexOf(ramp.net))
      return opposite === undefined ? ramp : [ramp, { ...ramp, net: inputs[opposite], rising: !ramp.rising }]
    })
    return converging(() => this.simulator.run({ ...experiment, ramps }), describe)
  }

  async leakage(state: State): Promise<number> {
    const describe = (): string => `leakage with ${describeInputs(this.recognition.graph.inputNames, state.inputs)}`
    if (!this.leakages.has(state))
      this.leakages.set(state, await converging(() => this.simulator.leakage(state.levels), describe))
    return this.leakages.get(state)!
  }

  experiment(point: Point): Experiment {
    const { outputs } = this.recognition.graph.circuit
    const { state, input, output } = point
    const goal = state.next[input]
    return {
      start: state.levels,
      goal: goal.levels,
      ramps: [this.ramp(point, point.transition)],
      loads: outputs.map((_, index) => (index === output ? point.load! : this.setup.smallestLoad)),
      probes:
        output !== undefined && goal.outputs[output] === floating
          ? [...outputs, ...this.releasingGates(point, output)]
          : outputs,
      patience: longestWait,
    }
  }

  async measure(point: Point): Promise<Measurement> {
    const leakage = ((await this.leakage(point.state)) + (await this.leakage(point.state.next[point.input]))) / 2
    return this.time(point, leakage)
  }

  /** The charge that the input has taken by each of these shares of its swing, over its swing. */
  async inputCharges(point: Point, shares: number[]): Promise<number[]> {
    const { net, duration } = this.ramp(point, point.transition)
    const waveforms = await this.simulate({ ...this.experiment(point), metered: net }, () => this.describe(point))
    const { time, delivered, count } = waveforms
    return shares.map((share) => {
      const after = time.subarray(0, count).findIndex((now) => now > share * duration)
      const part = (share * duration - time[after - 1]) / (time[after] - time[after - 1])
      const charge =
        after < 0 ? delivered[count - 1] : delivered[after - 1] + part * (delivered[after] - delivered[after - 1])
      return Math.abs(charge) / this.highOf(net)
    })
  }

  /** Like `measure`, for a caller that needs no energy or knows the leakage to take off it. */
  async time(point: Point, leakage = 0): Promise<Measurement> {
    const { state, input, output } = point
    const { voltage, thresholds } = this.setup
    const goal = state.next[input]
    const experiment = this.experiment(point)
    const { loads, probes } = experiment
    const { net, lead } = this.ramp(point, point.transition)
    const timed = output === undefined || goal.outputs[output] === floating ? undefined : probes[output]
    const waveforms = await this.simulate({ ...experiment, timed }, () => this.describe(point))
    const last = waveforms.count - 1
    let energy = voltage * waveforms.charge[supplyNet] - leakage * waveforms.time[last]
    loads.forEach((load, index) => {
      const trace = waveforms.voltages[index]
      if (goal.outputs[index] === 1) energy -= this.highOf(probes[index]) * load * (trace[last] - trace[0])
    })
    // Power tools count the edges of both complementary pins.
    if (oppositeOf(this.recognition.graph, input) !== undefined) energy /= 2
    const result: Measurement = { delay: -Infinity, transition: 0, energy, inputCharge: waveforms.charge[net] }
    if (output !== undefined) {
      const isRelease = goal.outputs[output] === floating
      for (let probe = isRelease ? loads.length : output; probe < (isRelease ? probes.length : output + 1); probe++) {
        const rising = (goal.levels[probes[probe]] & 1) === 1
        const edge = rising ? 'rise' : 'fall'
        const at = (share: number): number => lastCrossing(waveforms, probe, share * this.highOf(probes[probe]), rising)
        const [lower, upper] = [at(thresholds.slewLower[edge]), at(thresholds.slewUpper[edge])]
        result.delay = Math.max(result.delay, (isRelease ? Math.max(lower, upper) : at(thresholds.output[edge])) - lead)
        result.transition = Math.max(
          result.transition,
          (rising ? upper - lower : lower - upper) / thresholds.slewDerate,
        )
        if (this.setup.ccs && !isRelease)
          result.shape = swingShares.map(
            (share) => (at(rising ? share : 1 - share) - lead - result.delay) / result.transition,
          )
      }
      if (!Number.isFinite(result.delay) || !(result.transition > 0))
        throw new InputError(
          'characterization.no-switch',
          `the output does not make its full transition on ${this.describe(point)}`,
          {
            net: this.recognition.graph.outputNames[output],
            hint: 'Check the supply voltage, and the sizes of keepers and pass transistors',
          },
        )
    }
    if (!waveforms.reachedGoal)
      throw new InputError(
        'characterization.wrong-state',
        `the cell does not reach the state that its logic predicts on ${this.describe(point)}`,
        {
          hint: 'Look for charge sharing, a race, or a keeper that is too strong',
        },
      )
    return result
  }

  describe({ state, input, output, transition, load }: Point): string {
    const { inputNames, outputNames } = this.recognition.graph
    const arc = `${inputNames[input]} ${inputEdge({ state, input })}${output === undefined ? '' : ` → ${outputNames[output]}`}`
    const loaded = load === undefined ? '' : `, load ${Number((load * 1e15).toPrecision(4))} fF`
    return `${arc} from ${describeInputs(inputNames, state.inputs)} at transition ${picoseconds(transition)}${loaded}`
  }

  /** An output that lets go does not move, so a disable arc ends at the gates that cut its path to the rail. */
  private releasingGates({ state, input }: Stimulus, output: number): number[] {
    const { transistors, resistors, outputs, inputs } = this.recognition.graph.circuit
    const after = state.next[input].levels
    const gates = new Set<number>()
    const reached = new Set([outputs[output]])
    for (const net of reached) {
      if (net <= supplyNet || inputs.includes(net) || after[net] & drivenFlag) continue
      for (const { nets } of resistors) if (nets.includes(net)) reached.add(nets[0] + nets[1] - net)
      for (const { drain, gate, source, polarity } of transistors) {
        if ((drain !== net && source !== net) || (state.levels[gate] & 1) !== +(polarity === 'n')) continue
        if ((after[gate] & 1) === (state.levels[gate] & 1)) reached.add(drain + source - net)
        else gates.add(gate)
      }
    }
    return [...gates]
  }
}

async function converging<T>(simulate: () => T | Promise<T>, describe: () => string): Promise<T> {
  try {
    return await simulate()
  } catch (error) {
    if (!(error instanceof SimulationFailure)) throw error
    throw new InputError('characterization.no-convergence', `${error.message} on ${describe()}`)
  }
}

/** At most `count` items, evenly spread, with the first and the last among them. */
export function spread<T>(items: T[], count: number): T[] {
  if (items.length <= count) return items
  return Array.from(
    { length: count },
    (_, index) => items[Math.round((index * (items.length - 1)) / Math.max(1, count - 1))],
  )
}
