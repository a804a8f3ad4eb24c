/** The cell generator's front door: a transistor netlist in, a verified layout or the reason for none out. */
import type { CellLayout, FailedCell, PlacedFinger } from '../../model/cell-layout.ts'
import { polarities, withoutParasitics, type Cell } from '../../model/circuit.ts'
import { InputError, type Diagnostic } from '../../model/diagnostics.ts'
import { boundingBox } from '../../model/geometry.ts'
import { Random } from '../../model/random.ts'
import type { Effort, RunContext } from '../../model/run-context.ts'
import type { Technology } from '../../model/technology.ts'
import { extractParasitics } from '../verification/extract-parasitics.ts'
import type { Attempt } from './attempt.ts'
import { foldIntoLegs, roundingTolerance } from './leg-sizing.ts'
import type { FoldedCell } from './legs.ts'
import type { Placement } from './placement/placement.ts'
import { lowerBound } from './lower-bound.ts'
import { derivePitches } from './pitches.ts'
import { PlacementSearch } from './placement/placement-search.ts'
import { prepareCell } from './prepare-cell.ts'
import { WidthSearch } from './width-search.ts'

export interface LayoutOptions {
  /** 1, or 2 for a double-height cell. */
  rows: number
  /** How far each transistor's total width may move, as a fraction. 0 keeps the netlist's sizes. */
  flex: number
  effort: Effort
  seed: number
}

export const defaultLayoutOptions: LayoutOptions = { rows: 1, flex: 0, effort: 'normal', seed: 1 }

const effortScale: Record<Effort, number> = { quick: 0.25, normal: 1, high: 6 }

/** Folds, places, routes and verifies one cell. A cell that cannot be drawn is a result, not an exception. */
export async function layoutCell(
  netlist: Cell,
  technology: Technology,
  options: LayoutOptions,
  context: RunContext,
): Promise<CellLayout> {
  try {
    return await generate(netlist, technology, options, context)
  } catch (error) {
    if (error instanceof InputError) return failure(netlist, error.diagnostic)
    throw error
  }
}

async function generate(
  netlist: Cell,
  technology: Technology,
  options: LayoutOptions,
  context: RunContext,
): Promise<CellLayout> {
  const { rows, flex } = options
  const pitches = derivePitches(technology)
  const circuit = prepareCell(netlist, technology, pitches)
  const random = new Random(options.seed)
  const effort = effortScale[options.effort]
  const foldings = await foldIntoLegs(circuit, technology, pitches, flex, context)
  const placements = new PlacementSearch(foldings, pitches, rows, Math.sqrt(effort), random)
  const search = new WidthSearch(
    {
      circuit,
      technology,
      pitches,
      placements,
      effort,
      random,
      widthTolerance: Math.max(flex, roundingTolerance) + 1e-9,
    },
    context,
  )
  search.run()
  if (!search.best) return routingFailure(netlist, search.closest!)

  const { candidate, placement, drawing } = search.best
  const extracted = extractParasitics(drawing.layout, circuit, technology)

  return {
    name: netlist.name,
    status: 'ok',
    sites: placement.sites * rows,
    rows,
    lowerBound: Math.min(...foldings.map((folded) => lowerBound(folded, pitches, rows))) * rows,
    placedSites: placements.narrowest * rows,
    ...drawing,
    circuit: withoutParasitics(extracted),
    extracted,
    fingers: placedFingers(candidate.cell, placement),
  }
}

function placedFingers(cell: FoldedCell, placement: Placement): PlacedFinger[] {
  return placement.rows.flatMap((sides, row) =>
    sides.flatMap((legs, side) =>
      legs.map(({ leg, x, left, right, joined }) => {
        const { transistor, width, gate } = cell.legs[leg]
        return {
          transistor,
          polarity: polarities[side],
          row,
          x,
          width,
          gate: cell.nets[gate],
          left: cell.nets[left],
          right: cell.nets[right],
          joined,
        }
      }),
    ),
  )
}

function failure({ name }: Cell, diagnostic: Diagnostic): FailedCell {
  return { name, status: 'failed', reason: diagnostic.message, diagnostic }
}

function routingFailure(netlist: Cell, closest: Attempt): FailedCell {
  const detail = { severity: 'error', cell: netlist.name, place: netlist.place } as const
  if (closest.refusal)
    return failure(netlist, {
      ...detail,
      code: 'layout.unverified',
      message: `every routing failed its check: ${closest.refusal}`,
      hint: "Check that the technology's template obeys its own rules",
    })
  const trouble = closest.routing.trouble()
  const nets = trouble.nets.map((net) => closest.cell.nets[net])
  const region = boundingBox(trouble.places)
  const [x0, y0, x1, y1] = region.map((length) => length / 1000)
  const message = `${nets.join(', ')} did not route between (${x0}, ${y0}) and (${x1}, ${y1}) µm in ${closest.sites} sites`
  const hint = 'Try --effort high, another --seed or --rows 2'
  const { layout } = closest.draw({ moreContacts: false, largerPins: false })
  return {
    ...failure(netlist, { ...detail, code: 'layout.unrouted', message, hint, net: nets[0] }),
    unrouted: { nets, region, layout },
  }
}
