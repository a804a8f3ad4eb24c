/** Nets that wait to be timed, the lowest level first. Each is in the queue once. */
import { withRoom } from '../../../model/typed-arrays.ts'
import type { Levels } from './levels.ts'

export class LevelQueue {
  private readonly heap: number[] = []
  private isQueued = new Uint8Array(0)
  private readonly levels: Levels

  constructor(levels: Levels) {
    this.levels = levels
  }

  get size(): number {
    return this.heap.length
  }

  push(net: number): void {
    const { heap } = this
    const { of } = this.levels
    this.isQueued = withRoom(this.isQueued, of.length)
    if (this.isQueued[net]) return
    this.isQueued[net] = 1
    let at = heap.length
    for (; at && of[heap[(at - 1) >> 1]] > of[net]; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1]
    heap[at] = net
  }

  pop(): number {
    const { heap } = this
    const { of } = this.levels
    const [lowest, last] = [heap[0], heap.pop()!]
    let at = 0
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && of[heap[child + 1]] < of[heap[child]]) child++
      if (of[heap[child]] >= of[last]) break
      heap[at] = heap[child]
    }
    if (heap.length) heap[at] = last
    this.isQueued[lowest] = 0
    return lowest
  }
}
