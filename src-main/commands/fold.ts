import { z } from 'zod'
import { fileOptions } from './framework/cell-options.ts'
import { defineCommand, described } from './framework/command.ts'

const tracks = z.int().min(1).max(64)
const gap = z.int().min(0).max(16)

export default defineCommand({
  summary: 'Split wide transistors into legs, for the fewest gate columns in a gridded cell',
  positional: ['netlist'],
  options: {
    ...fileOptions,
    pitch: described(z.int().min(1).max(100_000).default(130), 'transistor width in one track', { placeholder: 'NM' }),
    pTracks: described(tracks.default(5), 'the height of the P strip'),
    nTracks: described(tracks.default(3), 'the height of the N strip'),
    flex: described(z.number().min(0).max(0.9).default(0), "how far a transistor's width may move, as a fraction"),
    method: described(z.enum(['optimal', 'balanced', 'greedy']).default('optimal'), 'the MILP, or a heuristic'),
    style: described(z.enum(['1d', '2d']).default('1d'), 'with 2d, legs of different sizes may share diffusion'),
    sameSizeGap: described(gap.default(1), 'columns in a break between legs of one size'),
    differentSizeGap: described(gap.default(2), 'columns in a break between legs of different sizes'),
    rows: described(z.int().min(1).max(4).default(1), 'P/N rows in the cell'),
    adaptable: described(z.boolean().default(false), 'let the P and N heights be any with the same sum'),
    mergedTracks: described(gap.optional(), 'in two rows, let a P leg span both strips and this many tracks between'),
    wiring: described(z.boolean().default(false), 'among the narrowest foldings, take the one with the least wiring'),
    solutions: described(z.int().min(1).max(100).default(1), 'give up to this many foldings of the minimum width'),
    strictSizes: described(
      z.boolean().default(false),
      'fail a width that no whole number of tracks fits, instead of rounding it',
    ),
  },
  reference: {
    writes: 'cells.spice; with `--solutions`, the other foldings in alternatives.spice',
    json: '`slots`, `cells[]`: `name`, `status`, `slots`, `optimal`, `lowerBound`, `pTracks`, `nTracks`, `solutions[][]` (`name`, `polarity`, `legs[]`: `tracks`, `rows`), `reason`',
    example: 'resources/examples/cells.spice --pitch 130 --p-tracks 5 --n-tracks 3 --flex 0.25 -o folded',
  },
  async run(options, context) {
    const { foldCells } = await import('./steps/cells/fold-cells.ts')
    return foldCells(options, context)
  },
})
