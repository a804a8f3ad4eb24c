/** Several corners of one design: which files make each, and the report of their worst. */
import { InputError } from '../diagnostics.ts'
import type { EndpointSlack, SlackSummary, TimingReport } from './timing-report.ts'

/** One file of each group makes a corner: the first of each, then the second, and so on. A group of one serves all. */
export function cornersOf<T extends { file: string }>(groups: T[][]): { name: string; members: T[] }[] {
  const widest = groups.reduce((most, group) => (group.length > most.length ? group : most), groups[0] ?? [])
  const odd = groups.find(({ length }) => length > 1 && length < widest.length)
  if (odd)
    throw new InputError(
      'timing.corners',
      `there are ${odd.length} files like this one, but ${widest.length} like ${widest[0].file}`,
      {
        place: { file: odd[0].file },
        hint: 'Give one for each corner, in the same order, or one for all',
      },
    )
  if (widest.length < 2) return [{ name: '', members: groups.flat() }]
  return distinctParts(widest.map(({ file }) => file)).map((name, at) => ({
    name,
    members: groups.map((group) => group[at] ?? group[0]),
  }))
}

/** The words in which paths differ: `ss_100C` and `ff_n40C` of `lib/hd__ss_100C.lib` and `lib/hd__ff_n40C.lib`. */
function distinctParts(paths: string[]): string[] {
  const words = paths.map((path): string[] => path.match(/[^\W_]+/g) ?? [])
  const isShared = (at: number): boolean => words.every((own) => own.length > 1 && own.at(at) === words[0].at(at))
  while (isShared(-1)) for (const own of words) own.pop()
  while (isShared(0)) for (const own of words) own.shift()
  const names = words.map((own) => own.join('_'))
  return names.map((name, at) =>
    name && names.indexOf(name) === names.lastIndexOf(name) ? name : `${name || 'corner'}_${at + 1}`,
  )
}

export function summaryOf(report: TimingReport): SlackSummary {
  const { gates, worstSlack, totalNegativeSlack, worstHoldSlack, totalNegativeHoldSlack, worstPulseSlack } = report
  return { gates, worstSlack, totalNegativeSlack, worstHoldSlack, totalNegativeHoldSlack, worstPulseSlack }
}

/** The paths to the endpoints in `first` stay ahead of the others. */
export function worstOfCorners(
  corners: { name: string; files: string[]; report: TimingReport }[],
  first: string[] = [],
): TimingReport {
  if (corners.length === 1) return corners[0].report
  const merged = new Map<string, EndpointSlack>()
  for (const { name: corner, report } of corners)
    for (const { name, setupSlack, holdSlack } of report.endpoints) {
      const own = merged.get(name) ?? { name, setupSlack: null, holdSlack: null }
      if ((setupSlack ?? Infinity) < (own.setupSlack ?? Infinity))
        Object.assign(own, { setupSlack, setupCorner: corner })
      if ((holdSlack ?? Infinity) < (own.holdSlack ?? Infinity)) Object.assign(own, { holdSlack, holdCorner: corner })
      merged.set(name, own)
    }
  const endpoints = [...merged.values()].sort((a, b) => (a.setupSlack ?? 1e9) - (b.setupSlack ?? 1e9))
  const reports = corners.map(({ report }) => report)
  const least = (key: 'worstSlack' | 'worstHoldSlack' | 'worstPulseSlack'): number | null =>
    reports.map((report) => report[key]).reduce((a, b) => (a === null || b === null ? (a ?? b) : Math.min(a, b)))
  const total = (key: 'setupSlack' | 'holdSlack'): number =>
    endpoints.reduce((sum, own) => sum + Math.min(0, own[key] ?? 0), 0)
  const firstOfEach = <T>(items: T[], keyOf: (item: T) => string): T[] =>
    [...Map.groupBy(items, keyOf).values()].map(([item]) => item)
  const isAsked = ({ points }: TimingReport['paths'][number]): number => +first.includes(points.at(-1)!.pin)
  return {
    ...reports[0],
    corners: corners.map(({ name, files, report }) => ({ name, files, ...summaryOf(report) })),
    worstSlack: least('worstSlack'),
    worstHoldSlack: least('worstHoldSlack'),
    worstPulseSlack: least('worstPulseSlack'),
    totalNegativeSlack: total('setupSlack'),
    totalNegativeHoldSlack: total('holdSlack'),
    endpoints,
    paths: corners
      .flatMap(({ name, report }) =>
        report.paths.flatMap((path) =>
          merged.get(path.points.at(-1)!.pin)?.[path.type === 'max' ? 'setupCorner' : 'holdCorner'] === name
            ? { ...path, corner: name }
            : [],
        ),
      )
      .sort((a, b) => a.type.localeCompare(b.type) || isAsked(b) - isAsked(a) || a.slack - b.slack),
    pulses: firstOfEach(
      reports.flatMap(({ pulses }) => pulses).sort((a, b) => a.slack - b.slack),
      ({ pin, kind }) => `${pin} ${kind}`,
    ),
    limits: firstOfEach(
      reports
        .flatMap(({ limits }) => limits)
        .sort((a, b) => +b.isConstraint - +a.isConstraint || b.value / b.limit - a.value / a.limit),
      ({ net, kind }) => `${net} ${kind}`,
    ),
  }
}
