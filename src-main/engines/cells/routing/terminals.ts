/** The things that each net must join, as sets of search nodes. */
import { isSignal } from '../../../model/circuit.ts'
import { contains, grow, type Rect } from '../../../model/geometry.ts'
import type { Technology } from '../../../model/technology.ts'
import type { Frame, Junction } from '../drawing/frame.ts'
import type { FoldedCell } from '../legs.ts'
import { lowerMetal, polyPlane, upperMetal } from './footprints.ts'
import { free, type RoutingGrid } from './routing-grid.ts'

export type Terminal = { nodes: number[]; box: Rect } & (
  | /** Reached through a contact. */ { kind: 'junction'; junction: Junction }
    /** Conductors: a wire may start from any of their nodes, and a short link closes the gap to `box`. */
  | { kind: 'gate' | 'rail' }
  /** Any crossing of tracks with room for the block router's via. */
  | { kind: 'access' }
)

export interface RoutingNet {
  net: number
  /** Those that carry current come first, then the gates. */
  terminals: Terminal[]
  /** Whether its junctions may be joined through poly. */
  polyJumpers: boolean
}

export function findTerminals(cell: FoldedCell, frame: Frame, grid: RoutingGrid, technology: Technology): RoutingNet[] {
  const { footprints, points } = grid
  const terminals = cell.nets.map((): Terminal[] => [])
  const add = (net: number, terminal: Terminal): void => {
    const nodes = terminal.nodes.filter((node) => grid.owner[node] === free || grid.owner[node] === net)
    terminals[net].push({ ...terminal, nodes })
  }

  // All the metals of one rail are one terminal.
  for (const rails of Map.groupBy(frame.rails, ({ rect }) => rect[1] + rect[3]).values()) {
    const nodes = rails.flatMap(({ layer, rect }) => {
      const plane = footprints.layers.indexOf(layer)
      if (plane !== lowerMetal && plane !== upperMetal) return []
      const inLine = grow(rect, 0, frame.height)
      return grid.near(plane, rect, 2 * footprints.spacing[plane]).filter((node) => contains(inLine, grid.rectOf(node)))
    })
    add(rails[0].net, { kind: 'rail', nodes, box: rails[0].rect })
  }
  for (const junction of frame.junctions) {
    if (!junction.windows.length) continue
    const cuts = junction.windows.flatMap((window) =>
      grid.near(footprints.contactCut, window, 0).filter((cut) => contains(window, grid.rectOf(cut))),
    )
    const nodes = [...new Set(cuts)].map((cut) => lowerMetal * points + (cut % points))
    add(junction.net, { kind: 'junction', junction, nodes, box: junction.windows[0] })
  }
  // A gridded block router finds a pin only if the crossing of its tracks lies on the pin's metal.
  const reach = technology.metals[1].via!.size / 2
  const nearTrack = new Set(grid.xs.filter((x) => [...grid.lines.xTracks].some((track) => Math.abs(track - x) < reach)))
  const tracks = grid
    .near(upperMetal, [0, 0, frame.width, frame.height], 0)
    .filter((node) => grid.lines.yTracks.has(grid.y(node)) && nearTrack.has(grid.x(node)))
  for (const port of cell.ports.filter(isSignal))
    add(cell.nets.indexOf(port.name), { kind: 'access', nodes: tracks, box: [0, 0, frame.width, frame.height] })
  for (const { leg, poly } of frame.gates) {
    const inLine = grow(poly, 0, frame.height)
    const nodes = grid
      .near(polyPlane, poly, technology.layers[technology.frontEnd.poly].spacing ?? 0)
      .filter((node) => contains(inLine, grid.rectOf(node)))
    add(leg.gate, { kind: 'gate', nodes, box: poly })
  }
  return terminals
    .map((list, net) => ({
      net,
      terminals: list,
      polyJumpers: technology.template.polyJumpers && !cell.ports.some(({ name }) => name === cell.nets[net]),
    }))
    .filter((net) => net.terminals.length > 1)
}
