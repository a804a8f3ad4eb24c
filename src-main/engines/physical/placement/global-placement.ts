/**
 * Analytic global placement, after ePlace (Lu et al., 2015). It minimises smooth wire length + penalty × electrostatic
 * energy by Nesterov's method, and raises the penalty until the cells hardly overlap.
 */
import type { Rect } from '../../../model/geometry.ts'
import { cellsWithRole, coreBox, roles, type Block } from '../../../model/physical/placement.ts'
import type { Random } from '../../../model/random.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { DensityField } from './density-field.ts'
import type { SiteMap } from './site-map.ts'
import { SmoothWires } from './smooth-wires.ts'

const mostIterations = 2500
/** The share of the cells' area that may still overfill bins at the end. */
const finalOverflow = 0.08
/** Once the overflow has not fallen for this many iterations, late in the run, it will not. */
const patience = 60
/** The overflows at which the nets are weighed anew. */
const checkpoints = [0.6, 0.4, 0.25, 0.15]
const firstPenalty = 1e-3
/** The penalty stops speeding up when one iteration lengthens the wires by this share. */
const tolerableGrowth = 0.004

function distance(a: Float64Array, b: Float64Array): number {
  let sum = 0
  for (let at = 0; at < a.length; at++) sum += (a[at] - b[at]) ** 2
  return Math.sqrt(sum)
}

const magnitude = (values: Float64Array): number => values.reduce((sum, value) => sum + Math.abs(value), 0)

/** The cells in a knot at the centre, and then fillers, which lie anywhere free and add up to the spare area. */
function firstBodies(
  cellSizes: number[],
  free: Rect[],
  extent: number[],
  random: Random,
): { sizes: Float64Array; positions: Float64Array; cellArea: number } {
  const cells = cellSizes.length / 2
  let [cellArea, freeArea] = [0, 0]
  for (let cell = 0; cell < cells; cell++) cellArea += cellSizes[2 * cell] * cellSizes[2 * cell + 1]
  const upTo = free.map(([x0, y0, x1, y1]) => (freeArea += (x1 - x0) * (y1 - y0)))
  const spare = Math.max(0, freeArea - cellArea)
  const fillers = Math.min(2 * cells + 500, Math.round((spare * cells) / cellArea))
  const sizes = new Float64Array(2 * (cells + fillers)).fill(Math.sqrt(spare / fillers))
  sizes.set(cellSizes)
  const positions = sizes.map((_, at) => extent[at & 1] * (0.5 + 0.01 * (random.next() - 0.5)))
  for (let filler = 0, piece = 0; filler < fillers; filler++) {
    while (upTo[piece] < ((filler + 0.5) / fillers) * freeArea) piece++
    const [x0, y0, x1, y1] = free[piece]
    positions.set([x0 + random.next() * (x1 - x0), y0 + random.next() * (y1 - y0)], 2 * (cells + filler))
  }
  return { sizes, positions, cellArea }
}

/** Moves the movable cells. `pace` is the most by which the penalty grows in an iteration: slower is better. */
export function placeGlobally(
  block: Block,
  sites: SiteMap,
  pace: number,
  random: Random,
  context: RunContext,
  reweigh?: (trial: Block) => Float64Array,
): void {
  const cells = cellsWithRole(block, roles.movable)
  const core = coreBox(block)
  const unit = block.site.height / 8
  const extent: [number, number] = [(core[2] - core[0]) / unit, (core[3] - core[1]) / unit]
  const free = sites
    .segments()
    .map((segment) => sites.boxOf(segment).map((edge, at) => (edge - core[at & 1]) / unit) as Rect)
  const cellSizes = cells.flatMap((cell) => [
    (sites.sitesOf(cell) * block.site.width) / unit,
    (sites.rowsOf(cell) * block.site.height) / unit,
  ])
  const { sizes, positions, cellArea } = firstBodies(cellSizes, free, extent, random)
  const bins = Math.min((extent[0] * extent[1] * cells.length) / cellArea, 16 * cells.length + 1024)
  const field = new DensityField(...extent, bins, free)
  const wires = new SmoothWires(block, cells, core, unit)
  const vector = (): Float64Array => new Float64Array(sizes.length)
  const [pull, push] = [vector(), vector()]
  let [penalty, overflow, length] = [0, 1, 0]

  const slopeAt = (point: Float64Array, slope: Float64Array): void => {
    const softness = 4 * (field.binWidth + field.binHeight) * 10 ** ((20 * Math.min(1, overflow) - 11) / 9)
    length = wires.gradient(point, softness, pull)
    overflow = field.gradient(point, sizes, cells.length, push) / cellArea
    penalty ||= (firstPenalty * (magnitude(pull) || 1)) / (magnitude(push) || 1)
    for (let at = 0; at < slope.length; at++) {
      const pins = at < cellSizes.length ? wires.pinCounts[at >> 1] : 0
      slope[at] = (pull[at] + penalty * push[at]) / Math.max(1, pins + penalty * sizes[at] * sizes[at ^ 1])
    }
  }
  const inside = (place: number, at: number): number =>
    Math.max(sizes[at] / 2, Math.min(extent[at & 1] - sizes[at] / 2, place))

  const store = (): void =>
    cells.forEach((cell, body) => {
      block.x[cell] = core[0] + (positions[2 * body] - sizes[2 * body] / 2) * unit
      block.y[cell] = core[1] + (positions[2 * body + 1] - sizes[2 * body + 1] / 2) * unit
    })
  const pending = reweigh ? [...checkpoints] : []

  let [ahead, nextAhead, slope, nextSlope] = [positions.slice() as Float64Array, vector(), vector(), vector()]
  let [momentum, step, leastOverflow, stalled] = [1, 0.01 * field.binWidth, Infinity, 0]
  wires.followWithPins(ahead, extent, 0)
  slopeAt(ahead, slope)
  for (let iteration = 0; iteration < mostIterations && stalled < patience; iteration++) {
    const nextMomentum = (1 + Math.sqrt(4 * momentum * momentum + 1)) / 2
    const carry = (momentum - 1) / nextMomentum
    for (let at = 0; at < ahead.length; at++) {
      const place = inside(ahead[at] - step * slope[at], at)
      nextAhead[at] = inside(place + carry * (place - positions[at]), at)
      positions[at] = place
    }
    const lengthBefore = length
    slopeAt(nextAhead, nextSlope)
    // The inverse of the slope's Lipschitz constant, as far as this step shows it.
    step = Math.min(2 * step, distance(nextAhead, ahead) / distance(nextSlope, slope) || step)
    ;[ahead, nextAhead, slope, nextSlope, momentum] = [nextAhead, ahead, nextSlope, slope, nextMomentum]
    const growth = (length - lengthBefore) / (tolerableGrowth * length || 1)
    penalty *= pace ** Math.max(0.25, Math.min(1, 1 - growth))
    wires.followWithPins(ahead, extent, Math.max(0, Math.min(1, 4 * (0.95 - overflow))))
    if (overflow < pending[0]) {
      pending.shift()
      store()
      wires.weigh((block.netWeights = reweigh!(block)))
      slopeAt(ahead, slope)
    }
    if (overflow < finalOverflow && iteration > patience) break
    if (overflow < leastOverflow - 0.002 || overflow > 0.3) [leastOverflow, stalled] = [overflow, 0]
    else stalled++
    context.checkCancelled()
    if (iteration % 16 === 0) context.progress(Math.max(0, 1 - overflow), 'Global placement')
  }
  store()
}
