import { expect, it } from 'vitest'
import { compareLibraries } from '../../../src-main/engines/cells/characterization/compare-libraries.ts'
import { extractParasitics } from '../../../src-main/engines/cells/verification/pex.ts'
import { writeSpice } from '../../../src-main/formats/spice/write-spice.ts'
import { Random } from '../../../src-main/model/random.ts'
import { prepare } from '../../engines/cells/characterization/flow.ts'
import { sampleOnly } from '../environment.ts'
import { foundryLayouts } from '../foundry-layouts.ts'
import { foundryLibrary, pdkFile } from './foundry.ts'
import { NativeBench, trimBins } from './native-deck.ts'
import { samplePoint, summarize } from './native-points.ts'

const names = sampleOnly
  ? ['nand2_1', 'o21ai_2']
  : [
      'inv_1',
      'nand2_1',
      'nor3_2',
      'o21ai_2',
      'a22o_1',
      'xor2_1',
      'mux2_1',
      'fa_1',
      'ebufn_2',
      'dlxtp_1',
      'dfrtp_1',
      'sdfxtp_1',
    ]

it('agrees with a native ngspice on extracted layouts, on the grids of the foundry Liberty', async () => {
  const { technology, cells } = foundryLayouts('sky130')
  const foundry = foundryLibrary('sky130')
  const models = pdkFile('sky130', 'models/sky130_tt.spice')
  const extracted = cells
    .filter(({ name }) => names.includes(name.split('__')[1]))
    .map(({ layout, cell }) => extractParasitics(layout, cell, technology))
  const { setup, characterizeAll } = await prepare(technology, { like: foundry }, { files: [models] })
  const { results, library } = await characterizeAll(extracted)
  expect(results.map(({ engine }) => engine)).toEqual(names.map(() => 'fast'))

  const random = new Random(14)
  const points = extracted.flatMap((cell, index) => {
    const subcircuit = writeSpice([cell], technology)
    const bench = new NativeBench({
      models: trimBins(models.text, subcircuit),
      subcircuit,
      voltage: 1.8,
      slew: [0.2, 0.8],
    })
    const model = foundry.cells.find(({ name }) => name === cell.name)
    const loadsOf = ({ pins }) => pins.find((pin) => pin.direction === 'output').timing[0].delay.rise.columns
    expect(loadsOf(library.cells[index])).toEqual(loadsOf(model))
    return Array.from({ length: 5 }, () =>
      samplePoint(bench, model, library.cells[index], random, { slot: 2e-9, smallestLoad: setup.smallestLoad }),
    )
  })
  const summary = summarize(points)
  process.stdout.write(
    `extracted: ${JSON.stringify({ ...summary, againstFoundry: compareLibraries(library, foundry).differences })}\n`,
  )
  expect(summary.outliers).toEqual([])
  expect(summary.delayError).toBeLessThan(0.01)
})
