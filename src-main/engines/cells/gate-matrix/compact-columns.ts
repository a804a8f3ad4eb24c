/** Moves each column as far left as the shapes that hang on it allow. */
import { ceilTo } from '../../../model/geometry.ts'
import { spacingOf } from '../../../model/technology/layer-rules.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import type { Shape } from '../blocks/parts.ts'

/** The height of a slice of the skyline. */
const step = 20

/** `hung` has each column's shapes, with x from its centre. Returns the centres. */
export function compactColumns(hung: Shape[][], technology: Technology): number[] {
  const { poly, diffusion, polyToDiffusion } = technology.frontEnd
  const rivals = (layer: string): [string, number][] => [
    [layer, spacingOf(technology, layer)],
    ...(layer === poly || layer === diffusion
      ? [[layer === poly ? diffusion : poly, polyToDiffusion] as [string, number]]
      : []),
  ]
  const top = hung.flat().reduce((highest, [, rect]) => Math.max(highest, rect[3]), 0)
  const skylines = new Map<string, Float64Array>()
  let x = 0
  return hung.map((shapes) => {
    for (const [layer, [x0, y0, , y1]] of shapes)
      for (const [other, spacing] of rivals(layer))
        for (const edge of skylines
          .get(other)
          ?.subarray(Math.max(0, Math.floor((y0 - spacing) / step) + 1), Math.ceil((y1 + spacing) / step) - 1) ?? [])
          x = Math.max(x, edge + spacing - x0)
    x = ceilTo(x, technology.grid)
    for (const [layer, [, y0, x1, y1]] of shapes) {
      if (!skylines.has(layer)) skylines.set(layer, new Float64Array(Math.ceil(top / step) + 1).fill(-Infinity))
      const skyline = skylines.get(layer)!
      for (let slice = Math.max(0, Math.floor(y0 / step) - 1); slice <= Math.ceil(y1 / step); slice++)
        skyline[slice] = Math.max(skyline[slice], x + x1)
    }
    return x
  })
}
