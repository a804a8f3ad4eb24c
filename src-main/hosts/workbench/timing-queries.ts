/** Answers the window about endpoints, paths and the checks of dynamic nodes. */
import type { TimingRequests } from '../../../src-preload/contract.ts'
import { parentPath, type DesignLevel } from '../../model/design/design-parts.ts'
import { binOf, type PathPoint, type StoredTiming } from '../../model/timing/timing-report.ts'
import { indexOf } from './design-queries.ts'
import type { HeldResults } from './held-results.ts'

const mostEndpoints = 2000

const reportOf = (held: HeldResults, design: string): StoredTiming | undefined =>
  held.get('slack', 'slack', design, (report) => report)

/** Which of the project's designs a report is about, if the project still holds it. Format 1 says only its name. */
function levelOf({ project }: HeldResults, design: string): DesignLevel | undefined {
  const said = project.summary('slack', design)?.level
  const levels = (said ? [said] : (['gates', 'circuit'] as const)).filter((level) => project.summary(level, design))
  return levels.length > 1
    ? project.summary('slack', design)!.gates === gateCount(project, design)
      ? 'gates'
      : 'circuit'
    : levels[0]
}

function gateCount(project: HeldResults['project'], design: string): number {
  const { kinds, kindOf } = project.result('gates', design)!
  return kindOf.filter((kind) => kinds[kind].symbol !== 'port').length
}

/** The gate, or the stage of transistors, at each point. */
function instancesOn(held: HeldResults, level: DesignLevel | undefined, points: PathPoint[]): (string | undefined)[] {
  const design = level && indexOf(held, level)
  // A placement has the same names.
  if (!design) return points.map(({ pin }) => parentPath(pin) || pin)
  const known = (path: string): string | undefined => (design.gateNamed(path) === undefined ? undefined : path)
  const driver = (net: string): string | undefined => design.netEnds(net).drivers[0]
  // The timer names a stage of transistors after the net that it drives.
  return points.map(
    ({ pin, net }) => known(pin) ?? (level === 'gates' ? known(parentPath(pin)) : driver(net ?? parentPath(pin))),
  )
}

export function timingQueries(held: () => HeldResults): TimingRequests {
  return {
    timingOverview({ design }) {
      const report = reportOf(held(), design)
      if (!report) return undefined
      const { clocks, histograms, endpointCount, unconstrained, pulses, limits, loops, corners, omissions } = report
      return {
        clocks,
        histograms,
        endpointCount,
        unconstrained,
        pulses,
        limits,
        loops,
        corners,
        omissions,
        level: levelOf(held(), design),
      }
    },
    endpoints({ design, type, bins, text }) {
      const report = reportOf(held(), design)
      const wanted = text.toLowerCase()
      const rows = (report?.endpoints ?? []).flatMap(({ name, setupSlack, holdSlack, setupCorner, holdCorner }) => {
        const slack = type === 'max' ? setupSlack : holdSlack
        if (slack === null || !name.toLowerCase().includes(wanted)) return []
        const bin = binOf(report!.histograms[type], slack)
        return bins && (bin < bins[0] || bin > bins[1])
          ? []
          : { name, slack, ...(report!.corners && { corner: type === 'max' ? setupCorner : holdCorner }) }
      })
      return { rows: rows.sort((a, b) => a.slack - b.slack).slice(0, mostEndpoints), total: rows.length }
    },
    timingPath({ design, type, endpoint }) {
      const path = reportOf(held(), design)?.paths.find(
        (own) => own.type === type && own.points.at(-1)!.pin === endpoint,
      )
      const level = levelOf(held(), design)
      return path && { path, level, instances: instancesOn(held(), level, path.points) }
    },
    checks() {
      const { project } = held()
      return project
        .results('dynamicNode')
        .flatMap(({ name: net }) =>
          project.result('dynamicNode', net)!.checks.map(({ kind, margin }) => ({ net, kind, margin })),
        )
    },
  }
}
