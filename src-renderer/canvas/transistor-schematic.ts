/** Places transistors as a schematic: stage after stage, each with its pull-up over its pull-down. */
import type { Cell } from '../../src-preload/contract.ts'

type Transistor = Cell['transistors'][number]

/** Equal transistors in parallel, between the net above and the net below. */
export interface Device {
  transistor: Transistor
  names: string[]
  count: number
  upper: string
  lower: string
  column: number
  /** The levels of its two nets. */
  top: number
  bottom: number
}

export interface Wire {
  net: string
  level: number
  from: number
  to: number
}

export interface Schematic {
  devices: Device[]
  wires: Wire[]
  /** The first column of each. */
  stages: number[]
  columns: number
  levels: number
}

const relaxations = 200
const [mostTries, shuffleWork] = [24, 3000]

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

/** Gives the stage's wires. Devices in series share a column where they can. */
function placeInOrder(stage: Device[], nets: string[], first: number, returnsLeft: boolean): Wire[] {
  for (const device of stage) device.column = -1
  const height = (net: string): number => nets.indexOf(net)
  for (const device of stage) [device.upper, device.lower] = ends(device).sort((a, b) => height(a) - height(b))
  const columns: Device[][] = []
  const descend = (net: string, from: number): void => {
    for (const device of stage) {
      if (device.upper !== net || device.column >= 0) continue
      const isClear = (other: Device): boolean =>
        height(other.lower) < height(net) ||
        height(other.upper) > height(device.lower) ||
        other.lower === net ||
        other.upper === device.lower
      while (columns[from] && !columns[from].every(isClear)) from++
      ;(columns[from] ??= []).push(device)
      device.column = first + from
      const isOutput =
        new Set(stage.filter((other) => ends(other).includes(device.lower)).map((other) => other.transistor.polarity))
          .size > 1
      descend(device.lower, isOutput && returnsLeft ? 0 : from)
    }
  }
  for (const net of nets) descend(net, 0)

  const wires: Wire[] = []
  for (const net of nets) {
    const touching = stage.filter((device) => ends(device).includes(net))
    const [from, to] = [Math.min, Math.max].map((pick) => pick(...touching.map(({ column }) => column)))
    const above = stage.filter(
      (device) => height(device.lower) < height(net) && touching.some(({ column }) => column === device.column),
    )
    let level = Math.max(
      0,
      ...touching.filter(({ upper }) => upper !== net).map(({ top }) => top + 1),
      ...above.map(({ bottom }) => bottom + 1),
    )
    while (wires.some((wire) => wire.level === level && wire.from <= to && from <= wire.to)) level++
    wires.push({ net, level, from, to })
    for (const device of touching) {
      if (device.upper === net) device.top = level
      if (device.lower === net) device.bottom = device.upper === net ? level + 1 : level
    }
  }
  return wires
}

/** Wire, crossings and room, in steps of the grid. */
function clutter(stage: Device[], wires: Wire[], first: number): number {
  const crossings = wires.flatMap(({ level, from, to }) =>
    stage.filter(({ column, top, bottom }) => column >= from && column <= to && top < level && level < bottom),
  )
  const across = wires.reduce((sum, { from, to }) => sum + to - from, 0)
  const down = stage.reduce((sum, { top, bottom }) => sum + bottom - top, 0)
  const room = Math.max(...wires.map(({ to }) => to - first + 1)) * Math.max(...wires.map(({ level }) => level))
  return across + 0.5 * down + 3 * crossings.length + 0.3 * room
}

/** The netlist's own order of the devices, unless a shuffled one is neater. */
function placeStage(stage: Device[], rails: Map<string, number>, first: number): Wire[] {
  const nets = netsByHeight(stage, rails)
  let seed = 1
  const shuffled = (): Device[] =>
    stage
      .map((device) => ({ device, rank: (seed = (seed * 48271) % 0x7fffffff) }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ device }) => device)
  const tries = stage.length < 5 ? 0 : Math.min(mostTries, Math.floor(shuffleWork / stage.length ** 2))
  const [best] = [stage, ...Array.from({ length: tries }, shuffled)]
    .flatMap((order) => [true, false].map((returnsLeft) => ({ order, returnsLeft })))
    .map((own) => ({ ...own, clutter: clutter(stage, placeInOrder(own.order, nets, first, own.returnsLeft), first) }))
    .sort((a, b) => a.clutter - b.clutter)
  return placeInOrder(best.order, nets, first, best.returnsLeft)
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
    wires.push(...placeStage(stage, rails, columns))
    columns = 1 + Math.max(...stage.map(({ column }) => column))
  }
  return { devices, wires, stages, columns, levels: Math.max(1, ...devices.map(({ bottom }) => bottom)) }
}
