/**
 * Places boxes within their columns and wires them, after Sugiyama. A net that crosses a column gets a slot in it;
 * sweeps by barycentre order each column; and the net has one upright trunk in each channel between two columns.
 */
import { routeChannel, type ChannelNet } from './sheet-channel.ts'

/** Heights are multiples of 10. A pin without a net is not wired. */
export interface Box {
  column: number
  width: number
  height: number
  /** How far it may lie from the left edge of its column: from 0 to 1. */
  alignment: number
  pins: { x: number; y: number; net?: string; isOutput: boolean }[]
}

export interface Placement {
  corners: [x: number, y: number][]
  wires: { net: string; segments: number[]; dots: number[] }[]
  width: number
  height: number
}

interface Slot {
  box?: Box
  height: number
  x: number
  y: number
  /** Towards the channel on its left, and on its right. */
  ends: [End[], End[]]
}

interface End {
  slot: Slot
  x: number
  y: number
  joint: Joint
}

/** One net in one channel, with what it joins on the left and on the right. */
interface Joint {
  net: string
  sides: [End[], End[]]
}

const grid = 10
const orderingSweeps = 8

const heightOf = ({ slot, y }: End): number => slot.y + y
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length
const median = (values: number[]): number => values.toSorted((a, b) => a - b)[(values.length - 1) >> 1]

/** As near to the wishes as their order and heights allow, by pooling neighbours that push against each other. */
function stack(slots: Slot[], wishes: number[], middleOf: (values: number[]) => number): void {
  const pools: { wishes: number[]; top: number; count: number }[] = []
  let offset = 0
  const offsets = slots.map(({ height }) => (offset += height) - height)
  slots.forEach(({ box }, at) => {
    // A wire that only passes counts twice: long wires are the ones to keep straight.
    const pool = {
      wishes: Array<number>(box ? 1 : 2).fill(wishes[at] - offsets[at]),
      top: wishes[at] - offsets[at],
      count: 1,
    }
    while (pools.length && pools.at(-1)!.top > pool.top) {
      const above = pools.pop()!
      pool.wishes = above.wishes.concat(pool.wishes)
      pool.count += above.count
      pool.top = middleOf(pool.wishes)
    }
    pools.push(pool)
  })
  let at = 0
  for (const { top, count } of pools)
    for (const end = at + count; at < end; at++) slots[at].y = grid * Math.round(top / grid) + offsets[at]
}

/** Moves each column towards its neighbour on one side: 0 for the left. */
function sweep(columns: Slot[][], side: number, reorders: boolean): void {
  const middleOf = reorders ? mean : median
  for (const column of side ? columns.toReversed() : columns) {
    const wishOf = new Map(
      column.map((slot) => {
        const wishes = slot.ends[side].flatMap(({ joint: { sides }, y }) => {
          const others = sides[side].length ? sides[side] : sides[1 - side].filter((end) => end.slot !== slot)
          return others.length ? middleOf(others.map(heightOf)) - y : []
        })
        return [slot, wishes.length ? middleOf(wishes) : slot.y]
      }),
    )
    if (reorders) column.sort((a, b) => wishOf.get(a)! + a.height / 2 - wishOf.get(b)! - b.height / 2)
    stack(
      column,
      column.map((slot) => wishOf.get(slot)!),
      middleOf,
    )
  }
}

export function placeBoxes(boxes: Box[]): Placement {
  const count = 1 + Math.max(0, ...boxes.map(({ column }) => column))
  const columns = Array.from({ length: count }, (): Slot[] => [])
  /** Channel k is on the left of column k. */
  const channels = Array.from({ length: count + 1 }, () => new Map<string, Joint>())
  const spans = new Map<string, number[]>()
  const addSlot = (column: number, height: number, box?: Box): Slot => {
    const above = columns[column].at(-1)
    const slot: Slot = { box, height, x: 0, y: above ? above.y + above.height : 0, ends: [[], []] }
    columns[column].push(slot)
    return slot
  }
  const join = (slot: Slot, column: number, side: number, net: string, x: number, y: number): void => {
    const channel = channels[column + side]
    const joint = channel.get(net) ?? channel.set(net, { net, sides: [[], []] }).get(net)!
    const end = { slot, x, y, joint }
    slot.ends[side].push(end)
    joint.sides[1 - side].push(end)
  }
  const slots = boxes.map((box) => {
    const slot = addSlot(box.column, box.height, box)
    for (const { x, y, net, isOutput } of box.pins) {
      if (net === undefined) continue
      join(slot, box.column, +isOutput, net, x, y)
      spans.set(net, [...(spans.get(net) ?? []), box.column + +isOutput])
    }
    return slot
  })
  for (const [net, span] of spans)
    for (let column = Math.min(...span); column < Math.max(...span); column++) {
      const slot = addSlot(column, grid)
      for (const side of [0, 1]) join(slot, column, side, net, 0, 0)
    }

  for (let round = 0; round < orderingSweeps; round++) sweep(columns, 1 - (round % 2), true)
  for (const side of [1, 0, 1, 0]) sweep(columns, side, false)
  const all = columns.flat()
  const top = all.reduce((least, { y }) => Math.min(least, y), Infinity)
  for (const slot of all) slot.y -= top

  const wires: Placement['wires'] = []
  let x = 0
  channels.forEach((channel, at) => {
    const joints = [...channel.values()]
    const routed = routeChannel(
      joints.map(({ sides }): ChannelNet => ({ left: sides[0].map(heightOf), right: sides[1].map(heightOf) })),
    )
    const left = x
    x += routed.width
    const width = Math.max(0, ...(columns[at] ?? []).map(({ box }) => box?.width ?? 0))
    for (const slot of columns[at] ?? []) slot.x = x + (slot.box ? slot.box.alignment * (width - slot.box.width) : 0)
    joints.forEach(({ net, sides }, index) => {
      const { trunks, segments, dots } = routed.nets[index]
      const shifted = (points: number[]): number[] => points.map((value, place) => (place % 2 ? value : left + value))
      const leads = sides.flatMap((ends, side) =>
        ends.flatMap((end) => [end.slot.x + end.x, heightOf(end), left + trunks[side], heightOf(end)]),
      )
      wires.push({ net, segments: [...leads, ...shifted(segments)], dots: shifted(dots) })
    })
    x += width
  })
  return {
    corners: slots.map((slot) => [slot.x, slot.y]),
    wires,
    width: x,
    height: all.reduce((most, { y, height }) => Math.max(most, y + height), 0),
  }
}
