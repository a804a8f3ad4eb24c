/** Places one stage of transistors on a grid: a column for each device, and a level for each net. */
import type { Transistor } from '../../src-preload/contract.ts'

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

class StageGrid {
  private readonly devices: Device[]
  /** From the top down, each with its devices. */
  private readonly nets: Map<string, Device[]>
  private readonly heights: Map<string, number>

  constructor(devices: Device[], nets: string[]) {
    this.devices = devices
    this.heights = new Map(nets.map((net, at) => [net, at]))
    this.nets = new Map(nets.map((net) => [net, devices.filter(({ upper, lower }) => upper === net || lower === net)]))
    for (const device of devices)
      if (this.height(device.upper) > this.height(device.lower))
        [device.upper, device.lower] = [device.lower, device.upper]
  }

  /** Down from each net in turn, so that devices in series share a column. */
  fillColumns(): void {
    const descend = (net: string, from: number): void => {
      for (const device of this.nets.get(net)!) {
        if (device.upper !== net || device.column >= 0) continue
        while (!this.fits(device, from)) from++
        device.column = from
        const isOutput = new Set(this.nets.get(device.lower)!.map(({ transistor }) => transistor.polarity)).size > 1
        descend(device.lower, isOutput ? 0 : from)
      }
    }
    for (const net of this.nets.keys()) descend(net, 0)
  }

  /** Moves a device, a stack in series or a whole column, for as long as that makes the drawing plainer. */
  tidy(tries: number): void {
    const { devices } = this
    let least = this.clutter()
    const attempt = (change: () => void, moved: Device[]): boolean => {
      const before = devices.map(({ column }) => column)
      change()
      const isLegal = tries > 0 && moved.every((device) => this.fits(device, device.column))
      const used = [...new Set(devices.map(({ column }) => column))].sort((a, b) => a - b)
      for (const device of devices) device.column = used.indexOf(device.column)
      const clutter = isLegal ? this.clutter() : Infinity
      const isPlainer = clutter < least
      if (isLegal) tries--
      if (isPlainer) least = clutter
      else devices.forEach((device, at) => (device.column = before[at]))
      return isPlainer
    }
    const inSeries = (device: Device): Device[] => {
      const below = this.nets.get(device.lower)!
      return below.length === 2 && below.some(({ upper, lower }) => upper === device.lower && lower !== upper)
        ? [device, ...inSeries(below.find((own) => own !== device)!)]
        : [device]
    }
    const groups = devices.flatMap((device) =>
      inSeries(device).length > 1 ? [inSeries(device), [device]] : [[device]],
    )
    for (let improved = true; improved && tries > 0;) {
      improved = false
      const count = 1 + Math.max(...devices.map(({ column }) => column))
      for (let to = 0; to < count && tries > 0; to++) {
        for (let from = 0; from < count; from++) {
          const own = devices.filter(({ column }) => column === from)
          if (
            from !== to &&
            attempt(() => own.forEach((device) => (device.column = to + 0.5 * Math.sign(to - from))), [])
          )
            improved = true
        }
        for (const group of groups)
          if (group[0].column !== to && attempt(() => group.forEach((device) => (device.column = to)), group))
            improved = true
      }
    }
  }

  /** Each net lies as high as the devices above it, and the wires of other nets, allow. */
  wire(): Wire[] {
    const wires: Wire[] = []
    /** By column: the last net in it, and its level. */
    const last: Wire[] = []
    for (const [net, touching] of this.nets) {
      const wire = { net, level: 0, from: Infinity, to: -Infinity }
      for (const { column } of touching) {
        wire.from = Math.min(wire.from, column)
        wire.to = Math.max(wire.to, column)
        wire.level = Math.max(wire.level, (last[column]?.level ?? -1) + 1)
      }
      while (wires.some(({ level, from, to }) => level === wire.level && from <= wire.to && wire.from <= to))
        wire.level++
      wires.push(wire)
      for (const device of touching) {
        last[device.column] = wire
        if (device.upper === net) device.top = wire.level
        if (device.lower === net) device.bottom = wire.level + +(device.upper === net)
      }
    }
    return wires
  }

  private height(net: string): number {
    return this.heights.get(net)!
  }

  private fits(device: Device, column: number): boolean {
    const isOver = (one: Device, other: Device): boolean =>
      one.upper !== one.lower && other.upper !== other.lower && this.height(one.lower) <= this.height(other.upper)
    return this.devices.every(
      (other) => other === device || other.column !== column || isOver(other, device) || isOver(device, other),
    )
  }

  /** Wire, crossings and room, in steps of the grid. */
  private clutter(): number {
    let [sum, width, levels] = [0, 0, 0]
    for (const { level, from, to } of this.wire()) {
      sum += to - from
      width = Math.max(width, to + 1)
      levels = Math.max(levels, level)
      for (const { column, top, bottom } of this.devices)
        if (column >= from && column <= to && top < level && level < bottom) sum += 3
    }
    for (const { top, bottom } of this.devices) sum += 0.5 * (bottom - top)
    return sum + 0.3 * width * levels
  }
}

/** `nets` are from the top down. The stage starts at the column `first`, and `work` bounds the search for a plain order. */
export function placeStage(devices: Device[], nets: string[], first: number, work: number): Wire[] {
  const grid = new StageGrid(devices, nets)
  grid.fillColumns()
  grid.tidy(Math.floor(work / (devices.length * (nets.length + 10))))
  for (const device of devices) device.column += first
  return grid.wire()
}
