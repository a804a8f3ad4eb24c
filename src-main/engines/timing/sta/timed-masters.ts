/** The masters of a design that is timed: Liberty's cells, with their macros where there is a LEF. */
import type { Library } from '../../../model/cells/liberty.ts'
import { macroMaster, unknownCellError, type Masters } from '../../../model/design/masters.ts'
import type { LefLibrary } from '../../../model/physical/lef-library.ts'
import { libertyCells } from './liberty-cells.ts'
import { untimedCell, type CellSource, type TimedCell } from './timed-cell.ts'

/** A macro that drives nothing, such as a fill, tap or diode, needs no Liberty cell. */
export function timedMasters(cells: Library | CellSource, lef?: LefLibrary): Masters<TimedCell> {
  const cellNamed = typeof cells === 'function' ? cells : libertyCells(cells)
  const made = new Map<string, TimedCell | undefined>()
  const withMacro = (name: string): TimedCell | undefined => {
    const [cell, macro] = [cellNamed(name), lef?.macros.get(name)]
    if (!macro) return cell
    const plain = macroMaster(macro)
    if (cell) return { ...cell, macro, otherPins: [...new Set([...cell.otherPins, ...plain.otherPins])] }
    return !plain.pins.length || (plain.inputCount === plain.pins.length && macro.kind.startsWith('CORE'))
      ? untimedCell(plain)
      : undefined
  }
  return {
    named(name) {
      if (!made.has(name)) made.set(name, withMacro(name))
      return made.get(name)
    },
    adopt: untimedCell,
    unknown: unknownCellError,
  }
}
