/** Turns a domino mapping into instances of cells. Gates of one shape become one cell. */
import type { Aig } from '../../../model/logic/aig.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import type { NewSatSolver } from '../../../solvers/sat.ts'
import { driveFor, pinName, type LogicBuilder } from '../custom/logic-builder.ts'
import { TruthSpace } from '../../cells/networks/switch-function.ts'
import { conduction, expand, type Block, type Branch, type Network } from '../../cells/networks/switch-network.ts'
import { synthesizeNetwork } from '../../cells/networks/synthesize-network.ts'
import { unitInverter } from '../../cells/networks/unit-inverter.ts'
import { clockPin, dominoCell, outputPins, type DominoCircuit } from './domino-cell.ts'
import {
  gateOverhead,
  gateSwitches,
  relabel,
  shapeOf,
  switchesOf,
  type DelayModel,
  type DominoGate,
} from './domino-gate.ts'
import { flatten } from './gate-candidates.ts'
import type { DominoMapping } from './map-domino.ts'

export interface DominoStyle {
  /** Leaves out the foot wherever every path to ground passes a switch that another domino gate holds off. */
  footless: boolean
  keepers: boolean
  /** Uses a bridge network where that has fewer switches and no higher stack. */
  bridges: boolean
}

/** The paper's equation (1), with every inner node counting for a quarter. */
export function elmoreDelay(technology: Technology): DelayModel {
  const { resistance, gate, junction, wire } = unitInverter(technology)
  return ({ height, size }, fanout) =>
    (resistance.n / 1.5) * (1 + height) * (junction.p + 0.25 * size * 1.5 * junction.n + gate.n + 1.5 * gate.p) +
    (resistance.p / 1.5) * (1.5 * junction.p + junction.n + (fanout * (1.5 * gate.n + wire)) / driveFor(fanout))
}

const shapeName = (block: Block): string =>
  typeof block === 'number' ? 'x' : `${block.kind[0]}${block.parts.map(shapeName).join('')}e`

/** One order for all equal shapes. In series the smallest part is at the top, where it shields the others' charge. */
function canonical(block: Block): Block {
  if (typeof block === 'number') return block
  const parts = block.parts
    .map(canonical)
    .sort(
      (a, b) =>
        shapeOf(a).size - shapeOf(b).size || (shapeName(a) < shapeName(b) ? -1 : Number(shapeName(a) > shapeName(b))),
    )
  return { kind: block.kind, parts }
}

/** The gate's switches between numbered nodes, labelled by AIG literals. */
function gateNetwork({ pullDown, dual }: DominoGate): Network {
  const tidy = (block: Block): Block => canonical(flatten(block))
  if (!dual) return expand([{ from: 0, to: 1, label: tidy(pullDown) }])
  const branches: Branch[] = []
  let [odd, even] = [0, 2]
  for (const selector of dual.selectors) {
    const [nextOdd, nextEven] = [Math.max(odd, even) + 1, Math.max(odd, even) + 2]
    const crossed = [
      [odd, nextOdd, selector ^ 1],
      [even, nextEven, selector ^ 1],
      [odd, nextEven, selector],
      [even, nextOdd, selector],
    ]
    branches.push(...crossed.map(([from, to, label]) => ({ from, to, label })))
    ;[odd, even] = [nextOdd, nextEven]
  }
  // `expand` numbers nodes as it meets them, which must leave the second dynamic node as node 2.
  branches.unshift(...branches.splice(1, 1))
  return expand([
    ...branches,
    { from: odd, to: 1, label: tidy(pullDown) },
    { from: even, to: 1, label: tidy(dual.complement) },
  ])
}

function withBridges(gate: DominoGate, network: Network, newSolver: NewSatSolver, context: RunContext): Network {
  const signals = [...new Set(switchesOf(gate.pullDown))]
  if (gate.dual || signals.length === gate.size) return network
  const space = new TruthSpace(signals.length)
  const table = conduction(
    expand([{ from: 0, to: 1, label: relabel(gate.pullDown, (literal) => 2 * signals.indexOf(literal)) }]),
    space,
  )
  const { network: smaller } = synthesizeNetwork(
    space,
    table,
    { maxStack: gate.height, effort: 'quick' },
    newSolver,
    context,
  )
  return smaller.length < network.length
    ? smaller.map((link) => ({ ...link, label: signals[link.label >> 1] }))
    : network
}

/** Short and the same in every run: a cell's name is also its key in the cache. */
function cellName({ network, outputs, footed, keeper, drive }: DominoCircuit): string {
  const hash = network
    .flatMap(({ from, to, label }) => [from, to, label])
    .reduce((sum, value) => (sum * 131n + BigInt(value) + 1n) % 2821109907427n, 7n)
  return `domino${outputs === 2 ? '_dual' : ''}${network.length}_${hash.toString(36)}${footed ? '' : '_footless'}${keeper ? '' : '_bare'}_${drive}`
}

/** Returns the net of each output, and the transistors as the paper counts them. */
export function addDominoLogic(
  builder: LogicBuilder,
  aig: Aig,
  mapping: DominoMapping,
  style: DominoStyle,
  newSolver: NewSatSolver,
  context: RunContext,
): { nets: number[]; transistors: number } {
  const nets = new Map<number, number>()
  const netOf = (literal: number): number =>
    nets.get(literal) ??
    (literal < 2 ? builder.constant(literal === 1) : builder.input((literal >> 1) - 1, (literal & 1) === 1))
  const gates = new Set(mapping.gates.values())
  const fanout = Map.groupBy([...[...gates].flatMap(gateSwitches), ...mapping.outputs], (literal) => literal)
  let transistors = 0

  for (const [literal, gate] of mapping.gates) {
    if (!gates.delete(gate)) continue
    const switches = style.bridges ? withBridges(gate, gateNetwork(gate), newSolver, context) : gateNetwork(gate)
    const signals = [...new Set(switches.map(({ label }) => label))]
    const inputs = signals.map(netOf)
    const network = switches.map((link) => ({ ...link, label: signals.indexOf(link.label) }))
    const built = gate.dual ? [literal & ~1, literal | 1] : [literal]
    const discharged = builder.conducting(network, 1, (pin) => inputs[pin])
    const staticPaths = builder.conducting(
      network.filter(({ label }) => builder.logic.rest[inputs[label]] !== 0),
      1,
      (pin) => inputs[pin],
    )
    const circuit: DominoCircuit = {
      network,
      outputs: gate.dual ? 2 : 1,
      height: gate.height,
      footed: !style.footless || staticPaths.some((_, node) => node !== 1),
      keeper: style.keepers,
      drive: driveFor(Math.max(...built.map((own) => fanout.get(own)?.length ?? 0))),
    }
    const pins: Record<string, number> = {
      [clockPin]: builder.clock,
      ...Object.fromEntries(inputs.map((net, pin) => [pinName(pin), net])),
    }
    built.forEach((own, at) => nets.set(own, (pins[outputPins[at]] = builder.net(discharged[2 * at] ?? 0, 0))))
    builder.place(cellName(circuit), (name) => dominoCell(name, circuit, builder.technology), pins)
    transistors += network.length + gateOverhead * built.length
  }
  return {
    nets: mapping.outputs.map((literal, at) =>
      literal === aig.outputs[at] ? netOf(literal) : builder.invert(netOf(literal)),
    ),
    transistors,
  }
}
