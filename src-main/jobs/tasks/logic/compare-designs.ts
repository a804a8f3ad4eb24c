import {
  compareDesigns,
  type ComparisonOptions,
  type DesignComparison,
} from '../../../engines/logic/proof/compare-designs.ts'
import type { LogicModule } from '../../../model/logic/logic-design.ts'
import type { RunContext } from '../../../model/run-context.ts'

export default function run(
  { a, b, options }: { a: LogicModule; b: LogicModule; options: ComparisonOptions },
  context: RunContext,
): Promise<DesignComparison> {
  return compareDesigns(a, b, options, context)
}
