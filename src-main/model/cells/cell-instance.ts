/** Recognises an instance of a cell in a flat circuit, whose transistors are the cell's under the instance's path. */
import type { Cell, Transistor } from './circuit.ts'
import type { CellInstance } from '../design/design-parts.ts'

/** `transistors` are all that lie under `path`. */
export function asInstanceOf(cell: Cell, path: string, transistors: Transistor[]): CellInstance | undefined {
  if (transistors.length !== cell.transistors.length) return undefined
  const byName = new Map(transistors.map((own) => [own.name, own]))
  const nets = new Map<string, string>()
  for (const own of cell.transistors) {
    const placed = byName.get(`${path}/${own.name}`)
    if (placed?.device !== own.device || placed.width !== own.width || placed.length !== own.length) return undefined
    for (const end of ['drain', 'gate', 'source'] as const) {
      if ((nets.get(own[end]) ?? placed[end]) !== placed[end]) return undefined
      nets.set(own[end], placed[end])
    }
  }
  const isInner = (net: string): boolean => !cell.ports.some(({ name }) => name === net)
  if ([...nets].some(([name, net]) => isInner(name) && net !== `${path}/${name}`)) return undefined
  return { path, of: cell.name, pins: [...nets].map(([name, net]) => ({ name, net })) }
}
