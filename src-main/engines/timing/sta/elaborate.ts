/** Builds the timing graph of a netlist, and keeps where each use of each module lies in it. */
import { InputError, leftOut, warning, type Diagnostic } from '../../../model/diagnostics.ts'
import {
  bitNames,
  expandModules,
  isSupplyPin,
  pathSeparator,
  topModule,
  type GateModule,
  type GateNetlist,
  type Instance,
} from '../../../model/design/gate-netlist.ts'
import type { DesignObject } from '../../../model/timing/timing-constraints.ts'
import { portCell, type CellSource, type TimedCell } from './timed-cell.ts'
import { none, TimingGraph } from './timing-graph.ts'

export interface ModuleUse {
  module: GateModule
  /** Its path with a separator at the end, or nothing for the top. */
  prefix: string
  /** The graph's net for each of the module's, and its gate for each instance of a cell. */
  nets: number[]
  gates: number[]
}

/** The code of the error for an instance that is of no module and no cell. */
export const unknownCell = 'timing.unknown-cell'

/** A bus of one bit is connected like a pin. */
function isOnlyBit({ pins }: TimedCell, at: number, bus: string): boolean {
  return (
    pins[at].name.endsWith('[0]') && pins[at].name === `${bus}[0]` && !pins.some(({ name }) => name === `${bus}[1]`)
  )
}

export class Circuit {
  readonly graph = new TimingGraph()
  /** The top first. */
  readonly uses: ModuleUse[] = []
  readonly warnings: Diagnostic[] = []
  /** The pin of each bit. */
  readonly inputs = new Map<string, number>()
  readonly outputs = new Map<string, number>()
  readonly cellNamed: CellSource
  private gatesByName: Map<string, number> | undefined
  private netsByName: Map<string, number> | undefined

  constructor(netlist: GateNetlist, cellNamed: CellSource) {
    this.cellNamed = cellNamed
    const { graph } = this
    const top = topModule(netlist)
    this.addNets(netlist)
    for (const [role, pins] of [['input', this.inputs] as const, ['output', this.outputs] as const]) {
      const cell = portCell(role)
      for (const port of top.ports.filter(({ direction }) => direction === role || direction === 'inout'))
        bitNames(port).forEach((name, bit) => {
          pins.set(name, graph.firstPin[graph.addGate(name, cell)])
          graph.connect(pins.get(name)!, this.uses[0].nets[port.nets[bit]])
        })
    }
    const modules = new Set(netlist.modules.map(({ name }) => name))
    const passedOver = new Set<string>()
    for (const use of this.uses)
      use.gates = use.module.instances.map((instance) =>
        modules.has(instance.cell) ? none : this.addInstance(instance, use, passedOver),
      )
    for (const omission of new Set([...new Set(graph.cells)].flatMap(({ omissions = [] }) => omissions)))
      this.warnings.push(omission)
    for (const { name, place, instances, assigns, ports } of new Set(this.uses.slice(1).map(({ module }) => module)))
      if (!instances.length && !assigns.length && ports.some((port) => !isSupplyPin(port.name)))
        this.warnings.push(
          leftOut('timing.black-box', 'it is a black box, so no path into it or out of it is timed', {
            place,
            cell: name,
            hint: 'Give its timing with another --liberty',
          }),
        )
    graph.forgetEdits()
  }

  /** The gate of that name, or those inside the module instance of that name. */
  gatesOf(name: string): number[] {
    const gate = this.gateNamed(name)
    if (gate !== undefined) return [gate]
    const inside = this.uses.filter(({ prefix }) => prefix.startsWith(name + pathSeparator))
    return inside.flatMap(({ gates }) => gates.filter((each) => each !== none))
  }

  netsOf(object: DesignObject): number[] {
    if (object.kind !== 'net') {
      const nets = this.pinsOf(object).map((pin) => this.graph.pinNet[pin])
      return [...new Set(nets)].filter((net) => net !== none)
    }
    this.netsByName ??= new Map(
      this.uses.flatMap(({ module, prefix, nets }) =>
        module.netNames.map((name, net) => [prefix + name, nets[net]] as const),
      ),
    )
    return this.netsByName.has(object.name) ? [this.netsByName.get(object.name)!] : []
  }

  /** A module's pin stands for the sinks that lie across it from the driver, and a net for all its sinks. */
  pinsOf(object: DesignObject): number[] {
    const { graph } = this
    const { kind, name } = object
    if (kind === 'clock') return []
    if (kind === 'port') return [this.inputs, this.outputs].flatMap((pins) => pins.get(name) ?? [])
    if (kind === 'cell') return this.gatesOf(name).flatMap((gate) => graph.pinsOf(gate))
    if (kind === 'libcell' || kind === 'libpin')
      return graph.cells.flatMap((cell, gate) =>
        cell.name === name.split('/')[0]
          ? graph.pinsOf(gate).filter((pin) => kind === 'libcell' || `${cell.name}/${graph.pinOf(pin).name}` === name)
          : [],
      )
    if (kind === 'net') return this.netsOf(object).flatMap((net) => graph.sinksOf(net))
    const split = name.lastIndexOf(pathSeparator)
    const gate = this.gateNamed(name.slice(0, split))
    if (gate !== undefined) return graph.pinsOf(gate).filter((pin) => graph.pinOf(pin).name === name.slice(split + 1))
    const isInside = (pin: number): boolean => graph.gateNames[graph.pinGate[pin]].startsWith(name.slice(0, split + 1))
    return this.netsOf({ kind: 'net', name }).flatMap((net) => {
      const drivenInside = graph.driversOf(net).some(isInside)
      return graph.sinksOf(net).filter((pin) => isInside(pin) !== drivenInside)
    })
  }

  gateNamed(name: string): number | undefined {
    const { gateNames, cells } = this.graph
    if (!this.gatesByName) {
      this.gatesByName = new Map()
      for (let gate = 0; gate < cells.length; gate++)
        if (cells[gate].role === 'gate') this.gatesByName.set(gateNames[gate], gate)
    }
    return this.gatesByName.get(name)
  }

  /** Nets that assigns or ports join become one, under the outermost name. */
  private addNets(netlist: GateNetlist): void {
    const { uses, joined } = expandModules(netlist)
    const numbers = new Int32Array(joined.size).fill(none)
    numbers.set([0, 1])
    for (const { module, prefix, nets: expanded } of uses) {
      const nets = expanded.map((own, net) => {
        const root = joined.root(own)
        if (numbers[root] === none) numbers[root] = this.graph.addNet(prefix + module.netNames[net])
        return numbers[root]
      })
      this.uses.push({ module, prefix, nets, gates: [] })
    }
  }

  private addInstance(
    { name, cell: cellName, pins, nets, line }: Instance,
    use: ModuleUse,
    passedOver: Set<string>,
  ): number {
    const { graph } = this
    const cell: TimedCell | undefined = this.cellNamed(cellName)
    const place = use.module.place && { file: use.module.place.file, line }
    if (!cell) {
      if (!pins.every(isSupplyPin))
        throw new InputError(unknownCell, `instance ${name} is of ${cellName}, which is not in the library`, {
          place,
          cell: cellName,
        })
      if (passedOver.size < passedOver.add(cellName).size)
        this.warnings.push(
          warning(unknownCell, `${cellName} is not in the library and has no signals, so it is left out`, { place }),
        )
      return none
    }
    const gate = graph.addGate(use.prefix + name, cell)
    for (let at = 0; at < pins.length; at++) {
      let isKnown = false
      for (let own = 0; own < cell.pins.length; own++)
        if (cell.pins[own].name === pins[at] || isOnlyBit(cell, own, pins[at])) {
          graph.connect(graph.firstPin[gate] + own, use.nets[nets[at]])
          isKnown = true
        }
      if (!isKnown && !cell.otherPins.includes(pins[at]) && !isSupplyPin(pins[at]))
        throw new InputError('design.unknown-pin', `instance ${name}: ${cellName} has no pin ${pins[at]}`, {
          place,
          hint: /^\d+$/.test(pins[at]) ? 'Connect library cells by name' : undefined,
        })
    }
    return gate
  }
}
