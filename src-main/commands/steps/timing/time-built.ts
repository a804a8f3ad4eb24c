/** Times a design that `build` made: static logic on its Liberty, and precharged logic on its extracted transistors. */
import { builtConstraints, flatCircuit } from '../../../engines/logic/custom/built-circuit.ts'
import type { CustomDesign } from '../../../engines/logic/custom/synthesize-custom.ts'
import { standaloneSdc, type SdcScript } from '../../../formats/sdc/sdc-script.ts'
import type { DrawnCell } from '../../../model/cells/cell-layout.ts'
import { withoutResistance } from '../../../model/cells/circuit.ts'
import type { CheckedNode } from '../../../model/timing/dynamic-report.ts'
import { netlistOfModule } from '../../../model/design/gate-netlist.ts'
import type { TimingOptions } from '../../framework/cell-options.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { TimingJson } from '../../framework/results.ts'
import { liberty } from '../cells/cell-files.ts'
import { readSdcFiles } from './read-sdc-files.ts'
import { timeDesign } from './time-design.ts'
import { timeCircuit } from './time-netlist.ts'

export interface BuiltTiming {
  outcome: Outcome<TimingJson>
  delay: number
  dynamicNodes: CheckedNode[]
}

const paths = 10

/** Without a period, it is 10 ns, or more if the estimate asks for that. */
export function builtSdc(
  custom: CustomDesign,
  options: { period?: number; sdc?: string[] },
  context: CommandContext,
): SdcScript {
  const period = options.period ?? Math.max(10, Math.ceil(3e9 * custom.leastPeriod))
  return options.sdc
    ? readSdcFiles(options.sdc, context)
    : { path: 'design.sdc', text: builtConstraints(custom, period) }
}

/** In ns: from the inputs, or from the start of evaluation. */
export function worstDelay({ paths: [worst] }: TimingJson): number {
  return worst ? Number((worst.arrival - worst.launch.time - worst.startDelay).toFixed(4)) : 0
}

export async function timeBuilt(
  custom: CustomDesign,
  options: TimingOptions & { period?: number; sdc?: string[] },
  context: CommandContext,
): Promise<BuiltTiming> {
  const { module, phasePort } = custom
  const sdc = builtSdc(custom, options, context)
  const extracted = (name: string): DrawnCell['extracted'] =>
    withoutResistance((context.project.result('layout', name) as DrawnCell).extracted)
  const outcome = phasePort
    ? await timeCircuit(
        flatCircuit(
          module,
          custom.cells.map(({ name }) => extracted(name)),
          await context.technology(),
        ),
        sdc,
        options,
        paths,
        context,
      )
    : await timeDesign(
        {
          netlist: netlistOfModule(module),
          library: { path: 'cells.lib', text: liberty(context.project) },
          sdc,
          paths,
        },
        context,
      )
  return {
    outcome: { ...outcome, files: { ...outcome.files, 'design.sdc': standaloneSdc(sdc) } },
    delay: worstDelay(outcome.json),
    dynamicNodes: outcome.json.dynamicNodes,
  }
}
