import { z } from 'zod'
import { netlistOptions, spiceEndings } from './framework/cell-options.ts'
import { defineCommand, described } from './framework/command.ts'

export default defineCommand({
  summary: 'Run DRC on any GDS, and LVS against a netlist',
  positional: ['gds'],
  options: {
    gds: described(z.array(z.string()).min(1), 'the layouts', { placeholder: 'GDS', endings: ['gds', 'gds2', 'gz'] }),
    ...netlistOptions,
    netlist: described(
      z.array(z.string()).min(1),
      'SPICE or CDL files with the cells as subcircuits, gates such as "aoi: !(a*b + c)", or the gate-level Verilog of a routed block',
      { placeholder: 'NETLIST', endings: [...spiceEndings, 'v', 'sv', 'vg'] },
    ),
    top: described(z.string().optional(), "a block's module, if the Verilog has several that nothing uses", {
      placeholder: 'NAME',
    }),
    widthTolerance: described(
      z.number().min(0).max(1).default(0.01),
      "how far a transistor's width may be from the netlist's, as a fraction",
    ),
  },
  reference: {
    writes: 'markers.json, and markers.lyrdb for the marker browser of KLayout',
    json: '`cells[]`: `name`, `status`, `drc[]` (`rule`, `name`, `kind`, `layer`, `message`, `box`), `lvs` (true when the layout is the netlist), `lvsProblems[]`. `unchecked[]`: structures that are in no netlist. For a block, `faults[]`: `kind` (`drc`, `lvs`, `supply` or `antenna`), `rule`, `message`, `nets[]`, `layer`, `box`',
    example: 'cells/cells.gds --netlist cells/cells.spice',
  },
  async run(options, context) {
    if (options.netlist.some((path) => /\.(s?v|vg)(\.gz)?$/i.test(path))) {
      const { verifyRoutedBlock } = await import('./steps/physical/verify-routed-block.ts')
      return verifyRoutedBlock(options, context)
    }
    const { verifyLayouts } = await import('./steps/cells/verify-layouts.ts')
    return verifyLayouts(options, context)
  },
})
