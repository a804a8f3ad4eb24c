/** How full the global routes leave each part of the die. */
import type { Rect } from '../../../../model/geometry.ts'
import type { GlobalRouting } from './global-router.ts'

export interface Congestion {
  box: Rect
  columns: number
  rows: number
  /** By gcell: wires over capacity in the fuller direction, over all layers. */
  ratios: Float32Array
}

/** Each gcell counts with those within `reach` of it. */
export function congestionOf({ gcells, usage, capacity }: GlobalRouting, reach: number): Congestion {
  const { columns, rows, pitchX, pitchY, layers } = gcells
  const ratios = new Float32Array(columns * rows)
  for (const isVertical of [false, true])
    for (let gcell = 0; gcell < ratios.length; gcell++) {
      const [column, row] = [gcell % columns, Math.floor(gcell / columns)]
      let [wires, room] = [0, 0]
      for (let layer = 0; layer < layers.length; layer++) {
        if (layers[layer].isVertical !== isVertical) continue
        for (let y = Math.max(0, row - reach); y <= Math.min(rows - 1, row + reach); y++)
          for (let x = Math.max(0, column - reach); x <= Math.min(columns - 1, column + reach); x++) {
            wires += usage[(layer * rows + y) * columns + x]
            room += capacity[(layer * rows + y) * columns + x]
          }
      }
      ratios[gcell] = Math.max(ratios[gcell], wires / Math.max(1, room))
    }
  const [x, y] = [gcells.x - pitchX / 2, gcells.y - pitchY / 2]
  return { box: [x, y, x + columns * pitchX, y + rows * pitchY], columns, rows, ratios }
}

export function congestionAt({ box, columns, rows, ratios }: Congestion, x: number, y: number): number {
  const [column, row] = [x, y].map((at, axis) => {
    const count = axis ? rows : columns
    return Math.max(0, Math.min(count - 1, Math.floor(((at - box[axis]) / (box[axis + 2] - box[axis])) * count)))
  })
  return ratios[row * columns + column]
}

/** For a block that could not be routed. Wires thin out with the root of the area, and should then fill four fifths of the tracks. */
export function roomierUtilization(utilization: number, global: GlobalRouting): number {
  const ratios = congestionOf(global, 2).ratios.toSorted()
  const crowded = ratios[Math.floor(0.8 * ratios.length)]
  return Math.max(0.01, Math.floor(100 * utilization * Math.min(0.9, (0.8 / crowded) ** 2)) / 100)
}
