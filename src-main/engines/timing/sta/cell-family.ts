/** Which cells of a library can stand in for one another. */
import { variableMasks } from '../../../model/bits.ts'
import type { LibraryCell } from '../../../model/cells/liberty.ts'
import { pinsOf, wordOf, type LogicFunction } from '../../../model/logic/logic-function.ts'

/** Equal for equal functions of up to six pins, however they are written. */
function fingerprint(logic: LogicFunction | undefined): string {
  const names = pinsOf(logic).sort()
  if (!logic || names.length > 6) return JSON.stringify(logic)
  return `${names}:${[0, -1].map((sixth) => wordOf(logic, (name) => variableMasks[names.indexOf(name)] ?? sixth))}`
}

/** Equal for cells with the same pins, function and state. */
export function familyKey({ name, pins, storage, clockGate, precharge, hasOtherState }: LibraryCell): string {
  if (hasOtherState || pins.some((pin) => pin.direction !== 'input' && !pin.function)) return name
  const described = pins.map(
    (pin) => `${pin.name} ${pin.direction} ${fingerprint(pin.function)} ${fingerprint(pin.threeState)}`,
  )
  const state = storage && [
    storage.kind,
    storage.variables,
    storage.bothActive,
    [storage.clock, storage.data, storage.clear, storage.preset].map(fingerprint),
  ]
  return JSON.stringify([described.sort(), state, clockGate, precharge])
}
