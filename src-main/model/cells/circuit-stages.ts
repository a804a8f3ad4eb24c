/** A circuit of transistors as gates: each is a channel-connected component within one instance. */
import { channelConnected } from './channel-components.ts'
import type { Cell, Transistor } from './circuit.ts'
import { lastName, parentPath } from '../design/design-parts.ts'
import { mostShapeInputs, shapeOf, type GateShape } from '../design/gate-shape.ts'
import type { GateKind, TimedGates } from '../design/timed-gates.ts'

export interface TimedCircuit extends Pick<Cell, 'name' | 'ports' | 'transistors'> {
  slacks: [net: string, slack: number][]
  failing: string[]
}

export interface StagedCircuit {
  gates: TimedGates
  /** By gate. */
  members: Transistor[][]
  failing: Set<number>
}

export const gateArea = (transistors: Transistor[]): number =>
  transistors.reduce((sum, { width, length }) => sum + width * length, 0) / 1e6

const channel = ({ drain, source }: Transistor): string[] => [drain, source]

/** Only of a stage whose output is always driven, one way. */
function staticShape(
  stage: Transistor[],
  inputs: string[],
  output: string,
  rails: Map<string, boolean>,
): GateShape | undefined {
  if (inputs.length > mostShapeInputs || stage.some(({ gate }) => !inputs.includes(gate))) return undefined
  const levels = Array.from({ length: 2 ** inputs.length }, (_, row) => {
    const on = stage.filter(({ gate, polarity }) => !!((row >> inputs.indexOf(gate)) & 1) === (polarity === 'n'))
    const reached = new Set([output])
    for (const net of reached)
      if (!rails.has(net))
        for (const ends of on.map(channel)) if (ends.includes(net)) for (const end of ends) reached.add(end)
    return [...new Set([...reached].flatMap((net) => rails.get(net) ?? []))]
  })
  return levels.every(({ length }) => length === 1) ? shapeOf((row) => levels[row][0], inputs.length) : undefined
}

export function stageCircuit({ ports, transistors, slacks, failing }: TimedCircuit): StagedCircuit {
  const signals = ports.filter(({ role }) => role === 'input' || role === 'output' || role === 'inout')
  const rails = new Map(
    ports
      .filter((port) => !signals.includes(port))
      .map(({ name, role }) => [name, role === 'power' || role === 'nwell']),
  )
  const entering = new Set(signals.filter(({ role }) => role === 'input').map(({ name }) => name))
  const instances = Map.groupBy(transistors, ({ name }) => parentPath(name))
  const holders = new Set<string>()
  for (let path of instances.keys()) while (path) holders.add((path = parentPath(path)))
  const stages = [...instances].flatMap(([path, own]) =>
    channelConnected(own, (net: string) => rails.has(net)).map((stage, _, all) => ({
      path,
      stage,
      nets: [...new Set(stage.flatMap(channel))].filter((net) => !rails.has(net)),
      isWhole: all.length === 1 && path !== '' && !holders.has(path),
    })),
  )
  const seen = new Set<string>()
  const shared = new Set([...signals.map(({ name }) => name), ...transistors.map(({ gate }) => gate)])
  for (const net of stages.flatMap(({ nets }) => nets)) (seen.has(net) ? shared : seen).add(net)

  const [slackOf, failed] = [new Map(slacks), new Set(failing)]
  const numbers = new Map<string, number>()
  const shapes = new Map<string, GateShape | undefined>()
  const found = { kinds: [] as GateKind[], names: [] as string[], slack: [] as number[], pins: [] as number[][] }
  const add = (name: string, kind: GateKind, nets: string[], timed: string[]): void => {
    found.kinds.push(kind)
    found.names.push(name)
    found.slack.push(timed.reduce((least, net) => Math.min(least, slackOf.get(net) ?? Infinity), Infinity))
    found.pins.push(nets.map((net) => numbers.get(net) ?? numbers.set(net, numbers.size).size - 1))
  }
  for (const { path, stage, nets, isWhole } of stages) {
    const outputs = nets.filter((net) => shared.has(net) && !entering.has(net))
    const inputs = [...new Set([...stage.map(({ gate }) => gate), ...nets.filter((net) => entering.has(net))])].filter(
      (net) => !outputs.includes(net) && !rails.has(net),
    )
    const local = [...inputs, ...outputs, ...nets]
    const spelled = (net: string): unknown => rails.get(net) ?? local.indexOf(net)
    const key = `${inputs.length} ${stage.map((own) => [own.polarity, ...[own.gate, ...channel(own)].map(spelled)])}`
    if (outputs.length === 1 && !shapes.has(key)) shapes.set(key, staticShape(stage, inputs, outputs[0], rails))
    const kind: GateKind = {
      name: `${stage.length} ${stage.length > 1 ? 'transistors' : 'transistor'}`,
      area: gateArea(stage),
      pins: [...inputs, ...outputs].map(lastName),
      inputCount: inputs.length,
      symbol: 'box',
      inverts: false,
      shape: outputs.length === 1 ? shapes.get(key) : undefined,
    }
    const own = `${path && `${path}/`}[${(outputs[0] ?? stage[0].name).replace(`${path}/`, '').replaceAll('/', '.')}]`
    add(isWhole ? path : own, kind, [...inputs, ...outputs], outputs)
  }
  for (const { name, role } of signals) {
    const kind = { name: role === 'input' ? 'in' : 'out', area: 0, pins: [''], inputCount: +(role !== 'input') }
    add(name, { ...kind, symbol: 'port', inverts: false }, [name], [name])
  }
  let pinCount = 0
  return {
    gates: {
      kinds: found.kinds,
      names: found.names,
      kindOf: Int32Array.from(found.kinds.keys()),
      slack: Float32Array.from(found.slack),
      firstPin: Int32Array.from(found.pins, ({ length }) => (pinCount += length) - length),
      pinNet: Int32Array.from(found.pins.flat()),
      netNames: [...numbers.keys()],
    },
    members: stages.map(({ stage }) => stage),
    failing: new Set([...stages.keys()].filter((gate) => stages[gate].nets.some((net) => failed.has(net)))),
  }
}
