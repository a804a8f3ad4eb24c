import { pinPower, type Switching } from '../../../engines/physical/np-separate/pin-power.ts'
import { sizeSides, type SizeChoice } from '../../../engines/physical/np-separate/size-sides.ts'
import { slackBounds, type SlackBounds } from '../../../engines/physical/np-separate/timing-guard.ts'
import { Circuit } from '../../../engines/timing/sta/circuit.ts'
import { libertyCells } from '../../../engines/timing/sta/liberty-cells.ts'
import { Timer } from '../../../engines/timing/sta/timer.ts'
import { readSdc } from '../../../formats/sdc/read-sdc.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import { netlistOfModule, type GateModule } from '../../../model/design/gate-netlist.ts'
import type { RunContext } from '../../../model/run-context.ts'
import readLibrary from '../cells/read-liberty.ts'

interface Input extends Switching {
  module: GateModule
  liberty: SourceText
  sdc: SourceText
  /** By the cell that an instance has now. */
  choices: Map<string, SizeChoice[]>
  mayUseSlack: boolean
}

/** The power is that before and after. `bounds` is what later changes must keep. */
export default function run(
  input: Input,
  context: RunContext,
): { sized: GateModule; power: number[]; bounds: SlackBounds } {
  const { module, liberty, sdc, choices, mayUseSlack } = input
  const library = readLibrary(liberty)
  const circuit = new Circuit(netlistOfModule(module), libertyCells(library))
  const timer = new Timer(circuit, readSdc(sdc, netlistOfModule(module), library).constraints, library)
  const { instances: gates } = circuit.uses[0]
  const offered = new Map(module.instances.map(({ cell }, at) => [gates[at], choices.get(cell)!]))
  const asBuilt = slackBounds(timer, mayUseSlack)
  const chosen = sizeSides(timer, circuit.cellNamed, offered, mayUseSlack, context)
  const sized = {
    ...module,
    instances: module.instances.map((instance, at) => ({ ...instance, cell: chosen.get(gates[at])! })),
  }
  return {
    sized,
    power: [module, sized].map((each) => pinPower(each, library, input)),
    bounds: mayUseSlack ? slackBounds(timer, true) : asBuilt,
  }
}
