/** A layout from a mask file, which may hold geometry that rectangles of whole nanometres cannot express. */
import type { Layout, Rect } from '../geometry.ts'

export interface MaskFlaw {
  kind: 'angle' | 'grid'
  layer: string
  message: string
  box: Rect
}

/** DRC reports each flaw as a violation, so an approximated shape can never pass. */
export interface ImportedLayout extends Layout {
  flaws?: MaskFlaw[]
}
