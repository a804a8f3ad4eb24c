/** The masks of a block with its hierarchy kept, on a technology's layers. In nanometres. */
import type { ImportedLayout } from '../cells/imported-layout.ts'
import type { Rect } from '../geometry.ts'

/** x' = a x + b y + e, y' = c x + d y + f. */
export type Transform = [a: number, b: number, c: number, d: number, e: number, f: number]

export const identity: Transform = [1, 0, 0, 1, 0, 0]

/** Its shapes are its own alone. References turn by quarters and move by whole nanometres. */
export interface MaskStructure extends ImportedLayout {
  references: { structure: string; transform: Transform }[]
}

export type MaskHierarchy = Map<string, MaskStructure>

export function within([a, b, c, d, e, f]: Transform, [p, q, r, s, x, y]: Transform): Transform {
  return [a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s, a * x + b * y + e, c * x + d * y + f]
}

export function transformed(t: Transform, rect: Rect): Rect {
  const x0 = t[0] * rect[0] + t[1] * rect[1] + t[4]
  const y0 = t[2] * rect[0] + t[3] * rect[1] + t[5]
  const x1 = t[0] * rect[2] + t[1] * rect[3] + t[4]
  const y1 = t[2] * rect[2] + t[3] * rect[3] + t[5]
  return [Math.min(x0, x1) + 0, Math.min(y0, y1) + 0, Math.max(x0, x1) + 0, Math.max(y0, y1) + 0]
}
