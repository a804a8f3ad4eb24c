/** Our checker and extractor against the foundries' own cells and the independent sign-off. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { extractParasitics } from '../../src-main/engines/cells/verification/pex.ts'
import { verifyCell } from '../../src-main/engines/cells/verification/verify-cell.ts'
import { writeGds } from '../../src-main/formats/gds/write-gds.ts'
import { writeLef } from '../../src-main/formats/lef/write-lef.ts'
import { writeSpice } from '../../src-main/formats/spice/write-spice.ts'
import { isSignal } from '../../src-main/model/cells/circuit.ts'
import { grow, translate } from '../../src-main/model/geometry.ts'
import { Random } from '../../src-main/model/random.ts'
import { subtract, union } from '../../src-main/model/region.ts'
import { sampleOnly, scratchFolder } from './environment.ts'
import { foundryLayouts } from './foundry-layouts.ts'
import { runSignoff, signoffContents } from './signoff.ts'

/** All on rule CO.6. Sign-off fails the last two as well, and lets the stepped pad of invz_8 through. */
const knownViolations = { sky130: [], gf180mcu: ['invz_8', 'mux2_1', 'oai33_2'] }

/** Moves a rectangle or one of its sides, adds a patch beside it, or bites a piece out. */
function editAtRandom(layout, technology, random) {
  const { frontEnd, contact, metals, masks } = technology
  const wiring = [frontEnd.diffusion, frontEnd.poly, contact.layer, metals[0].layer]
  const layers = [
    ...wiring,
    ...wiring,
    metals[1].layer,
    metals[1].via.layer,
    frontEnd.nwell,
    ...masks.map((mask) => mask.layer),
  ]
  const layer = random.pick(layers.filter((name) => layout.shapes[name]))
  let rects = union(layout.shapes[layer])
  const index = random.below(rects.length)
  const rect = rects[index]
  const step = () => 5 * random.pick([-1, 1]) * (1 + random.below(random.pick([2, 8, 30])))
  const [x, y] = [rect[random.pick([0, 2])] + step(), rect[random.pick([1, 3])] + step()]
  const patch = grow([x, y, x, y], 20 + 5 * random.below(30), 20 + 5 * random.below(30))
  const [kind, side] = [random.below(5), random.below(4)]
  if (kind === 0) rects[index] = side % 2 ? translate(rect, step(), 0) : translate(rect, 0, step())
  else if (kind === 1) rects.push(patch)
  else if (kind === 2) rects = subtract(rects, [patch])
  else rects[index] = rect.with(side, rect[side] + step())
  // Pin shapes are left out: they repeat the metal as it was before the edit.
  const shapes = Object.fromEntries(
    Object.entries({ ...layout.shapes, [layer]: rects }).filter(
      ([key]) => !key.endsWith('.pin') || key.startsWith(frontEnd.nwell),
    ),
  )
  return {
    layout: { ...layout, shapes },
    edit: `${layer} ${kind} ${rect} ${kind === 1 || kind === 2 ? patch : rects[index]}`,
  }
}

describe.each(['sky130', 'gf180mcu'])('%s', (process) => {
  const { technology, files, cells } = foundryLayouts(process)
  const passes = ({ layout, cell, outline }, abut) => {
    const { drc, lvs } = verifyCell(layout, cell, technology, abut ? { abutment: outline } : {})
    return drc.length === 0 && lvs.match
  }

  test("the foundry's logic cells pass, alone and in rows", () => {
    expect(cells.length).toBe({ sky130: 384, gf180mcu: 211 }[process])
    expect(cells.filter((it) => !passes(it, true)).map(({ name }) => name.split('__')[1])).toEqual(
      knownViolations[process],
    )
  })

  test.each([
    { abut: false, count: sampleOnly ? 60 : 1000 },
    { abut: true, count: sampleOnly ? 8 : 100 },
  ])('no random edit that sign-off fails passes ours (rows: $abut)', ({ abut, count }) => {
    const random = new Random(abut ? 2 : 1)
    const small = cells.filter(
      (it) => it.cell.transistors.length <= (abut ? 8 : 26) && !it.name.includes('aoi221_2') && passes(it, true),
    )
    // Only edits that we pass can be wrongly passed, so sign-off's time goes to those.
    const passed = []
    let tried = 0
    for (; passed.length < count; tried++) {
      const source = random.pick(small)
      const name = `edit${tried}`
      const { layout, edit } = editAtRandom({ ...source.layout, name }, technology, random)
      const edited = {
        name,
        layout,
        cell: { ...source.cell, name },
        outline: source.outline,
        edit: `${source.name} ${edit}`,
      }
      if (passes(edited, abut)) passed.push(edited)
    }
    const results = signoffContents(
      {
        gds: writeGds(
          'edits',
          passed.map((it) => it.layout),
          technology,
        ),
        lef: writeLef(
          passed.map(({ name, outline }) => ({ name, kind: 'logic', ...outline, pins: [], obstructions: {} })),
          technology,
        ),
        netlist: writeSpice(
          passed.map((it) => it.cell),
          technology,
        ),
      },
      { process, abut },
    )
    // These macros have no pins, so the LEF check says nothing here.
    const missed = passed.flatMap(({ name, edit }) =>
      Object.entries(results[name].faults)
        .filter(([kind]) => kind !== 'lef')
        .map((fault) => `${edit}: ${fault}`),
    )
    console.log(
      `${process}, rows ${abut}: ${count} of ${tried} edits pass ours; sign-off finds ${missed.length} faults in them`,
    )
    expect(tried).toBeGreaterThan(count)
    expect(missed).toEqual([])
  })

  test("the capacitance of signal ports is within 20% of Magic's in the median", () => {
    const sample = cells.filter((_, index) => !sampleOnly || index % 12 === 0)
    const keep = scratchFolder()
    runSignoff({ ...files, cells: sample.map((it) => it.name), abut: false, keep })
    const errors = sample
      .flatMap(({ name, layout, cell }) => {
        const ours = extractParasitics(layout, cell, technology).capacitors
        const magic = [
          ...readFileSync(join(keep, `${name}.pex.spice`), 'utf8').matchAll(/^C\d+ (\S+) (\S+) ([\d.]+)fF/gm),
        ].map(([, a, b, value]) => ({ nets: [a, b], value: Number(value) * 1e-15 }))
        const total = (capacitors, net) =>
          capacitors.reduce((sum, { nets, value }) => sum + (nets.includes(net) ? value : 0), 0)
        return cell.ports.filter(isSignal).map((port) => Math.abs(total(ours, port.name) / total(magic, port.name) - 1))
      })
      .sort((a, b) => a - b)
    const [median, ninetieth] = [0.5, 0.9].map((share) => errors[Math.floor(share * errors.length)])
    console.log(
      `${process}: ${errors.length} nets, median error ${median.toFixed(3)}, 90th percentile ${ninetieth.toFixed(3)}`,
    )
    expect(median).toBeLessThan(0.2)
  })
})
