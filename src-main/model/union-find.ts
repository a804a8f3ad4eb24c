/** Union-find: disjoint sets of the numbers from 0. The least member of a set stands for it. */

export class UnionFind {
  private readonly parent: number[] = []

  constructor(size = 0) {
    while (this.parent.length < size) this.add()
  }

  get size(): number {
    return this.parent.length
  }

  /** Returns the new member, which is alone in its set. */
  add(): number {
    return this.parent.push(this.parent.length) - 1
  }

  root(member: number): number {
    const { parent } = this
    while (parent[member] !== member) member = parent[member] = parent[parent[member]]
    return member
  }

  join(a: number, b: number): void {
    const first = this.root(a)
    const second = this.root(b)
    this.parent[Math.max(first, second)] = Math.min(first, second)
  }
}
