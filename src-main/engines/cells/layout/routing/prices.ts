/** What the parts of a layout cost a chip, in nanometres of wire on the first metal. */
import type { Preference } from '../../../../model/cells/cell-layout.ts'
import { spacingOf } from '../../../../model/technology/layer-rules.ts'
import type { Technology } from '../../../../model/technology/technology.ts'
import type { Pitches } from '../pitches.ts'
import { lowerMetal } from './footprints.ts'
import type { RoutingGrid } from './routing-grid.ts'

export interface Prices {
  site: number
  /** By plane, for each nanometre along x and along y. */
  alongX: [number, number, number]
  alongY: [number, number, number]
  /** Whether the upper metal may run across its tracks where a layout without that exists. */
  upperMayTurn: boolean
  bend: number
  contact: number
  via: number
  /** For a cell that has any signal on the upper metal, and for each pin that such a signal walls in. */
  upperMetal: number
  walledPin: number
  /** For a pin that covers no crossing of the block router's tracks. */
  offTrack: number
  /** For each nanometre of poly between a gate and its contact, and each of the net's gate width. */
  polyDepth: number
  /** For each nanometre between a pin and where it is wanted. */
  movedPin: number
  /** For each site over the greatest width that is allowed. */
  tooWide: number
  /** For each contact that a wire keeps from another net's junction. */
  lostContact: number
}

const basicGateLegs = 10

export function pricesFor(
  technology: Technology,
  { wirePitch, rowHeight, site }: Pitches,
  prefer: Preference,
  legs: number,
): Prices {
  const sitePrice = 70 * wirePitch
  const { direction, pitch } = technology.metals[1]
  // A site brings the block router this length of track, so as much of it blocked costs about a site.
  const trackInSite = (site * rowHeight) / pitch
  const share = prefer === 'width' ? 0.1 : 1
  const onTrack = 1 + (share * 0.75 * sitePrice) / trackInSite
  const wrongWay = 6 * onTrack
  return {
    site: sitePrice,
    alongX: [1.5, 1, direction === 'horizontal' ? onTrack : wrongWay],
    alongY: [1.2, 1, direction === 'horizontal' ? wrongWay : onTrack],
    upperMayTurn: prefer === 'width',
    bend: 0.2 * wirePitch,
    contact: wirePitch,
    via: wirePitch + 1.2 * onTrack * pitch,
    // A design has many of each small cell. Metal that runs across the rows cuts a track for the whole block.
    upperMetal: prefer === 'width' ? 0 : (direction === 'horizontal' ? 12 / legs : 8) * sitePrice,
    walledPin: share * 0.9 * sitePrice,
    polyDepth: 1e-4 * (technology.template.polyJumpers ? 0.2 : 1),
    movedPin: (0.5 * sitePrice) / site,
    tooWide: 6 * sitePrice,
    // A router that keeps to its tracks must reach the basic gates, even if that takes a site.
    offTrack: (legs <= basicGateLegs && prefer !== 'width' ? 1.2 : 0.22) * sitePrice,
    lostContact: 2 * wirePitch,
  }
}

/** By node: the price of the contacts that a wire there takes from the junction under it, and that junction's net. */
export interface ContactLosses {
  price: Float32Array
  net: Int16Array
}

export function contactLosses(grid: RoutingGrid, prices: Prices, pitches: Pitches): ContactLosses {
  const { sticks, technology, size, y, shapes } = grid
  const price = new Float32Array(grid.owner.length)
  const owner = new Int16Array(grid.owner.length).fill(-1)
  const cutPitch = technology.contact.size + spacingOf(technology, technology.contact.layer)
  const clearance =
    shapes.contactPad[1][3] + spacingOf(technology, shapes.layers[lowerMetal]) + shapes.wires[lowerMetal][3]
  const fitting = (ys: number[]): number => (ys.length ? Math.floor((ys.at(-1)! - ys[0]) / cutPitch) + 1 : 0)
  sticks.junctions.forEach((junction, index) => {
    const { net, columns, polarity, row } = junction
    const ys = grid.contacts[index].filter(({ dogbone }) => !dogbone).map(({ wire }) => y[wire])
    const most = fitting(ys)
    if (most < 2 || columns.length > 3 || junction.isBare) return
    const onOwnRail = net === (polarity === 'n' ? sticks.cell.ground : sticks.cell.power)
    const railIsBelow = ys[0] < (row + 0.5) * pitches.rowHeight
    for (let wire = 0; wire < grid.wires; wire++) {
      if (grid.plane[wire] !== lowerMetal) continue
      const below = fitting(ys.filter((own) => own <= y[wire] - clearance))
      const above = fitting(ys.filter((own) => own >= y[wire] + clearance))
      const left = onOwnRail ? (railIsBelow ? below : above) : Math.max(below, above)
      const away = Math.max(ys[0] - y[wire], y[wire] - ys.at(-1)!) >= clearance
      if (away) continue
      for (const column of columns) {
        price[column * size + wire] += ((most - Math.max(1, left)) * prices.lostContact) / columns.length
        owner[column * size + wire] = net
      }
    }
  })
  return { price, net: owner }
}
