/** The whole characterisation flow in one thread, for tests and benchmarks. */
import {
  assembleLibrary,
  characterizeCell,
  sampleDevice,
  samplingKey,
} from '../../../../src-main/engines/cells/characterization/characterize-cell.ts'
import { resolveSetup } from '../../../../src-main/engines/cells/characterization/setup.ts'
import { readDeviceModels } from '../../../../src-main/formats/spice/read-models.ts'
import { unobserved } from '../../../../src-main/model/run-context.ts'

const sampled = new Map()

export async function prepare(technology, options = {}, sources = {}) {
  const setup = resolveSetup(technology, options)
  const models = await readDeviceModels(technology, setup, sources)
  async function tablesFor(cell) {
    const tables = []
    for (const card of models.cardsFor(cell)) {
      const key = JSON.stringify(samplingKey(card, setup))
      if (!sampled.has(key)) sampled.set(key, await sampleDevice(card, setup))
      tables.push(sampled.get(key))
    }
    return tables
  }
  const characterize = async (cell, cellOptions = {}) =>
    characterizeCell(cell, setup, await tablesFor(cell), unobserved, cellOptions)
  async function characterizeAll(cells) {
    const results = []
    for (const cell of cells) results.push(await characterize(cell))
    return {
      results,
      library: assembleLibrary(
        setup,
        results.flatMap((result) => result.cell ?? []),
      ),
    }
  }
  return { setup, models, tablesFor, characterize, characterizeAll }
}
