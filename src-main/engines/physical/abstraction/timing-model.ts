/** A block's timing as one Liberty cell: its paths and checks as seen from its ports, with the clock tree inside. */
import {
  edges,
  lookUp,
  type Library,
  type LibraryPin,
  type Table,
  type TimingArc,
} from '../../../model/cells/liberty.ts'
import { none } from '../../../model/design/database.ts'
import { bitNames } from '../../../model/design/gate-netlist.ts'
import { dieBox } from '../../../model/physical/floorplan.ts'
import { early, late } from '../../../model/timing/timing-constraints.ts'
import type { Check } from '../../timing/sta/timed-cell.ts'
import type { Timer } from '../../timing/sta/timer.ts'
import { sampleDelays, spread, type Sample, type SinkValues, type Times } from './delay-samples.ts'

/** The points of an axis, as shares of its last. */
const shares = [1 / 150, 1 / 30, 1 / 10, 1 / 3, 1]
const size = shares.length
/** The samples are a grid of slews and loads, and then the slews alone. */
const atLoad = (slew: number, load: number, bound: number): number => 2 * (slew * size + load) + bound
const atSlew = (slew: number, bound: number): number => 2 * (size * size + slew) + bound

const tableOf = (rows: number[], columns: number[], value: (row: number, column: number) => number): Table => ({
  rows,
  columns,
  values: rows.map((_, row) => columns.map((_, column) => value(row, column))),
})

type PinCheck = Pick<Check, 'bound' | 'edge' | 'clockEdge' | 'table'> & { pin: number; clockPin: number }

/** A latch is set up before it opens, since a model cannot pass on borrowed time. So is an enable before its clock. */
function checksOf({ state: { design, arcs }, endpoints, checks }: Timer): PinCheck[] {
  const noMargin: Table = { rows: [], columns: [], values: [[0]] }
  const found = [...endpoints].flatMap((pin) => {
    const gate = design.pinInstance[pin]
    const own = design.pinOf(pin).checks.filter(({ kind, when }) => kind !== 'data' && arcs.allows(gate, when))
    const gatings = checks.added.gatings.get(pin) ?? []
    return [
      ...own.flatMap((check): PinCheck[] => {
        const plain = { ...check, pin, clockPin: design.firstPin[gate] + check.clockPin }
        return [
          check.kind === 'setup' && design.pinOf(pin).borrows
            ? { ...plain, clockEdge: 1 - check.clockEdge, table: noMargin }
            : plain,
        ]
      }),
      ...gatings.flatMap(({ clockPin, level }) =>
        [0, 1, 2, 3].map((corner) => ({
          pin,
          clockPin,
          bound: corner >> 1,
          edge: corner & 1,
          clockEdge: corner >> 1 ? level : 1 - level,
          table: noMargin,
        })),
      ),
    ]
  })
  return found.filter(({ pin, clockPin }) => design.pinNet[pin] !== none && design.pinNet[clockPin] !== none)
}

/** `library` is that of the cells. The timer's constants hold, but not its exceptions, derates or port delays. */
export function timingModel(timer: Timer, library: Library): Library {
  const { design, circuit, clockSources } = timer.state
  const connected = (ports: Map<string, number>): [string, number][] =>
    [...ports].filter(([, pin]) => design.pinNet[pin] !== none)
  const isClock = (pin: number): boolean => clockSources.has(design.pinNet[pin])
  const inputs = connected(circuit.inputs).sort(([, a], [, b]) => +isClock(b) - +isClock(a))
  const outputs = connected(circuit.outputs)
  const tablesOf = (pin: number): { slews: Float64Array; loads: Float64Array }[] =>
    design.pinOf(pin).arcs.map(({ table }) => table)
  const drivers = (pin: number): { slews: Float64Array; loads: Float64Array }[] =>
    design.driversOf(design.pinNet[pin]).flatMap(tablesOf)
  const mostSlew = library.maxTransition ?? outputs.flatMap(([, pin]) => drivers(pin))[0]?.slews.at(-1) ?? 1e-9
  const slews = shares.map((share) => share * mostSlew)
  const loads = new Map(
    outputs.map(([, pin]) => [pin, shares.map((share) => share * (drivers(pin)[0]?.loads.at(-1) ?? 1e-13))]),
  )
  const samples: Sample[] = [
    ...slews.flatMap((slew) => shares.map((_, at) => ({ slew, loadOf: (pin: number) => loads.get(pin)![at] }))),
    ...slews.map((slew) => ({ slew })),
  ]
  const checks = checksOf(timer)
  const { steps, sinks, inputLoads } = sampleDelays(
    timer,
    samples,
    new Set([...outputs.map(([, pin]) => pin), ...checks.flatMap(({ pin, clockPin }) => [pin, clockPin])]),
  )
  const sinkOf = (pin: number): SinkValues => sinks.get(pin)!

  const pins = new Map(
    design.ports.flatMap((port) =>
      bitNames(port).map((name): [string, LibraryPin] => [
        name,
        { name, direction: port.direction, timing: [], power: [] },
      ]),
    ),
  )
  const arcsByKey = new Map<string, TimingArc>()
  const arcOf = (pin: string, own: Pick<TimingArc, 'relatedPin' | 'type' | 'sense' | 'isEarly'>): TimingArc => {
    const key = JSON.stringify([pin, own])
    if (!arcsByKey.has(key))
      pins.get(pin)!.timing.push(arcsByKey.set(key, { ...own, delay: {}, transition: {}, constraint: {} }).get(key)!)
    return arcsByKey.get(key)!
  }
  // Late and early paths are parallel arcs, of which a timer takes the worse for each kind of check.
  const addPaths = (times: Times, kind: (edge: number) => Parameters<typeof arcOf>[1]): void => {
    for (const [name, pin] of outputs)
      for (let corner = 0; corner < 4; corner++) {
        const [bound, edge] = [corner >> 1, corner & 1]
        const own = times.get(2 * design.pinNet[pin] + edge)
        if (!own) continue
        const arc = arcOf(name, { ...kind(edge), ...(bound === early && { isEarly: true }) })
        const table = (value: (at: number) => number): Table =>
          tableOf(slews, loads.get(pin)!, (row, column) => value(atLoad(row, column, bound)))
        arc.delay[edges[edge]] = table((at) => (own[at] ?? 0) + sinkOf(pin).delays[edge][at])
        arc.transition[edges[edge]] = table((at) => sinkOf(pin).slews[edge][at])
      }
  }
  const clocked = new Set<number>()
  const captures = new Map<PinCheck, { name: string; edge: number; times: Float32Array }[]>(
    checks.map((check) => [check, []]),
  )
  const arrivals: { name: string; edge: number; check: PinCheck; times: Float32Array }[] = []
  for (const [name, pin] of inputs) {
    const isClocked = (net: number): boolean => !isClock(pin) && clocked.has(net)
    for (let edge = 0; edge < 2; edge++) {
      const { direct, launched } = spread(steps, design.pinNet[pin], edge, isClocked)
      addPaths(direct, (own) => ({
        relatedPin: name,
        type: 'combinational',
        sense: own === edge ? 'positive_unate' : 'negative_unate',
      }))
      addPaths(launched, () => ({ relatedPin: name, type: edge ? 'falling_edge' : 'rising_edge' }))
      for (const check of checks) {
        const [net, times] = [design.pinNet[check.clockPin], direct.get(2 * design.pinNet[check.pin] + check.edge)]
        const key = 2 * net + check.clockEdge
        const clock = direct.get(key) ?? (direct.has(key ^ 1) ? undefined : launched.get(key))
        if (times && !isClock(pin)) arrivals.push({ name, edge, check, times })
        if (clock && !isClocked(net)) captures.get(check)!.push({ name, edge, times: clock })
      }
      if (isClock(pin)) for (const key of [...direct.keys(), ...launched.keys()]) clocked.add(key >> 1)
    }
    const [lateRise, lateFall, earlyRise, earlyFall] = inputLoads.get(pin)!
    Object.assign(pins.get(name)!, {
      capacitance: { rise: lateRise, fall: lateFall },
      capacitanceRange: { rise: [earlyRise, lateRise], fall: [earlyFall, lateFall] },
      isClock: isClock(pin),
    })
  }
  for (const { name, edge, check, times } of arrivals)
    for (const clock of captures.get(check)!) {
      const { bound } = check
      const [data, own] = [sinkOf(check.pin), sinkOf(check.clockPin)]
      const type = `${bound === late ? 'setup' : 'hold'}_${clock.edge ? 'falling' : 'rising'}`
      const { constraint } = arcOf(name, { relatedPin: clock.name, type })
      const { values } = (constraint[edges[edge]] ??= tableOf(slews, slews, () => -Infinity))
      for (let row = 0; row < size; row++)
        for (let column = 0; column < size; column++) {
          const [atClock, atData] = [atSlew(row, 1 - bound), atSlew(column, bound)]
          const lag =
            (times[atData] ?? 0) +
            data.delays[check.edge][atData] -
            (clock.times[atClock] ?? 0) -
            own.delays[check.clockEdge][atClock]
          const margin = lookUp(check.table, own.slews[check.clockEdge][atClock], data.slews[check.edge][atData])
          values[row][column] = Math.max(values[row][column], margin + (bound === early ? -lag : lag))
        }
    }
  for (const [name, pin] of outputs) pins.get(name)!.maxCapacitance = loads.get(pin)!.at(-1)

  const leakages = new Map(library.cells.map(({ name, leakage }) => [name, leakage]))
  const masters = design.cellInstances().map((cell) => design.masters[cell])
  const die = dieBox(design.floorplan)
  const { corner, voltage, temperature, thresholds, maxTransition } = library
  const cell = {
    name: design.name,
    area: die ? ((die[2] - die[0]) * (die[3] - die[1])) / 1e6 : masters.reduce((sum, { area }) => sum + area, 0),
    pins: [...pins.values()],
    powerPins: design.floorplan.supplies.map(({ name, use }) => ({
      name,
      role: use === 'POWER' ? ('power' as const) : ('ground' as const),
    })),
    leakage: masters.reduce((sum, { name }) => sum + (leakages.get(name) ?? 0), 0),
    leakageByState: [],
    macro: { buses: design.ports.flatMap(({ name, range }) => (range ? [{ name, range }] : [])) },
  }
  return { name: design.name, corner, voltage, temperature, thresholds, maxTransition, cells: [cell] }
}
