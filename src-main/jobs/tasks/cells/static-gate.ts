import { staticGate, type GateRequest, type StaticGate } from '../../../engines/cells/networks/static-gate.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'
import type { Technology } from '../../../model/technology/technology.ts'

export default function run(
  input: { request: GateRequest; technology: Technology; maxStack?: number; effort: Effort },
  context: RunContext,
): Promise<StaticGate> {
  return staticGate(
    input.request,
    input.technology,
    { maxStack: input.maxStack ?? Infinity, effort: input.effort },
    context,
  )
}
