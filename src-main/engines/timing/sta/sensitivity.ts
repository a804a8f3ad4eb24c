/** What a cell's function can still do once some of its pins are held. */
import { evaluate, pinsOf, type LogicFunction } from '../../../model/logic/logic-function.ts'

/** With more free pins than this, anything is taken to be possible. */
const mostFreePins = 12

/** Whether `test` holds for some values of the pins that are not held. */
function isPossible(
  logic: LogicFunction,
  held: Map<string, boolean>,
  test: (valueOf: (pin: string) => boolean) => boolean,
): boolean {
  const free = pinsOf(logic).filter((pin) => !held.has(pin))
  if (free.length > mostFreePins) return true
  for (let row = 0; row < 1 << free.length; row++)
    if (test((pin) => held.get(pin) ?? !!((row >> free.indexOf(pin)) & 1))) return true
  return false
}

export function canBe(logic: LogicFunction, value: boolean, held: Map<string, boolean>): boolean {
  return isPossible(logic, held, (valueOf) => evaluate(logic, valueOf) === value)
}

/** Whether the function can move with the pin, and against it. */
export function sensitivity(
  logic: LogicFunction,
  pin: string,
  held: Map<string, boolean>,
): { follows: boolean; opposes: boolean } {
  const moves = (to: boolean): boolean =>
    isPossible(logic, held, (valueOf) =>
      [true, false].every(
        (level) => evaluate(logic, (name) => (name === pin ? level : valueOf(name))) === (level === to),
      ),
    )
  return { follows: moves(true), opposes: moves(false) }
}
