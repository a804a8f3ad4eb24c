/** A layer's least width and spacing, to draw with: the grid, where the technology states none. */
import type { Technology } from './technology.ts'

export function widthOf(technology: Technology, layer: string): number {
  return technology.layers[layer].width ?? technology.grid
}

export function spacingOf(technology: Technology, layer: string): number {
  return technology.layers[layer].spacing ?? technology.grid
}
