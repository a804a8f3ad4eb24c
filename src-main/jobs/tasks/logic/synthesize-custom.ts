import {
  synthesizeCustom,
  type CustomDesign,
  type CustomOptions,
} from '../../../engines/logic/custom/synthesize-custom.ts'
import type { Design } from '../../../model/logic/logic-design.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { Technology } from '../../../model/technology/technology.ts'

export default function run(
  { design, technology, options }: { design: Design; technology: Technology; options: CustomOptions },
  context: RunContext,
): Promise<CustomDesign> {
  return synthesizeCustom(design, technology, options, context)
}
