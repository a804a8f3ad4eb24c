/** Reads a gate array from a matrix or a netlist, orders it, and stores its drawing. */
import { basename } from 'node:path'
import { matrixArray, matrixStructure } from '../../../engines/cells/gate-matrix/matrix-structure.ts'
import { looksLikeIncidence, maxArraySize, readIncidence } from '../../../formats/incidence/read-incidence.ts'
import { writeArraySvg } from '../../../formats/svg/write-array-svg.ts'
import { task } from '../../../jobs/task.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { GateArray } from '../../../model/cells/gate-array.ts'
import type { CommonOptions, Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { OrderJson } from '../../framework/results.ts'
import { readAnyNetlist } from './read-netlist.ts'

type Request = CommonOptions & { matrix: string; cell?: string; left?: string; right?: string }

async function readArray(
  request: Request,
  context: CommandContext,
): Promise<{ name: string; array: GateArray; names: string[] }> {
  const source = context.sources.text(request.matrix)
  if (looksLikeIncidence(source.text)) {
    const array = readIncidence(source)
    return { name: basename(request.matrix), array, names: array.gates.map((_, row) => String(row)) }
  }
  const { cells, failures } = await readAnyNetlist(
    { ...request, netlist: [request.matrix], cells: request.cell ? [request.cell] : undefined },
    context,
  )
  const place = { file: request.matrix }
  const count = cells.length + failures.length
  if (count !== 1)
    throw new InputError('matrix.several-cells', `the netlist has ${count} cells`, {
      place,
      hint: 'Choose one with --cell',
    })
  const structure = matrixStructure(cells[0], {})
  if (structure.nets.length > maxArraySize)
    throw new InputError('matrix.too-large', `it has more than ${maxArraySize} gates`, { place })
  const { array, gates } = matrixArray(structure)
  return { name: cells[0].name, array, names: gates.map((gate) => structure.nets[gate]) }
}

export async function orderArray(request: Request, context: CommandContext): Promise<Outcome<OrderJson>> {
  const { name, array, names } = await readArray(request, context)
  for (const side of ['left', 'right'] as const) {
    const wanted = request[side]
    if (wanted === undefined) continue
    const gate = names.findIndex((own) => own.toLowerCase() === wanted.toLowerCase())
    if (gate < 0 || gate === array.left)
      throw new InputError(
        'matrix.boundary',
        gate < 0 ? `there is no gate ${wanted}` : `gate ${wanted} cannot be at both ends`,
      )
    array[side] = gate
  }
  const result = await context.runTask('Ordering', task('orderGates', { array, effort: request.effort }))
  const { order, tracks, lowerBound, optimal, wireLength } = result
  const gates = order.map((gate) => names[gate])
  const svg = writeArraySvg(array, order, names)
  const conclusion = `${tracks} tracks, ${optimal ? 'proved fewest' : `against a bound of ${lowerBound}`}; wire length ${wireLength}. Algorithm C alone gives ${result.algorithmC}, and I ${result.algorithmI}.`
  await context.beginResults(['arrangement'], [name])
  context.project.putResult('arrangement', name, { status: 'ok', style: 'gate order' }, { conclusion, svg, tables: [] })
  return { passed: true, json: { ...result, gates }, lines: [gates.join(' '), conclusion], files: { 'array.svg': svg } }
}
