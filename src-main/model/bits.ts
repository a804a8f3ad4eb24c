/** Words of 32 bits, as sets and as samples of a signal. */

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
