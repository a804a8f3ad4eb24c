/** Everything that stands before placement: die and rows, macros with their halos, well taps and the power grid. */
import { statuses, type Design, type Master } from '../../../model/design/database.ts'
import { withHalo } from '../../../model/design/design-geometry.ts'
import { macroOf, type Masters } from '../../../model/design/masters.ts'
import { InputError, type Diagnostic, type SourcePlace } from '../../../model/diagnostics.ts'
import { ceilTo, type Rect } from '../../../model/geometry.ts'
import { dieBox, type Outline } from '../../../model/physical/floorplan.ts'
import { isSupply, routingLayers, type RoutingLayer } from '../../../model/physical/lef-library.ts'
import { noWiring } from '../../../model/physical/net-wiring.ts'
import { withoutProgress, type RunContext } from '../../../model/run-context.ts'
import {
  addTaps,
  dropCells,
  dropFillAndTaps,
  fillKind,
  makeFloorplan,
  setRows,
  siteOf,
  tapKind,
} from '../placement/floorplan.ts'
import { placeCells } from '../placement/place-cells.ts'
import { buildPowerGrid, isMacro, strapWidth } from '../power/power-grid.ts'
import { applyOutline } from './outline.ts'

export interface FloorplanRequest {
  outline?: Outline
  utilization?: number
  aspect?: number
  /** In µm. */
  tapDistance: number
  strapPitch: number
  seed: number
  place?: SourcePlace
}

/** Round a macro that has no halo, in rows: room for the wires to its pins, and between its wells and the rows'. */
const usualHalo = 2

function haloBox(design: Design, macro: number): Rect {
  const margin = usualHalo * siteOf(design).height
  return withHalo(
    design,
    macro,
    design.floorplan.halos.get(design.instanceNames[macro]) ?? [margin, margin, margin, margin],
  )
}

/** A macro that has no place gets the one that a trial placement gives it. */
async function fixMacros(design: Design, { seed, place }: FloorplanRequest, context: RunContext): Promise<void> {
  const macros = design.cellInstances().filter((cell) => isMacro(design, cell))
  const mark = design.mark()
  if (macros.some((macro) => design.status[macro] === statuses.unplaced))
    await placeCells(design, { effort: 'quick', seed, flipOnly: false, place }, withoutProgress(context))
  const places = macros.map((macro) => [design.x[macro], design.y[macro], design.orientation[macro]] as const)
  design.undo(mark)
  design.commit()
  macros.forEach((macro, at) => design.place(macro, ...places[at], statuses.fixed))
  const placementBlockages = [...design.floorplan.placementBlockages, ...macros.map((macro) => haloBox(design, macro))]
  design.setFloorplan({ ...design.floorplan, placementBlockages })
}

/** A few cells get more than their utilisation asks for: room for a strap of each supply. */
function makeRows(design: Design, request: FloorplanRequest): void {
  makeFloorplan(design, request)
  const [{ rows }, die, { width, height }] = [design.floorplan, dieBox(design.floorplan)!, siteOf(design)]
  const [{ x, y, sites }] = rows
  const more = ceilTo(4 * strapWidth, width) - sites * width
  if (more > 0)
    setRows(design, die.with(2, die[2] + more) as Rect, [x, y, x + sites * width + more, y + rows.length * height])
}

function checkDie({ floorplan, lef }: Design, metals: RoutingLayer[], place?: SourcePlace): void {
  if (floorplan.die.length > 4)
    throw new InputError('route.outline', 'the die is not a rectangle', {
      place,
      hint: 'Give a rectangle, with blockages where nothing may go',
    })
  const above = routingLayers(lef)
    .slice(metals.length)
    .map(({ name }) => name)
  for (const [name, { use, shapes }] of floorplan.ports)
    if (!isSupply({ use }) && shapes.length && shapes.every(({ layer }) => above.includes(layer)))
      throw new InputError(
        'route.bad-layer',
        `the pin ${name} is on ${shapes[0].layer}, above the top layer ${metals.at(-1)!.name}`,
        { hint: `Give --top-layer ${shapes[0].layer}` },
      )
}

/** Says whether the design's own placement stands, which it does if it has one and no other floorplan is asked for. */
export async function prepareFloorplan<M extends Master>(
  design: Design<M>,
  masters: Masters<M>,
  metals: RoutingLayer[],
  request: FloorplanRequest,
  warnings: Diagnostic[],
  context: RunContext,
): Promise<boolean> {
  const { outline, utilization, aspect, place } = request
  const isNew = !!outline || (utilization ?? aspect) !== undefined || !design.floorplan.rows.length
  const isPlaced = !isNew && design.cellInstances().every((cell) => design.status[cell] !== statuses.unplaced)
  if (isPlaced)
    dropCells(design, ({ macro, pins }) =>
      macro ? macro.kind === fillKind || (!pins.length && macro.kind === 'CORE') : true,
    )
  else dropFillAndTaps(design)
  if (!design.cellInstances().length) throw new InputError('place.empty', 'the design has no cell', { place })
  for (const cell of design.cellInstances()) macroOf(design, cell)
  for (let net = 0; net < design.netCount; net++) design.setWiring(net, undefined)
  if (isNew) {
    const supplies = design.floorplan.supplies.map((supply) => ({ ...supply, wiring: noWiring() }))
    design.setFloorplan({ ...design.floorplan, supplies, placementBlockages: [], routingBlockages: [] })
    for (const cell of design.cellInstances()) design.place(cell, 0, 0, 0, statuses.unplaced)
  }
  if (outline) applyOutline(design, outline, warnings)
  else if (isNew) makeRows(design, request)
  checkDie(design, metals, place)
  if (!isPlaced) await fixMacros(design, request, context)
  if (!design.cellInstances().some((cell) => design.masters[cell].macro!.kind === tapKind))
    addTaps(design, masters, request.tapDistance, warnings)
  if (!design.floorplan.supplies.some(({ wiring }) => wiring.vias.length))
    buildPowerGrid(design, { topLayer: metals.at(-1)!, strapPitch: 1000 * request.strapPitch })
  return isPlaced
}
