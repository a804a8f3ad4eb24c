/** A placed block as the window draws it. */
import { boundingBox, type Rect } from '../../../model/geometry.ts'
import type { PlacementPicture } from '../../../model/physical/placement-report.ts'
import { cellBox, coreBox, pinPosition, roles, type Block } from '../../../model/physical/placement.ts'

/** `macros` has a name for each cell that is of one. All lengths are multiplied by `scale`. */
export function pictureOf(
  block: Block,
  netNames: string[],
  macros: string[],
  scale: number,
  die?: Rect,
): PlacementPicture {
  const { names, netStart, pinCell } = block
  const scaled = (lengths: Float64Array): Float32Array => Float32Array.from(lengths, (length) => length * scale)
  const scaledBox = (box: Rect): Rect => box.map((length) => length * scale) as Rect
  const cells = boundingBox(names.map((_, cell) => cellBox(block, cell)))
  const core = block.rows.length ? coreBox(block) : cells
  const kinds = new Map([...new Set(macros)].map((name, at) => [name, at]))
  const pinPoints = new Float64Array(2 * pinCell.length)
  pinCell.forEach((_, pin) => pinPoints.set(pinPosition(block, pin), 2 * pin))
  return {
    die: scaledBox(die ?? boundingBox([core, cells])),
    core: scaledBox(core),
    names,
    x: scaled(block.x),
    y: scaled(block.y),
    width: scaled(block.width),
    height: scaled(block.height),
    macro: Int32Array.from(names, (_, cell) => kinds.get(macros[cell]) ?? -1),
    macros: [...kinds.keys()].map((name) => ({ name })),
    flips: block.flipX.map((flip, cell) => flip + 2 * block.flipY[cell]),
    isFixed: block.role.map((role) => +(role !== roles.movable)),
    netNames,
    netStart,
    pinCell,
    pinPoints: scaled(pinPoints),
  }
}
