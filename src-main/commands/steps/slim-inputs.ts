/** Libraries and designs with no more than a task needs: all of its input is hashed, and copied to its worker. */
import type { Design } from '../../model/logic/logic-design.ts'
import type { Library } from '../../model/cells/liberty.ts'

export function withoutPower(library: Library): Library {
  const cells = library.cells.map((cell) => ({
    ...cell,
    leakageByState: [],
    pins: cell.pins.map((pin) => ({ ...pin, power: [] })),
  }))
  return { ...library, cells }
}

/** Without its tables: all that logic needs of a library. */
export function logicOf(library: Library): Library {
  const cells = library.cells.map((cell) => ({
    ...cell,
    leakageByState: [],
    pins: cell.pins.map((pin) => ({ ...pin, timing: [], power: [] })),
  }))
  return { ...library, cells }
}

/** Without its modules, and without the names of its inner nets. */
export function flatLogicOf(design: Design): Design {
  return { ...design, hierarchy: undefined, signals: undefined }
}
