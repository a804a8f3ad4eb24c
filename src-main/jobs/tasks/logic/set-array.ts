import { checkArray } from '../../../engines/logic/set-arrays/check-array.ts'
import { synthesizeArray, type ArrayOptions } from '../../../engines/logic/set-arrays/synthesize-array.ts'
import { Aig, type AigData } from '../../../model/logic/aig.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { SetArray } from '../../../model/logic/set-array.ts'

export default function run(
  { logic, name, options }: { logic: AigData; name: string; options: ArrayOptions },
  context: RunContext,
): { array: SetArray; fault?: string } {
  const aig = Aig.from(logic)
  const array = synthesizeArray(aig, name, options, context)
  return { array, fault: checkArray(array, aig, options.constraint) }
}
