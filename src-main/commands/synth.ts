import { z } from 'zod'
import { defineCommand, described } from './framework/command.ts'
import { designOptions, synthesisOptions } from './framework/design-options.ts'
import { styles, type StyleName } from './steps/logic/styles/styles.ts'

export default defineCommand({
  summary: 'Optimise a logic design, map it, and prove the result',
  positional: ['design'],
  options: {
    ...designOptions,
    style: described(z.enum(Object.keys(styles) as StyleName[]).default('static'), 'the kind of logic'),
    ...synthesisOptions,
  },
  defaultOutput: 'design',
  reference: {
    writes:
      'design.v; design.blif, the mapped logic, flat; design.spice for domino and skewed logic; design.aig if AIGER can hold its registers; fpga.json for blocks and devices; cells.lib and cells.v if they were generated',
    json: '`gates`, `registers`, `area`, `delay`, `power` (µW), `cells[]`: `cell`, `count`, `area`; `modules[]`; `correctedModules[]`; with `--sdc`, `worstSlack` and `worstSlackBefore`; and the keys of `equiv`. For `domino` and `skewed`: `transistors`, `allTransistors`, `duplicationPercent`, `leastPeriod`, `logicPower`, `clockPower`, `phasePort`. For `lut`, `area` counts tables and `delay` levels; `blocks`; `devices[]`: `size`, `pins`',
    example: 'resources/examples/uart.v --liberty cells/cells.lib -o uart',
  },
  async run(options, context) {
    const { synthesizeDesign } = await import('./steps/logic/synthesize-design.ts')
    return synthesizeDesign(options, context)
  },
})
