/** NP cells: a static gate with its N side and its P side each narrowed on its own. */
import { isSignal, type Cell, type Polarity } from '../../model/circuit.ts'
import type { Technology } from '../../model/technology.ts'
import { unitInverter } from '../networks/unit-inverter.ts'

export const totalWidth = ({ transistors }: Cell): number => transistors.reduce((sum, { width }) => sum + width, 0)

/** In farads: between nets that are no supplies. */
export function couplingOf({ ports, capacitors }: Cell): number {
  const supplies = new Set(ports.filter((port) => !isSignal(port)).map(({ name }) => name))
  return capacitors.reduce((sum, { nets, value }) => sum + (nets.some((net) => supplies.has(net)) ? 0 : value), 0)
}

/**
 * Each side stays as it is, or is cut down to one full leg or to the narrowest device. Only a gate of one stage has
 * sides that can be sized freely: in any other, the widths are in a ratio that makes it work.
 */
export function sideVariants(cell: Cell, technology: Technology): Cell[] {
  const inputs = new Set(cell.ports.filter(({ role }) => role === 'input').map(({ name }) => name))
  if (!cell.transistors.every(({ gate }) => inputs.has(gate))) return []
  const [nWidths, pWidths] = (['n', 'p'] as const).map((side) => {
    const widest = Math.max(...cell.transistors.filter(({ polarity }) => polarity === side).map(({ width }) => width))
    const [low, high] = technology.template.diffusion[side]
    return [
      widest,
      ...new Set([high - low, unitInverter(technology).narrowest[side]].filter((width) => width < widest)),
    ]
  })
  const limits = nWidths.flatMap((n) => pWidths.map((p): Record<Polarity, number> => ({ n, p })))
  return limits.slice(1).map((limit) => ({
    ...cell,
    name: `${cell.name}_n${limit.n}_p${limit.p}`,
    transistors: cell.transistors.map((own) => ({ ...own, width: Math.min(own.width, limit[own.polarity]) })),
  }))
}
