/** Words of 32 bits, as sets and as samples of a signal. */

/** The truth tables of the first five variables. */
export const variableMasks = Int32Array.of(0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000)

/** The places of the ones in rising order, each plus `offset`: the members of a set, or the literals of a cube. */
export function setBits(word: number, offset = 0): number[] {
  const places: number[] = []
  for (let rest = word; rest; rest &= rest - 1) places.push(31 - Math.clz32(rest & -rest) + offset)
  return places
}

export function countOnes(word: number): number {
  word -= (word >>> 1) & 0x55555555
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333)
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24
}

/** How often a signal changes from one word of its samples to the next, for each bit. */
export function toggleRate(samples: Int32Array, start: number, words: number): number {
  let changes = 0
  for (let at = start + 1; at < start + words; at++) changes += countOnes(samples[at] ^ samples[at - 1])
  return changes / (32 * (words - 1))
}
