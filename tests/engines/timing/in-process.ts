/** Timing correction without worker threads. */
import { CellCatalogue } from '../../../src-main/engines/timing/correction/cell-catalogue.ts'
import { correctHierarchy, surveyPieces } from '../../../src-main/engines/timing/correction/correct-hierarchy.ts'
import { correctTiming, setupTimer } from '../../../src-main/engines/timing/correction/correct-timing.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'

const catalogues = new WeakMap()

export function catalogueOf(library) {
  if (!catalogues.has(library)) catalogues.set(library, new CellCatalogue(library))
  return catalogues.get(library)
}

export function correct(netlist, library, { constraints, aim = 'fastest', effort = 'normal', settled } = {}) {
  const cells = catalogueOf(library)
  const goal = { constraints, period: 1e-8, aim }
  return correctHierarchy(
    netlist,
    { aim, effort, settled },
    {
      survey: async (own) => surveyPieces(setupTimer(own, cells.cellNamed, library, goal)),
      correct: async (jobs) =>
        jobs.map(({ netlist: own, plan }) => correctTiming(own, cells, library, goal, plan, unobserved)),
    },
  )
}
