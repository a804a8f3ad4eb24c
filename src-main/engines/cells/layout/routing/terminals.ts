/** The things that each net must join, and the nodes at which a wire can reach each. */
import { isSignal } from '../../../../model/cells/circuit.ts'
import { spacingOf } from '../../../../model/technology/layer-rules.ts'
import type { PinLimits } from '../constraints/limits.ts'
import type { ContactSite } from './device-footprints.ts'
import { polyPlane, upperMetal } from './footprints.ts'
import type { Prices } from './prices.ts'
import { free, type Fitting, type RailSpan, type RoutingGrid } from './routing-grid.ts'

export interface Entry extends Fitting {
  terminal: Terminal
  node: number
  /** The length of the stub from the node to a gate or a rail, or what else this entry costs more than another. */
  length: number
  site?: ContactSite
}

export interface Terminal {
  /** `access` is where the block router reaches a pin: a crossing of its tracks, with room for its vias. */
  kind: 'junction' | 'gate' | 'rail' | 'access'
  /** Of the junction or the gate in the stick diagram, of the rail in the grid, or of the port. */
  index: number
  entries: Entry[]
  limits?: PinLimits
}

export interface RoutingNet {
  net: number
  /** Those that carry current come first. */
  terminals: Terminal[]
  /** Whether its junctions may be joined through poly. */
  polyJumpers: boolean
}

const plain: Fitting = { required: [], pads: [] }

/** The poly nodes at both ends of a gate, up to the first that the diffusion no longer holds in line with it. */
export function gateWires(grid: RoutingGrid, gate: number): number[] {
  const { span } = grid.sticks.gates[gate]
  const near = grid.relations.clashes[grid.devices[gate].diffusion]
  const poly = [...grid.y.keys()].filter((wire) => grid.plane[wire] === polyPlane)
  const above = poly.filter((wire) => grid.footprints[wire].bottom >= span[1])
  const below = poly.filter((wire) => grid.footprints[wire].top <= span[0]).reverse()
  const isHeld = (wire: number): boolean =>
    [wire, ...(grid.viaUp[wire]?.pads[0] ?? [])].some((own) => near.includes(own) && grid.isInLine(gate, own))
  // A stub has no footprint of its own. It may be long only towards the outline, where no other poly passes.
  const { frontEnd, template } = grid.technology
  const reach =
    grid.sticks.rows > 1
      ? frontEnd.gateExtension + spacingOf(grid.technology, frontEnd.poly) + grid.shapes.polyPad[0][3]
      : template.site.height / 4
  return [above, below].flatMap((wires) =>
    wires
      .slice(0, wires.findIndex((wire) => !isHeld(wire)) + 1 || wires.length)
      .filter((wire) => Math.max(span[0] - grid.y[wire], grid.y[wire] - span[1]) < reach),
  )
}

/** The wires of a rail's own metal that are so near to it that no other net can pass between. */
function railWires(grid: RoutingGrid, { plane, span }: RailSpan): number[] {
  const spacing = spacingOf(grid.technology, grid.shapes.layers[plane])
  return [...grid.y.keys()].filter((wire) => {
    const { material, bottom, top } = grid.footprints[wire]
    const gap = Math.max(bottom - span[1], span[0] - top)
    return material === plane && gap < (plane === upperMetal ? 0 : 1.5 * spacing)
  })
}

export function findTerminals(grid: RoutingGrid, pins: Map<string, PinLimits>, prices: Prices): RoutingNet[] {
  const { sticks, size, technology } = grid
  const { cell } = sticks
  const terminals = cell.nets.map((): Terminal[] => [])
  const everyColumn = [...sticks.xs.keys()]
  const open = (net: number, kind: Terminal['kind'], index: number): Terminal => {
    const terminal: Terminal = { kind, index, entries: [] }
    terminals[net].push(terminal)
    return terminal
  }
  const enter = (
    net: number,
    terminal: Terminal,
    columns: number[],
    wire: number,
    fitting: Fitting,
    length: number,
    site?: ContactSite,
  ): void => {
    for (const column of columns) {
      const node = column * size + wire
      if (grid.owner[node] === free || grid.owner[node] === net)
        terminal.entries.push({ required: fitting.required, pads: fitting.pads, terminal, node, length, site })
    }
  }
  const distance = (wire: number, [low, high]: [number, number]): number =>
    Math.max(0, low - grid.y[wire], grid.y[wire] - high)

  // All the metals of one rail are one terminal.
  for (const rails of Map.groupBy(grid.rails, ({ span }) => span[0] + span[1]).values()) {
    const terminal = open(rails[0].net, 'rail', grid.rails.indexOf(rails[0]))
    for (const rail of rails)
      for (const wire of railWires(grid, rail))
        enter(rail.net, terminal, everyColumn, wire, plain, distance(wire, rail.span))
  }
  sticks.junctions.forEach(({ net, columns }, index) => {
    const terminal = open(net, 'junction', index)
    for (const site of grid.contacts[index])
      enter(net, terminal, columns, site.wire, site, site.dogbone ? 4 * technology.contact.size : 0, site)
  })
  sticks.gates.forEach(({ leg, column, span }, index) => {
    const terminal = open(leg.gate, 'gate', index)
    for (const wire of gateWires(grid, index)) enter(leg.gate, terminal, [column], wire, plain, distance(wire, span))
  })
  cell.ports.forEach((port, index) => {
    if (!isSignal(port)) return
    const net = cell.nets.indexOf(port.name)
    const terminal = open(net, 'access', index)
    const limits = (terminal.limits = pins.get(port.name))
    grid.access.forEach((fitting, wire) => {
      const y = grid.y[wire]
      if (!fitting || y % technology.template.site.height === 0) return
      if (
        limits &&
        ((limits.y && (y < limits.y[0] || y > limits.y[1])) ||
          (limits.onUpperMetal === false && grid.plane[wire] === upperMetal))
      )
        return
      const columns = limits?.edge ? [limits.edge === 'left' ? 0 : grid.columns - 1] : everyColumn
      enter(
        net,
        terminal,
        columns,
        wire,
        fitting,
        prices.movedPin * (limits?.pull ?? 1) * Math.abs(y - (limits?.wantedY ?? y)),
      )
    })
  })
  return terminals.map((list, net) => ({
    net,
    terminals: list,
    polyJumpers: technology.template.polyJumpers && !cell.ports.some(({ name }) => name === cell.nets[net]),
  }))
}
