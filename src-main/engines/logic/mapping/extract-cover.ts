/** Lists the gates that a finished cover uses. */
import type { Aig } from '../../../model/logic/aig.ts'
import { Truth } from '../functions/truth-table.ts'
import type { CoverState } from './cover-state.ts'
import { highAt, lowAt, type PriorityCuts } from './priority-cuts.ts'
import type { GateLibrary } from './gate-library.ts'
import { constantGates, GateFunction, inverterFunction, type MappedGate, type MappedLogic } from './mapped-logic.ts'

export function extractCover(
  aig: Aig,
  { words }: PriorityCuts,
  state: CoverState,
  library: GateLibrary | undefined,
): MappedLogic {
  const gates: MappedGate[] = []
  const signals = new Int32Array(2 * aig.size).fill(-1)
  const add = (gate: MappedGate): number => aig.inputCount + gates.push(gate) - 1
  const signalOf = (literal: number): number => {
    if (signals[literal] < 0)
      signals[literal] = add(
        literal < 2
          ? constantGates[literal]
          : { fanins: [signals[literal ^ 1]], logic: inverterFunction, type: library?.inverter },
      )
    return signals[literal]
  }
  for (let input = 0; input < aig.inputCount; input++) signals[aig.input(input)] = input
  // A LUT takes the polarity in which an output wants it, and its loads adapt.
  const flipped = new Uint8Array(aig.size)
  if (!library) for (const output of aig.outputs) if (aig.isAnd(output >> 1)) flipped[output >> 1] = output & 1
  for (let literal = 2 * aig.inputCount + 2; literal < 2 * aig.size; literal++) {
    const match = state.matchOf[literal]
    if (!match || !state.uses[literal]) continue
    const cut = state.cutOf[literal]
    const leaves = match.leaves.map((_, pin) => state.pinLiteral(cut, match, pin))
    const fanins = leaves.map((leaf) => signalOf(leaf ^ flipped[leaf >> 1]))
    if (match.type) signals[literal] = add({ fanins, logic: match.type.logic, type: match.type })
    else {
      const sign = flipped[literal >> 1]
      const truth = new Truth().set(words[cut + lowAt] ^ -sign, words[cut + highAt] ^ -sign)
      leaves.forEach((leaf, variable) => flipped[leaf >> 1] && truth.flip(variable))
      signals[literal ^ sign] = add({ fanins, logic: GateFunction.of(truth), type: undefined })
    }
  }
  return { inputCount: aig.inputCount, gates, outputs: aig.outputs.map(signalOf) }
}
