import { join } from 'node:path'
import { expect, it } from 'vitest'
import { bookshelfLayout, defLayout, faultsOf, hpwlOf } from '../../engines/physical/placement/placed-files.ts'
import { referencePath, sampleOnly } from '../environment.ts'
import { flipShares, meanOf } from './flips.ts'
import { exampleCells, magicViolations, place, placedDefs, publishedIbm01, route } from './peers.ts'

it('ibm01 is legal, and within 0.92 of the published length', () => {
  const aux = referencePath('data/placement/ibm01/ibm01-cu85.aux')
  const { folder, wireLength } = place(aux, ['--effort', sampleOnly ? 'quick' : 'normal'])
  const layout = bookshelfLayout(aux, join(folder, 'design.pl'))
  // These files' pin offsets are never negative, so they may be meant from the corner of the cell.
  const fromCorner = hpwlOf(
    layout.nets.map((pins) => pins.map(({ cell, x }) => ({ cell, x: x - cell.width / 2, y: 0 }))),
  )
  console.log(`ibm01: ${wireLength}, or ${fromCorner} with offsets from the corner`)
  expect([layout.cells.length, layout.nets.length, faultsOf(layout).faults]).toEqual([12028, 11507, []])
  expect(hpwlOf(layout.nets)).toBe(wireLength)
  expect(wireLength).toBeLessThan(0.92 * publishedIbm01)
  expect(fromCorner).toBeLessThan(1.05 * publishedIbm01)
})

it("blocks of generated cells pass Magic's rules, and qrouter finishes every net", () => {
  const cells = exampleCells(sampleOnly ? 'inv_1,nand2_1,nor2_1,a22oi_1,o21ai_1' : '*')
  for (const circuit of ['iscas85/bench/c880.bench', 'iscas89/s1423.bench'].slice(0, sampleOnly ? 1 : 2)) {
    const { folder, design, wireLength } = place(referencePath('data/logic', circuit), [
      '--liberty',
      join(cells, 'cells.lib'),
    ])
    const layout = defLayout(join(folder, 'design.def'), join(cells, 'cells.lef'))
    expect(faultsOf(layout)).toEqual({ faults: [], bare: 0 })
    expect(hpwlOf(layout.nets) / 1000).toBeCloseTo(wireLength, 3)
    expect(magicViolations(folder, design)).toEqual([])
    const { verdict, routed } = route(folder, cells)
    console.log(`${design}: ${layout.nets.length} nets, ${wireLength} µm, ${verdict}`)
    expect(verdict).toEqual(['Final: No failed routes!'])
    expect(routed).toBeGreaterThanOrEqual(layout.nets.filter(({ length }) => length > 1).length)
    if (sampleOnly) continue
    const untapped = place(join(folder, 'design.v'), [
      '--lef',
      join(cells, 'cells.lef'),
      '--tap-distance',
      '0',
      '--effort',
      'quick',
    ])
    expect(magicViolations(untapped.folder, design).join()).toMatch(/tap/)
  }
})

it('flips reach 99% of the exact reduction', async () => {
  const shares = await flipShares(sampleOnly ? 5 : 50)
  console.log(
    Object.keys(shares[0])
      .map((key) => `${key} ${meanOf(shares, key).toFixed(4)}`)
      .join(', '),
  )
  expect(meanOf(shares, 'trees')).toBeGreaterThanOrEqual(0.99)
  expect(meanOf(shares, 'whole')).toBeGreaterThanOrEqual(0.99)
  expect(shares.flatMap(Object.values).filter((share) => !(share >= 0 && share <= 1))).toEqual([])
})

it.each(sampleOnly ? [placedDefs[1], placedDefs[5]] : placedDefs)(
  'flipping does not lengthen %s, and moves nothing',
  (def, lef) => {
    const { folder, design, wireLength, wireLengthBefore, treeLength, treeLengthBefore } = place(def, [
      '--lef',
      lef,
      '--flip-only',
    ])
    const [before, after] = [def, join(folder, 'design.def')].map((path) => defLayout(path, lef))
    const gain = (to, from) => `${(100 * (1 - to / from)).toFixed(2)}%`
    console.log(
      `${design}: half perimeters ${gain(wireLength, wireLengthBefore)}, trees ${gain(treeLength, treeLengthBefore)}`,
    )
    expect([before, after].map(({ nets }) => hpwlOf(nets))).toEqual([wireLengthBefore, wireLength])
    expect(wireLength).toBeLessThanOrEqual(wireLengthBefore)
    const fixedParts = ({ cells }) =>
      cells.map(({ name, x, y, turn, status }) => [name, x, y, status === 'FIXED' ? turn : turn.endsWith('S')].join())
    expect(fixedParts(after)).toEqual(fixedParts(before))
  },
)
