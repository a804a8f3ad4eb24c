/** Draws each cell of a netlist as a gate matrix. */
import { sides, type Side } from '../../../engines/cells/blocks/block-canvas.ts'
import type { MatrixShape } from '../../../engines/cells/gate-matrix/gate-matrix.ts'
import { task } from '../../../jobs/task.ts'
import { InputError, warning } from '../../../model/diagnostics.ts'
import type { NetlistOptions } from '../../framework/cell-options.ts'
import type { CommonOptions, Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { BlocksJson, MatrixFigures, ShapeJson } from '../../framework/results.ts'
import { blockOutcome, type Block } from './block-outcome.ts'
import { failedLayout } from './lay-out-cells.ts'
import { located, readNetlist, withoutPlaces } from './read-netlist.ts'

type Request = NetlistOptions & CommonOptions & Partial<Record<Side, string[]>> & { aspect?: number }

const aspectTolerance = 0.25

function described({ width, height, columns, rows }: MatrixShape): ShapeJson {
  return {
    width: width / 1000,
    height: height / 1000,
    aspect: Number((width / height).toFixed(2)),
    area: Number(((width * height) / 1e6).toFixed(4)),
    columns,
    rows,
  }
}

export async function drawMatrices(
  request: Request,
  context: CommandContext,
): Promise<Outcome<BlocksJson<MatrixFigures>>> {
  const { aspect, effort, seed } = request
  const pins = new Map<string, Side>()
  for (const side of sides)
    for (const port of request[side] ?? []) {
      const other = pins.get(port.toLowerCase()) ?? side
      if (other !== side)
        throw new InputError('matrix.pin-sides', `port ${port} is asked for at the ${other} and at the ${side}`)
      pins.set(port.toLowerCase(), side)
    }
  const technology = await context.technology()
  const { cells, failures } = await readNetlist(request, context)
  const options = { aspect, pins: Object.fromEntries(pins), effort, seed }
  const tasks = cells.map((cell) =>
    task(
      'gateMatrix',
      { cell: withoutPlaces(cell), technology, options },
      { label: cell.name, cost: cell.transistors.length ** 2 + 1 },
    ),
  )
  const blocks = (await context.runTasks('Gate matrices', tasks)).map((outcome, at): Block<MatrixFigures> => {
    if (!outcome.ok) return { layout: failedLayout(cells[at].name, located(outcome.diagnostic, cells[at])) }
    const [shape, shapes] = [described(outcome.value.shape), outcome.value.shapes.map(described)]
    if (aspect && Math.abs(shape.aspect / aspect - 1) > aspectTolerance)
      context.report(
        warning('matrix.aspect', `the nearest aspect ratio found is ${shape.aspect}, not ${aspect}`, {
          cell: cells[at].name,
        }),
      )
    const rows = shapes.map((own) => [own.aspect, own.width, own.height, Math.round(own.area), own.columns, own.rows])
    return {
      layout: outcome.value.cell,
      json: { ...shape, shapes },
      tables: [
        {
          title: 'Shapes on offer',
          headings: ['Aspect', 'Width µm', 'Height µm', 'Area µm²', 'Columns', 'Rows'],
          rows,
        },
      ],
    }
  })
  return blockOutcome('gate matrix', blocks, failures, context)
}
