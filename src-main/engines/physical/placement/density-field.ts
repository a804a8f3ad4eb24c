/** Cells as charges in bins, whose field by Poisson's equation pushes them apart (Lu et al., ePlace, 2015). */
import type { Rect } from '../../../model/geometry.ts'
import { analyse, sumCosines, sumSines, transpose } from './cosine-transform.ts'

const powerOfTwo = (wanted: number): number => 2 ** Math.min(10, Math.max(2, Math.round(Math.log2(wanted))))

/** Its region starts at the origin. Positions are centres, x and y in turn, and sizes likewise. */
export class DensityField {
  readonly binWidth: number
  readonly binHeight: number
  private readonly columns: number
  private readonly rows: number
  /** The share of each bin that is no free site. */
  private readonly blocked: Float64Array
  private readonly density: Float64Array
  private readonly fieldX: Float64Array
  private readonly fieldY: Float64Array
  private readonly spare: Float64Array

  constructor(width: number, height: number, bins: number, free: Rect[]) {
    const side = Math.sqrt((width * height) / bins)
    this.columns = powerOfTwo(width / side)
    this.rows = powerOfTwo(height / side)
    this.binWidth = width / this.columns
    this.binHeight = height / this.rows
    const grid = (): Float64Array => new Float64Array(this.columns * this.rows)
    this.density = grid()
    this.fieldX = grid()
    this.fieldY = grid()
    this.spare = grid()
    const { binWidth, binHeight } = this
    for (const [x0, y0, x1, y1] of free) this.deposit(x0 / binWidth, y0 / binHeight, x1 / binWidth, y1 / binHeight, 1)
    this.blocked = this.density.map((share) => Math.max(0, 1 - share))
  }

  /**
   * Writes each body's gradient of the energy, and returns the area by which the first `cells` bodies overfill their
   * bins. The other bodies are fillers, which take up the spare room.
   */
  gradient(positions: Float64Array, sizes: Float64Array, cells: number, gradient: Float64Array): number {
    const { density } = this
    density.set(this.blocked)
    this.visit(positions, sizes, 0, cells)
    let excess = 0
    for (let bin = 0; bin < density.length; bin++) if (density[bin] > 1) excess += density[bin] - 1
    this.visit(positions, sizes, cells, positions.length / 2)
    this.solve()
    this.visit(positions, sizes, 0, positions.length / 2, gradient)
    return excess * this.binWidth * this.binHeight
  }

  /** Lays down the bodies' charge, or reads their forces. A small body is smeared over √2 bins, which keeps both smooth. */
  private visit(positions: Float64Array, sizes: Float64Array, from: number, to: number, gradient?: Float64Array): void {
    const { binWidth, binHeight, columns, rows, fieldX, fieldY } = this
    for (let body = from; body < to; body++) {
      const width = Math.min(columns, Math.max(Math.SQRT2, sizes[2 * body] / binWidth))
      const height = Math.min(rows, Math.max(Math.SQRT2, sizes[2 * body + 1] / binHeight))
      const left = Math.max(0, Math.min(columns - width, positions[2 * body] / binWidth - width / 2))
      const bottom = Math.max(0, Math.min(rows - height, positions[2 * body + 1] / binHeight - height / 2))
      const right = Math.min(columns, left + width)
      const top = Math.min(rows, bottom + height)
      const charge = (sizes[2 * body] * sizes[2 * body + 1]) / (width * height)
      if (!gradient) {
        this.deposit(left, bottom, right, top, charge / (binWidth * binHeight))
        continue
      }
      let forceX = 0
      let forceY = 0
      for (let row = bottom | 0; row < top; row++) {
        const tall = Math.min(top, row + 1) - Math.max(bottom, row)
        for (let column = left | 0; column < right; column++) {
          const share = tall * (Math.min(right, column + 1) - Math.max(left, column))
          forceX += share * fieldX[row * columns + column]
          forceY += share * fieldY[row * columns + column]
        }
      }
      gradient[2 * body] = -charge * forceX
      gradient[2 * body + 1] = -charge * forceY
    }
  }

  /** In bins. */
  private deposit(left: number, bottom: number, right: number, top: number, weight: number): void {
    const { density, columns, rows } = this
    for (let row = bottom | 0; row < top && row < rows; row++) {
      const tall = weight * (Math.min(top, row + 1) - Math.max(bottom, row))
      for (let column = left | 0; column < right && column < columns; column++)
        density[row * columns + column] += tall * (Math.min(right, column + 1) - Math.max(left, column))
    }
  }

  /** Poisson's equation, with no field across the edges. */
  private solve(): void {
    const { density, fieldX, fieldY, spare, columns, rows } = this
    analyse(density, spare, rows, columns)
    transpose(density, spare, rows, columns)
    analyse(density, spare, columns, rows)
    for (let column = 0; column < columns; column++)
      for (let row = 0; row < rows; row++) {
        const at = column * rows + row
        const waveX = (Math.PI * column) / (columns * this.binWidth)
        const waveY = (Math.PI * row) / (rows * this.binHeight)
        const amplitude = (density[at] * (column ? 2 : 1) * (row ? 2 : 1)) / (columns * rows)
        const potential = at ? amplitude / (waveX * waveX + waveY * waveY) : 0
        fieldX[at] = potential * waveX
        fieldY[at] = potential * waveY
      }
    sumSines(fieldX, spare, columns, rows)
    transpose(fieldX, spare, columns, rows)
    sumCosines(fieldX, spare, rows, columns)
    sumCosines(fieldY, spare, columns, rows)
    transpose(fieldY, spare, columns, rows)
    sumSines(fieldY, spare, rows, columns)
  }
}
