/** An index beside a timed design: it finds the pins, nets and instances that constraints and parasitics name. */
import { Design, none } from '../../../model/design/database.ts'
import { elaborate, type Elaboration, type ModuleUse } from '../../../model/design/design-netlist.ts'
import { isSupplyPin, pathSeparator, type GateNetlist } from '../../../model/design/gate-netlist.ts'
import type { Masters } from '../../../model/design/masters.ts'
import { leftOut, type Diagnostic } from '../../../model/diagnostics.ts'
import type { DesignObject } from '../../../model/timing/timing-constraints.ts'
import type { CellSource, TimedCell, TimedDesign } from './timed-cell.ts'
import { timedMasters } from './timed-masters.ts'

export class Circuit {
  readonly design: TimedDesign
  /** Of the netlist that the design came from, the top first. A design from DEF has none. */
  readonly uses: ModuleUse[]
  readonly warnings: Diagnostic[]
  /** The pin of each bit. */
  readonly inputs = new Map<string, number>()
  readonly outputs = new Map<string, number>()
  readonly cellNamed: CellSource
  private readonly gatesByName = new Map<string, number>()
  private readonly netsByName = new Map<string, number>()
  /** How many instances and nets the two maps have seen. */
  private readonly indexed = { instances: 0, nets: 0 }

  /** Constraints can name the pins of modules, and the inner names of nets, unless the source is a bare design. */
  constructor(source: GateNetlist | Elaboration<TimedCell> | TimedDesign, cells: CellSource | Masters<TimedCell>) {
    const masters = typeof cells === 'function' ? timedMasters(cells) : cells
    const { design, uses, warnings } =
      source instanceof Design
        ? { design: source, uses: [], warnings: [] }
        : 'design' in source
          ? source
          : elaborate(source, masters)
    this.design = design
    this.uses = uses
    this.cellNamed = masters.named
    for (const port of design.portInstances())
      (design.masters[port].role === 'input' ? this.inputs : this.outputs).set(
        design.instanceNames[port],
        design.firstPin[port],
      )
    this.warnings = [...warnings, ...new Set([...new Set(design.masters)].flatMap(({ omissions = [] }) => omissions))]
    for (const { name, place, instances, assigns, ports } of new Set(uses.slice(1).map(({ module }) => module)))
      if (!instances.length && !assigns.length && ports.some((port) => !isSupplyPin(port.name)))
        this.warnings.push(
          leftOut('timing.black-box', 'it is a black box, so no path into it or out of it is timed', {
            place,
            cell: name,
            hint: 'Give its timing with another --liberty',
          }),
        )
  }

  /** The gate of that name, or those inside the module instance of that name. */
  gatesOf(name: string): number[] {
    const gate = this.gateNamed(name)
    if (gate !== undefined) return [gate]
    const prefix = name + pathSeparator
    return this.design.cellInstances().filter((each) => this.design.instanceNames[each].startsWith(prefix))
  }

  netsOf(object: DesignObject): number[] {
    if (object.kind !== 'net') {
      const nets = this.pinsOf(object).map((pin) => this.design.pinNet[pin])
      return [...new Set(nets)].filter((net) => net !== none)
    }
    const { design, netsByName, indexed } = this
    for (const { module, prefix, nets } of indexed.nets ? [] : this.uses)
      module.netNames.forEach((name, net) => netsByName.set(prefix + name, nets[net]))
    for (; indexed.nets < design.netCount; indexed.nets++) netsByName.set(design.netNames[indexed.nets], indexed.nets)
    const net = netsByName.get(object.name)
    return net === undefined ? this.netsOf({ kind: 'port', name: object.name }) : [net]
  }

  /** A module's pin stands for the sinks that lie across it from the driver, and a net for all its sinks. */
  pinsOf(object: DesignObject): number[] {
    const { design } = this
    const { kind, name } = object
    if (kind === 'clock') return []
    if (kind === 'port') return [this.inputs, this.outputs].flatMap((pins) => pins.get(name) ?? [])
    if (kind === 'cell') return this.gatesOf(name).flatMap((gate) => design.pinsOf(gate))
    if (kind === 'libcell' || kind === 'libpin')
      return design.masters.flatMap((cell, gate) =>
        cell.name === name.split('/')[0]
          ? design.pinsOf(gate).filter((pin) => kind === 'libcell' || `${cell.name}/${design.pinOf(pin).name}` === name)
          : [],
      )
    if (kind === 'net') return this.netsOf(object).flatMap((net) => design.sinksOf(net))
    const split = name.lastIndexOf(pathSeparator)
    const gate = this.gateNamed(name.slice(0, split))
    if (gate !== undefined) return design.pinsOf(gate).filter((pin) => design.pinOf(pin).name === name.slice(split + 1))
    const isInside = (pin: number): boolean =>
      design.instanceNames[design.pinInstance[pin]].startsWith(name.slice(0, split + 1))
    return this.netsOf({ kind: 'net', name }).flatMap((net) => {
      const drivenInside = design.driversOf(net).some(isInside)
      return design.sinksOf(net).filter((pin) => isInside(pin) !== drivenInside)
    })
  }

  gateNamed(name: string): number | undefined {
    const { design, indexed } = this
    for (; indexed.instances < design.instanceCount; indexed.instances++)
      if (design.masters[indexed.instances].role === 'gate')
        this.gatesByName.set(design.instanceNames[indexed.instances], indexed.instances)
    return this.gatesByName.get(name)
  }
}
