/** Runs the checks of every precharged node once the timer has run, and explains those that fail. */
import {
  noiseChecks,
  type CheckedNode,
  type CheckWindow,
  type Evidence,
  type NodeCheck,
} from '../../../model/timing/dynamic-report.ts'
import { fall, rise } from '../../../model/timing/timing-constraints.ts'
import { NgspiceSimulator } from '../../../solvers/transient/ngspice-simulator.ts'
import type { Timer } from '../sta/timer.ts'
import type { Clocking } from './clock-levels.ts'
import { ClockWindows, type Window } from './clock-windows.ts'
import type { Gate, Variant } from './gate-models.ts'
import { inputCoupling, noiseFindings, type Surroundings } from './noise-checks.ts'
import { restLevels } from './rest-levels.ts'
import type { Stages } from './stages.ts'
import { dynamicTiming, heldTiming, type Finding } from './timing-checks.ts'

const repairs: Record<NodeCheck['kind'], string> = {
  'evaluate setup': 'Speed up the path to the input, widen the pull-down, or lengthen evaluation',
  'precharge setup': 'Make the input fall sooner: precharge its driver faster, or start evaluation later',
  hold: 'Keep the input high until evaluation has ended',
  monotonicity: 'Drive the input from precharged logic, or let it change only during precharge',
  'precharge width': 'Widen the precharge transistor, add a foot, or lengthen precharge',
  'evaluate width': 'Widen the pull-down, or lengthen evaluation',
  'precharge depth': 'Clock a gate on this path',
  'charge sharing': 'Precharge the inner nodes of the pull-down',
  coupling: 'Shield the node, or precharge the inner nodes',
  leakage: 'Add a keeper, or shorten evaluation',
  'keeper contention': 'Make the keeper longer or narrower',
}

const mostEvidence = 20

function checkWindow({ edge }: Finding, { period, width, open, close }: Window, level: number): CheckWindow {
  const ns = (time: number): number => Math.round(time * 1e13) / 1e4
  return {
    period: ns(period),
    opens: ns(open.early),
    closes: ns(width + close.early),
    level,
    edge: edge && { ...edge, time: ns(edge.time), slew: ns(edge.slew) },
  }
}

export interface Analysis {
  stages: Stages
  clocking: Clocking
  gates: Gate[]
  timer: Timer
  /** By net. */
  loads: Float64Array
  coupling: Float64Array
  /** The nets that dynamic gates and registers take as their clock, with all that lead to them. */
  clockNets: Set<number>
}

export class NodeChecker {
  readonly evidence: Evidence[] = []
  readonly problems: string[] = []
  private readonly analysis: Analysis
  private readonly windows: ClockWindows
  private readonly byStage: Map<Gate['stage'], Gate>
  private readonly prechargedBy: Map<number, number>
  private readonly rests = new Map<number, (net: number) => number>()
  private readonly noise = new Map<Variant, Map<string, Finding[]>>()

  constructor(analysis: Analysis) {
    this.analysis = analysis
    this.windows = new ClockWindows(analysis.timer)
    this.prechargedBy = new Map(analysis.gates.flatMap(({ dynamic }) => [...(dynamic?.precharged ?? [])]))
    this.byStage = new Map(analysis.gates.map((gate) => [gate.stage, gate]))
  }

  dynamicNodes(gate: Gate): CheckedNode[] {
    const { stages, loads, coupling, clocking } = this.analysis
    const { nets, kind, stage } = gate
    const names = stages.circuit.nets
    const netOf = (local: number): number => this.timerNet(nets[local])
    return [...gate.dynamic!.precharged].map(([net, clock]): CheckedNode => {
      const output = nets.indexOf(net)
      const node = {
        net: names[net],
        clock: clocking.nets.get(clock)!.clock,
        devices: stage.transistors.map(({ name }) => name),
      }
      if (!stage.outputs.includes(net)) return { ...node, kind: 'internal', checks: [] }
      const window = this.windows.window(this.timerNet(clock), 1)
      const arcs = gate.variant.arcs.filter((arc) => arc.output === output)
      const untimed = arcs.find(({ pin }) => [rise, fall].some((edge) => !this.windows.events(netOf(pin), edge).length))
      const isWhole = window && new Set(arcs.map(({ toEdge }) => toEdge)).size === 2
      if (!isWhole) this.problems.push(`the dynamic node ${node.net} is not both precharged and evaluated by a clock`)
      else if (untimed)
        this.problems.push(
          `${names[nets[untimed.pin]]}, an input of the dynamic node ${node.net}, has no arrival time for one of its edges or both`,
        )
      const findings = isWhole
        ? [
            ...dynamicTiming(gate, output, nets.indexOf(clock), window, loads[net], netOf, this.windows, {
              coupling: coupling[net],
              restsLow: (pin) => this.restLevelsFor(clock, window)(nets[pin]) === 0,
            }),
            ...this.noiseOf(gate, net, window.width + window.close.late - window.open.early),
          ]
        : []
      return {
        ...node,
        kind: kind.footless.has(output) ? 'footless' : 'footed',
        checks: findings.map((finding) => ({
          ...this.worded(finding, net, nets, gate),
          window: checkWindow(finding, window!, 1),
        })),
      }
    })
  }

  heldNode(gate: Gate): CheckedNode[] {
    const { stages, clocking, clockNets } = this.analysis
    const { held } = clocking.gating.get(gate.stage) ?? {}
    const [net] = gate.stage.outputs
    const own = clocking.nets.get(net)
    // An inverter is held by its one input.
    const holding =
      held ??
      (own && own.depth === undefined && gate.stage.inputs.length === 1
        ? { level: Math.max(...own.levels), by: gate.stage.inputs[0], data: [] }
        : undefined)
    const window = holding && this.windows.window(this.timerNet(holding.by), holding.level)
    if (!holding || !window || own!.depth !== undefined) return []
    const findings = heldTiming(net, holding, window, clockNets.has(net), (other) => this.timerNet(other), this.windows)
    return [
      {
        net: stages.circuit.nets[net],
        kind: 'static',
        clock: own!.clock,
        devices: gate.stage.transistors.map(({ name }) => name),
        checks: findings.map((finding) => ({
          ...this.worded(finding, net),
          window: checkWindow(finding, window, holding.level),
        })),
      },
    ]
  }

  private restLevelsFor(clock: number, window: Window): (net: number) => number {
    const { analysis, prechargedBy, windows } = this
    const timerNet = (net: number): number => this.timerNet(net)
    if (!this.rests.has(clock))
      this.rests.set(clock, restLevels(clock, window, { ...analysis, prechargedBy, windows, timerNet }))
    return this.rests.get(clock)!
  }

  private timerNet(net: number): number {
    return this.analysis.timer.state.circuit.uses[0].nets[net]
  }

  private noiseOf(gate: Gate, net: number, evaluateTime: number): Finding[] {
    const { stages, loads, coupling } = this.analysis
    const half = gate.kind.bench.conditions.voltage / 2
    const trips = stages.readers[net]
      .map((reader) => this.byStage.get(reader))
      .map((own) => (own && !own.dynamic ? own.kind.trip(own.nets.indexOf(net)) : half))
    const surroundings = {
      load: loads[net],
      coupling: coupling[net],
      trip: trips.length ? Math.max(...trips) : half,
      evaluateTime,
    }
    const key = `${gate.nets.indexOf(net)} ${Object.values(surroundings).map((value) => value.toPrecision(2))}`
    if (!this.noise.has(gate.variant)) this.noise.set(gate.variant, new Map())
    const known = this.noise.get(gate.variant)!
    if (!known.has(key)) known.set(key, noiseFindings(gate, gate.nets.indexOf(net), surroundings))
    const inputs = this.coupledInputs(gate, net, surroundings)
    return known
      .get(key)!
      .map((own) => (own.kind === 'coupling' ? inputs.reduce((a, b) => (b.margin < a.margin ? b : a), own) : own))
  }

  /** A fall takes ln 4 time constants between a fifth and four fifths of the swing, and no less between other thresholds. */
  private coupledInputs(gate: Gate, net: number, surroundings: Surroundings): Finding[] {
    const { loads, coupling } = this.analysis
    const { bench, shape } = gate.kind
    return bench.circuit.inputs.flatMap((pin) => {
      const input = gate.nets[pin]
      if (!coupling[input] || shape!.clocks.includes(pin)) return []
      const slews = this.windows.events(this.timerNet(input), fall).map((event) => event.slew)
      const slew = slews.length ? Math.max(...slews) : bench.conditions.transitions.at(-1)!
      const disturbance = {
        share: coupling[input] / (loads[input] - coupling[input]),
        timeConstant: slew / Math.log(4),
      }
      return inputCoupling(gate, gate.nets.indexOf(net), pin, surroundings, disturbance) ?? []
    })
  }

  /** `nets` turns the finding's nets into the circuit's, where they are a gate's own. */
  private worded(finding: Finding, net: number, nets?: number[], gate?: Gate): NodeCheck {
    const { kind, margin, optimistic, pessimistic, input } = finding
    const names = this.analysis.stages.circuit.nets
    const unit = (noiseChecks as readonly string[]).includes(kind) ? 1 : 1e9
    const shown = (value?: number): number | undefined => value && Math.floor(value * unit * 1e4 + 1e-6) / 1e4
    const check = {
      kind,
      margin: shown(margin)!,
      input: input === undefined ? undefined : names[nets?.[input] ?? input],
      optimistic: shown(optimistic),
      pessimistic: shown(pessimistic),
    }
    if (check.margin >= 0) return check
    return {
      ...check,
      repair: finding.repair ?? repairs[kind],
      path: finding.path?.(),
      deck: gate && this.simulate(finding, net, gate),
    }
  }

  private simulate({ kind, experiment }: Finding, net: number, { kind: { bench }, nets }: Gate): string | undefined {
    if (!experiment || this.evidence.length >= mostEvidence) return undefined
    const names = this.analysis.stages.circuit.nets
    const own = experiment()
    const probes = [...new Set([nets.indexOf(net), ...own.ramps.map((ramp) => ramp.net)])]
    const { count, time, voltages } = bench.run({ ...own, probes })
    const cards = bench.conditions.tables.map(({ card }) => card)
    const legend = nets.slice(2).map((global, at) => `* n${at + 2} is ${names[global].replace(/\s/g, '_')}`)
    const deck = new NgspiceSimulator(bench.circuit, cards, bench.conditions).deck({ ...own, probes }, own.patience)
    const file = `failure${this.evidence.length + 1}-${kind.replace(' ', '-')}.cir`
    this.evidence.push({
      net: names[net],
      kind,
      file,
      deck: deck.replace(/\.end\n$/, () =>
        [...legend, `.print tran ${probes.map((probe) => `v(n${probe})`).join(' ')}`, '.end\n'].join('\n'),
      ),
      time: Array.from(time.subarray(0, count), (seconds) => seconds * 1e9),
      curves: probes.map((probe, at) => ({
        net: names[nets[probe]],
        volts: Array.from(voltages[at].subarray(0, count)),
      })),
    })
    return file
  }
}
