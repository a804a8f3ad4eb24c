/** Folds each cell of a netlist, and writes the netlists of legs. */
import type { FoldOptions } from '../../../engines/cells/folding/fold-cell.ts'
import { writeSpice } from '../../../formats/spice/write-spice.ts'
import { warning } from '../../../model/diagnostics.ts'
import type { NetlistOptions } from '../../framework/cell-options.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { FoldJson } from '../../framework/results.ts'
import { textTable } from '../../framework/text-table.ts'
import { solveEachCell } from './solve-each-cell.ts'

export async function foldCells(
  request: NetlistOptions & FoldOptions,
  context: CommandContext,
): Promise<Outcome<FoldJson>> {
  const { pitch, pTracks, nTracks, flex, method, style, sameSizeGap, differentSizeGap, rows } = request
  const { adaptable, mergedTracks, wiring, solutions, strictSizes, effort } = request
  const options = {
    pitch,
    pTracks,
    nTracks,
    flex,
    method,
    style,
    sameSizeGap,
    differentSizeGap,
    rows,
    adaptable,
    mergedTracks,
    wiring,
    solutions,
    strictSizes,
    effort,
  }
  const results = await solveEachCell('Folding', 'foldCell', request, options, context)
  const foldings = results.flatMap((result) => (result.ok ? result.value : []))
  const warnings = foldings.flatMap((folding) => folding.warnings)
  for (const diagnostic of warnings.slice(0, 3)) context.report(diagnostic)
  if (warnings.length > 3)
    context.report(
      warning(warnings[0].code, `sizes were rounded in ${warnings.length - 3} more cells`, {
        hint: '--strict-sizes names each',
      }),
    )

  const cells = results.map((result): FoldJson['cells'][number] => {
    if (!result.ok) return { name: result.name, status: 'failed', reason: result.diagnostic.message }
    const { name, slots, optimal, lowerBound, pTracks, nTracks, solutions } = result.value
    return {
      name,
      status: 'ok',
      slots,
      optimal,
      lowerBound,
      pTracks,
      nTracks,
      solutions: solutions.map(({ transistors }) => transistors),
    }
  })
  const slots = foldings.reduce((sum, folding) => sum + folding.slots, 0)
  const others = foldings.flatMap((folding) =>
    folding.solutions.slice(1).map(({ circuit }, at) => ({ ...circuit, name: `${circuit.name}_alt${at + 1}` })),
  )
  return {
    passed: foldings.length === results.length,
    json: { slots, cells },
    lines: [
      ...textTable(
        ['Cell', 'Slots', 'Bound', 'Proved'],
        cells.map((cell) => [
          cell.name,
          cell.slots,
          cell.lowerBound,
          cell.reason ? 'failed' : cell.optimal ? 'yes' : 'no',
        ]),
      ),
      `${slots} slots in ${foldings.length} of ${results.length} cells; ${foldings.filter(({ optimal }) => optimal).length} proved least.`,
    ],
    files: {
      'cells.spice': writeSpice(
        foldings.map(({ solutions: [best] }) => best.circuit),
        undefined,
      ),
      ...(others.length ? { 'alternatives.spice': writeSpice(others, undefined) } : {}),
    },
  }
}
