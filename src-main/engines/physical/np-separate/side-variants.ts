/** NP cells: a static gate merged from an N half and a P half that are each sized on their own. */
import { isSignal, type Cell, type Polarity, type Transistor } from '../../../model/cells/circuit.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { unitInverter } from '../../cells/networks/unit-inverter.ts'

export const totalWidth = ({ transistors }: Cell): number => transistors.reduce((sum, { width }) => sum + width, 0)

/** In farads: between nets that are no supplies. */
export function couplingOf({ ports, capacitors }: Cell): number {
  const supplies = new Set(ports.filter((port) => !isSignal(port)).map(({ name }) => name))
  return capacitors.reduce((sum, { nets, value }) => sum + (nets.some((net) => supplies.has(net)) ? 0 : value), 0)
}

/** One side of a gate at one size. */
interface Half {
  /** Of its widest transistor. */
  width: number
  transistors: Map<string, Transistor>
}

/** Sizes nearer to each other than this ratio are not worth a cell each. */
const leastStep = 1.2

/** The side as it is comes first. */
function halvesOf(cell: Cell, side: Polarity, technology: Technology, isFine: boolean): Half[] {
  const own = cell.transistors.filter(({ polarity }) => polarity === side)
  const widest = Math.max(...own.map(({ width }) => width))
  const [low, high] = technology.template.diffusion[side]
  const unit = unitInverter(technology)
  const widths = [widest, ...new Set([high - low, unit.narrowest[side]].filter((width) => width < widest))]
  for (const width of isFine ? [high - low, unit.width[side]] : [])
    if (widths.every((other) => Math.max(width / other, other / width) > leastStep)) widths.push(width)
  const sized = (width: number, each: Transistor): number => (width > widest ? width : Math.min(each.width, width))
  return widths.map((width) => ({
    width,
    transistors: new Map(own.map((each) => [each.name, { ...each, width: sized(width, each) }])),
  }))
}

function mergeHalves(cell: Cell, n: Half, p: Half): Cell {
  return {
    ...cell,
    name: `${cell.name}_n${n.width}_p${p.width}`,
    transistors: cell.transistors.map(({ name }) => n.transistors.get(name) ?? p.transistors.get(name)!),
  }
}

/** Only such a gate has sides that can be sized freely: in any other, the widths are in a ratio that makes it work. */
export function isOneStage({ ports, transistors }: Cell): boolean {
  const inputs = new Set(ports.filter(({ role }) => role === 'input').map(({ name }) => name))
  return inputs.size > 0 && transistors.every(({ gate }) => inputs.has(gate))
}

/**
 * Every other pair of halves. Each side stays as it is, or is cut down to one full leg or to the narrowest device. With
 * `isFine`, it may also take the unit inverter's width, or widen to a full leg.
 */
export function sideVariants(cell: Cell, technology: Technology, isFine = false): Cell[] {
  if (!isOneStage(cell)) return []
  const [nHalves, pHalves] = (['n', 'p'] as const).map((side) => halvesOf(cell, side, technology, isFine))
  return nHalves.flatMap((n) => pHalves.map((p) => mergeHalves(cell, n, p))).slice(1)
}

/** For each cell: itself, and then its NP cells. Two drives of a gate that come to the same sizes share one cell. */
export function sideFamilies(cells: Cell[], technology: Technology): Cell[][] {
  const known = new Map<string, Cell>()
  const shared = (cell: Cell): Cell => {
    const key = JSON.stringify([cell.ports, cell.transistors])
    return known.get(key) ?? known.set(key, cell).get(key)!
  }
  cells.forEach(shared)
  return cells.map((cell) => [...new Set([cell, ...sideVariants(cell, technology, true).map(shared)])])
}
