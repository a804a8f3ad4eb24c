/** The block router's tracks over a cell: those of the lowest metal above the pins that runs each way. */
import type { Technology } from './technology.ts'

type Direction = Technology['metals'][number]['direction']

export function trackPattern({ metals }: Technology, direction: Direction): { pitch: number; offset: number } {
  return metals.slice(1).find((metal) => metal.direction === direction) ?? metals[0]
}

export function blockTracks(technology: Technology, direction: Direction, extent: number): number[] {
  const { pitch, offset } = trackPattern(technology, direction)
  return Array.from({ length: Math.ceil((extent - offset) / pitch) }, (_, at) => offset + at * pitch)
}
