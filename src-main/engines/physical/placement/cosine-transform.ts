/**
 * Lee's fast discrete cosine transforms (DCT), down the columns of a matrix that is stored by rows. Each butterfly acts
 * on whole rows, so the inner loops run through memory in order. The number of rows is a power of two.
 */

const secant = (index: number, length: number): number => 0.5 / Math.cos(((index + 0.5) * Math.PI) / length)

/** X[k] = Σ x[n] cos(π (n + ½) k / rows), in place. */
export function analyse(values: Float64Array, spare: Float64Array, rows: number, width: number, start = 0): void {
  if (rows === 1) return
  const half = rows / 2
  const middle = start + half * width
  for (let row = 0; row < half; row++) {
    const low = start + row * width
    const high = start + (rows - 1 - row) * width
    const odd = middle + row * width
    const factor = secant(row, rows)
    for (let at = 0; at < width; at++) {
      spare[low + at] = values[low + at] + values[high + at]
      spare[odd + at] = (values[low + at] - values[high + at]) * factor
    }
  }
  analyse(spare, values, half, width, start)
  analyse(spare, values, half, width, middle)
  for (let row = 0; row < half; row++) {
    const to = start + 2 * row * width
    const even = start + row * width
    const odd = middle + row * width
    const hasNext = row + 1 < half
    for (let at = 0; at < width; at++) {
      values[to + at] = spare[even + at]
      values[to + width + at] = spare[odd + at] + (hasNext ? spare[odd + width + at] : 0)
    }
  }
}

/** x[n] = Σ X[k] cos(π (n + ½) k / rows), in place. */
export function sumCosines(values: Float64Array, spare: Float64Array, rows: number, width: number, start = 0): void {
  if (rows === 1) return
  const half = rows / 2
  const middle = start + half * width
  for (let row = 0; row < half; row++) {
    const from = start + 2 * row * width
    const even = start + row * width
    const odd = middle + row * width
    for (let at = 0; at < width; at++) {
      spare[even + at] = values[from + at]
      spare[odd + at] = values[from + width + at] + (row ? values[from - width + at] : 0)
    }
  }
  sumCosines(spare, values, half, width, start)
  sumCosines(spare, values, half, width, middle)
  for (let row = 0; row < half; row++) {
    const low = start + row * width
    const high = start + (rows - 1 - row) * width
    const odd = middle + row * width
    const factor = secant(row, rows)
    for (let at = 0; at < width; at++) {
      values[low + at] = spare[low + at] + spare[odd + at] * factor
      values[high + at] = spare[low + at] - spare[odd + at] * factor
    }
  }
}

/** x[n] = Σ X[k] sin(π (n + ½) k / rows), in place: the cosine sum of the reversed terms, with alternating signs. */
export function sumSines(values: Float64Array, spare: Float64Array, rows: number, width: number): void {
  spare.fill(0, 0, width)
  for (let row = 1; row < rows; row++) spare.set(values.subarray(row * width, (row + 1) * width), (rows - row) * width)
  sumCosines(spare, values, rows, width)
  for (let row = 0; row < rows; row++)
    for (let at = row * width; at < (row + 1) * width; at++) values[at] = row & 1 ? -spare[at] : spare[at]
}

export function transpose(values: Float64Array, spare: Float64Array, rows: number, width: number): void {
  for (let row = 0; row < rows; row++)
    for (let at = 0; at < width; at++) spare[at * rows + row] = values[row * width + at]
  values.set(spare)
}
