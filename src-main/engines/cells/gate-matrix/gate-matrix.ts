/** Lays out any MOS circuit as a gate matrix, in the shape that is asked for or in the smallest one. */
import type { DrawnCell } from '../../../model/cells/cell-layout.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import { spacingOf } from '../../../model/technology/layer-rules.ts'
import { Random } from '../../../model/random.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { finishBlock, frameBlock, type BlockDrawing, type Side } from '../blocks/block-canvas.ts'
import { blockRules } from '../blocks/block-rules.ts'
import { checkDrawable } from '../blocks/check-drawable.ts'
import { drawMatrix } from './draw-matrix.ts'
import { annealFolding, foldOrder, pinsAreClear } from './fold-columns.ts'
import { matrixArray, matrixStructure } from './matrix-structure.ts'
import { kangOrder } from './ordering/kang-order.ts'
import { orderGates } from './ordering/order-gates.ts'
import { shortenWires } from './ordering/shorten-wires.ts'
import { placeNets, rowsHeight, type Columns, type RowSizes } from './place-nets.ts'

export interface MatrixOptions {
  /** Width over height. */
  aspect?: number
  /** By port. The others are reached from above, on their columns. */
  pins: Record<string, Side>
  effort: Effort
  seed: number
}

/** In nanometres. */
export interface MatrixShape {
  width: number
  height: number
  columns: number
  rows: number
}

export interface GateMatrix {
  cell: DrawnCell
  shape: MatrixShape
  /** The shapes met on the way that no other beats in both directions, narrowest first. */
  shapes: MatrixShape[]
}

/** A band stops growing here, which keeps transistors near a tap and their poly short. */
const maxBand = 10_000
const movesPerGate: Record<Effort, number> = { quick: 20, normal: 150, high: 1500 }
const maxPathPlacements = 40_000

export function layOutMatrix(
  cell: Cell,
  technology: Technology,
  options: MatrixOptions,
  context: RunContext,
): GateMatrix {
  const rules = blockRules(technology)
  checkDrawable(cell, rules)
  const structure = matrixStructure(cell, options.pins)
  const gateGap = 2 * technology.frontEnd.gateExtension + spacingOf(technology, technology.frontEnd.poly)
  const sizes: RowSizes = { pitch: (width) => Math.max(rules.rowHeight + rules.rowGap, width + gateGap), maxBand }
  const shapeCost = (width: number, height: number): number =>
    Math.log(width * height) +
    (options.aspect ? 4 * Math.max(0, Math.abs(Math.log(width / height / options.aspect)) - 0.08) : 0)

  const drawn: { columns: Columns; drawing: BlockDrawing; shape: MatrixShape; cost: number; slabHeight: number }[] = []
  const draw = (columns: Columns): void => {
    const placement = placeNets(structure, columns, sizes)!
    const drawing = drawMatrix(cell, structure, placement, rules)
    const { width, height } = frameBlock(
      cell.name,
      { ...drawing, shapes: drawing.shapes.filter(([layer]) => rules.metals.some((metal) => metal.layer === layer)) },
      rules,
    )
    const rows = placement.slabs.reduce((sum, { n, p }) => sum + n.widths.length + p.widths.length, 0)
    const slabHeight = (height - rowsHeight(placement, sizes)) / placement.slabs.length
    drawn.push({
      columns,
      drawing,
      shape: { width, height, columns: columns.length, rows },
      cost: shapeCost(width, height),
      slabHeight,
    })
  }
  const best = (): (typeof drawn)[number] => drawn.reduce((one, other) => (other.cost < one.cost ? other : one))
  /** A column's width and a slab's taps and ties are taken from the best drawing so far. */
  const estimator = (): ((columns: Columns) => number) => {
    const { shape, slabHeight } = best()
    return (columns) => {
      context.checkCancelled()
      const placement = pinsAreClear(structure, columns) && placeNets(structure, columns, sizes)
      if (!placement) return Infinity
      let length = 0
      for (const { n, p } of placement.slabs)
        for (const { runs } of [...n.paths, ...p.paths]) for (const { low, high } of runs) length += high - low
      return (
        shapeCost(
          (shape.width * columns.length) / shape.columns,
          rowsHeight(placement, sizes) + slabHeight * placement.slabs.length,
        ) +
        0.25 * Math.log(length + 1)
      )
    }
  }

  const { array, gates } = matrixArray(structure)
  const orders = [shortenWires(array, kangOrder(array), Infinity), orderGates(array, 'quick', context).order].map(
    (order) => order.map((at) => gates[at]),
  )
  draw(foldOrder(structure, orders[0], 1, 1))
  for (let passes = 1; passes <= Math.max(1, gates.length / 2); passes = Math.ceil(passes * 1.4)) {
    const estimate = estimator()
    const foldings = orders.flatMap((order) =>
      [2, 5, 12, gates.length].map((back) => foldOrder(structure, order, passes, back)),
    )
    draw(
      foldings
        .map((columns) => ({ columns, cost: estimate(columns) }))
        .reduce((one, other) => (other.cost < one.cost ? other : one)).columns,
    )
  }
  const random = new Random(options.seed)
  const moves = movesPerGate[options.effort] * Math.min(gates.length, maxPathPlacements / structure.paths.length)
  for (const [round, share] of [0.7, 0.2, 0.1].entries()) {
    context.progress((round + 1) / 4)
    draw(annealFolding(structure, best().columns, estimator(), share * moves, random))
  }

  const block = finishBlock(cell, best().drawing, rules)
  const shapes = drawn.map(({ shape }) => shape).sort((a, b) => a.width - b.width || a.height - b.height)
  return {
    cell: block,
    shape: { ...best().shape, width: block.macro.width, height: block.macro.height },
    shapes: shapes.filter(({ height }, at) => shapes.slice(0, at).every((other) => other.height > height)),
  }
}
