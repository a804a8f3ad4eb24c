/** Picks the bin of a model for one size. Some models have bins only at the sizes that were measured: those are blended. */

export interface Bin {
  /** Least and greatest length and width, in metres. */
  l: [number, number]
  w: [number, number]
}

export interface BinChoice<T> {
  shares: [bin: T, share: number][]
  /** The size lies beyond all bins, and takes the outermost. */
  isOutside: boolean
}

/** How far beyond the bins a size may lie, as a factor. It may never be shorter than all of them. */
const furthest = 2
/** A range narrower than this factor stands for one measured size. */
const pointRange = 1.1

/** A size on the border of two bins belongs to the upper one, as in HSPICE. */
export function chooseBins<T extends Bin>(bins: T[], size: { l: number; w: number }): BinChoice<T> | undefined {
  const holds = (bin: T, slack: number): boolean =>
    (['l', 'w'] as const).every(
      (axis) => size[axis] * (1 + 1e-9) >= bin[axis][0] && size[axis] < bin[axis][1] * (1 + slack),
    )
  const own = bins.find((bin) => holds(bin, -1e-9)) ?? bins.find((bin) => holds(bin, 1e-9))
  if (own) return { shares: [[own, 1]], isOutside: false }
  const under = (axis: 'l' | 'w'): number => Math.min(...bins.map((bin) => bin[axis][0])) / size[axis]
  const over = (axis: 'l' | 'w'): number => size[axis] / Math.max(...bins.map((bin) => bin[axis][1]))
  const beyond = Math.max(under('w'), over('w'), over('l'))
  if (beyond > furthest || under('l') > 1.001) return undefined

  /** The bins on each side of the size along one axis. BSIM's binning is linear in the reciprocal of the size. */
  const neighbours = (among: T[], axis: 'l' | 'w'): [T[], number][] => {
    const wanted = size[axis]
    const groups = Map.groupBy(among, ({ [axis]: [low, high] }) =>
      wanted >= low && wanted <= high
        ? wanted
        : high < pointRange * low
          ? Number(((low + high) / 2).toPrecision(6))
          : wanted < low
            ? low
            : high,
    )
    const below = Math.max(...[...groups.keys()].filter((at) => at <= wanted))
    const above = Math.min(...[...groups.keys()].filter((at) => at >= wanted))
    if (below === above || !Number.isFinite(above - below)) {
      const only = Number.isFinite(below) ? below : above
      return [[groups.get(only)!, 1]]
    }
    const share = (1 / below - 1 / wanted) / (1 / below - 1 / above)
    return [
      [groups.get(below)!, 1 - share],
      [groups.get(above)!, share],
    ]
  }
  const shares = neighbours(bins, 'l').flatMap(([row, ofRow]) =>
    neighbours(row, 'w').map(([[bin], share]): [T, number] => [bin, ofRow * share]),
  )
  return { shares, isOutside: beyond > 1 }
}
