/** Chains each cell of a netlist, and stores and writes the stick diagrams. */
import type { ChainOptions } from '../../../engines/cells/chaining/chain-cell.ts'
import { writeSticksSvg } from '../../../formats/svg/write-sticks-svg.ts'
import type { NetlistOptions } from '../../framework/cell-options.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { ChainJson } from '../../framework/results.ts'
import { textTable } from '../../framework/text-table.ts'
import { solveEachCell } from './solve-each-cell.ts'

export async function chainCells(
  request: NetlistOptions & ChainOptions,
  context: CommandContext,
): Promise<Outcome<ChainJson>> {
  const { rows, effort, seed } = request
  const results = await solveEachCell('Chaining', 'chainCell', request, { rows, effort, seed }, context)
  const chained = results.flatMap((result) => (result.ok ? result.value : []))
  const diagrams = chained.map(writeSticksSvg)
  await context.beginResults(
    ['chain'],
    chained.map(({ name }) => name),
  )
  context.project.transaction(() => {
    for (const { name, ok } of results) if (!ok) context.project.removeResult('chain', name)
    chained.forEach((cell, at) => {
      const { name, width, tracks, optimal, lowerBound } = cell
      context.project.putResult(
        'chain',
        name,
        { status: 'ok', rows, width, tracks, optimal, lowerBound },
        { ...cell, svg: diagrams[at] },
      )
    })
  })
  const cells: ChainJson['cells'] = results.map((result) =>
    result.ok
      ? { ...result.value, status: 'ok' }
      : { name: result.name, status: 'failed', reason: result.diagnostic.message },
  )
  const proof = (proved: boolean): string => (proved ? 'yes' : 'no')
  const table = chained.map((cell) => [
    cell.name,
    cell.width,
    cell.lowerBound,
    proof(cell.optimal),
    cell.tracks,
    proof(cell.tracksOptimal),
  ])
  return {
    passed: chained.length === results.length,
    json: { cells },
    lines: [
      ...textTable(['Cell', 'Width', 'Bound', 'Proved', 'Tracks', 'Proved'], table),
      `${chained.length} of ${results.length} cells chained; ${chained.filter(({ optimal }) => optimal).length} widths proved least.`,
    ],
    files: Object.fromEntries(chained.map(({ name }, at) => [`${name}.svg`, diagrams[at]])),
  }
}
