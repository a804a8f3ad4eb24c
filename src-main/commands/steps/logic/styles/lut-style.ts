/** Look-up tables (LUTs), for FPGAs. */
import { task } from '../../../../jobs/task.ts'
import { InputError } from '../../../../model/diagnostics.ts'
import type { CommandContext } from '../../../framework/context.ts'
import type { StyleInput, StyleResult } from './style.ts'

const unlimited = 2 ** 30

export default async function run(
  { design, options, settings }: StyleInput,
  context: CommandContext,
): Promise<StyleResult> {
  const { pack, fpgaSize, fpgaPins, lutSize = pack ? 4 : 6 } = options
  if (pack && lutSize > 4)
    throw new InputError('fpga.lut-size', 'a block holds LUTs of at most four inputs', { hint: 'Give --lut-size 4' })
  const device = fpgaSize || fpgaPins ? { size: fpgaSize ?? unlimited, pins: fpgaPins ?? unlimited } : undefined
  const input = { design: { ...design, hierarchy: undefined }, options: { ...settings, lutSize, pack, device } }
  const result = await context.runTask('Synthesis', task('synthesizeLuts', input, { label: design.name }))
  const { luts, levels, blocks, devices } = result
  const cells = result.sizes.flatMap((count, size) =>
    size && count ? [{ cell: `LUT${size}`, count, area: count }] : [],
  )
  return {
    mapped: { ...design, logic: result.logic },
    files: {
      'design.v': result.verilog,
      'design.blif': result.blif,
      ...((blocks ?? devices) && { 'fpga.json': `${JSON.stringify({ blocks, devices }, undefined, 2)}\n` }),
    },
    json: {
      gates: luts,
      registers: design.registers.length,
      area: luts,
      delay: levels,
      cells,
      blocks: blocks?.length,
      devices: devices?.map(({ size, pins }) => ({ size, pins })),
    },
    lines: [
      ...(devices ?? []).map(
        ({ size, pins }, at) => `Device ${at + 1}: ${size} ${pack ? 'blocks' : 'LUTs'}, ${pins} pins`,
      ),
      `${design.name}: ${luts} LUTs of up to ${lutSize} inputs in ${levels} levels${blocks ? `, packed into ${blocks.length} blocks` : ''}.`,
    ],
    report: { cells },
  }
}
