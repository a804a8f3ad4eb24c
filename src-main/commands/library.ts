import { fillersOption, layoutOptions, netlistOptions, libraryOptions } from './framework/cell-options.ts'
import { defineCommand } from './framework/command.ts'

export default defineCommand({
  summary: 'Lay out cells, and characterise them as drawn',
  positional: ['netlist'],
  options: { ...netlistOptions, ...layoutOptions, fillers: fillersOption(true), ...libraryOptions },
  defaultOutput: 'cells',
  reference: {
    writes: 'the files of `layout` and `characterize`, and datasheet.html',
    json: 'those of `layout` and `characterize`. A cell is `ok` when both steps passed. `problems[]`: as in `check`',
    example: 'resources/examples/cells.spice -o cells',
  },
  async run(options, context) {
    const { readNetlist } = await import('./steps/cells/read-netlist.ts')
    const { buildLibrary } = await import('./steps/cells/build-library.ts')
    return buildLibrary(await readNetlist(options, context), options, context)
  },
})
