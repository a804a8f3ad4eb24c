/** What the commands on cells print: the JSON rows, and a table with its conclusion. */
import { combineSpotChecks } from '../../../engines/cells/characterization/spot-check.ts'
import { cornerName } from '../../../model/technology/corner.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CellRow, CellsJson } from '../../framework/results.ts'
import { textTable } from '../../framework/text-table.ts'
import { timingSummary, type CornerTiming } from './characterize-cells.ts'

export type { CellRow }

const columns: [heading: string, show: (row: CellRow) => string | number | undefined][] = [
  ['Cell', ({ name }) => name],
  ['Status', ({ status }) => status],
  ['Kind', ({ kind }) => kind],
  ['Sites', ({ sites }) => sites],
  ['Bound', ({ lowerBound }) => lowerBound],
  ['Area µm²', ({ area }) => area?.toFixed(2)],
  ['Blocked µm', ({ blockedTrack }) => blockedTrack?.toFixed(1)],
  ['Delay ns', ({ delay }) => delay?.toFixed(3)],
  ['Slew ns', ({ transition }) => transition?.toFixed(3)],
  ['Load fF', ({ load }) => load && (load * 1000).toFixed(1)],
]

function table(rows: CellRow[]): string[] {
  const shown = columns.filter(([, show]) => rows.some((row) => show(row) !== undefined))
  return textTable(
    shown.map(([heading]) => heading),
    rows.map((row) => shown.map(([, show]) => show(row))),
  )
}

/** A cell's figures are those of the first corner, and it is `ok` only if it is at all of them. */
export function cellReport(
  drawn: CellRow[],
  drawnFillers?: CellRow[],
  timings: CornerTiming[] = [],
): Outcome<CellsJson> {
  const corners = timings.map(({ setup, results }) => ({
    name: cornerName(setup),
    process: setup.corner,
    voltage: setup.voltage,
    temperature: setup.temperature,
    cells: results.map((result) => ({ name: result.name, ...timingSummary(result) })),
  }))
  const byName = Map.groupBy(
    corners.flatMap((corner) => corner.cells),
    ({ name }) => name,
  )
  const timed = (row: CellRow): CellRow => {
    const own = byName.get(row.name) ?? []
    return { ...row, ...own[0], ...own.find(({ status }) => status === 'failed') }
  }
  const [cells, fillers] = [drawn.map(timed), drawnFillers?.map(timed)]
  const rows = [...cells, ...(fillers ?? [])]
  const good = cells.filter(({ status }) => status === 'ok')
  const total = (key: 'sites' | 'lowerBound'): number => good.reduce((sum, row) => sum + (row[key] ?? 0), 0)
  const width = total('sites') ? `: ${total('sites')} sites, against a bound of ${total('lowerBound')}` : ''
  const checks = timings
    .flatMap(({ results }) => results)
    .flatMap((result) => (result.status === 'ok' && result.engine === 'fast' && result.spotCheck) || [])
  const spotCheck = checks.length ? combineSpotChecks(checks) : undefined
  const percent = (share: number): string => `${(share * 100).toFixed(2)}%`
  return {
    passed: rows.every(({ status }) => status === 'ok'),
    json: { cells, fillers, spotCheck, ...(corners.length && { corners }) },
    lines: [
      ...corners.slice(0, 1).map(({ name }) => `At ${name}:`),
      ...table(rows),
      ...corners.slice(1).flatMap(({ name, cells: own }) => ['', `At ${name}:`, ...table(own)]),
      ...(spotCheck
        ? [
            `Against ngspice on ${spotCheck.values} values: mean error ${percent(spotCheck.meanError)}, worst ${percent(spotCheck.worstError)}.`,
          ]
        : []),
      `${good.length} of ${cells.length} cells ok${corners.length > 1 ? ` at ${corners.length} corners` : ''}${width}.`,
    ],
  }
}
