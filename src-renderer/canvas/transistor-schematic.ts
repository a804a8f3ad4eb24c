/** Places transistors as a schematic: stage after stage, each with its pull-up over its pull-down. */
import type { Cell, Transistor } from '../../src-preload/contract.ts'
import { placeStage, type Device, type Wire } from './transistor-stage.ts'

export interface Schematic {
  devices: Device[]
  wires: Wire[]
  /** The first column of each. */
  stages: number[]
  columns: number
  levels: number
}

const relaxations = 200
/** The stages of a sheet share this much work on their order, so that it is drawn between two frames. */
const tidyingWork = 400_000

function merged(transistors: Transistor[]): Device[] {
  const key = ({ device, gate, drain, source, width, length }: Transistor): string =>
    JSON.stringify([device, gate, [drain, source].sort(), width, length])
  return [...Map.groupBy(transistors, key).values()].map(([transistor, ...equal]) => ({
    transistor,
    names: [transistor, ...equal].map(({ name }) => name),
    count: equal.length + 1,
    upper: transistor.drain,
    lower: transistor.source,
    column: -1,
    top: 0,
    bottom: 0,
  }))
}

const ends = ({ upper, lower }: Device): string[] => [upper, lower]

/** Groups that are joined by their channels, each after those that drive its gates where no loop prevents it. */
function stagesOf(devices: Device[], rails: Map<string, number>): Device[][] {
  let stages: Device[][] = []
  for (const device of devices) {
    const own = ends(device).filter((net) => !rails.has(net))
    const joined = stages.filter((stage) => stage.flatMap(ends).some((net) => own.includes(net)))
    stages = [...stages.filter((stage) => !joined.includes(stage)), [...joined.flat(), device]]
  }
  const ordered: Device[][] = []
  while (stages.length) {
    const waits = stages.map((stage) => {
      const driven = new Set(stages.filter((other) => other !== stage).flatMap((other) => other.flatMap(ends)))
      return stage.filter(({ transistor: { gate } }) => driven.has(gate) && !rails.has(gate)).length / stage.length
    })
    ordered.push(...stages.splice(waits.indexOf(Math.min(...waits)), 1))
  }
  return ordered
}

/** From top to bottom, by the voltage that each net would have if every transistor were a resistor. */
function netsByHeight(stage: Device[], rails: Map<string, number>): string[] {
  const volts = new Map(stage.flatMap(ends).map((net) => [net, rails.get(net) ?? 0.5]))
  const inner = [...volts.keys()].filter((net) => !rails.has(net))
  const neighbours = inner.map((net) =>
    stage.flatMap(({ upper, lower }) => (upper === net ? [lower] : lower === net ? [upper] : [])),
  )
  for (let round = 0; round < relaxations; round++)
    inner.forEach((net, at) =>
      volts.set(
        net,
        neighbours[at].reduce((sum, other) => sum + volts.get(other)!, 0.005) / (neighbours[at].length + 0.01),
      ),
    )
  return [...volts.keys()].sort((a, b) => volts.get(b)! - volts.get(a)!)
}

export function placeSchematic({ transistors, ports }: Pick<Cell, 'transistors' | 'ports'>): Schematic {
  const rails = new Map(
    ports
      .filter(({ role }) => role === 'power' || role === 'ground')
      .map(({ name, role }) => [name, +(role === 'power')]),
  )
  const devices = merged(transistors)
  const wires: Wire[] = []
  const stages: number[] = []
  let columns = 0
  for (const stage of stagesOf(devices, rails)) {
    stages.push(columns)
    wires.push(...placeStage(stage, netsByHeight(stage, rails), columns, (tidyingWork * stage.length) / devices.length))
    columns = 1 + Math.max(...stage.map(({ column }) => column))
  }
  return { devices, wires, stages, columns, levels: Math.max(1, ...devices.map(({ bottom }) => bottom)) }
}
