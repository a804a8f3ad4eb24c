import {
  synthesizeCustom,
  type CustomDesign,
  type CustomOptions,
} from '../../engines/custom-logic/synthesize-custom.ts'
import type { Design } from '../../model/design.ts'
import type { RunContext } from '../../model/run-context.ts'
import type { Technology } from '../../model/technology.ts'

export default function run(
  { design, technology, options }: { design: Design; technology: Technology; options: CustomOptions },
  context: RunContext,
): Promise<CustomDesign> {
  return synthesizeCustom(design, technology, options, context)
}
