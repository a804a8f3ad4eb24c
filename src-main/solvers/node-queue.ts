/** A binary heap of search nodes by priority, in typed arrays. A node may be in it more than once. */
import { lengthened } from '../model/typed-arrays.ts'

export class NodeQueue {
  size = 0
  private nodes = new Int32Array(1024)
  private keys = new Float32Array(1024)

  get leastKey(): number {
    return this.keys[0]
  }

  push(node: number, key: number): void {
    if (this.size === this.nodes.length) this.enlarge()
    const { nodes, keys } = this
    let at = this.size++
    while (at > 0) {
      const parent = (at - 1) >> 1
      if (keys[parent] <= key) break
      nodes[at] = nodes[parent]
      keys[at] = keys[parent]
      at = parent
    }
    nodes[at] = node
    keys[at] = key
  }

  pop(): number {
    const { nodes, keys } = this
    const first = nodes[0]
    const size = --this.size
    const key = keys[size]
    let at = 0
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && keys[child + 1] < keys[child]) child++
      if (keys[child] >= key) break
      nodes[at] = nodes[child]
      keys[at] = keys[child]
      at = child
    }
    nodes[at] = nodes[size]
    keys[at] = key
    return first
  }

  private enlarge(): void {
    this.nodes = lengthened(this.nodes, 2 * this.size)
    this.keys = lengthened(this.keys, 2 * this.size)
  }
}
