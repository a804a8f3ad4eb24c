/** Makes the static gate for an expression or a truth table. */
import type { StaticGate } from '../../../engines/cells/networks/static-gate.ts'
import { readExpression } from '../../../formats/expression/read-expression.ts'
import { task } from '../../../jobs/task.ts'
import type { Effort } from '../../../model/run-context.ts'
import type { CommandContext } from '../../framework/context.ts'

export async function expressionGate(
  text: string,
  name: string,
  options: { maxStack?: number; drive?: number; effort?: Effort },
  context: CommandContext,
): Promise<StaticGate> {
  const request = { ...readExpression(text, name), drive: options.drive }
  const { maxStack, effort = 'normal' } = options
  const input = { request, technology: await context.technology(), maxStack, effort }
  return context.runTask('Switch networks', task('staticGate', input, { label: request.name, local: true }))
}
