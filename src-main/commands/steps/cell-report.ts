/** What the commands on cells print: the JSON rows, and a table with its conclusion. */
import type { CellCharacterization } from '../../engines/characterization/characterize-cell.ts'
import { combineSpotChecks } from '../../engines/characterization/spot-check.ts'
import type { LayoutSummary, TimingSummary } from '../../project/result-kinds.ts'
import type { Outcome } from '../framework/command.ts'
import { textTable } from '../framework/text-table.ts'

export type CellRow = { name: string } & LayoutSummary & TimingSummary

const columns: [heading: string, show: (row: CellRow) => string | number | undefined][] = [
  ['Cell', ({ name }) => name],
  ['Status', ({ status }) => status],
  ['Kind', ({ kind }) => kind],
  ['Sites', ({ sites }) => sites],
  ['Bound', ({ lowerBound }) => lowerBound],
  ['Area µm²', ({ area }) => area?.toFixed(2)],
  ['Delay ns', ({ delay }) => delay?.toFixed(3)],
]

export function cellReport(cells: CellRow[], fillers?: CellRow[], timings: CellCharacterization[] = []): Outcome {
  const rows = [...cells, ...(fillers ?? [])]
  const shown = columns.filter(([, show]) => rows.some((row) => show(row) !== undefined))
  const good = cells.filter(({ status }) => status === 'ok')
  const total = (key: 'sites' | 'lowerBound'): number => good.reduce((sum, row) => sum + (row[key] ?? 0), 0)
  const width = total('sites') ? `: ${total('sites')} sites, against a bound of ${total('lowerBound')}` : ''
  const checks = timings.flatMap(
    (result) => (result.status === 'ok' && result.engine === 'fast' && result.spotCheck) || [],
  )
  const spotCheck = checks.length ? combineSpotChecks(checks) : undefined
  const percent = (share: number): string => `${(share * 100).toFixed(2)}%`
  return {
    passed: rows.every(({ status }) => status === 'ok'),
    json: { cells, fillers, spotCheck },
    lines: [
      ...textTable(
        shown.map(([heading]) => heading),
        rows.map((row) => shown.map(([, show]) => show(row))),
      ),
      ...(spotCheck
        ? [
            `Against ngspice on ${spotCheck.values} values: mean error ${percent(spotCheck.meanError)}, worst ${percent(spotCheck.worstError)}.`,
          ]
        : []),
      `${good.length} of ${cells.length} cells ok${width}.`,
    ],
  }
}
