import { z } from 'zod'
import { layoutOptions, timingOptions } from './framework/cell-options.ts'
import { defineCommand, described } from './framework/command.ts'
import { customOptions } from './framework/custom-options.ts'
import { designOptions, synthesisOptions } from './framework/design-options.ts'
import { macroOptions } from './framework/route-options.ts'

export default defineCommand({
  summary: 'Synthesise a design, then draw and characterise every cell that it needs, and time it',
  positional: ['design'],
  options: {
    ...designOptions,
    style: described(z.enum(['static', 'domino', 'skewed']).default('static'), 'the kind of logic'),
    compare: described(z.boolean().default(false), 'build the other two styles as well, and compare them'),
    npSeparate: described(
      z.boolean().default(false),
      'size the N and P sides of each static gate apart, for less power',
    ),
    overlap: described(z.boolean().default(true), 'NP-Separate: place the design, and overlap neighbouring gates'),
    wireLimit: described(
      z.number().min(0).max(100).default(5),
      'NP-Separate: how much longer overlap may make the wires',
      { placeholder: 'PERCENT' },
    ),
    route: described(z.boolean().default(false), 'place and route it too, and give a checked macro'),
    ...macroOptions,
    goal: synthesisOptions.goal,
    script: synthesisOptions.script,
    liberty: described(synthesisOptions.liberty, 'the cells that the design instantiates, if it is a netlist', {
      placeholder: 'LIB',
      endings: ['lib'],
    }),
    frequency: synthesisOptions.frequency,
    conflicts: synthesisOptions.conflicts,
    sdc: described(
      z.array(z.string()).min(1).optional(),
      'time the design against these constraints, in place of those of --period',
      {
        placeholder: 'FILE',
        endings: ['sdc'],
      },
    ),
    ...customOptions,
    // Gates of 16 switches do not always route in one row, and take minutes to characterise.
    maxWidth: described(z.int().min(1).max(8).default(3), customOptions.maxWidth.description!, { placeholder: 'W' }),
    covering: described(z.enum(['dual', 'dag', 'tree']).default('dag'), customOptions.covering.description!),
    flex: layoutOptions.flex,
    ...timingOptions,
  },
  defaultOutput: 'design',
  reference: {
    writes:
      'the files of `synth`, `library` and `timing`, and design.sdc; with `--np-separate`, design.def and design.gds; with `--route`, the files of `route`, and mapped.v',
    json: 'those of `synth`, `library` and `timing`, with `area` as drawn and `delay` as characterised. `cells[]` is that of `library`, with `count`. `styles[]`: `style`, `transistors`, `area`, `delay`, `logicPower`, `clockPower`. With `--np-separate`, `npSeparate`: `standard`, `separate` and `overlapped`, each with `width`, `area`, `coupling` (fF), `delay`, `power` (µW); and `overlap`: `groups`, `wireLength`, `wireLengthBefore`, `worstSlack` (with the placed wires). With `--route`, those of `route` too, and `area`, `delay` and the slacks as routed',
    example: 'resources/examples/adder.v --style domino --compare -o adder',
  },
  async run(options, context) {
    const { buildDesign } = await import('./steps/logic/build-design.ts')
    return buildDesign(options, context)
  },
})
