/** An R-tree of rectangles, so that a question about one gate or cut does not cost a pass over the layout. */
import Flatbush from 'flatbush'
import type { Rect } from '../../../model/geometry.ts'

/** Below this, a pass over them all is quicker than a tree. */
const fewestIndexed = 64

export class RectIndex {
  private readonly rects: readonly Rect[]
  private tree: Flatbush | undefined

  constructor(rects: readonly Rect[]) {
    this.rects = rects
  }

  /** The places in the list of all that touch one of the boxes, ascending. A short list gives all its places. */
  placesNear(boxes: readonly Rect[]): number[] {
    const { rects } = this
    if (rects.length < fewestIndexed) return rects.map((_, place) => place)
    if (!this.tree) {
      this.tree = new Flatbush(rects.length)
      for (const rect of rects) this.tree.add(...rect)
      this.tree.finish()
    }
    const found = boxes.flatMap((box) => this.tree!.search(...box))
    return (boxes.length > 1 ? [...new Set(found)] : found).sort((a, b) => a - b)
  }

  near(boxes: readonly Rect[]): readonly Rect[] {
    return this.rects.length < fewestIndexed ? this.rects : this.placesNear(boxes).map((place) => this.rects[place])
  }
}
