import { defineCommand } from './framework/command.ts'
import { routeOptions } from './framework/route-options.ts'

export default defineCommand({
  summary: 'Place and route a design, and give a checked macro with its views',
  positional: ['design'],
  options: routeOptions,
  defaultOutput: 'design',
  reference: {
    writes:
      "design.gds, design.def, design.v (as routed, with diodes), design.powered.v, design.spef, design.sdf, design.sdc, timing.rpt, and the macro's design.lef and design.lib; cells.lef, cells.tlef, cells.gds, cells.lib and cells.v if they were generated. A block with violations gives only markers.json and markers.lyrdb",
    json: '`dieArea`, `area`, `utilization`, `wireLength`, `layers[]`: `name`, `wireLength`; `vias`, `violations[]`: `kind`, `rule`, `message`, `nets`, `layer`, `box`; `worstSlack`, `worstHoldSlack`, `skew`, `equivalent`; what was added: `clockBuffers`, `repairBuffers`, `holdBuffers`, `jumpers`, `diodes`, `taps`, `fillers`; `suggestedUtilization` if it cannot be routed',
    example: 'resources/examples/uart.v --period 5 -o uart',
  },
  async run(options, context) {
    const { routeDesign } = await import('./steps/physical/route-design.ts')
    return routeDesign(options, context)
  },
})
