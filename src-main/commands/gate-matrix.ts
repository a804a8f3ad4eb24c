import { z } from 'zod'
import { netlistOptions } from './framework/cell-options.ts'
import { defineCommand, described } from './framework/command.ts'

const ports = (side: string): z.ZodOptional<z.ZodArray<z.ZodString>> =>
  described(z.array(z.string()).optional(), `the ports that reach the ${side} edge`, { placeholder: 'A,B' })

export default defineCommand({
  summary: 'Draw MOS circuits of any sizes as gate matrices, in a chosen shape',
  positional: ['netlist'],
  options: {
    ...netlistOptions,
    aspect: described(z.number().min(0.01).max(100).optional(), 'width over height; without it, the least area', {
      placeholder: 'R',
    }),
    left: ports('left'),
    right: ports('right'),
    top: ports('top'),
    bottom: ports('bottom'),
  },
  defaultOutput: 'cells',
  reference: {
    writes: 'the files of `layout`',
    json: '`cells[]`: `name`, `status`, `area`, `width`, `height`, `aspect`, `columns`, `rows`, `shapes[]` (others on offer, with the same keys), `reason`',
    example: "resources/examples/cells.spice --cells 'df*' --aspect 1 -o matrix",
  },
  async run(options, context) {
    const { drawMatrices } = await import('./steps/cells/draw-matrices.ts')
    return drawMatrices(options, context)
  },
})
