/** All of `place` on a design: a floorplan where one is needed, taps, placement and fill. */
import { statuses, type Design, type Master } from '../../../model/design/database.ts'
import type { Masters } from '../../../model/design/masters.ts'
import { InputError, warning, type Diagnostic, type SourcePlace } from '../../../model/diagnostics.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { addFill, addTaps, dropCells, fillKind, makeFloorplan, tapKind, type FloorplanOptions } from './floorplan.ts'
import type { PlacedBlock, PlaceOptions } from './place-block.ts'
import { placeCells } from './place-cells.ts'

/** A `utilization` or an `aspect` asks for a new floorplan. */
export interface DesignPlaceOptions extends PlaceOptions, FloorplanOptions {
  fill: boolean
  /** With `flipOnly`: the rows are ours, and have no fill yet. */
  isPlaced?: boolean
}

export interface PlacedDesign extends Omit<PlacedBlock, 'block'> {
  /** How many were added. */
  taps: number
  fillers: number
  warnings: Diagnostic[]
}

export const usualSitesPerPin = 2

function checkPlaced(design: Design, place?: SourcePlace): void {
  const isUnplaced = (instance: number): boolean =>
    design.status[instance] === statuses.unplaced && !design.masters[instance].macro?.kind.startsWith('COVER')
  const unplaced = [...design.cellInstances(), ...design.portInstances()].find(isUnplaced)
  if (unplaced === undefined) return
  const name = design.instanceNames[unplaced]
  const line = design.remainder?.extras
    .get(design.masters[unplaced].role === 'gate' ? 'COMPONENTS' : 'PINS')
    ?.get(name)?.line
  throw new InputError('place.unplaced', `--flip-only needs a placement, and ${name} has no position`, {
    place: place && { ...place, line },
  })
}

export async function floorplanAndPlace<M extends Master>(
  design: Design<M>,
  masters: Masters<M>,
  options: DesignPlaceOptions,
  context: RunContext,
): Promise<PlacedDesign> {
  const { flipOnly, place } = options
  const warnings: Diagnostic[] = []
  const isNew = !flipOnly && (!design.floorplan.rows.length || (options.utilization ?? options.aspect) !== undefined)
  const isOldFill = ({ macro }: Master, cell: number): boolean =>
    macro?.kind === fillKind && (isNew || design.status[cell] !== statuses.fixed)
  const hadFill = !flipOnly && dropCells(design, isOldFill) > 0
  if (isNew) dropCells(design, ({ macro }) => macro?.kind === tapKind)
  if (!design.cellInstances().length) throw new InputError('place.empty', 'the design has no cell', { place })
  if (isNew) makeFloorplan(design, options)
  const taps = isNew ? addTaps(design, masters, options.tapDistance, warnings) : 0
  if (flipOnly) checkPlaced(design, place)

  const routed = [...design.netNames.keys()].filter((net) => design.isRouted(net))
  for (const net of routed) design.setWiring(net, undefined)
  if (routed.length)
    warnings.push(
      warning('place.wiring-dropped', `the pins move, so the wiring of ${routed.length} nets is left out`, { place }),
    )
  const macros = new Set(design.cellInstances().flatMap((cell) => design.masters[cell].macro ?? []))
  for (const { omissions = [] } of [design.lef, ...macros]) warnings.push(...omissions)
  // Flipping leaves each cell where the file has it.
  if (!flipOnly) warnings.push(...(design.remainder?.omissions ?? []))

  const sitesPerPin = options.sitesPerPin ?? (isNew ? usualSitesPerPin : 0)
  const verdict = await placeCells(design, { ...options, sitesPerPin }, context)
  const fillers = options.fill && (isNew || hadFill || options.isPlaced) ? addFill(design, masters) : 0
  return { ...verdict, taps, fillers, warnings }
}
