/** Finds the scan multiplexer of a flip-flop, for Liberty's `test_cell`. */
import type { Storage } from '../../model/cells/cell-behaviour.ts'
import { evaluate, fromTruthTable, pinsOf, type LogicFunction } from '../../model/logic/logic-function.ts'

export interface ScanPins {
  input: string
  enable: string
  /** The level of `enable` that shifts. */
  level: boolean
  /** The next state while it does not. */
  data: LogicFunction
}

/** Logic cannot tell a scan input from a second data input, so custom does. */
const scanInput = /^(s[cd]?[di]|t[di]|(scan|test)_?(in?|d))\d*$/i

export function scanPins({ kind, data }: Storage): ScanPins | undefined {
  const pins = pinsOf(data)
  const input = pins.find((pin) => scanInput.test(pin))
  if (kind !== 'flip-flop' || !data || !input) return undefined
  for (const enable of pins.filter((pin) => pin !== input))
    for (const level of [true, false]) {
      const others = pins.filter((pin) => pin !== input && pin !== enable)
      const table = (enabled: boolean, shifted: boolean): Uint8Array =>
        new Uint8Array(1 << others.length).map(
          (_, row) =>
            +evaluate(data, (pin) =>
              pin === enable ? enabled : pin === input ? shifted : !!((row >> others.indexOf(pin)) & 1),
            ),
        )
      const shifts = !table(level, false).includes(1) && !table(level, true).includes(0)
      if (shifts && `${table(!level, false)}` === `${table(!level, true)}`)
        return { input, enable, level, data: fromTruthTable(table(!level, false), others) }
    }
  return undefined
}
