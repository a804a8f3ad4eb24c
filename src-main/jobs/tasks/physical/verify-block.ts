import { verifyBlock, type BlockVerification } from '../../../engines/physical/verification/verify-block.ts'
import { readMaskHierarchy } from '../../../formats/gds/read-hierarchy.ts'
import type { GateNetlist } from '../../../model/design/gate-netlist.ts'
import type { Diagnostic } from '../../../model/diagnostics.ts'
import type { Technology } from '../../../model/technology/technology.ts'

/** `file` names the GDS in messages. */
export default function run(input: {
  gds: Uint8Array
  file?: string
  netlist: GateNetlist
  technology: Technology
}): BlockVerification & { warnings: Diagnostic[] } {
  const { hierarchy, warnings } = readMaskHierarchy(input.gds, input.technology, input.file ?? 'design.gds')
  return { ...verifyBlock(hierarchy, input.netlist, input.technology), warnings }
}
