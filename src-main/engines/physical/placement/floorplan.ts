/** The floorplan of a design: its die, rows and tracks, and the tap and fill cells in the rows. */
import { orientations, statuses, type Design, type Master, type Status } from '../../../model/design/database.ts'
import { isUnconnected, macroOf, unusedName, type Masters } from '../../../model/design/masters.ts'
import { InputError, warning, type Diagnostic, type SourcePlace } from '../../../model/diagnostics.ts'
import type { Rect } from '../../../model/geometry.ts'
import type { Tracks } from '../../../model/physical/floorplan.ts'
import { macrosOfKind, routingLayers, type LefMacro } from '../../../model/physical/lef-library.ts'
import type { Row } from '../../../model/physical/placement.ts'
import { regionArea } from '../../../model/region.ts'
import { blockOf, inNanometres, inUnits } from './design-block.ts'
import { perimeterFor } from './pin-slots.ts'
import { fillRows, planRows, tapsOn, type Insert, type RowRequest } from './plan-rows.ts'
import { SiteMap } from './site-map.ts'

export const [tapKind, fillKind] = ['CORE WELLTAP', 'CORE SPACER']

export interface FloorplanOptions {
  utilization?: number
  /** Height over width. */
  aspect?: number
  /** In µm; 0 for no taps. */
  tapDistance: number
  /** The file that errors name. */
  place?: SourcePlace
}

/** Removes those of the cells that no signal reaches. Returns how many there were. */
export function dropCells(design: Design, isDropped: (master: Master, instance: number) => boolean): number {
  const cells = design
    .cellInstances()
    .filter((cell) => isDropped(design.masters[cell], cell) && isUnconnected(design, cell))
  for (const cell of cells) design.removeInstance(cell)
  return cells.length
}

/** Fill, taps and decaps: all row cells that have only supply pins, and unconnected cells that the LEF lacks. */
export const dropFillAndTaps = (design: Design): number =>
  dropCells(design, ({ pins, macro }) => !pins.length && (!macro || /^(CORE|ENDCAP)/.test(macro.kind)))

/** That of the design's lowest cell. */
export function siteOf(design: Design, place?: SourcePlace): { name: string; width: number; height: number } {
  const { sites } = design.lef
  const lowest = design
    .cellInstances()
    .map((cell) => macroOf(design, cell))
    .reduce((a, b) => (b.height < a.height ? b : a))
  const name = lowest.site ?? [...sites].find(([, { height }]) => height === lowest.height)?.[0] ?? ''
  if (sites.has(name)) return { name, ...sites.get(name)! }
  throw new InputError('place.unknown-site', `the LEF has no site ${name || `for ${lowest.name}`}`, {
    place,
    hint: 'Give the technology LEF with --lef too',
  })
}

/** Fills `core` with rows of alternating orientation, and the die with tracks in each layer's own direction. */
export function setRows(design: Design, die: Rect, [x, y, right, top]: Rect): void {
  const { name: site, width, height } = siteOf(design)
  const whole = (length: number): number => inNanometres(design, inUnits(design, length))
  const rows = Array.from({ length: Math.floor((top - y) / whole(height) + 1e-6) }, (_, at) => ({
    name: `ROW_${at}`,
    site,
    x,
    y: y + at * whole(height),
    orientation: at % 2 ? 'FS' : 'N',
    sites: Math.floor((right - x) / whole(width) + 1e-6),
    step: whole(width),
  }))
  const tracks = routingLayers(design.lef).map(({ name: layer, isVertical, pitch, offset }): Tracks => {
    const [axis, step] = [isVertical ? 0 : 1, whole(pitch)]
    const start = die[axis] + (([x, y][axis] - die[axis] + whole(offset)) % step || step)
    return {
      layer,
      axis: isVertical ? 'x' : 'y',
      start,
      count: Math.max(1, Math.ceil((die[axis + 2] - start) / step)),
      step,
    }
  })
  design.remainder?.entries.delete('GCELLGRID')
  design.setFloorplan({
    ...design.floorplan,
    die: [
      [die[0], die[1]],
      [die[2], die[3]],
    ],
    rows,
    tracks,
  })
}

/**
 * The one with most metal on its rails, which is that whose rails reach in to both wells. Others leave a well on a pin of
 * its own, for a body bias, and nothing would connect that.
 */
function tapMacro(design: Design): LefMacro | undefined {
  const { height } = siteOf(design)
  const railShare = ({ pins, width }: LefMacro): number => {
    const rails = [...pins.values()].filter(({ shapes }) => shapes.some(({ rect }) => rect[1] < 0 || rect[3] > height))
    return regionArea(rails.flatMap(({ shapes }) => shapes.map(({ rect }) => rect))) / width
  }
  const taps = macrosOfKind(design.lef, tapKind).filter((macro) => macro.height === height)
  return taps.filter(({ width }) => width === taps[0].width).sort((a, b) => railShare(b) - railShare(a))[0]
}

function tapRequest(design: Design, distance: number): RowRequest['tap'] {
  const macro = distance ? tapMacro(design) : undefined
  return macro && { width: inUnits(design, macro.width), reach: inUnits(design, 1000 * distance) }
}

/** Makes a die and rows for the cells, with room for taps. The ports lose their places, which were on the old edge. */
export function makeFloorplan(design: Design, { utilization, aspect = 1, tapDistance, place }: FloorplanOptions): void {
  for (const port of design.portInstances()) design.place(port, 0, 0, 0, statuses.unplaced)
  design.setFloorplan({ ...design.floorplan, ports: new Map() })
  const block = blockOf(design)
  const { width, height } = siteOf(design, place)
  const site = { width: inUnits(design, width), height: inUnits(design, height) }
  const pins =
    block.names.length - design.cellInstances().length + design.floorplan.supplies.flatMap(({ ports }) => ports).length
  const request = {
    site,
    utilization,
    aspect,
    tap: tapRequest(design, tapDistance),
    perimeter: perimeterFor(design, pins, place),
  }
  const { die, rows } = planRows(block, request, place)
  const core: Rect = [rows[0].x, rows[0].y, rows[0].x + rows[0].sites * site.width, rows.at(-1)!.y + site.height]
  const [dieBox, coreBox] = [die, core].map((box) => box.map((length) => inNanometres(design, length)) as Rect)
  setRows(design, dieBox, coreBox)
}

function addCells<M extends Master>(
  design: Design<M>,
  prefix: string,
  status: Status,
  inserts: Insert[],
  masterOf: (insert: Insert) => M,
): number {
  const taken = new Set(design.cellInstances().map((cell) => design.instanceNames[cell]))
  inserts.forEach((insert, at) => {
    const cell = design.addInstance(unusedName(`${prefix}_${at}`, taken), masterOf(insert))
    const orientation = orientations.indexOf(insert.row.flipY ? 'FS' : 'N')
    design.place(cell, inNanometres(design, insert.x), inNanometres(design, insert.row.y), orientation, status)
  })
  return inserts.length
}

/** Fixed ones in each run of free sites, so that no site is more than `distance` µm from one. Returns how many. */
export function addTaps<M extends Master>(
  design: Design<M>,
  masters: Masters<M>,
  distance: number,
  warnings: Diagnostic[] = [],
): number {
  const tap = tapRequest(design, distance)
  if (distance && !tap)
    warnings.push(
      warning('place.no-tap', `the LEF has no macro of class ${tapKind}, so the rows have no well taps`, {
        hint: 'If the cells have their own, give --tap-distance 0',
      }),
    )
  if (!tap) return 0
  const block = blockOf(design)
  const map = new SiteMap(block)
  const runs = map.segments().map(({ row, from, to }): Row => ({ ...row, x: map.xOf(row, from), sites: to - from }))
  const taps = runs.flatMap((run) =>
    run.sites * block.site.width < tap.width ? [] : tapsOn(run, { site: block.site, tap }),
  )
  const master = masters.named(tapMacro(design)!.name)!
  return addCells(design, 'TAP', statuses.fixed, taps, () => master)
}

/**
 * Fills the gaps that the cells leave, and returns the number of fill cells. LEF gives decaps the class of fill. Of two
 * that are as wide, plain fill is taken, which does not leak, unless `prefersDecaps`.
 */
export function addFill<M extends Master>(
  design: Design<M>,
  masters: Masters<M>,
  { prefersDecaps = false } = {},
): number {
  const block = blockOf(design)
  const isPreferred = ({ name }: LefMacro): number => +(/cap/i.test(name) === prefersDecaps)
  const spacers = new Map(
    macrosOfKind(design.lef, fillKind)
      .reverse()
      .sort((a, b) => isPreferred(a) - isPreferred(b))
      .filter(({ name, height }) => inUnits(design, height) === block.site.height && masters.named(name))
      .map(({ name, width }) => [inUnits(design, width), masters.named(name)!]),
  )
  return addCells(design, 'FILL', statuses.placed, fillRows(block, [...spacers.keys()]), ({ width }) =>
    spacers.get(width)!,
  )
}
