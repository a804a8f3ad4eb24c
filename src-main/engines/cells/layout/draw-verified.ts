/** Draws the search's best routing and checks it, until one passes. */
import type { Routability } from '../../../model/cells/cell-layout.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import type { MilpSolver } from '../../../solvers/milp.ts'
import { measureRoutability } from '../verification/pin-access.ts'
import { verifyCell } from '../verification/verify-cell.ts'
import { CellDrafter, finishes, type CellDrawing } from './drawing/draw-cell.ts'
import type { LayoutSearch } from './layout-search.ts'

/** How many routings may fail their check, and how often the search may begin again, before the cell fails. */
const mostRepairs = 10
const mostSearches = 3

export interface Verified {
  drawing: CellDrawing
  routability: Routability
}

/** Without a result, `refusal` is why the last drawing failed. With neither, nothing routed. */
export function drawVerified(
  search: LayoutSearch,
  circuit: Cell,
  technology: Technology,
  widthTolerance: number,
  solve: MilpSolver,
): { result?: Verified; refusal?: string } {
  let refusal: string | undefined
  for (let searches = 0; searches < (refusal ? mostSearches : 1); searches++) {
    search.run()
    for (let repairs = 0; repairs < mostRepairs; repairs++) {
      const attempt = search.finalist()
      if (!attempt) break
      const { grid, routes, sites } = attempt.best!
      for (const finish of finishes) {
        const drafter = new CellDrafter(grid, routes, sites, finish, solve)
        const drawing = drafter.draw()
        const { layout, macro } = drawing
        const { drc, lvs } = verifyCell(layout, circuit, technology, {
          abutment: macro,
          widthTolerance,
          unevenFingers: true,
        })
        const routability = measureRoutability(macro, layout.labels, technology)
        const { unreachable } = routability
        refusal =
          drc[0]?.message ??
          lvs.problems[0] ??
          (unreachable.length ? `${unreachable.join(', ')} cannot all be reached` : undefined)
        if (!refusal) return { result: { drawing, routability } }
        if (finish === finishes.at(-1))
          search.avoid(attempt, drc.length ? drafter.piecesAt(drc[0].layer, drc[0].box) : [])
      }
    }
  }
  return { refusal }
}
