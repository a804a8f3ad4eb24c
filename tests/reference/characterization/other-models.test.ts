import { expect, it } from 'vitest'
import { writeSpice } from '../../../src-main/formats/spice/write-spice.ts'
import { Random } from '../../../src-main/model/random.ts'
import { instanceFields, modelLine } from '../../../src-main/solvers/spice/device-lines.ts'
import { runDeck } from '../../../src-main/solvers/spice/ngspice.ts'
import { prepare } from '../../engines/cells/characterization/flow.ts'
import { referencePath, sampleOnly } from '../environment.ts'
import { foundryCells, foundryLibrary, pdkFile } from './foundry.ts'
import { NativeBench } from './native-deck.ts'
import { samplePoint, summarize } from './native-points.ts'

const modelPath = (process, name) => referencePath('data/pdk', process, 'models', name)
const gf180Models = (corner) =>
  `.include ${modelPath('gf180mcu', 'design.ngspice')}\n.param sw_stat_global=0 sw_stat_mismatch=0\n.lib ${modelPath('gf180mcu', 'sm141064.ngspice')} ${corner}`

it.each([
  {
    title: "a user's slow, hot, low sky130 corner",
    process: 'sky130',
    settings: { corner: 'ss', voltage: 1.6, temperature: 100 },
    files: ['models/sky130_ss_l150.spice'],
    native: () => `.include ${modelPath('sky130', 'sky130_ss_l150.spice')}`,
  },
  { title: 'the embedded GF180MCU models', process: 'gf180mcu', settings: {}, native: () => gf180Models('typical') },
  {
    title: 'a fast, cold, high GF180MCU corner',
    process: 'gf180mcu',
    settings: { corner: 'ff', voltage: 5.5, temperature: -40 },
    native: () => gf180Models('ff'),
  },
])('agrees with a native ngspice on $title', async ({ title, process: name, settings, files, native }) => {
  const { technology, cells } = foundryCells(name)
  const foundry = foundryLibrary(name)
  const { setup, characterize } = await prepare(technology, settings, {
    files: files?.map((file) => pdkFile(name, file)),
  })
  const random = new Random(13)
  const points = []
  for (const cell of cells.filter((each) =>
    (sampleOnly ? /__nand2_1$/ : /__(nand2|nor3|xor2|mux2|dfxtp|dffq)_1$/).test(each.name),
  )) {
    const result = await characterize(cell)
    expect(result).toMatchObject({ status: 'ok', engine: 'fast' })
    const slew = [setup.thresholds.slewLower.rise, setup.thresholds.slewUpper.rise]
    const bench = new NativeBench({
      ...setup,
      models: native(),
      subcircuit: writeSpice([cell], technology),
      slew,
    })
    const options = { slot: 2 * setup.maxTransition, smallestLoad: setup.smallestLoad }
    for (let count = 0; count < (sampleOnly ? 2 : 6); count++)
      points.push(
        samplePoint(
          bench,
          foundry.cells.find((each) => each.name === cell.name),
          result.cell,
          random,
          options,
        ),
      )
  }
  const summary = summarize(points)
  process.stdout.write(`${title}: ${JSON.stringify(summary)}\n`)
  expect(summary.outliers).toEqual([])
  expect(summary.delayError).toBeLessThan(0.02)
})

it("brings the embedded sky130 models to the drive of the foundry's typical corner, at and between measured widths", async () => {
  const { technology } = foundryCells('sky130')
  const sizes = technology.devices.flatMap(({ name }) =>
    [420, 470, 640, 650, 900, 1000, 1500].map((width) => ({ device: name, width, length: 150 })),
  )
  const currents = async (sources) => {
    const found = []
    for (const card of (await prepare(technology, {}, sources)).models.cardsFor({
      name: 'sizes',
      transistors: sizes,
    })) {
      const level = card.polarity === 'n' ? 1.2 : -1.2
      const deck = `*\n${modelLine('card', card)}\nm1 d d 0 0 card ${instanceFields(card)}\nv1 d 0 ${level}\n.op\n.end\n`
      found.push((await runDeck(deck)).get('i(v1)')[0])
    }
    return found
  }
  const expected = await currents({ files: [pdkFile('sky130', 'models/sky130_tt.spice')] })
  for (const [index, current] of (await currents({})).entries())
    expect(Math.abs(current / expected[index] - 1)).toBeLessThan(0.003)
})
