/** Nets as lists of pins: whole, or as the edges of their rectilinear minimum spanning trees by Prim's algorithm. */
import { pinPosition, type Block } from '../../../../model/physical/placement.ts'

/** Prim's method is quadratic. A net of more pins is a clock or a reset that is still to be buffered, and stays whole. */
const mostTreePins = 2000

export function wholeNets({ netStart }: Block): number[][] {
  return Array.from(netStart.subarray(1), (end, net) =>
    Array.from({ length: end - netStart[net] }, (_, at) => netStart[net] + at),
  )
}

export function treeEdges(block: Block): number[][] {
  return wholeNets(block).flatMap((pins) => {
    if (pins.length <= 2 || pins.length > mostTreePins) return [pins]
    const outside = pins.map((pin) => {
      const [x, y] = pinPosition(block, pin)
      return { pin, x, y, gap: Infinity, nearest: pin }
    })
    const edges: number[][] = []
    for (let last = outside.pop()!; outside.length; edges.push([last.nearest, last.pin])) {
      let best = 0
      outside.forEach((other, at) => {
        const gap = Math.abs(other.x - last.x) + Math.abs(other.y - last.y)
        if (gap < other.gap) [other.gap, other.nearest] = [gap, last.pin]
        if (other.gap < outside[best].gap) best = at
      })
      ;[last] = outside.splice(best, 1)
    }
    return edges
  })
}

export function treeLength(block: Block): number {
  let total = 0
  for (const pins of treeEdges(block))
    for (let axis = 0; axis < 2 && pins.length; axis++) {
      const places = pins.map((pin) => pinPosition(block, pin)[axis])
      total += places.reduce((a, b) => Math.max(a, b)) - places.reduce((a, b) => Math.min(a, b))
    }
  return total
}
