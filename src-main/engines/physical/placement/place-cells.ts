/** Places the cells of a design in its rows, and its unplaced ports on the edge of its die. */
import type { Design } from '../../../model/design/database.ts'
import { InputError, type SourcePlace } from '../../../model/diagnostics.ts'
import type { Rect } from '../../../model/geometry.ts'
import { dieBox } from '../../../model/physical/floorplan.ts'
import { cellsWithRole, copyPlacement, coreBox, roles, type Block } from '../../../model/physical/placement.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { Timer } from '../../timing/sta/timer.ts'
import { checkFixedCells, noRoom } from './capacity.ts'
import { placementFault } from './check-placement.ts'
import { applyPlacement, blockOf, inNanometres, inUnits, type DesignBlock } from './design-block.ts'
import { legalize, ripplesFirst } from './legalize.ts'
import { slackWeights, steinerWeights } from './net-weights.ts'
import { pinSlots, seatPorts, type PinSlot } from './pin-slots.ts'
import { placeBlock, type PlacedBlock, type PlaceOptions } from './place-block.ts'

export interface CellPlaceOptions extends Omit<PlaceOptions, 'padding' | 'reweigh'> {
  /** By instance: sites to keep free beside it. Fractions add up over the cells. */
  padding?: ArrayLike<number>
  /** Counts a net of many pins by its likely Steiner tree, and not by its HPWL. */
  weighsFanout?: boolean
  /** Of this design, with wires from its placement. Nets on failing paths then weigh more. */
  timer?: Timer
  /** The file that errors name. */
  place?: SourcePlace
}

function slotsFor(design: Design, block: Block, place?: SourcePlace): PinSlot[] {
  const free = cellsWithRole(block, roles.freePin).length
  if (!free) return []
  const die = dieBox(design.floorplan)?.map((length) => inUnits(design, length)) as Rect | undefined
  const slots = pinSlots(design, die ?? coreBox(block), place)
  if (slots.length >= free) return slots
  throw new InputError(
    'place.too-many-pins',
    `${free} pins are unplaced, and the edge of the die has room for ${slots.length}`,
    {
      place,
      hint: 'Give --utilization for a new die',
    },
  )
}

/** The figures are in the units of the design's DEF. */
export async function placeCells(
  design: Design,
  { padding, weighsFanout, timer, place, ...options }: CellPlaceOptions,
  context: RunContext,
): Promise<Omit<PlacedBlock, 'block'>> {
  const given = blockOf(design)
  const slots = options.flipOnly ? [] : slotsFor(design, given, place)
  const isRowCell = (cell: number): boolean => design.masters[given.instances[cell]].macro!.kind.startsWith('CORE')
  if (!options.flipOnly) checkFixedCells(given, cellsWithRole(given, roles.fixed).filter(isRowCell), place)
  const netWeights = weighsFanout ? steinerWeights(given) : undefined
  const { block, ...verdict } = await placeBlock(
    { ...given, netWeights, pinSlots: slots.map(({ point }) => point) },
    {
      ...options,
      padding: padding && given.instances.map((instance) => padding[instance] ?? 0),
      reweigh: timer && slackWeights(timer, given, netWeights),
    },
    context,
    place,
  )
  applyPlacement(design, given, block)
  const slotAt = new Map(slots.map((slot) => [slot.point.join(), slot]))
  const free = slots.length ? cellsWithRole(block, roles.freePin) : []
  seatPorts(
    design,
    new Map(free.map((cell) => [block.names[cell], slotAt.get([block.x[cell], block.y[cell]].join())!])),
  )
  timer?.updateAll()
  return verdict
}

/** An unplaced cell wants to be amid the placed pins of its nets. */
function seedUnplaced(design: Design, block: DesignBlock): void {
  const [x0, y0, x1, y1] = coreBox(block)
  const isPlaced = (instance: number): boolean => design.status[instance] > 0
  block.instances.forEach((instance, cell) => {
    if (block.role[cell] !== roles.movable || isPlaced(instance)) return
    const nets = design.pinsOf(instance).map((pin) => design.pinNet[pin])
    const near = nets
      .flatMap((net) => (net > 1 ? design.pinsOn(net) : []))
      .map((pin) => design.pinInstance[pin])
      .filter(isPlaced)
    const mean = (along: Float64Array): number =>
      inUnits(design, near.reduce((sum, other) => sum + along[other], 0) / near.length)
    ;[block.x[cell], block.y[cell]] = near.length ? [mean(design.x), mean(design.y)] : [(x0 + x1) / 2, (y0 + y1) / 2]
  })
}

/**
 * Puts all movable cells on sites, each as near as can be to where it is. Displacements are in nanometres. Where many
 * cells were added to a dense placement, `placeCells` with `isIncremental` also wins back the wire that this costs.
 */
export function legalizeDesign(
  design: Design,
  place?: SourcePlace,
): { moved: number; displacement: number; farthest: number } {
  const wanted = blockOf(design)
  seedUnplaced(design, wanted)
  const block = copyPlacement(wanted)
  const homeless = placementFault(block) ? legalize(block, ripplesFirst) : undefined
  if (homeless !== undefined) throw noRoom(wanted, homeless, place)
  applyPlacement(design, wanted, block)
  const moves = wanted.instances
    .map((_, cell) =>
      inNanometres(design, Math.abs(block.x[cell] - wanted.x[cell]) + Math.abs(block.y[cell] - wanted.y[cell])),
    )
    .filter(Boolean)
  return {
    moved: moves.length,
    displacement: moves.reduce((sum, move) => sum + move, 0),
    farthest: moves.reduce((most, move) => Math.max(most, move), 0),
  }
}
