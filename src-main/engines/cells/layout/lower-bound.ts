/** A width that no layout of a folded cell can beat: diffusion alone, with the fewest breaks and no wiring. */
import { polarities } from '../../../model/cells/circuit.ts'
import { seriesNets, type FoldedCell } from './legs.ts'
import type { Pitches } from './pitches.ts'
import { fewestTrails } from './euler-trails.ts'

/** In nanometres, for the N side and the P side of a single row. */
export function diffusionWidths(cell: FoldedCell, pitches: Pitches): number[] {
  const series = seriesNets(cell)
  return polarities.map((polarity) => {
    const legs = cell.legs.filter((leg) => leg.polarity === polarity)
    const trails = fewestTrails(legs.map(({ source, drain }) => [source, drain]))
    const uncontacted = new Set(legs.flatMap(({ source, drain }) => [source, drain]).filter((net) => series[net])).size
    const gates = legs.reduce((sum, leg) => sum + leg.length, 0)
    const shared =
      (legs.length - trails) * pitches.contactedGap - uncontacted * (pitches.contactedGap - pitches.plainGap)
    return gates + shared + trails * pitches.breakGap
  })
}

/** In sites for each row. */
export function lowerBound(cell: FoldedCell, pitches: Pitches, rows: number): number {
  return Math.ceil(Math.max(...diffusionWidths(cell, pitches)) / rows / pitches.site)
}
