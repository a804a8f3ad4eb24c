/**
 * Parallel hierarchical timing correction (Stok et al., 1996, section 7). Modules are corrected side by side, each
 * against the timing of the whole design, in the order of the paper's rule and with an effort that rises with each visit.
 */
import { none } from '../../../model/design/database.ts'
import type { GateModule, GateNetlist } from '../../../model/design/gate-netlist.ts'
import type { Effort } from '../../../model/run-context.ts'
import { findRequiredTimes, netSlack } from '../sta/required-times.ts'
import type { Timer } from '../sta/timer.ts'
import { totalExcess, type CorrectionGoal, type CorrectionPlan, type Standing } from './correct-timing.ts'
import { isProtected } from './netlist-editor.ts'

export interface Piece {
  name: string
  worstSlack: number
  /** Over its 32 worst nets. */
  slackSum: number
}

export interface Survey extends Standing {
  pieces: Piece[]
}

/** Where the work is done: in worker threads, or in a test's own. */
export interface Workshop {
  survey(netlist: GateNetlist): Promise<Survey>
  /** Side by side. */
  correct(jobs: { netlist: GateNetlist; plan: CorrectionPlan }[]): Promise<{ modules: GateModule[]; after: Standing }[]>
}

export interface HierarchyResult {
  netlist: GateNetlist
  before: Standing
  after: Standing
  /** The modules that were corrected, and the worst slack after each round. */
  corrected: string[]
  history: number[]
}

const budgets: Record<Effort, { sweeps: number; visits: number; polish: number }> = {
  quick: { sweeps: 5, visits: 1, polish: 1 },
  normal: { sweeps: 12, visits: 3, polish: 3 },
  high: { sweeps: 48, visits: 5, polish: 10 },
}
const worstPoints = 32
const shortList = 5
/** How many pieces are in work at once, by their visits. It does not follow the workers, so neither does the result. */
const widths = [16, 4, 2]

/** The pieces are the modules that have cells and that no directive protects. */
export function surveyPieces(timer: Timer): Survey {
  const { design, state } = timer
  const { uses } = state.circuit
  findRequiredTimes(timer)
  const pieces = [...Map.groupBy(uses, ({ module }) => module)].flatMap(([module, own]) => {
    const gates = own.flatMap((use) => use.instances.filter((gate) => gate !== none))
    if (!gates.length || isProtected(module)) return []
    const pins = gates.flatMap((gate) => design.pinsOf(gate)).filter((pin) => design.pinNet[pin] !== none)
    const slackAt = (pin: number): number =>
      design.pinOf(pin).drives
        ? netSlack(timer, design.pinNet[pin])
        : state.isEndpoint(pin)
          ? timer.slack(pin)
          : Infinity
    const worst = Float64Array.from(pins, (pin) => Math.min(1, slackAt(pin)))
      .sort()
      .subarray(0, worstPoints)
    return { name: module.name, worstSlack: worst[0] ?? 1, slackSum: worst.reduce((sum, slack) => sum + slack, 0) }
  })
  const area = design.masters.reduce((sum, cell) => sum + cell.area, 0)
  return { worstSlack: timer.worstSlack(), area, excess: totalExcess(timer), pieces }
}

/** The pieces on the worst path, or the worst five if those are more, the least visited first. */
export function choosePieces(pieces: Piece[], visits: Map<string, number>): Piece[] {
  const apart = (a: Piece, b: Piece): number =>
    Math.abs(a.worstSlack - b.worstSlack) < 1e-15 ? 0 : a.worstSlack - b.worstSlack
  const ordered = pieces.toSorted((a, b) => apart(a, b) || a.slackSum - b.slackSum)
  const listed = ordered.filter((piece, at) => at < shortList || !apart(piece, ordered[0]))
  return listed.sort((a, b) => (visits.get(a.name) ?? 0) - (visits.get(b.name) ?? 0))
}

export function withModules(netlist: GateNetlist, changed: GateModule[]): GateNetlist {
  const byName = new Map(changed.map((module) => [module.name, module]))
  return { ...netlist, modules: netlist.modules.map((module) => byName.get(module.name) ?? module) }
}

/** The modules named in `settled` were corrected by an earlier run, and stay as they are. */
export async function correctHierarchy(
  netlist: GateNetlist,
  { aim, effort, settled = [] }: Pick<CorrectionGoal, 'aim'> & { effort: Effort; settled?: string[] },
  workshop: Workshop,
): Promise<HierarchyResult> {
  const { sweeps, visits: mostVisits, polish } = budgets[effort]
  const mapped = netlist
  let survey = await workshop.survey(netlist)
  const before: Standing = { worstSlack: survey.worstSlack, area: survey.area, excess: survey.excess }
  const corrected = survey.pieces.map(({ name }) => name).filter((name) => !settled.includes(name))
  const history = [survey.worstSlack]
  if (!corrected.length) return { netlist, before, after: before, corrected, history }
  const visits = new Map(corrected.map((name) => [name, 0]))
  const wantsWork = ({ name, worstSlack }: Piece): boolean =>
    visits.get(name)! < mostVisits && (aim === 'fastest' || worstSlack < 0)
  while (corrected.length > 1) {
    const waiting = choosePieces(survey.pieces, visits).filter(wantsWork)
    if (!waiting.length) break
    const visit = visits.get(waiting[0].name)!
    const chosen = waiting.filter(({ name }) => visits.get(name) === visit).slice(0, widths[visit] ?? 1)
    const plans = chosen.map(({ name }): CorrectionPlan => {
      visits.set(name, visit + 1)
      return {
        modules: [name],
        sweeps: 2 + visit,
        cooling: [(0.5 * visit) / mostVisits, (0.5 * (visit + 1)) / mostVisits],
        polish: 0,
        recoversArea: false,
      }
    })
    // Two modules may each drop the buffer that the other counted on. So a result joins only if the whole gains by it.
    const results = (await workshop.correct(plans.map((plan) => ({ netlist, plan })))).sort(
      (a, b) => b.after.worstSlack - a.after.worstSlack,
    )
    const join = async (some: typeof results, least: number): Promise<boolean> => {
      const joined = withModules(
        netlist,
        some.flatMap(({ modules }) => modules),
      )
      const own = await workshop.survey(joined)
      if (own.worstSlack < least) return false
      ;[netlist, survey] = [joined, own]
      return true
    }
    if (!(await join(results, Math.max(survey.worstSlack, results[0].after.worstSlack))))
      for (const result of results) await join([result], survey.worstSlack)
    history.push(survey.worstSlack)
  }
  // The finest work, and area recovery, need all modules in one hand: slack that two of them see can be spent only once.
  const finish = (from: number): CorrectionPlan => ({
    modules: corrected,
    sweeps: Math.ceil((1 - from) * sweeps),
    cooling: [from, 1],
    polish,
    recoversArea: true,
  })
  // Module by module, the search may settle some percent short. So a second start, from the mapped netlist, runs beside it.
  const jobs = [{ netlist: mapped, plan: finish(0) }, ...(history.length > 1 ? [{ netlist, plan: finish(0.3) }] : [])]
  const worth = ({ worstSlack }: Standing): number => Math.min(aim === 'met' ? 0 : 1, worstSlack)
  const [{ modules, after }] = (await workshop.correct(jobs)).sort(
    (a, b) => +!!a.after.excess - +!!b.after.excess || worth(b.after) - worth(a.after) || a.after.area - b.after.area,
  )
  return { netlist: withModules(netlist, modules), before, after, corrected, history: [...history, after.worstSlack] }
}
