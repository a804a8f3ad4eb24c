/** Divides sinks into the fewest compact clusters of even load that a buffer can drive, by recursive bisection. */
import Flatbush from 'flatbush'
import type { Point } from '../../../model/physical/placement.ts'
import { steinerLength } from '../../../model/physical/steiner-length.ts'

export interface Sink {
  point: Point
  capacitance: number
}

export interface ClusterLimits {
  fanout: number
  load: number
  /** From the buffer to its farthest sink. */
  radius: number
  /** Of a nanometre of wire. */
  wireCapacitance: number
}

const refinements = 3
const neighbours = 5

export const distance = (a: Point, b: Point): number => Math.abs(a[0] - b[0]) + Math.abs(a[1] - b[1])

/** Of the pins, and of the wire between them and the driver, if that has a place. */
export function loadOf(sinks: Sink[], wireCapacitance: number, driver?: Point): number {
  const points = sinks.map(({ point }) => point)
  const wire = steinerLength(driver ? [driver, ...points] : points)
  return sinks.reduce((sum, { capacitance }) => sum + capacitance, wire * wireCapacitance)
}

export function centroid(sinks: Sink[]): Point {
  return [0, 1].map((axis) => sinks.reduce((sum, { point }) => sum + point[axis], 0) / sinks.length) as Point
}

/** The sink that is nearest to the middle. A buffer there adds no wire. */
export function medoid(sinks: Sink[]): Point {
  const middle = centroid(sinks)
  return sinks.reduce((a, b) => (distance(b.point, middle) < distance(a.point, middle) ? b : a)).point
}

function fits(cluster: Sink[], { fanout, load, radius, wireCapacitance }: ClusterLimits): boolean {
  if (cluster.length < 2) return true
  if (cluster.length > fanout || loadOf(cluster, wireCapacitance) > load) return false
  const middle = medoid(cluster)
  return cluster.every(({ point }) => distance(point, middle) <= radius)
}

/** Recursive bisection across the longer side. A sink weighs its pin and its share of the wire. */
function bisect<S extends Sink>(sinks: S[], parts: number, weightOf: Map<S, number>): S[][] {
  if (parts < 2 || sinks.length < 2) return [sinks]
  const middle = centroid(sinks)
  const [across, up] = [0, 1].map((axis) =>
    sinks.reduce((sum, { point }) => sum + Math.abs(point[axis] - middle[axis]), 0),
  )
  const axis = +(up > across)
  const sorted = sinks.toSorted((a, b) => a.point[axis] - b.point[axis])
  const lower = parts >> 1
  let share = (sorted.reduce((sum, sink) => sum + weightOf.get(sink)!, 0) * lower) / parts
  let cut = 0
  while (cut < sorted.length - 1 && (!cut || share > weightOf.get(sorted[cut])! / 2))
    share -= weightOf.get(sorted[cut++])!
  return [...bisect(sorted.slice(0, cut), lower, weightOf), ...bisect(sorted.slice(cut), parts - lower, weightOf)]
}

/** Hands sinks to their neighbours' clusters where that lowers the sum of the squared loads: less wire, and more even. */
function refine<S extends Sink>(clusters: S[][], near: Map<S, S[]>, limits: ClusterLimits): void {
  const homes = new Map(clusters.flatMap((cluster, at) => cluster.map((sink) => [sink, at])))
  const costOf = (cluster: S[]): number =>
    loadOf(cluster, limits.wireCapacitance) ** 2 + Math.max(0, cluster.length - limits.fanout) * limits.load ** 2
  const costs = clusters.map(costOf)
  for (let pass = 0; pass < refinements; pass++)
    for (const [sink, others] of near) {
      const from = homes.get(sink)!
      for (const to of new Set(others.map((other) => homes.get(other)!))) {
        if (to === from || clusters[from].length < 2) continue
        const [left, joined] = [clusters[from].filter((own) => own !== sink), [...clusters[to], sink]]
        const [leftCost, joinedCost] = [costOf(left), costOf(joined)]
        if (leftCost + joinedCost >= costs[from] + costs[to]) continue
        ;[clusters[from], clusters[to], costs[from], costs[to]] = [left, joined, leftCost, joinedCost]
        homes.set(sink, to)
        break
      }
    }
}

export function clusterSinks<S extends Sink>(sinks: S[], limits: ClusterLimits): S[][] {
  if (fits(sinks, limits)) return [sinks]
  const index = new Flatbush(sinks.length)
  for (const { point } of sinks) index.add(...point, ...point)
  index.finish()
  const near = new Map(
    sinks.map((sink) => [sink, index.neighbors(...sink.point, neighbours + 1).map((at) => sinks[at])]),
  )
  const weights = new Map(
    [...near].map(([sink, others]) => [
      sink,
      1e-18 + sink.capacitance + limits.wireCapacitance * distance(sink.point, (others[2] ?? others[1]).point),
    ]),
  )
  const least = Math.max(2, sinks.length / limits.fanout, loadOf(sinks, 0) / limits.load)
  for (let parts = Math.ceil(least); parts < sinks.length; parts = Math.ceil(1.1 * parts)) {
    const clusters = bisect(sinks, parts, weights)
    refine(clusters, near, limits)
    if (clusters.every((cluster) => fits(cluster, limits))) return clusters
  }
  return sinks.map((sink) => [sink])
}
