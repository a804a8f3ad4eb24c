/** Stores and reports free-standing blocks: gate matrices and analog stacks. */
import { writeLayoutSvg } from '../../../formats/svg/write-layout-svg.ts'
import type { CellLayout } from '../../../model/cells/cell-layout.ts'
import type { Arrangement } from '../../../project/result-kinds.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { BlocksJson } from '../../framework/results.ts'
import { textTable } from '../../framework/text-table.ts'
import { exportFiles, layoutFormats } from '../export-formats.ts'
import { failedLayout, layoutSummary, storeLayout } from './lay-out-cells.ts'
import type { Netlist } from './read-netlist.ts'

export interface Block<Figures> {
  layout: CellLayout
  json?: Figures
  tables?: Arrangement['tables']
}

/** Reports the blocks that failed; those that are `unread` have been reported. */
export async function blockOutcome<Figures extends object>(
  style: string,
  tried: Block<Figures>[],
  unread: Netlist['failures'],
  context: CommandContext,
): Promise<Outcome<BlocksJson<Figures>>> {
  const technology = await context.technology()
  for (const { layout } of tried) if (layout.status === 'failed') context.report(layout.diagnostic)
  const blocks: Block<Figures>[] = [
    ...tried,
    ...unread.map(({ name, diagnostic }) => ({ layout: failedLayout(name, diagnostic) })),
  ]
  await context.beginResults(
    ['layout', 'timing', 'arrangement'],
    blocks.map(({ layout }) => layout.name),
  )
  const lines: string[] = []
  const cells = blocks.map(({ layout, json, tables = [] }) => {
    const { name, status } = layout
    const { area, reason } = layoutSummary(layout)
    const size = status === 'ok' ? { width: layout.macro.width / 1000, height: layout.macro.height / 1000 } : undefined
    const conclusion = size
      ? `${size.width} × ${size.height} µm, ${area!.toFixed(1)} µm²; rules and netlist checked.`
      : 'Not drawn.'
    context.project.transaction(() => {
      storeLayout(context.project, layout)
      context.project.putResult(
        'arrangement',
        name,
        { status, reason, style },
        {
          conclusion: reason ?? conclusion,
          tables,
          svg: status === 'ok' ? writeLayoutSvg(layout.layout, technology) : undefined,
        },
      )
    })
    for (const { headings, rows, windowOnly } of tables)
      if (rows.length && !windowOnly) lines.push(...textTable(headings, rows), '')
    lines.push(`${name}: ${conclusion}`, '')
    return { name, status, area, ...size, ...(json as Partial<Figures>), reason }
  })
  const good = cells.filter(({ status }) => status === 'ok').length
  return {
    passed: good === cells.length,
    json: { cells },
    lines: [...lines, `${good} of ${cells.length} blocks ok.`],
    files: context.folder ? await exportFiles(context.project, layoutFormats) : {},
  }
}
