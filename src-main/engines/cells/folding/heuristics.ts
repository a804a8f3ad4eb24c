/** The two myopic ways to fold one transistor, from section VII of Cortadella (2013). Both use the fewest legs. */

const repeat = (count: number, size: number): number[] => Array<number>(count).fill(size)

/** Full legs, and one for what is left of the least size. */
export function foldGreedy(min: number, _max: number, tracks: number): number[] {
  const legs = Math.ceil(min / tracks)
  return [...repeat(legs - 1, tracks), min - (legs - 1) * tracks]
}

/** Legs of at most two neighbouring sizes, with an odd number of the larger, which keeps the parity of both nets. */
export function foldBalanced(min: number, max: number, tracks: number): number[] {
  const legs = Math.ceil(min / tracks)
  if (legs === 1) return [Math.min(max, tracks)]
  if (legs * tracks <= max) return repeat(legs, tracks)
  // The paper's two sizes are the row's height and one less; a transistor too small for that steps down further.
  const size = Math.min(tracks, Math.floor(max / legs) + 1)
  const fewest = Math.max(0, min - legs * (size - 1))
  const large = fewest % 2 === 0 && fewest + 1 <= max - legs * (size - 1) ? fewest + 1 : fewest
  return [...repeat(large, size), ...repeat(legs - large, size - 1)]
}
