/** The placer's index of a block, and its HPWL: cells, nets and rows in typed arrays, in its file's length unit. */
import { boundingBox, type Rect } from '../geometry.ts'

export const roles = {
  movable: 0,
  fixed: 1,
  /** Fixed, and takes no room: a pad, or a pin of the block. */
  terminal: 2,
  /** A pin of the block that may take any of its `pinSlots`. */
  freePin: 3,
} as const

export interface Row {
  x: number
  y: number
  sites: number
  /** The `flipY` that the rails ask of its cells, if they ask for one. */
  flipY?: number
}

export type Point = [x: number, y: number]

export interface BlockFloorplan {
  site: { width: number; height: number }
  rows: Row[]
  blockages: Rect[]
  /** In order round the block. */
  pinSlots: Point[]
}

export interface BlockCell {
  name: string
  role: number
  /** The lower left corner. */
  x: number
  y: number
  width: number
  height: number
  /** 1 where left and right, or top and bottom, are exchanged. */
  flipX: number
  flipY: number
  /** 1 where the cell's symmetry allows that. */
  mayFlipX: number
  mayFlipY: number
}

/** From the centre of the cell before any flip. */
export type BlockPin = [cell: number, x: number, y: number]

export interface Block
  extends
    BlockFloorplan,
    Record<'x' | 'y' | 'width' | 'height', Float64Array>,
    Record<'role' | 'flipX' | 'flipY' | 'mayFlipX' | 'mayFlipY', Uint8Array> {
  names: string[]
  /** The pins of net n are those from `netStart[n]` up to `netStart[n + 1]`. */
  netStart: Int32Array
  pinCell: Int32Array
  pinX: Float64Array
  pinY: Float64Array
  /** What the placer makes least is the HPWL with these weights. Without them, all are 1. */
  netWeights?: Float64Array
}

export function blockCell(cell: Pick<BlockCell, 'name'> & Partial<BlockCell>): BlockCell {
  return { role: roles.movable, x: 0, y: 0, width: 0, height: 0, flipX: 0, flipY: 0, mayFlipX: 0, mayFlipY: 0, ...cell }
}

export function buildBlock(cells: BlockCell[], nets: BlockPin[][], floorplan: BlockFloorplan): Block {
  const lengths = (key: Exclude<keyof BlockCell, 'name'>): Float64Array => Float64Array.from(cells, (cell) => cell[key])
  const flags = (key: Exclude<keyof BlockCell, 'name'>): Uint8Array => Uint8Array.from(cells, (cell) => cell[key])
  const pins = nets.flat()
  const netStart = new Int32Array(nets.length + 1)
  nets.forEach(({ length }, net) => (netStart[net + 1] = netStart[net] + length))
  return {
    site: floorplan.site,
    rows: floorplan.rows,
    blockages: floorplan.blockages,
    pinSlots: floorplan.pinSlots,
    names: cells.map(({ name }) => name),
    role: flags('role'),
    x: lengths('x'),
    y: lengths('y'),
    width: lengths('width'),
    height: lengths('height'),
    flipX: flags('flipX'),
    flipY: flags('flipY'),
    mayFlipX: flags('mayFlipX'),
    mayFlipY: flags('mayFlipY'),
    netStart,
    pinCell: Int32Array.from(pins, ([cell]) => cell),
    pinX: Float64Array.from(pins, ([, x]) => x),
    pinY: Float64Array.from(pins, ([, , y]) => y),
  }
}

/** The same block with positions and orientations of its own. */
export function copyPlacement(block: Block): Block {
  return { ...block, x: block.x.slice(), y: block.y.slice(), flipX: block.flipX.slice(), flipY: block.flipY.slice() }
}

export function cellsWithRole(block: Block, role: number): number[] {
  return [...block.role.keys()].filter((cell) => block.role[cell] === role)
}

export function cellBox({ x, y, width, height }: Pick<Block, 'x' | 'y' | 'width' | 'height'>, cell: number): Rect {
  return [x[cell], y[cell], x[cell] + width[cell], y[cell] + height[cell]]
}

export function coreBox({ rows, site }: BlockFloorplan): Rect {
  return boundingBox(rows.map(({ x, y, sites }): Rect => [x, y, x + sites * site.width, y + site.height]))
}

export function pinPosition(block: Block, pin: number): Point {
  const cell = block.pinCell[pin]
  return [
    block.x[cell] + block.width[cell] / 2 + (block.flipX[cell] ? -1 : 1) * block.pinX[pin],
    block.y[cell] + block.height[cell] / 2 + (block.flipY[cell] ? -1 : 1) * block.pinY[pin],
  ]
}

/** The half-perimeter wire length (HPWL) of all nets. */
export function hpwl(block: Block, weights?: Float64Array): number {
  const { netStart } = block
  let total = 0
  for (let net = 0; net + 1 < netStart.length; net++) {
    let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity]
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      const [x, y] = pinPosition(block, pin)
      left = Math.min(left, x)
      right = Math.max(right, x)
      bottom = Math.min(bottom, y)
      top = Math.max(top, y)
    }
    if (right >= left) total += (weights?.[net] ?? 1) * (right - left + top - bottom)
  }
  return total
}

/** By `flipX + 2 * flipY`, as DEF and Bookshelf name them. */
export const uprightOrientations = ['N', 'FN', 'FS', 'S']

/** Where an offset from the centre goes in each orientation that lays a cell on its side. */
export const quarterTurns: Record<string, (x: number, y: number) => Point> = {
  W: (x, y) => [-y, x],
  E: (x, y) => [y, -x],
  FW: (x, y) => [y, x],
  FE: (x, y) => [-y, -x],
}

/** Where a point goes, from the centre of a cell with this orientation. */
export function oriented(orientation: string, x: number, y: number): [number, number] {
  if (Object.hasOwn(quarterTurns, orientation)) return quarterTurns[orientation](x, y)
  return [orientation === 'FN' || orientation === 'S' ? -x : x, orientation.endsWith('S') ? -y : y]
}

/** The one orientation that does `first` and then `second`. */
export function composed(first: string, second: string): string {
  const image = String(oriented(second, ...oriented(first, 1, 2)))
  return [...uprightOrientations, ...Object.keys(quarterTurns)].find((own) => String(oriented(own, 1, 2)) === image)!
}

export function orientationOf({ flipX, flipY }: Block, cell: number): string {
  return uprightOrientations[flipX[cell] + 2 * flipY[cell]]
}

/** A quarter turn is no flip: the reader turns the cell's size and pins instead. */
export function flipsOf(orientation: string): Pick<BlockCell, 'flipX' | 'flipY'> {
  const code = Math.max(0, uprightOrientations.indexOf(orientation))
  return { flipX: code & 1, flipY: code >> 1 }
}
