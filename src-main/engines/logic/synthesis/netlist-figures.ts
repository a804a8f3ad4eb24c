/** Estimates for a mapped netlist (Stok et al., 1996, section 3): area, the longest path without wires, and power. */
import { toggleRate } from '../../../model/bits.ts'
import { flattenNetlist, type GateNetlist, type Instance } from '../../../model/design/gate-netlist.ts'
import { edges, lookUp, type Library, type LibraryCell, type LibraryPin } from '../../../model/cells/liberty.ts'
import { wordOf } from '../../../model/logic/logic-function.ts'
import { Random } from '../../../model/random.ts'
import type { CellUse, GateView, PathStage, SynthesisReport } from '../../../model/logic/synthesis-report.ts'
import { pinCapacitance } from '../mapping/gate-library.ts'

export interface NetlistFigures extends Omit<SynthesisReport, 'gates' | 'files'> {
  gates: number
  registers: number
  area: number
  /** In ns. */
  delay: number
  /** In µW. */
  power: number
  cone: GateView[]
}

interface Placed {
  instance: Instance
  cell: LibraryCell
  inputs: [LibraryPin, number][]
  outputs: [LibraryPin, number][]
}

const words = 8
const mostShown = 2000
const isStateful = ({ storage, clockGate, hasOtherState, pins }: LibraryCell): boolean =>
  !!(storage ?? clockGate ?? hasOtherState) ||
  pins.some(({ timing }) => timing.some(({ type }) => type.endsWith('_edge')))

interface Connected {
  placed: Placed[]
  /** By net. */
  drivers: (Placed | undefined)[]
  sinks: Placed[][]
  /** At `2 * net + edge`, as are times. */
  loads: Float64Array
}

function connect(instances: Instance[], netNames: string[], cells: Map<string, LibraryCell>): Connected {
  const loads = new Float64Array(2 * netNames.length)
  const sinks = netNames.map((): Placed[] => [])
  const drivers: (Placed | undefined)[] = []
  const placed = instances.map((instance): Placed => {
    const cell = cells.get(instance.cell)!
    const own: Placed = { instance, cell, inputs: [], outputs: [] }
    instance.nets.forEach((net, at) => {
      const pin = cell.pins.find(({ name }) => name === instance.pins[at])
      if (pin?.direction === 'output') (drivers[net] = own).outputs.push([pin, net])
      else if (pin) {
        own.inputs.push([pin, net])
        sinks[net].push(own)
        edges.forEach((edge, side) => (loads[2 * net + side] += pin.capacitance?.[edge] ?? 0))
      }
    })
    return own
  })
  return { placed, drivers, sinks, loads }
}

/** Registers first, and each gate after those that feed it. Gates in a loop are left out. */
function topologicalOrder({ placed, drivers, sinks }: Connected): Placed[] {
  const waiting = new Map(
    placed.map((own) => [own, isStateful(own.cell) ? 0 : own.inputs.filter(([, net]) => drivers[net]).length]),
  )
  const ready = placed.filter((own) => !waiting.get(own))
  for (const { outputs } of ready)
    for (const sink of outputs.flatMap(([, net]) => sinks[net]))
      if (waiting.set(sink, waiting.get(sink)! - 1).get(sink) === 0) ready.push(sink)
  return ready
}

const netOn = ({ inputs }: Placed, pin: string): number => inputs.find(([{ name }]) => name === pin)?.[1] ?? 0

/** The `words` of each net. Nets 0 and 1 are the constants. */
function simulate(order: Placed[], netCount: number): Int32Array {
  const random = new Random(1)
  const values = Int32Array.from({ length: words * netCount }, (_, at) =>
    at < 2 * words ? -(at >= words) : random.below(2 ** 32),
  )
  for (const own of order.filter(({ cell }) => !isStateful(cell)))
    for (const [pin, net] of own.outputs)
      for (let word = 0; word < words && pin.function; word++)
        values[net * words + word] = wordOf(pin.function, (name) => values[netOn(own, name) * words + word])
  return values
}

/** `causes` has the net and edge that each arrival comes from. A register's clock edge is that of net 0, at time 0. */
function arrivalTimes(order: Placed[], loads: Float64Array): { arrivals: Float64Array; causes: Int32Array } {
  const [arrivals, slews] = [new Float64Array(loads.length), new Float64Array(loads.length)]
  const causes = new Int32Array(loads.length).fill(-1)
  for (const own of order) {
    const isRegister = isStateful(own.cell)
    const sources = ({ type, sense, relatedPin }: LibraryPin['timing'][number], side: number): number[] => {
      if (isRegister) return type.endsWith('_edge') ? [0] : []
      const sides = sense === 'positive_unate' ? [side] : sense === 'negative_unate' ? [1 - side] : [0, 1]
      return sides.map((from) => 2 * netOn(own, relatedPin) + from)
    }
    for (const [pin, net] of own.outputs)
      for (const arc of pin.timing)
        edges.forEach((edge, side) => {
          const [delay, transition, to] = [arc.delay[edge], arc.transition[edge], 2 * net + side]
          if (!delay) return
          for (const from of sources(arc, side)) {
            const arrival = arrivals[from] + lookUp(delay, slews[from], loads[to])
            if (arrival > arrivals[to]) [arrivals[to], causes[to]] = [arrival, from]
            if (transition) slews[to] = Math.max(slews[to], lookUp(transition, slews[from], loads[to]))
          }
        })
  }
  return { arrivals, causes }
}

/** Inputs and registers take a random value in each cycle of `frequency` hertz. */
export function netlistFigures(netlist: GateNetlist, library: Library, frequency: number): NetlistFigures {
  const cells = new Map(library.cells.map((cell) => [cell.name, cell]))
  const { instances, netNames, ports } = flattenNetlist(netlist)
  const connected = connect(instances, netNames, cells)
  const { placed, drivers, sinks, loads } = connected
  const order = topologicalOrder(connected)
  const values = simulate(order, netNames.length)
  const { arrivals, causes } = arrivalTimes(order, loads)

  const switching = (net: number): number => toggleRate(values, net * words, words)
  let watts = 0
  const uses = new Map<string, CellUse>()
  for (const { cell, inputs } of placed) {
    watts += cell.leakage
    for (const [pin, net] of inputs)
      watts += 0.5 * library.voltage ** 2 * pinCapacitance(pin) * (pin.isClock ? 2 : switching(net)) * frequency
    const count = (uses.get(cell.name)?.count ?? 0) + 1
    uses.set(cell.name, { cell: cell.name, count, area: count * cell.area })
  }

  const registers = placed.filter(({ cell }) => isStateful(cell))
  const ends = [
    ...ports.flatMap(({ nets }) => nets),
    ...registers.flatMap(({ inputs }) => inputs.map(([, net]) => net)),
  ]
  const last = ends.flatMap((net) => [2 * net, 2 * net + 1]).reduce((a, b) => (arrivals[b] > arrivals[a] ? b : a), 0)
  const longestPath: PathStage[] = []
  const shown = new Set<Placed>()
  for (let at = last; at >= 0 && drivers[at >> 1]; at = causes[at]) {
    const own = drivers[at >> 1]!
    shown.add(own)
    longestPath.push({
      instance: own.instance.name,
      cell: own.cell.name,
      net: netNames[at >> 1],
      fanout: sinks[at >> 1].length,
      arrival: arrivals[at] * 1e9,
    })
  }
  for (const { inputs } of shown)
    for (const [, net] of inputs) if (drivers[net] && shown.size < mostShown) shown.add(drivers[net])
  for (const own of placed) if (shown.size < mostShown) shown.add(own)
  const named = (pins: [LibraryPin, number][]): [string, string][] =>
    pins.map(([pin, net]) => [pin.name, netNames[net]])
  return {
    gates: placed.length,
    registers: registers.length,
    area: [...uses.values()].reduce((sum, { area }) => sum + area, 0),
    delay: arrivals[last] * 1e9,
    power: watts * 1e6,
    cells: [...uses.values()].sort((a, b) => b.area - a.area),
    modules: moduleFigures(netlist, cells),
    longestPath: longestPath.reverse(),
    cone: [...shown].slice(0, mostShown).map(({ instance, cell, inputs, outputs }) => ({
      name: instance.name,
      cell: cell.name,
      inputs: named(inputs),
      outputs: named(outputs),
      arrival: 1e9 * Math.max(0, ...outputs.flatMap(([, net]) => [arrivals[2 * net], arrivals[2 * net + 1]])),
      isRegister: isStateful(cell),
    })),
  }
}

function moduleFigures({ modules, top }: GateNetlist, cells: Map<string, LibraryCell>): SynthesisReport['modules'] {
  const uses = new Map([[top, 1]])
  return modules.toReversed().map(({ name, instances }) => {
    for (const { cell } of instances) uses.set(cell, (uses.get(cell) ?? 0) + uses.get(name)!)
    const own = instances.flatMap(({ cell }) => cells.get(cell) ?? [])
    return { name, uses: uses.get(name)!, gates: own.length, area: own.reduce((sum, { area }) => sum + area, 0) }
  })
}
