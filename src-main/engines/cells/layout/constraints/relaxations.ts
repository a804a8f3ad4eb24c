/** When no layout meets a cell's constraints, each is given up in turn, to find the one in the way and what can be had. */
import type { DrawnCell } from '../../../../model/cells/cell-layout.ts'
import type { CellConstraints } from '../../../../model/cells/layout-constraints.ts'
import type { Technology } from '../../../../model/technology/technology.ts'
import type { Limits, PinLimits } from './limits.ts'

export interface Relaxation {
  /** As the constraint file has it. */
  name: string
  relax(limits: Limits): Limits
  /** What a layout that was drawn without it has in its place. */
  nearest(cell: DrawnCell): string
}

const middle = (span?: [number, number]): number | undefined => span && (span[0] + span[1]) / 2

export function relaxationsOf(
  { pins = {}, order, forbiddenLayers, sites, maxSites }: CellConstraints,
  technology: Technology,
): Relaxation[] {
  const upper = technology.metals[1].layer
  const relaxations = Object.entries(pins).map(([pin, wish]): Relaxation => ({
    name: `pins.${pin} ${JSON.stringify(wish)}`,
    relax(limits) {
      const { x, y, edge } = limits.pins.get(pin)!
      const soft: PinLimits = { edge, wantedX: middle(x), wantedY: middle(y), pull: 10 }
      return { ...limits, pins: new Map([...limits.pins, [pin, x || y ? soft : {}]]) }
    },
    nearest({ layout }) {
      const { x, y, layer } = layout.labels.find(({ text }) => text === pin)!
      return `${pin} at x = ${x / 1000}, y = ${y / 1000} µm on ${layer}`
    },
  }))
  if (sites ?? maxSites)
    relaxations.push({
      name: sites ? `sites ${sites}` : `maxSites ${maxSites}`,
      // Each site too many still costs the search dearly, so it ends at the narrowest that it can find.
      relax: (limits) => ({ ...limits, mayBeWider: true }),
      nearest: (cell) => `${cell.sites / cell.rows} sites`,
    })
  if (forbiddenLayers?.includes(upper))
    relaxations.push({
      name: `forbiddenLayers ${upper}`,
      relax: (limits) => ({ ...limits, upperMetal: technology.template.routingMetals > 1 }),
      nearest: (cell) =>
        `${cell.sites / cell.rows} sites with ${(cell.routability!.blockedTrack / 1000).toFixed(1)} µm of ${upper} track blocked`,
    })
  if (order?.length)
    relaxations.push({
      name: `order ${order.join(' ')}`,
      relax: (limits) => ({ ...limits, order: [] }),
      nearest({ fingers }) {
        const drawn = fingers.toSorted((a, b) => a.row - b.row || a.x - b.x).map(({ transistor }) => transistor)
        return `the order ${[...new Set(drawn)].filter((name) => order.some((own) => own.toLowerCase() === name.toLowerCase())).join(' ')}`
      },
    })
  return relaxations
}
