/** The cell generator's front door: a transistor netlist in, a verified layout or the reason for none out. */
import type { CellLayout, DrawnCell, FailedCell, Preference } from '../../../model/cells/cell-layout.ts'
import { withoutParasitics, type Cell } from '../../../model/cells/circuit.ts'
import { InputError, type Diagnostic } from '../../../model/diagnostics.ts'
import { boundingBox } from '../../../model/geometry.ts'
import type { CellConstraints } from '../../../model/cells/layout-constraints.ts'
import { Random } from '../../../model/random.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { loadMilpSolver, type MilpSolver } from '../../../solvers/milp.ts'
import { extractParasitics } from '../verification/pex.ts'
import { deriveLimits, type EarlierLayout, type Limits } from './constraints/limits.ts'
import { relaxationsOf } from './constraints/relaxations.ts'
import { drawVerified } from './draw-verified.ts'
import { CellDrafter, finishes, type CellDrawing } from './drawing/draw-cell.ts'
import { LayoutSearch, type Attempt } from './layout-search.ts'
import { foldIntoLegs, roundingTolerance } from './leg-sizing.ts'
import { lowerBound } from './lower-bound.ts'
import { derivePitches } from './pitches.ts'
import { PlacementSearch } from './placement/placement-search.ts'
import { prepareCell } from './prepare-cell.ts'
import { pricesFor } from './routing/prices.ts'

export interface LayoutOptions {
  /** The height, from 1 to 4 rows. */
  rows: number
  /** How far each transistor's total width may move, as a fraction. 0 keeps the netlist's sizes. */
  flex: number
  effort: Effort
  seed: number
  /** Default `routability`. */
  prefer?: Preference
  constraints?: CellConstraints
  /** The layout that `stayClose` keeps near to. */
  earlier?: EarlierLayout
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
    const circuit = prepareCell(netlist, technology, derivePitches(technology))
    const { constraints = {}, rows, earlier } = options
    const limits = deriveLimits(circuit, constraints, technology, rows, earlier)
    const drawWithin = (own: Limits): Promise<CellLayout> => generate(circuit, own, technology, options, context)
    const result = await drawWithin(limits)
    if (result.status === 'ok') return result

    const each = relaxationsOf(constraints, technology)
    for (const relaxations of each.length > 1 ? [...each.map((one) => [one]), each] : each.map((one) => [one])) {
      const nearest = await drawWithin(relaxations.reduce((own, { relax }) => relax(own), limits))
      if (nearest.status !== 'ok') continue
      const names = relaxations.map(({ name }) => name).join(' and ')
      const message = `no layout was found with ${names}; the nearest has ${relaxations.map((own) => own.nearest(nearest)).join(', ')}`
      return failure(netlist, { code: 'layout.constraint', message, hint: 'Ask for that, or try --effort high' })
    }
    return result
  } catch (error) {
    if (error instanceof InputError) return failure(netlist, error.diagnostic)
    throw error
  }
}

async function generate(
  circuit: Cell,
  limits: Limits,
  technology: Technology,
  options: LayoutOptions,
  context: RunContext,
): Promise<CellLayout> {
  const { rows, flex, prefer = 'routability' } = options
  const pitches = derivePitches(technology)
  const random = new Random(options.seed)
  const effort = effortScale[options.effort]
  const foldings = await foldIntoLegs(circuit, technology, pitches, flex, context)
  const prices = pricesFor(technology, pitches, prefer, foldings.narrow[0].legs.length)
  const wiringShare = prefer === 'width' ? 0.3 : 0.6
  const placements = new PlacementSearch({
    foldings,
    pitches,
    rows,
    limits,
    wiringShare,
    effort: Math.sqrt(effort),
    random,
  })
  const search = new LayoutSearch({ technology, pitches, prices, placements, limits, effort, random }, context)
  const solve = await loadMilpSolver()
  const { result, refusal } = drawVerified(search, circuit, technology, Math.max(flex, roundingTolerance) + 1e-9, solve)
  if (result) {
    const { drawing, routability } = result
    const sites = drawing.macro.width / pitches.site
    return {
      name: circuit.name,
      status: 'ok',
      sites: sites * rows,
      rows,
      lowerBound: Math.min(...foldings.narrow.map((folded) => lowerBound(folded, pitches, rows))) * rows,
      placedSites: Math.min(placements.narrowest, sites) * rows,
      ...extract(drawing, circuit, technology),
      routability,
    }
  }
  if (refusal)
    return failure(circuit, {
      code: 'layout.unverified',
      message: `every routing failed its check: ${refusal}`,
      hint: "Check that the technology's template obeys its own rules",
    })
  return routingFailure(circuit, search.closest, solve)
}

function extract(
  { layout, macro, fingers, gates }: CellDrawing,
  circuit: Cell,
  technology: Technology,
): Pick<DrawnCell, 'layout' | 'macro' | 'fingers' | 'circuit' | 'extracted'> {
  const names = new Map(gates.map(({ channel, leg }) => [channel.join(), leg.name]))
  const extracted = extractParasitics(layout, circuit, technology, { nameOf: (channel) => names.get(channel.join()) })
  return { layout, macro, fingers, circuit: withoutParasitics(extracted), extracted }
}

function failure({ name, place }: Cell, detail: Omit<Diagnostic, 'severity'>): FailedCell {
  return {
    name,
    status: 'failed',
    reason: detail.message,
    diagnostic: { severity: 'error', cell: name, place, ...detail },
  }
}

function routingFailure(circuit: Cell, closest: Attempt | undefined, solve: MilpSolver): FailedCell {
  const detail = { code: 'layout.unrouted', hint: 'Try --effort high, another --seed or --rows 2' }
  const trouble = closest?.state.trouble() ?? []
  if (!closest || !trouble.length)
    return failure(circuit, { ...detail, message: 'no arrangement of its transistors meets its limits' })
  const { grid, routes, sites } = closest.state
  const drafter = new CellDrafter(grid, routes, sites, finishes.at(-1)!, solve)
  const nets = [...new Set(trouble.map(({ net }) => grid.sticks.cell.nets[net]))]
  const region = boundingBox(trouble.map(({ element }) => drafter.placeOf(element)))
  const [x0, y0, x1, y1] = region.map((length) => length / 1000)
  const message = `${nets.join(', ')} did not route between (${x0}, ${y0}) and (${x1}, ${y1}) µm in ${sites} sites`
  return {
    ...failure(circuit, { ...detail, message, net: nets[0] }),
    unrouted: { nets, region, layout: drafter.draw().layout },
  }
}
