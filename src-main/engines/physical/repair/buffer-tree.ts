/** Builds a tree of repeaters on a net from its sinks up, a level at a time, until the net's own driver can drive the top. */
import type { Point } from '../../../model/physical/placement.ts'
import type { Timer } from '../../timing/sta/timer.ts'
import { centroid, clusterSinks, distance, loadOf, medoid, type ClusterLimits, type Sink } from './cluster-sinks.ts'
import type { PlacedEditor } from './placed-editor.ts'
import type { Repeater, UsableCells } from './usable-cells.ts'

export interface TreeSink extends Sink {
  pin: number
  /** From this pin to the leaves behind it. */
  latency: number
}

export interface TreeLimits {
  slew: number
  fanout: number
  load?: number
  /** Sinks whose latencies differ by more than this go on different levels. Without it, nothing is balanced. */
  window?: number
}

const mostLevels = 40
/** In a balanced tree, the area of the smallest repeater is worth this share of a buffer's delay. */
const areaWorth = 0.15
/** The share of the slew that a wire's own delay may take. */
const wireShare = 1 / 8

export class BufferTree {
  private readonly timer: Timer
  private readonly editor: PlacedEditor
  private readonly cells: UsableCells
  private readonly limits: TreeLimits
  private readonly clusters: ClusterLimits
  private readonly strongest: Repeater

  /** The library has a repeater. */
  constructor(timer: Timer, editor: PlacedEditor, cells: UsableCells, limits: TreeLimits) {
    this.timer = timer
    this.editor = editor
    this.cells = cells
    this.limits = limits
    const { capacitance = 0, resistance = 0 } = timer.state.wires.placed ?? {}
    const capacities = cells.repeaters.map((repeater) => cells.capacity(repeater, limits.slew))
    const most = Math.max(...capacities)
    this.strongest = cells.repeaters[capacities.indexOf(most)]
    // The strongest is kept in reserve, but must drive two of its kind if a tree is to close.
    const load = Math.max(2.5 * this.strongest.capacitance, Math.min(0.7 * most, limits.load ?? Infinity))
    const radius = Math.min((2 * wireShare * limits.slew) / (resistance * load), load / capacitance / 2)
    this.clusters = { fanout: Math.max(2, limits.fanout), load, radius, wireCapacitance: capacitance }
  }

  sinkAt(pin: number, latency = 0): TreeSink {
    return { pin, point: this.editor.pointOf(pin), capacitance: this.timer.design.pinOf(pin).capacitance[0], latency }
  }

  /** With the wire from the net's driver. */
  loadOn(net: number, sinks: Sink[]): number {
    return loadOf(sinks, this.clusters.wireCapacitance, this.editor.pointOf(this.timer.design.firstDriver[net]))
  }

  /** `drives` says whether the net's driver can take a load. Returns the sinks that are left on the net. */
  build(net: number, leaves: TreeSink[], drives: (load: number, sinks: TreeSink[]) => boolean): TreeSink[] {
    const { window = Infinity } = this.limits
    const driver = this.editor.pointOf(this.timer.design.firstDriver[net])
    let sinks = leaves
    for (let level = 0; level < mostLevels; level++) {
      const least = sinks.reduce((earliest, { latency }) => Math.min(earliest, latency), Infinity)
      const [early, waiting] = [true, false].map((isEarly) =>
        sinks.filter(({ latency }) => latency <= least + window === isEarly),
      )
      const isDriven = sinks.length <= this.clusters.fanout && drives(this.loadOn(net, sinks), sinks)
      const isAtDriver = level > 0 && sinks.length === 1 && distance(sinks[0].point, driver) < 1
      if (!waiting.length && (isDriven || isAtDriver)) break
      const groups = clusterSinks(early, this.clusters)
      // Where nothing can be gathered, the repeaters bring the sinks nearer to each other, or to the driver.
      const goal = sinks.length > 1 ? centroid(sinks) : driver
      const points = groups.map((group) =>
        groups.length < early.length ? medoid(group) : this.toward(group[0].point, goal),
      )
      sinks = [...this.addLevel(net, groups, points, waiting), ...waiting]
    }
    return sinks
  }

  private toward(from: Point, to: Point): Point {
    const share = Math.min(1, this.clusters.radius / distance(from, to))
    return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])]
  }

  /** Each group gets the smallest repeater that can drive it or, to balance, the one that brings it nearest to the latest. */
  private addLevel(net: number, groups: TreeSink[][], points: Point[], waiting: TreeSink[]): TreeSink[] {
    const { cells, limits } = this
    const choices = groups.map((group, at) => {
      const load = loadOf(group, this.clusters.wireCapacitance, points[at])
      const behind = group.reduce((sum, { latency }) => sum + latency, 0) / group.length
      const able = cells.repeaters.filter((repeater) => cells.canDrive(repeater, load, limits.slew))
      const timed = (able.length ? able : [this.strongest]).map((repeater) => ({
        repeater,
        latency: behind + cells.through(repeater, limits.slew / 2, load).delay,
      }))
      const quickest = Math.min(...timed.map(({ latency }) => latency))
      // A delay cell is no buffer. In a clock, latency costs skew and hold buffers, so the quick ones come first.
      const price = (areaWorth * cells.unitDelay) / (cells.repeaters[0].area || 1)
      const worth = ({ repeater, latency }: (typeof timed)[0]): number =>
        limits.window ? latency + price * repeater.area : 0
      return timed.filter(({ latency }) => latency <= quickest + limits.slew).sort((a, b) => worth(a) - worth(b))
    })
    const latest = choices.reduce((most, [{ latency }]) => Math.max(most, latency), 0)
    const target = waiting.reduce((first, { latency }) => Math.min(first, latency), waiting.length ? Infinity : latest)
    const largest = choices.reduce((most, [{ repeater }]) => Math.max(most, repeater.area), 0) || 1
    const cost = ({ repeater, latency }: (typeof choices)[0][0]): number =>
      limits.window ? Math.abs(latency - target) / limits.window + repeater.area / largest / 4 : repeater.area
    return groups.map((group, at) => {
      const { repeater, latency } = choices[at].reduce((a, b) => (cost(b) < cost(a) ? b : a))
      const pin = this.editor.insert(
        repeater,
        net,
        group.map((sink) => sink.pin),
        points[at],
      )
      return { pin, point: points[at], capacitance: repeater.capacitance, latency }
    })
  }
}
