/** Finds the gates that still compute a net of the source, so that their outputs can have its name. */
import { Aig } from '../../../model/logic/aig.ts'
import type { Signals } from '../../../model/logic/logic-design.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { unmap, type MappedLogic } from '../mapping/mapped-logic.ts'
import { fraig } from '../proof/fraig.ts'

/** For each signal of the mapped logic, an index into `signals` that is proved equal, or nothing. */
export function matchSourceNames(
  source: Aig,
  signals: Signals | undefined,
  mapped: MappedLogic,
  /** The literal in the source of each input of the mapped logic. */
  inputs: number[],
  context: RunContext,
): (number | undefined)[] {
  if (!signals) return []
  const { aig, literals } = unmap(mapped)
  const union = new Aig(source.inputCount, 2 * source.andCount)
  union.outputs = [
    ...union.append(source, union.inputs(), [...signals.literals]),
    ...union.append(aig, inputs, literals),
  ]
  const { outputs } = fraig(union, { conflicts: 30, mostNodes: 300, work: 50 * union.size, seed: 1 }, context).aig
  const named = new Map<number, number>()
  for (let at = signals.names.length - 1; at >= 0; at--) named.set(outputs[at], at)
  return outputs.slice(signals.names.length).map((literal) => named.get(literal))
}
