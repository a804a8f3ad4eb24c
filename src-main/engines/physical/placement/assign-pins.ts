/** Gives each free pin of the block the vacant slot that lengthens its net least. */
import { boundingBox, type Rect } from '../../../model/geometry.ts'
import { cellsWithRole, pinPosition, roles, type Block } from '../../../model/physical/placement.ts'

export function assignPins(block: Block): void {
  const { netStart, pinCell, pinSlots } = block
  const waiting = new Set(cellsWithRole(block, roles.freePin))
  const taken = new Uint8Array(pinSlots.length)
  const assign = (cell: number, [x0, y0, x1, y1]: Rect): void => {
    let [best, least] = [0, Infinity]
    pinSlots.forEach(([x, y], slot) => {
      const cost = Math.max(0, x0 - x, x - x1) + Math.max(0, y0 - y, y - y1)
      if (!taken[slot] && cost < least) [best, least] = [slot, cost]
    })
    taken[best] = 1
    ;[block.x[cell], block.y[cell]] = pinSlots[best]
    waiting.delete(cell)
  }
  const anywhere: Rect = [-Infinity, -Infinity, Infinity, Infinity]
  for (let net = 0; net + 1 < netStart.length && waiting.size; net++)
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      if (!waiting.has(pinCell[pin])) continue
      const others: Rect[] = []
      for (let other = netStart[net]; other < netStart[net + 1]; other++)
        if (!waiting.has(pinCell[other])) others.push([...pinPosition(block, other), ...pinPosition(block, other)])
      assign(pinCell[pin], others.length ? boundingBox(others) : anywhere)
    }
  for (const cell of waiting) assign(cell, anywhere)
}
