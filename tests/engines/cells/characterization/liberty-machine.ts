/** Executes a Liberty cell by the standard's rules, sharing nothing with recognition. The stored bit starts unknown. */
import { evaluate } from '../../../../src-main/model/logic/logic-function.ts'

export const inputsOf = (cell) => cell.pins.filter((pin) => pin.direction === 'input').map((pin) => pin.name)
export const outputsOf = (cell) => cell.pins.filter((pin) => pin.direction === 'output')

/** 0 or 1, or undefined if it depends on a bit that is unknown. */
function valueOf(cell, logic, inputs, bit, complement = bit === undefined ? undefined : 1 - bit) {
  if (!logic) return 0
  const [name, complementName] = cell.storage?.variables ?? []
  const [low, high] = [0, 1].map((guess) =>
    evaluate(
      logic,
      (pin) => (pin === name ? (bit ?? guess) : pin === complementName ? (complement ?? 1 - guess) : inputs[pin]) === 1,
    ),
  )
  return low === high ? +low : undefined
}

/** The state once the inputs have become `inputs`. Outputs are 0, 1, 'z' or undefined. */
export function stepMachine(cell, before, inputs) {
  const { storage } = cell
  let bit = before?.bit
  let complement
  if (storage) {
    const now = (logic) => valueOf(cell, logic, inputs, bit)
    if (now(storage.clear) && now(storage.preset)) [bit, complement] = storage.bothActive?.map(Number) ?? []
    else if (now(storage.clear)) bit = 0
    else if (now(storage.preset)) bit = 1
    else if (
      now(storage.clock) &&
      (storage.kind === 'latch' || (before && !valueOf(cell, storage.clock, before.inputs, bit)))
    )
      bit = now(storage.data)
  }
  const outputs = Object.fromEntries(
    outputsOf(cell).map((pin) => [
      pin.name,
      valueOf(cell, pin.threeState, inputs, bit) ? 'z' : valueOf(cell, pin.function, inputs, bit, complement),
    ]),
  )
  return { inputs, bit, outputs }
}

export const toggle = (cell, state, pin) => stepMachine(cell, state, { ...state.inputs, [pin]: 1 - state.inputs[pin] })

export const everyVector = (pins) =>
  Array.from({ length: 1 << pins.length }, (_, row) =>
    Object.fromEntries(pins.map((pin, index) => [pin, (row >> index) & 1])),
  )

/** For each state with a known bit, a shortest run of single changes from power-up that ends in it. */
export function pathsToStates(cell) {
  const pins = inputsOf(cell)
  const keyOf = (state) => JSON.stringify([state.inputs, state.bit])
  const paths = new Map(
    everyVector(pins)
      .map((inputs) => stepMachine(cell, undefined, inputs))
      .map((state) => [keyOf(state), [state]]),
  )
  for (const path of paths.values())
    for (const pin of cell.storage ? pins : []) {
      const next = toggle(cell, path.at(-1), pin)
      if (!paths.has(keyOf(next))) paths.set(keyOf(next), [...path, next])
    }
  return [...paths.values()].filter((path) => !cell.storage || path.at(-1).bit !== undefined)
}
