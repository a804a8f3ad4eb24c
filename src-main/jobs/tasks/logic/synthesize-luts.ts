import { synthesizeLuts, type LutOptions } from '../../../engines/logic/lut/synthesize-luts.ts'
import { mappedArea, mappedDelay, unmap } from '../../../engines/logic/mapping/mapped-logic.ts'
import { feedThroughSuffix } from '../../../engines/logic/proof/compare-designs.ts'
import { writeBlif } from '../../../formats/blif/write-blif.ts'
import { writeLuts } from '../../../formats/verilog/write-luts.ts'
import type { AigData } from '../../../model/logic/aig.ts'
import type { Design } from '../../../model/logic/logic-design.ts'
import type { RunContext } from '../../../model/run-context.ts'

interface Output {
  logic: AigData
  blif: string
  verilog: string
  /** How many LUTs have each number of inputs. */
  sizes: number[]
  luts: number
  levels: number
  blocks?: Record<string, string>[]
  devices?: { size: number; pins: number; signals: string[] }[]
}

export default function run({ design, options }: { design: Design; options: LutOptions }, context: RunContext): Output {
  const { logic, names, blocks, devices } = synthesizeLuts(design, options, context)
  const sizes = Array<number>(options.lutSize + 1).fill(0)
  const nodes = logic.gates.map(({ fanins, logic: { covers } }) => {
    sizes[fanins.length]++
    return { fanins, rows: covers[1].map((cube) => fanins.map((_, at) => '-10'[(cube >> (2 * at)) & 3]).join('')) }
  })
  const network = { nodes, outputs: logic.outputs, names }
  return {
    logic: unmap(logic).aig.toData(),
    blif: writeBlif(design, network),
    verilog: writeLuts(design, network, (name) => name + feedThroughSuffix),
    sizes,
    luts: mappedArea(logic),
    levels: mappedDelay(logic),
    blocks: blocks?.map((block) =>
      Object.fromEntries(Object.entries(block).map(([place, signal]) => [place, names[signal]])),
    ),
    devices: devices?.map((device) => ({ ...device, signals: device.signals.map((signal) => names[signal]) })),
  }
}
