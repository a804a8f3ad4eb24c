/** A placement as a Bookshelf .pl file. */
import { orientationOf, roles, type Block } from '../../model/physical/placement.ts'

const marks: Record<number, string> = { [roles.fixed]: ' /FIXED', [roles.terminal]: ' /FIXED_NI' }

export function writeBookshelfPlacement(block: Block, turned: Map<number, string>): string {
  const lines = block.names.map((name, cell) => {
    const [x, y] = [block.x[cell], block.y[cell]].map((place) => Number(place.toPrecision(14)))
    return `${name} ${x} ${y} : ${turned.get(cell) ?? orientationOf(block, cell)}${marks[block.role[cell]] ?? ''}`
  })
  return ['UCLA pl 1.0', '', ...lines, ''].join('\n')
}
