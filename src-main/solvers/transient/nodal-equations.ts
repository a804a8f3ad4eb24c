/**
 * Nodal analysis: the circuit's equations, i(v) + dq(v)/dt = 0 at each free net, evaluated from device tables.
 * Everything lives in typed arrays that are laid out once; evaluating and solving allocate nothing.
 */
import { sizeKey } from '../../model/cells/device-card.ts'
import { groundNet, supplyNet, type IndexedCircuit, type IndexedPassive } from '../../model/cells/indexed-circuit.ts'
import { axesFor, intervalOf, type Axes, type DeviceSamples, type DeviceTable } from './device-table.ts'
import { SparseLu } from './sparse-lu.ts'

/** Parallel fingers of one size, as one device. */
interface Device {
  samples: DeviceSamples
  /** 1 for N and -1 for P. */
  sign: number
  fingers: number
  gate: number
  drain: number
  source: number
  bulk: number
  /** The matrix slots of its stamp; then those with drain and source exchanged. */
  slots: Int32Array
}

/** A stamp has a row and a column for each of gate, drain and source. */
const stampRow = 3
const stampSize = 9
/** At each point of a table: the channel current, then the charges of gate, drain and source. */
const quantities = 4

/** All the junctions between one net and one well. */
interface JunctionCharge {
  net: number
  bulk: number
  sign: number
  slot: number
  charge: Float64Array
}

/** Why the tables cannot simulate this circuit, if they cannot. */
export function tableObstacle(circuit: IndexedCircuit, tables: DeviceTable[]): string | undefined {
  const sampled = new Set(tables.filter(({ samples }) => samples).map(({ card }) => sizeKey(card)))
  for (const transistor of circuit.transistors) {
    if (!sampled.has(sizeKey(transistor))) return `the model of ${transistor.name} cannot be sampled`
    if (transistor.bulk !== (transistor.polarity === 'n' ? groundNet : supplyNet))
      return `the bulk of ${transistor.name} is not at its rail`
  }
  return undefined
}

/** One for each pair of nets. Those between the rails never change their charge. */
function mergedCapacitors({ capacitors }: IndexedCircuit): IndexedPassive[] {
  const moving = capacitors.filter(({ nets }) => Math.max(...nets) > supplyNet)
  return [...Map.groupBy(moving, ({ nets }) => `${Math.min(...nets)} ${Math.max(...nets)}`).values()].map((own) => ({
    nets: own[0].nets,
    value: own.reduce((sum, { value }) => sum + value, 0),
  }))
}

/** Adds the derivatives of one terminal's current or charge to its row of a stamp. */
function addRow(
  matrix: Float64Array,
  slots: Int32Array,
  row: number,
  byGate: number,
  byDrain: number,
  bySource: number,
): void {
  matrix[slots[row]] += byGate
  matrix[slots[row + 1]] += byDrain
  matrix[slots[row + 2]] += bySource
}

export class NodalEquations {
  readonly freeNets: Int32Array
  /** By net: the state, the current that leaves through devices, the charge, and Newton's step. */
  readonly voltage: Float64Array
  readonly current: Float64Array
  readonly charge: Float64Array
  readonly step: Float64Array
  /** By net: the load to ground, and the number of transistor junctions. */
  readonly load: Float64Array
  readonly junctionCounts: { n: Float64Array; p: Float64Array }
  /** By slot: di/dv and dq/dv. Slots past the LU's are the rows of driven nets, and the last takes what is not needed. */
  readonly conductance: Float64Array
  readonly diagonal: Int32Array
  private readonly capacitance: Float64Array
  private readonly linearConductance: Float64Array
  private readonly linearCapacitance: Float64Array
  private readonly matrix: Float64Array
  private readonly slotRows: Int32Array
  private readonly slotColumns: Int32Array
  private readonly lu: SparseLu
  private readonly axes: Axes
  private readonly devices: Device[]
  private readonly junctions: JunctionCharge[]
  private readonly passiveNets: Int32Array
  private readonly passiveValues: Float64Array
  private readonly capacitorCount: number

  constructor(circuit: IndexedCircuit, tables: DeviceTable[], supply: number) {
    const size = circuit.nets.length
    const free = [...circuit.nets.keys()].filter((net) => net > supplyNet && !circuit.inputs.includes(net))
    const capacitors = mergedCapacitors(circuit)
    const passives = [...capacitors, ...circuit.resistors]
    const byNet = (): Float64Array => new Float64Array(size)
    this.freeNets = Int32Array.from(free)
    this.voltage = byNet()
    this.current = byNet()
    this.charge = byNet()
    this.step = byNet()
    this.load = byNet()
    this.junctionCounts = { n: byNet(), p: byNet() }
    this.axes = axesFor(supply)
    const pairs = circuit.transistors.flatMap(({ drain, gate, source }): [number, number][] => [
      [drain, gate],
      [gate, source],
      [source, drain],
    ])
    pairs.push(...passives.map(({ nets }) => nets))
    this.lu = new SparseLu(size, free, pairs)

    const isFree = new Set(free)
    const drivenSlots = new Map<number, number>()
    for (const [row, column] of pairs.flatMap(([a, b]) => [
      [a, b],
      [b, a],
    ]))
      if (row !== groundNet && !isFree.has(row) && isFree.has(column) && !drivenSlots.has(row * size + column))
        drivenSlots.set(row * size + column, this.lu.slotCount + drivenSlots.size)
    const unused = this.lu.slotCount + drivenSlots.size
    this.slotRows = new Int32Array(unused)
    this.slotColumns = new Int32Array(unused)
    const slot = (row: number, column: number): number => {
      const found = this.lu.slotOf(row, column) ?? drivenSlots.get(row * size + column)
      if (found === undefined) return unused
      this.slotRows[found] = row
      this.slotColumns[found] = column
      return found
    }
    const bySlot = (): Float64Array => new Float64Array(unused + 1)
    this.conductance = bySlot()
    this.capacitance = bySlot()
    this.linearConductance = bySlot()
    this.linearCapacitance = bySlot()
    this.matrix = bySlot()
    this.diagonal = Int32Array.from(circuit.nets, (_, net) => slot(net, net))

    this.capacitorCount = capacitors.length
    this.passiveNets = Int32Array.from(passives.flatMap(({ nets }) => nets))
    this.passiveValues = Float64Array.from(passives, ({ value }, index) =>
      index < this.capacitorCount ? value : 1 / value,
    )
    passives.forEach(({ nets }, index) => {
      const target = index < this.capacitorCount ? this.linearCapacitance : this.linearConductance
      for (const row of nets)
        for (const column of nets) target[slot(row, column)] += (row === column ? 1 : -1) * this.passiveValues[index]
    })

    const samplesBySize = new Map(tables.map(({ card, samples }) => [sizeKey(card), samples!]))
    const devices = new Map<string, Device>()
    const junctions = new Map<number, JunctionCharge>()
    for (const transistor of circuit.transistors) {
      const { gate, drain, source, bulk, polarity } = transistor
      const samples = samplesBySize.get(sizeKey(transistor))!
      const sign = polarity === 'n' ? 1 : -1
      const key = `${sizeKey(transistor)} ${gate} ${Math.min(drain, source)} ${Math.max(drain, source)}`
      const slots = [
        [gate, drain, source],
        [gate, source, drain],
      ].flatMap((nets) => nets.flatMap((row) => nets.map((column) => slot(row, column))))
      if (!devices.has(key))
        devices.set(key, { samples, sign, fingers: 0, gate, drain, source, bulk, slots: Int32Array.from(slots) })
      devices.get(key)!.fingers++
      for (const [net, junction] of [
        [drain, transistor.drainJunction],
        [source, transistor.sourceJunction],
      ] as const) {
        this.junctionCounts[polarity][net]++
        if (!junction || net <= supplyNet) continue
        if (!junctions.has(net * size + bulk))
          junctions.set(net * size + bulk, {
            net,
            bulk,
            sign,
            slot: slot(net, net),
            charge: new Float64Array(samples.areaCharge.length),
          })
        const { charge } = junctions.get(net * size + bulk)!
        const side = Math.max(0, junction.perimeter - samples.gateEdge)
        for (const point of charge.keys())
          charge[point] += junction.area * samples.areaCharge[point] + side * samples.perimeterCharge[point]
      }
    }
    this.devices = [...devices.values()]
    this.junctions = [...junctions.values()]
  }

  /** Sets currents, charges and their derivatives from `voltage`. */
  evaluate(): void {
    const { voltage, current, charge, load, diagonal, conductance, capacitance } = this
    conductance.set(this.linearConductance)
    capacitance.set(this.linearCapacitance)
    for (let net = 0; net < voltage.length; net++) {
      current[net] = 0
      charge[net] = load[net] * voltage[net]
      capacitance[diagonal[net]] += load[net]
    }
    this.addPassives(0, this.capacitorCount, charge)
    this.addPassives(this.capacitorCount, this.passiveValues.length, current)
    const { body } = this.axes
    for (let index = 0; index < this.junctions.length; index++) {
      const { net, bulk, sign, slot, charge: points } = this.junctions[index]
      const bias = sign * (voltage[net] - voltage[bulk])
      const at = intervalOf(body, bias)
      const slope = (points[at + 1] - points[at]) * body.inverseWidths[at]
      const amount = sign * (points[at] + slope * (bias - body.points[at]))
      charge[net] += amount
      charge[bulk] -= amount
      capacitance[slot] += slope
    }
    this.evaluateDevices()
  }

  private addPassives(from: number, to: number, target: Float64Array): void {
    const { voltage, passiveNets, passiveValues } = this
    for (let index = from; index < to; index++) {
      const a = passiveNets[2 * index]
      const b = passiveNets[2 * index + 1]
      const amount = passiveValues[index] * (voltage[a] - voltage[b])
      target[a] += amount
      target[b] -= amount
    }
  }

  /** Trilinear interpolation with its exact derivatives; bilinear when the source is on the rail, as most are. */
  private evaluateDevices(): void {
    const { voltage, current, charge, conductance, capacitance, devices } = this
    const { gate: gateAxis, drain: drainAxis, body: bodyAxis } = this.axes
    const row = quantities * gateAxis.points.length
    const plane = row * drainAxis.points.length
    const { points: gatePoints, inverseWidths: gateSlopes, intervals: gateIntervals, perVolt } = gateAxis
    const { points: drainPoints, inverseWidths: drainSlopes, intervals: drainIntervals } = drainAxis
    const gateOrigin = -gatePoints[0] * perVolt
    const railPlane = plane * intervalOf(bodyAxis, 0)
    for (let index = 0; index < devices.length; index++) {
      const device = devices[index]
      const { sign, fingers, gate, bulk, slots } = device
      const table = device.samples.values
      const forward = sign * (voltage[device.drain] - voltage[device.source]) >= 0
      const drain = forward ? device.drain : device.source
      const source = forward ? device.source : device.drain
      const stamp = forward ? 0 : stampSize
      const vgs = sign * (voltage[gate] - voltage[source])
      const vds = sign * (voltage[drain] - voltage[source])
      const g = gateIntervals[Math.max(0, Math.min(gateIntervals.length - 1, (vgs * perVolt + gateOrigin) | 0))]
      const d = drainIntervals[Math.min(drainIntervals.length - 1, (vds * perVolt) | 0)]
      const x = (vgs - gatePoints[g]) * gateSlopes[g]
      const y = (vds - drainPoints[d]) * drainSlopes[d]
      const perGate = fingers * gateSlopes[g]
      const perDrain = fingers * drainSlopes[d]
      const onRail = source === bulk
      let at = d * row + quantities * g
      let z = 0
      let perBody = 0
      if (onRail) at += railPlane
      else {
        const vsb = sign * (voltage[source] - voltage[bulk])
        const b = intervalOf(bodyAxis, vsb)
        z = (vsb - bodyAxis.points[b]) * bodyAxis.inverseWidths[b]
        perBody = fingers * bodyAxis.inverseWidths[b]
        at += b * plane
      }
      for (let quantity = 0; quantity < quantities; quantity++, at++) {
        let c00 = table[at]
        let c10 = table[at + quantities]
        let c01 = table[at + row]
        let c11 = table[at + row + quantities]
        let byBody = 0
        if (!onRail) {
          const e00 = table[at + plane] - c00
          const e10 = table[at + plane + quantities] - c10
          const e01 = table[at + plane + row] - c01
          const e11 = table[at + plane + row + quantities] - c11
          const near = e00 + x * (e10 - e00)
          byBody = (near + y * (e01 + x * (e11 - e01) - near)) * perBody
          c00 += z * e00
          c10 += z * e10
          c01 += z * e01
          c11 += z * e11
        }
        const low = c00 + x * (c10 - c00)
        const rise = c01 + x * (c11 - c01) - low
        const value = sign * fingers * (low + y * rise)
        const byGate = (c10 - c00 + y * (c11 - c01 - c10 + c00)) * perGate
        const byDrain = rise * perDrain
        const bySource = byBody - byGate - byDrain
        if (quantity === 0) {
          current[drain] += value
          current[source] -= value
          addRow(conductance, slots, stamp + stampRow, byGate, byDrain, bySource)
          addRow(conductance, slots, stamp + 2 * stampRow, -byGate, -byDrain, -bySource)
        } else {
          charge[quantity === 1 ? gate : quantity === 2 ? drain : source] += value
          charge[bulk] -= value
          addRow(capacitance, slots, stamp + (quantity - 1) * stampRow, byGate, byDrain, bySource)
        }
      }
    }
  }

  /** Solves (di/dv + weight · dq/dv) · x = step, in place. */
  solve(weight: number): void {
    const { matrix, conductance, capacitance } = this
    for (let slot = this.lu.slotCount - 1; slot >= 0; slot--)
      matrix[slot] = conductance[slot] + weight * capacitance[slot]
    this.lu.solve(matrix, this.step)
  }

  /** Carries charges, and the currents of driven nets, along a small `step` without a new evaluation. */
  followStep(): void {
    const { current, charge, step, conductance, capacitance, slotRows, slotColumns } = this
    for (let slot = 0; slot < slotRows.length; slot++)
      charge[slotRows[slot]] += capacitance[slot] * step[slotColumns[slot]]
    for (let slot = this.lu.slotCount; slot < slotRows.length; slot++)
      current[slotRows[slot]] += conductance[slot] * step[slotColumns[slot]]
  }

  /** The power that all devices dissipate at `voltage`. */
  staticPower(): number {
    const { voltage, axes, passiveNets, passiveValues } = this
    let power = 0
    for (const { samples, sign, fingers, gate, drain, source, bulk } of this.devices) {
      const low = sign * (voltage[drain] - voltage[source]) >= 0 ? source : drain
      const vds = Math.abs(voltage[drain] - voltage[source])
      const corners = (
        [
          [axes.gate, sign * (voltage[gate] - voltage[low])],
          [axes.drain, vds],
          [axes.body, sign * (voltage[low] - voltage[bulk])],
        ] as const
      ).map(([axis, bias]) => {
        const at = intervalOf(axis, bias)
        const share = (bias - axis.points[at]) * axis.inverseWidths[at]
        return [
          [at, 1 - share],
          [at + 1, share],
        ]
      })
      for (const [g, x] of corners[0])
        for (const [d, y] of corners[1])
          for (const [b, z] of corners[2]) {
            const at = (b * axes.drain.points.length + d) * axes.gate.points.length + g
            power += fingers * x * y * z * (samples.values[quantities * at] * vds + samples.loss[at])
          }
    }
    for (let index = this.capacitorCount; index < passiveValues.length; index++)
      power += passiveValues[index] * (voltage[passiveNets[2 * index]] - voltage[passiveNets[2 * index + 1]]) ** 2
    return power
  }
}
