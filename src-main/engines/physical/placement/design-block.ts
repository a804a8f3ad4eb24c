/** The placer's numeric index of a design, in the units of its DEF, and the way back into the database. */
import { none, orientations, statuses, type Design } from '../../../model/design/database.ts'
import { pinOffset, withHalo } from '../../../model/design/design-geometry.ts'
import { macroOf } from '../../../model/design/masters.ts'
import type { Rect } from '../../../model/geometry.ts'
import { dieBox, keepsItsPlace, type Floorplan } from '../../../model/physical/floorplan.ts'
import {
  blockCell,
  buildBlock,
  flipsOf,
  oriented,
  roles,
  type Block,
  type BlockCell,
  type BlockFloorplan,
  type BlockPin,
} from '../../../model/physical/placement.ts'

/** Its cells are the design's, and then its ports. */
export interface DesignBlock extends Block {
  /** The design's id of each cell, and of each net. */
  instances: number[]
  nets: number[]
}

export const inUnits = ({ unitsPerMicron }: Design, length: number): number =>
  Math.round((length * unitsPerMicron) / 1000)
export const inNanometres = ({ unitsPerMicron }: Design, length: number): number => (length * 1000) / unitsPerMicron

/** What a die of more than four corners leaves of its bounding box, in horizontal strips. */
function outsideOfDie(floorplan: Floorplan): Rect[] {
  const { die: corners } = floorplan
  if (corners.length <= 4) return []
  const [left, , right] = dieBox(floorplan)!
  const levels = [...new Set(corners.map(([, y]) => y))].sort((a, b) => a - b)
  return levels.slice(1).flatMap((top, at) => {
    const middle = (levels[at] + top) / 2
    const crossings = corners.filter(([, y], own) => y < middle !== corners.at(own - 1)![1] < middle).map(([x]) => x)
    const ends = [left, ...crossings.sort((a, b) => a - b), right]
    return ends.flatMap((x, own): Rect[] => (own % 2 && x > ends[own - 1] ? [[ends[own - 1], levels[at], x, top]] : []))
  })
}

function staysPut(design: Design, instance: number): boolean {
  const status = design.status[instance]
  return (
    status !== statuses.unplaced &&
    keepsItsPlace(
      status !== statuses.placed,
      orientations[design.orientation[instance]],
      macroOf(design, instance).kind,
    )
  )
}

/** Rows may not be used in a halo, even if it is soft. */
function haloOf(design: Design, instance: number): Rect[] {
  const halo = design.floorplan.halos.get(design.instanceNames[instance])
  if (!halo || !staysPut(design, instance)) return []
  return [withHalo(design, instance, halo)]
}

/** Of rows on several sites, those on the lowest count: the others lie over them, for tall cells. */
function floorplanOf(design: Design, cells: number[]): BlockFloorplan {
  const { floorplan, lef } = design
  const scaled = (length: number): number => inUnits(design, length)
  const least = floorplan.rows.reduce((lowest, { site }) => Math.min(lowest, lef.sites.get(site)!.height), Infinity)
  const rows = floorplan.rows.filter(({ site }) => lef.sites.get(site)!.height === least)
  const walls = [
    ...floorplan.placementBlockages,
    ...cells.flatMap((cell) => haloOf(design, cell)),
    ...outsideOfDie(floorplan),
  ]
  return {
    site: rows.length ? { width: scaled(rows[0].step), height: scaled(least) } : { width: 1, height: 1 },
    rows: rows.map(({ x, y, sites, orientation }) => ({
      x: scaled(x),
      y: scaled(y),
      sites,
      flipY: flipsOf(orientation).flipY,
    })),
    blockages: walls.map((box) => box.map(scaled) as Rect),
    pinSlots: [],
  }
}

function cellOf(design: Design, instance: number): BlockCell {
  const [name, x, y] = [
    design.instanceNames[instance],
    inUnits(design, design.x[instance]),
    inUnits(design, design.y[instance]),
  ]
  if (design.masters[instance].role !== 'gate')
    return blockCell({
      name,
      x,
      y,
      role: design.status[instance] === statuses.unplaced ? roles.freePin : roles.terminal,
    })
  const { kind, symmetry, width, height } = macroOf(design, instance)
  const isUpright = design.orientation[instance] < 4
  return {
    name,
    role: kind.startsWith('COVER') ? roles.terminal : staysPut(design, instance) ? roles.fixed : roles.movable,
    x,
    y,
    width: inUnits(design, isUpright ? width : height),
    height: inUnits(design, isUpright ? height : width),
    ...flipsOf(orientations[design.orientation[instance]]),
    mayFlipX: +(isUpright && symmetry.includes('Y')),
    mayFlipY: +(isUpright && symmetry.includes('X')),
  }
}

/** A pin of a cell is at the centre of its shapes, and a port where it is placed. An inout port is one cell. */
export function blockOf(design: Design): DesignBlock {
  const cells = design.cellInstances()
  const ports = new Map(design.portInstances().map((port) => [design.instanceNames[port], port]))
  const instances = [...cells, ...ports.values()]
  const numbers = new Int32Array(design.instanceCount).fill(none)
  instances.forEach((instance, cell) => (numbers[instance] = cell))
  const blockCells = instances.map((instance) => cellOf(design, instance))
  const pinOf = (pin: number): BlockPin => {
    const instance = design.pinInstance[pin]
    const { macro } = design.masters[instance]
    if (!macro) return [numbers[ports.get(design.instanceNames[instance])!], 0, 0]
    const [x, y] = pinOffset(macro, design.pinOf(pin).name).map((length) => inUnits(design, 2 * length) / 2)
    const turn = design.orientation[instance] < 4 ? 'N' : orientations[design.orientation[instance]]
    return [numbers[instance], ...oriented(turn, x, y)]
  }
  const nets = [...design.netNames.keys()].filter(
    (net) => net > 1 && (design.fanouts[net] || design.firstDriver[net] !== none),
  )
  const pins = nets.map((net) => design.terminalsOn(net).map(pinOf))
  return { ...buildBlock(blockCells, pins, floorplanOf(design, cells)), instances, nets }
}

/** Gives the design the positions of the movable cells. `block` is `indexed`, or a copy of it that was placed. */
export function applyPlacement(design: Design, indexed: DesignBlock, block: Block = indexed): void {
  indexed.instances.forEach((instance, cell) => {
    if (block.role[cell] !== roles.movable) return
    const [x, y] = [inNanometres(design, block.x[cell]), inNanometres(design, block.y[cell])]
    const orientation = block.flipX[cell] + 2 * block.flipY[cell]
    const isThere = design.x[instance] === x && design.y[instance] === y && design.orientation[instance] === orientation
    if (!isThere || design.status[instance] === statuses.unplaced) design.place(instance, x, y, orientation)
  })
}
