/** Truth tables in 32-bit words. A table of fewer variables than its words hold repeats itself. */
import { variableMasks } from '../../../model/bits.ts'

export function variableWord(variable: number, word: number): number {
  return variable < 5 ? variableMasks[variable] : -((word >> (variable - 5)) & 1)
}

/** A function of up to six variables, changed in place. */
export class Truth {
  low = 0
  high = 0

  set(low: number, high: number): this {
    this.low = low
    this.high = high
    return this
  }

  static of(valueAt: (row: number) => boolean | number): Truth {
    const truth = new Truth()
    for (let row = 0; row < 32; row++) {
      truth.low |= +valueAt(row) << row
      truth.high |= +valueAt(row + 32) << row
    }
    return truth
  }

  dependsOn(variable: number): boolean {
    const { low, high } = this
    if (variable === 5) return low !== high
    const shift = 1 << variable
    return ((((low << shift) ^ low) | ((high << shift) ^ high)) & variableMasks[variable]) !== 0
  }

  flip(variable: number): this {
    const { low, high } = this
    if (variable === 5) return this.set(high, low)
    const mask = variableMasks[variable]
    const shift = 1 << variable
    return this.set(
      ((low & mask) >>> shift) | ((low << shift) & mask),
      ((high & mask) >>> shift) | ((high << shift) & mask),
    )
  }

  /** `first` is the smaller. */
  swap(first: number, second: number): this {
    const { low, high } = this
    const mask = variableMasks[first]
    if (second === 5) {
      const shift = 1 << first
      return this.set((low & ~mask) | ((high << shift) & mask), (high & mask) | ((low & mask) >>> shift))
    }
    const moving = mask & ~variableMasks[second]
    const shift = (1 << second) - (1 << first)
    const lowChange = (low ^ (low >>> shift)) & moving
    const highChange = (high ^ (high >>> shift)) & moving
    return this.set(low ^ lowChange ^ (lowChange << shift), high ^ highChange ^ (highChange << shift))
  }
}

/** Values by six-variable function. */
export class TruthMap<T> {
  private readonly entries = new Map<number, { low: number; high: number; value: T }>()

  get(low: number, high: number): T | undefined {
    return this.entries.get(this.key(low, high))?.value
  }

  set(low: number, high: number, value: T): T {
    this.entries.set(this.key(low, high), { low, high, value })
    return value
  }

  private key(low: number, high: number): number {
    for (
      let key = (Math.imul(low ^ (low >>> 15), 0x9e3779b1) + Math.imul(high ^ (high >>> 13), 0x85ebca6b)) >>> 3;
      ;
      key++
    ) {
      const entry = this.entries.get(key)
      if (!entry || (entry.low === low && entry.high === high)) return key
    }
  }
}
