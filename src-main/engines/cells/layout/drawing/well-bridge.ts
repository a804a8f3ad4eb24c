/**
 * A cell of three or four rows has two N-wells. A strip of well joins them near its left edge, so that the cell has one
 * well port by itself, as LVS of the cell alone asks.
 */
import { ceilTo, type Rect } from '../../../../model/geometry.ts'
import { spacingOf, widthOf } from '../../../../model/technology/layer-rules.ts'
import type { Technology } from '../../../../model/technology/technology.ts'

/** It keeps its distance from a neighbour's N diffusion, and from a neighbour's bridge. */
export function wellBridge(technology: Technology): Rect {
  const { frontEnd, template, grid } = technology
  const left = ceilTo(Math.max(spacingOf(technology, frontEnd.nwell) / 2, frontEnd.wellSpacing), grid)
  return [left, template.site.height, left + widthOf(technology, frontEnd.nwell), 3 * template.site.height]
}

/** Whether the bridge crosses the N strip of this row. */
export function isBridged(row: number, rows: number): boolean {
  return rows > 2 && (row === 1 || row === 2)
}
