/** The window's index beside a timed design: its hierarchy, with the slack of each part. */
import type { StagedCircuit } from '../cells/circuit-stages.ts'
import type { Design } from './database.ts'
import {
  finite,
  lastName,
  parentPath,
  type Inspection,
  type NetEnds,
  type PartPin,
  type TreeRow,
} from './design-parts.ts'
import { restoreDesign, type GateKind, type ModuleInstance, type TimedGates } from './timed-gates.ts'

export interface Module {
  path: string
  modules: Module[]
  /** Its own, and for the top also its ports. */
  gates: number[]
  count: number
  area: number
  slack: number
  isFailing: boolean
  source?: ModuleInstance
}

const mostLoads = 40

export class DesignIndex {
  readonly gates: TimedGates
  readonly members: StagedCircuit['members']
  readonly failing: Set<number>
  readonly modules = new Map<string, Module>()
  readonly design: Design
  /** The gates of each module that has been listed. */
  private readonly sorted = new Map<string, number[]>()
  private readonly gateNumbers = new Map<string, number>()

  constructor(
    name: string,
    { gates, members = [], failing = new Set() }: Partial<StagedCircuit> & { gates: TimedGates },
  ) {
    this.design = restoreDesign(name, gates)
    this.gates = gates
    this.members = members
    this.failing = failing
    const { names, slack } = gates
    this.moduleAt('')
    names.forEach((path, gate) => {
      const { symbol, area } = this.kindOf(gate)
      if (symbol !== 'port' || !this.gateNumbers.has(path)) this.gateNumbers.set(path, gate)
      let module = this.moduleAt(symbol === 'port' ? '' : parentPath(path))
      module.gates.push(gate)
      for (; ; module = this.moduleAt(parentPath(module.path))) {
        module.count += symbol === 'port' ? 0 : (members[gate]?.length ?? 1)
        module.area += area
        module.slack = Math.min(module.slack, slack[gate])
        module.isFailing ||= failing.has(gate)
        if (!module.path) break
      }
    })
    for (const source of gates.modules ?? [])
      if (this.modules.has(source.path)) this.moduleAt(source.path).source = source
  }

  kindOf(gate: number): GateKind {
    return this.gates.kinds[this.gates.kindOf[gate]]
  }

  gateNamed(path: string): number | undefined {
    return this.gateNumbers.get(path)
  }

  readonly bySlack = (a: number, b: number): number => this.gates.slack[a] - this.gates.slack[b] || a - b

  netsOf(gate: number, outputs: boolean): Int32Array {
    const { pins, inputCount } = this.kindOf(gate)
    const first = this.design.firstPin[gate]
    return this.design.pinNet.subarray(first + (outputs ? inputCount : 0), first + (outputs ? pins.length : inputCount))
  }

  pinCount(net: number): number {
    return net < 0 ? 0 : this.design.fanouts[net] + this.design.driversOf(net).length
  }

  /** Those that drive the net, or those that it drives. */
  gatesOn(net: number, drivers: boolean): number[] {
    const { design } = this
    return net < 0 ? [] : (drivers ? design.driversOf(net) : design.sinksOf(net)).map((pin) => design.pinInstance[pin])
  }

  gatesUnder(module: Module): number[] {
    const all = [module]
    for (const { modules } of all) for (const inner of modules) all.push(inner)
    const found: number[] = []
    for (const { gates } of all) for (const gate of gates) found.push(gate)
    return found
  }

  pinsOf(gate: number): PartPin[] {
    const { pins, inputCount, clockPins } = this.kindOf(gate)
    const { netNames, pinNet, firstPin } = this.design
    return pins.map((name, at) => ({
      name,
      net: netNames[pinNet[firstPin[gate] + at]],
      isOutput: at >= inputCount,
      isClock: clockPins?.includes(at) || undefined,
    }))
  }

  moduleRow({ path, source, count, area, slack, isFailing }: Module): TreeRow {
    const name = path ? lastName(path) : this.design.name
    return {
      path,
      name,
      type: 'module',
      of: path ? source?.name : undefined,
      count,
      area,
      slack: finite(slack),
      isFailing,
    }
  }

  gateRow(gate: number): TreeRow {
    const [path, { name: of, area }] = [this.gates.names[gate], this.kindOf(gate)]
    const [count, slack] = [this.members[gate]?.length, finite(this.gates.slack[gate])]
    return { path, name: lastName(path), type: 'gate', of, count, area, slack, isFailing: this.failing.has(gate) }
  }

  /** Modules before gates, and the least slack first. */
  children(path: string, limit: number): { rows: TreeRow[]; total: number } {
    const { modules = [], gates: all = [] } = this.modules.get(path) ?? {}
    if (!this.sorted.has(path))
      this.sorted.set(path, all.filter((gate) => this.kindOf(gate).symbol !== 'port').sort(this.bySlack))
    const gates = this.sorted.get(path)!
    const inner = modules.toSorted((a, b) => a.slack - b.slack || 0).slice(0, limit)
    return {
      rows: [
        ...inner.map((own) => this.moduleRow(own)),
        ...gates.slice(0, limit - inner.length).map((own) => this.gateRow(own)),
      ],
      total: modules.length + gates.length,
    }
  }

  /** Modules, gates, transistors and nets by a part of their name, and gates by their cell's. Whole names come first. */
  search(text: string, limit: number): { rows: TreeRow[]; total: number } {
    const wanted = text.toLowerCase()
    const found: [exact: (() => TreeRow)[], partial: (() => TreeRow)[]] = [[], []]
    let total = 0
    const offer = (name: string, row: () => TreeRow, alsoFits = false): void => {
      const lower = name.toLowerCase()
      if (!alsoFits && !lower.includes(wanted)) return
      const list = found[lower === wanted || lower.endsWith(`/${wanted}`) ? 0 : 1]
      if (list.length < limit) list.push(() => ({ ...row(), name }))
      total++
    }
    const kindFits = this.gates.kinds.map(({ name }) => !this.members.length && name.toLowerCase().includes(wanted))
    for (const module of this.modules.values()) if (module.path) offer(module.path, () => this.moduleRow(module))
    this.gates.names.forEach((name, gate) => {
      if (this.kindOf(gate).symbol !== 'port') offer(name, () => this.gateRow(gate), kindFits[this.gates.kindOf[gate]])
    })
    this.members.forEach((stage, gate) => {
      const path = this.gates.names[gate]
      for (const { name, device } of stage)
        offer(name, () => ({ path, name, type: 'transistor', of: device, device: name }))
    })
    this.design.netNames.forEach((name, net) => {
      const row = (): TreeRow => {
        const [gate] = [...this.gatesOn(net, true), ...this.gatesOn(net, false)]
        return { path: this.gates.names[gate], name, type: 'net', net: name, slack: finite(this.gates.slack[gate]) }
      }
      if (this.pinCount(net)) offer(name, row)
    })
    return {
      rows: found
        .flat()
        .slice(0, limit)
        .map((row) => row()),
      total,
    }
  }

  inspect(path: string): Inspection | undefined {
    const module = this.modules.get(path)
    if (module) return { ...this.moduleRow(module), place: module.source?.place, pins: [] }
    const gate = this.gateNamed(path)
    if (gate === undefined) return undefined
    const { places, originals } = this.gates
    const line = places?.lines[gate]
    return {
      ...this.gateRow(gate),
      place: line ? { file: places.files[places.fileOf[gate]], line } : this.members[gate]?.[0].place,
      pins: this.pinsOf(gate),
      sizes: this.kindOf(gate).sizes,
      original: originals?.find(([resized]) => resized === gate)?.[1],
    }
  }

  /** A net inside a stage of transistors has that stage as its driver. */
  netEnds(name: string): NetEnds {
    const net = this.design.netNames.indexOf(name)
    const owner =
      net < 0 ? this.members.findIndex((stage) => stage.some((own) => own.drain === name || own.source === name)) : -1
    const loads = [...new Set(this.gatesOn(net, false))].sort(this.bySlack)
    const named = (gates: number[]): string[] => gates.slice(0, mostLoads).map((gate) => this.gates.names[gate])
    return {
      drivers: named(owner < 0 ? this.gatesOn(net, true) : [owner]),
      loads: named(loads),
      loadCount: loads.length,
    }
  }

  private moduleAt(path: string): Module {
    let module = this.modules.get(path)
    if (module) return module
    module = { path, modules: [], gates: [], count: 0, area: 0, slack: Infinity, isFailing: false }
    this.modules.set(path, module)
    if (path) this.moduleAt(parentPath(path)).modules.push(module)
    return module
  }
}
