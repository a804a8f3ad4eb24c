/** Runs an equivalence proof, and words its answer. */
import type { ComparisonOptions } from '../../../engines/logic/proof/compare-designs.ts'
import { task } from '../../../jobs/task.ts'
import type { Design } from '../../../model/logic/logic-design.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { ProofJson } from '../../framework/results.ts'
import { flatLogicOf } from '../slim-inputs.ts'

export interface Proof {
  json: ProofJson
  lines: string[]
}

export async function proveDesigns(
  a: Design,
  b: Design,
  options: ComparisonOptions,
  context: CommandContext,
): Promise<Proof> {
  const result = await context.runTask(
    'Proof',
    task('compareDesigns', { a: flatLogicOf(a), b: flatLogicOf(b), options }, { label: a.name }),
  )
  if (result.status === 'equivalent')
    return {
      json: { equivalent: true, counterexample: null, undecided: [] },
      lines: [`Equivalent: proved for all ${result.points} outputs and registers.`],
    }
  if (result.status === 'undecided')
    return {
      json: { equivalent: null, counterexample: null, undecided: result.outputs },
      lines: [
        `Not decided within the budget: ${result.outputs.slice(0, 8).join(', ')}${result.outputs.length > 8 ? ' and more' : ''}. Raise --conflicts.`,
      ],
    }
  const { counterexample } = result
  const { output, inputs, values } = counterexample
  const ones = Object.keys(inputs).filter((name) => inputs[name])
  const pattern = ones.length ? `these are 1 and all else is 0: ${ones.join(' ')}` : 'every input is 0'
  return {
    json: { equivalent: false, counterexample, undecided: [] },
    lines: [`Not equivalent: ${output} is ${values[0]} in the first and ${values[1]} in the second when ${pattern}`],
  }
}
