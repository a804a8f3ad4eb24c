import { defineCommand } from './framework/command.ts'
import { placeOptions } from './framework/place-options.ts'

export default defineCommand({
  summary: 'Place a design in rows of cells, or improve the orientations of a placement',
  positional: ['design'],
  options: placeOptions,
  defaultOutput: 'design',
  reference: {
    writes:
      'design.def and design.gds, or design.pl; timing.rpt if there is a Liberty file; design.v if the design was mapped; cells.lef, cells.tlef, cells.gds, cells.lib and cells.v if they were generated',
    json: '`wireLength` and `wireLengthBefore` (HPWL) in `unit`, which is that of a DEF or Bookshelf input, or µm; `treeLength`, `treeLengthBefore` and `flipped`, for the last step of orientation; `cells`, `utilization`, `legal`, `taps`, `fillers`, `die`, `worstSlack`',
    example: 'resources/examples/uart.v -o uart',
  },
  async run(options, context) {
    const { placeDesign } = await import('./steps/physical/place-design.ts')
    return placeDesign(options, context)
  },
})
