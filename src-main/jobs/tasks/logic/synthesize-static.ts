import { synthesizeStatic, type StaticOptions } from '../../../engines/logic/synthesis/synthesize-static.ts'
import type { Design } from '../../../model/logic/logic-design.ts'
import type { GateNetlist } from '../../../model/design/gate-netlist.ts'
import type { Library } from '../../../model/cells/liberty.ts'
import type { RunContext } from '../../../model/run-context.ts'

export default function run(
  { design, library, options }: { design: Design; library: Library; options: StaticOptions },
  context: RunContext,
): GateNetlist {
  return synthesizeStatic(design, library, options, context)
}
