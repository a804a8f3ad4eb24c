/** Seeded blocks for the placer, and the exact best flips of a small one. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { blockCell, buildBlock } from '../../../../src-main/model/physical/placement.ts'
import { Random } from '../../../../src-main/model/random.ts'
import { MilpModel } from '../../../../src-main/solvers/milp.ts'

/** As in the paper on orientation: abutting cells in rows with channels between, and pins on their top and bottom edges. */
export function rowLayout(seed, count) {
  const random = new Random(seed)
  const perRow = Math.ceil(Math.sqrt(count))
  const cells = []
  for (let at = 0, x = 0; at < count; at++) {
    if (at % perRow === 0) x = 0
    const width = 4 + random.below(7)
    cells.push(
      blockCell({ name: `c${at}`, x, y: 9 * Math.floor(at / perRow), width, height: 4, mayFlipX: 1, mayFlipY: 1 }),
    )
    x += width
  }
  const nets = Array.from({ length: Math.round(1.5 * count) }, () => {
    const first = random.pick(cells)
    const near = [...cells.keys()].filter(
      (at) => Math.abs(cells[at].x - first.x) <= 12 && Math.abs(cells[at].y - first.y) <= 9,
    )
    return random
      .shuffle(near)
      .slice(0, random.pick([2, 2, 2, 3, 4]))
      .map((at) => [at, random.below(cells[at].width + 1) - cells[at].width / 2, random.pick([-2, 2])])
  })
  const rows = Array.from({ length: Math.ceil(count / perRow) }, (_, row) => ({ x: 0, y: 9 * row, sites: 10 * perRow }))
  return buildBlock(cells, nets, { site: { width: 1, height: 4 }, rows, blockages: [], pinSlots: [] })
}

const along = (block, axis) =>
  axis ? [block.y, block.height, block.pinY, block.flipY] : [block.x, block.width, block.pinX, block.flipX]

/** Of nets that are lists of pins, along one axis. */
export function spanSum(block, nets, axis) {
  const [corners, sizes, offsets, flips] = along(block, axis)
  const placeOf = (pin, cell = block.pinCell[pin]) =>
    corners[cell] + sizes[cell] / 2 + (flips[cell] ? -1 : 1) * offsets[pin]
  return nets
    .map((pins) => pins.map((pin) => placeOf(pin)))
    .reduce((sum, places) => sum + Math.max(...places) - Math.min(...places), 0)
}

/** The least `spanSum`, by one program for the whole layout with a lower and an upper edge for each net. */
export function leastSpanSum(block, nets, axis, solve) {
  const [corners, sizes, offsets] = along(block, axis)
  const model = new MilpModel()
  const flips = block.names.map(() => model.binary())
  for (const pins of nets) {
    const [low, high] = [model.real(-1e4, 1e4, -1), model.real(-1e4, 1e4, 1)]
    for (const pin of pins) {
      const cell = block.pinCell[pin]
      const unflipped = corners[cell] + sizes[cell] / 2 + offsets[pin]
      model.atLeast(
        [
          [1, high],
          [2 * offsets[pin], flips[cell]],
        ],
        unflipped,
      )
      model.atMost(
        [
          [1, low],
          [2 * offsets[pin], flips[cell]],
        ],
        unflipped,
      )
    }
  }
  const { status, objective } = solve(model, { nodes: 1e6, gap: 0.99 })
  if (status !== 'optimal') throw new Error('the least length was not proved')
  return Math.round(objective)
}

/**
 * Writes a Bookshelf design whose nets join cells that are near each other on a hidden grid, and returns its .aux file
 * and the wire length on that grid. `extra` adds lines to the nodes and to the placement.
 */
export function writeGridDesign(folder, side, utilization, extra = { nodes: [], pl: [] }) {
  const random = new Random(side)
  const order = random.shuffle([...Array(side * side).keys()])
  const widths = order.map(() => 2 + random.below(5))
  const sites = Math.ceil(widths.reduce((sum, width) => sum + width) / side / utilization)
  let gridLength = 0
  const nets = order.map((at) => {
    const reach = random.below(10) ? 1 : 6
    const near = (place) => Math.max(0, Math.min(side - 1, place + random.below(2 * reach + 1) - reach))
    const points = [[at % side, Math.floor(at / side)]]
    for (let more = 1 + random.below(4); more; more--) points.push(points[0].map(near))
    const extent = (axis) =>
      Math.max(...points.map((point) => point[axis])) - Math.min(...points.map((point) => point[axis]))
    gridLength += (extent(0) * sites) / side + extent(1) * 8
    return [
      `NetDegree : ${points.length}`,
      ...points.map(([x, y]) => ` c${y * side + x} B : ${random.pick([-0.5, 0.5])} 0`),
    ].join('\n')
  })
  const row = (_, at) =>
    `CoreRow Horizontal\n Coordinate : ${8 * at}\n Height : 8\n Sitespacing : 1\n SubrowOrigin : 0 NumSites : ${sites}\nEnd`
  const files = {
    nodes: [...order.map((at) => `c${at} ${widths[at]} 8`), ...extra.nodes],
    nets,
    pl: [...order.map((at) => `c${at} 0 0 : N`), ...extra.pl],
    scl: Array.from({ length: side }, row),
  }
  for (const [part, lines] of Object.entries(files))
    writeFileSync(join(folder, `grid.${part}`), [`UCLA ${part} 1.0`, ...lines, ''].join('\n'))
  writeFileSync(join(folder, 'grid.aux'), 'RowBasedPlacement : grid.nodes grid.nets grid.pl grid.scl\n')
  return { aux: join(folder, 'grid.aux'), gridLength, sites }
}
