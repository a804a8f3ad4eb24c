/** The times of each net: a run of entries, one for each tag that reaches it. */
import { none } from '../../../model/design/database.ts'
import { withRoom } from '../../../model/typed-arrays.ts'

/** Early times are stored negated, so that the worst is the greatest for both bounds. */
export const signOf = (bound: number): number => 1 - 2 * bound
export const never = -Infinity

export class Arrivals {
  /** By net. */
  first = new Int32Array(0)
  counts = new Int32Array(0)
  private room = new Int32Array(0)
  /** By entry. */
  tags = new Int32Array(0)
  /** By entry, bound and edge: at the driver, from the launching clock edge, times `signOf(bound)`. */
  times = new Float64Array(0)
  /** By entry and edge: the latest time that meets every setup check. */
  required = new Float64Array(0)
  private used = 0

  makeRoom(nets: number): void {
    this.first = withRoom(this.first, nets)
    this.counts = withRoom(this.counts, nets)
    this.room = withRoom(this.room, nets)
  }

  find(net: number, tag: number): number {
    for (let entry = this.first[net], end = entry + this.counts[net]; entry < end; entry++)
      if (this.tags[entry] === tag) return entry
    return none
  }

  /** Appends an entry that nothing reaches yet. The net's entries may move. */
  add(net: number, tag: number): number {
    const count = this.counts[net]++
    if (count === this.room[net]) {
      const [from, to] = [this.first[net], this.used]
      this.used += this.room[net] = Math.max(1, 2 * count)
      this.tags = withRoom(this.tags, this.used).copyWithin(to, from, from + count)
      this.times = withRoom(this.times, 4 * this.used).copyWithin(4 * to, 4 * from, 4 * (from + count))
      this.required = withRoom(this.required, 2 * this.used).copyWithin(2 * to, 2 * from, 2 * (from + count))
      this.first[net] = to
    }
    const entry = this.first[net] + count
    this.tags[entry] = tag
    for (let corner = 0; corner < 4; corner++) this.times[4 * entry + corner] = never
    this.required[2 * entry] = this.required[2 * entry + 1] = Infinity
    return entry
  }

  /** The net's last entry takes its place. */
  remove(net: number, entry: number): void {
    const last = this.first[net] + --this.counts[net]
    this.tags[entry] = this.tags[last]
    this.times.copyWithin(4 * entry, 4 * last, 4 * last + 4)
    this.required.copyWithin(2 * entry, 2 * last, 2 * last + 2)
  }
}
