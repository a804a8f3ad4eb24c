import { verifyBlock, type BlockVerification } from '../../../engines/physical/verification/verify-block.ts'
import { readMaskHierarchy } from '../../../formats/gds/read-hierarchy.ts'
import type { GateNetlist } from '../../../model/design/gate-netlist.ts'
import { warning, type Diagnostic } from '../../../model/diagnostics.ts'
import type { Technology } from '../../../model/technology/technology.ts'

/** The checks that a technology file has no figures for. */
function uncheckedRules({ name, metals, handOff }: Technology): Diagnostic[] {
  const bare = metals
    .map(({ layer }) => layer)
    .filter((layer) => !handOff?.layers[layer]?.antenna || !handOff.layers[layer].thickness)
  return [
    ...(bare.length
      ? [`no antenna ratio and thickness for ${bare.join(', ')}, so those antennas are not checked`]
      : []),
    ...(handOff?.tapDistance ? [] : ['no tapDistance, so a tap at any distance will do']),
  ].map((lack) => warning('verify.unchecked', `the handOff section of ${name} has ${lack}`))
}

/** `file` names the GDS in messages. */
export default function run(input: {
  gds: Uint8Array
  file?: string
  netlist: GateNetlist
  technology: Technology
}): BlockVerification & { warnings: Diagnostic[] } {
  const { hierarchy, warnings } = readMaskHierarchy(input.gds, input.technology, input.file ?? 'design.gds')
  return {
    ...verifyBlock(hierarchy, input.netlist, input.technology),
    warnings: [...warnings, ...uncheckedRules(input.technology)],
  }
}
