/** A cell's constraints in the terms of the placer and the router. */
import type { PlacedFinger } from '../../../../model/cells/cell-layout.ts'
import { isSignal, type Cell } from '../../../../model/cells/circuit.ts'
import { InputError } from '../../../../model/diagnostics.ts'
import type { Label } from '../../../../model/geometry.ts'
import type { CellConstraints, PinConstraint } from '../../../../model/cells/layout-constraints.ts'
import type { Technology } from '../../../../model/technology/technology.ts'
import { blockTracks } from '../../../../model/technology/tracks.ts'

/** Where a pin may be reached. */
export interface PinLimits {
  /** The least and the greatest x and y of its access point. */
  x?: [number, number]
  y?: [number, number]
  /** It lies in the first or the last site. */
  edge?: 'left' | 'right'
  /** Whether it must be on the upper metal, or must not. */
  onUpperMetal?: boolean
  /** A place to stay near to, at a price. */
  wantedX?: number
  wantedY?: number
  /** Scales that price. Default 1. */
  pull?: number
}

/** What `stayClose` keeps near to. */
export interface EarlierLayout {
  fingers: PlacedFinger[]
  labels: Label[]
}

export interface Limits {
  pins: Map<string, PinLimits>
  /** Pairs of transistors, the first of which lies wholly before the second. */
  order: [string, string][]
  upperMetal: boolean
  /** In sites for each row. */
  leastSites: number
  mostSites: number
  /** Whether a layout over `mostSites` is taken when there is no other. */
  mayBeWider?: boolean
  earlier: PlacedFinger[]
}

function limitsOfPin({ side, x, y, layer }: PinConstraint, technology: Technology, rows: number): PinLimits {
  const { grid, metals, template } = technology
  const exactly = (microns: number): [number, number] => {
    const at = Math.round((microns * 1000) / grid) * grid
    return [at, at]
  }
  const height = rows * template.site.height
  const limits: PinLimits = { onUpperMetal: layer === undefined ? undefined : layer === metals[1].layer }
  if (x !== undefined) limits.x = exactly(x)
  if (y !== undefined) limits.y = exactly(y)
  if (side === 'left' || side === 'right') limits.edge = side
  // The outermost track lies under the rail, so a pin at the top or the bottom is on the next.
  const tracks = blockTracks(technology, 'horizontal', height)
  if (side === 'bottom') limits.y = [0, tracks[1]]
  if (side === 'top') limits.y = [tracks.at(-2)!, height]
  return limits
}

/** Refuses a constraint that names what the cell or the technology lacks. */
export function deriveLimits(
  cell: Cell,
  constraints: CellConstraints,
  technology: Technology,
  rows: number,
  earlier?: EarlierLayout,
): Limits {
  const { pins = {}, order = [], forbiddenLayers = [], sites, maxSites = Infinity } = constraints
  const [lower, upper, ...higher] = technology.metals.map(({ layer }) => layer)
  const refuse = (name: string, message: string, nearest: string): never => {
    throw new InputError('layout.constraint', `${name} cannot be met: ${message}`, {
      cell: cell.name,
      place: cell.place,
      hint: nearest,
    })
  }
  const signals = cell.ports.filter(isSignal).map(({ name }) => name)
  for (const layer of forbiddenLayers)
    if (layer !== upper && !higher.includes(layer))
      refuse(
        'forbiddenLayers',
        technology.layers[layer] ? `no cell can do without ${layer}` : `${technology.name} has no layer ${layer}`,
        `The lowest layer that can be forbidden is ${upper}`,
      )
  const upperMetal = technology.template.routingMetals > 1 && !forbiddenLayers.includes(upper)
  const limits = new Map<string, PinLimits>()
  for (const { text, x, y } of earlier?.labels ?? [])
    if (signals.includes(text)) limits.set(text, { wantedX: x, wantedY: y })
  for (const [name, pin] of Object.entries(pins)) {
    if (!signals.includes(name))
      refuse(`pins.${name}`, 'the cell has no such signal pin', `Its pins are ${signals.join(', ')}`)
    if (pin.layer !== undefined && pin.layer !== lower && (pin.layer !== upper || !upperMetal))
      refuse(
        `pins.${name}.layer`,
        `no pin of this cell can be on ${pin.layer}`,
        `The nearest that can be met is ${upperMetal && higher.includes(pin.layer) ? upper : lower}`,
      )
    limits.set(name, limitsOfPin(pin, technology, rows))
  }
  const named = order.map(
    (name) =>
      cell.transistors.find((transistor) => transistor.name.toLowerCase() === name.toLowerCase()) ??
      refuse(
        'order',
        `the cell has no transistor ${name}`,
        `Its transistors are ${cell.transistors.map((own) => own.name).join(', ')}`,
      ),
  )
  return {
    pins: limits,
    order: named.flatMap((one, at) =>
      named
        .slice(at + 1)
        .flatMap((other): [string, string][] => (one.polarity === other.polarity ? [[one.name, other.name]] : [])),
    ),
    upperMetal,
    leastSites: sites ?? 0,
    mostSites: Math.min(sites ?? Infinity, maxSites),
    earlier: earlier?.fingers ?? [],
  }
}
