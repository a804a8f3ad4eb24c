/** A static CMOS gate for a function: both planes, and the inverters that they need. */
import type { Cell } from '../../../model/cells/circuit.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { pinsOf, valueInRow, type LogicFunction } from '../../../model/logic/logic-function.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { loadSatSolver } from '../../../solvers/sat.ts'
import { GateBuilder } from './gate-builder.ts'
import { maxVariables, TruthSpace, type Literal } from './switch-function.ts'
import { synthesizeNetwork, type NetworkOptions, type SynthesizedNetwork } from './synthesize-network.ts'

export interface GateRequest {
  name: string
  output: string
  logic: LogicFunction
  /** In unit inverters, for sizes by logical effort. Without it, each transistor is the unit inverter's. */
  drive?: number
}

export interface StaticGate {
  /** Between the nodes `s` and `t`; it conducts when the function is true. */
  switches: { from: string; to: string; literal: string }[]
  stack: number
  factoredSize: number
  optimal: boolean
  cell: Cell
}

function truthTable(logic: LogicFunction, inputs: string[]): bigint {
  const bits = Array.from({ length: 2 ** inputs.length }, (_, row) => +valueInRow(logic, inputs, row))
  return BigInt(`0b${bits.reverse().join('')}`)
}

/** The gate whose pull-up conducts in `high`. With `inverted`, an inverter follows it. */
function buildGate(
  request: GateRequest,
  inputs: string[],
  high: SynthesizedNetwork,
  low: SynthesizedNetwork,
  inverted: boolean,
  technology: Technology,
): Cell {
  const builder = new GateBuilder(technology, [request.output, ...inputs])
  const complements = new Map<number, string>()
  const level = (literal: Literal): string => {
    const input = inputs[literal >> 1]
    if (!(literal & 1)) return input
    if (!complements.has(literal)) complements.set(literal, builder.inverter(input, builder.net(`${input}_n`)))
    return complements.get(literal)!
  }
  const node = inverted ? builder.net(`${request.output}_n`) : request.output
  const { drive } = request
  // Behind an inverter the planes drive only that, at a fanout of about three.
  const strengthOf = (stack: number): number => (drive ? stack * (inverted ? Math.max(1, drive / 3) : drive) : 1)
  builder.plane('p', high.network, node, builder.power, (literal) => level(literal ^ 1), strengthOf)
  builder.plane('n', low.network, node, builder.ground, level, strengthOf)
  if (inverted) builder.inverter(node, request.output, { n: drive ?? 1, p: drive ?? 1 })
  return builder.cell(request.name, inputs, [request.output])
}

export async function staticGate(
  request: GateRequest,
  technology: Technology,
  options: NetworkOptions,
  context: RunContext,
): Promise<StaticGate> {
  const pins = pinsOf(request.logic).sort()
  const refuse = (code: string, message: string, hint: string): never => {
    throw new InputError(code, message, { cell: request.name, hint })
  }
  if (pins.length > maxVariables)
    refuse(
      'network.too-many-inputs',
      `it has ${pins.length} inputs, and the limit for one gate is ${maxVariables}`,
      'Use synth for it',
    )
  const names = [...pins, request.output, ...Object.values(technology.template.ports)].map((name) => name.toLowerCase())
  const clash = names.find((name, at) => names.indexOf(name) < at)
  if (clash)
    refuse(
      'network.names',
      `two of its ports are named ${clash}, as SPICE ignores letter case`,
      'Rename one; OUT=... names the output',
    )
  const space = new TruthSpace(pins.length)
  const table = truthTable(request.logic, pins)
  if (!table || table === space.all)
    refuse('network.constant', `the function is always ${table ? 1 : 0}`, 'Use a tie cell')

  const newSolver = await loadSatSolver()
  const opposite = space.all ^ table
  const own = synthesizeNetwork(space, table, options, newSolver, context)
  // The bound is asked of the function's own network; the other plane keeps it wherever it can.
  const maxStack = Math.max(options.maxStack, space.leastStack(opposite, space.primes(opposite)))
  const other = synthesizeNetwork(space, opposite, { ...options, maxStack }, newSolver, context)
  const [direct, buffered] = [
    buildGate(request, pins, own, other, false, technology),
    buildGate(request, pins, other, own, true, technology),
  ]
  const nodeName = (node: number): string => ['s', 't'][node] ?? `n${node - 1}`
  const switches = own.network.map(({ from, to, label }) => ({
    from: nodeName(from),
    to: nodeName(to),
    literal: `${label & 1 ? '!' : ''}${pins[label >> 1]}`,
  }))
  const { stack, factoredSize, optimal } = own
  return {
    switches,
    stack,
    factoredSize,
    optimal,
    cell: buffered.transistors.length < direct.transistors.length ? buffered : direct,
  }
}
