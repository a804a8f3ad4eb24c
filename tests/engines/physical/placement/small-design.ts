/** A few cells as LEF and GDS, and a netlist of them with hierarchy, buses and a constant. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { writeGds } from '../../../../src-main/formats/gds/write-gds.ts'
import { writeLef } from '../../../../src-main/formats/lef/write-lef.ts'
import { writeTechnologyLef } from '../../../../src-main/formats/lef/write-technology-lef.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'

export const technology = builtInTechnology('sky130')

const macros = [
  ['inv', 'logic', 3, 'AY'],
  ['nd2', 'logic', 5, 'ABY'],
  ['one', 'tie-high', 3, 'Y'],
  ['tap', 'tap', 1, ''],
  ['f1', 'fill', 1, ''],
  ['f3', 'fill', 3, ''],
].map(([name, kind, sites, pins]) => ({
  name,
  kind,
  width: 460 * sites,
  height: 2720,
  obstructions: {},
  pins: [...pins].map((pin, at) => ({
    name: pin,
    role: pin === 'Y' ? 'output' : 'input',
    shapes: { li1: [[460 * at + 100, 900, 460 * at + 300, 1100]] },
  })),
}))

const netlist = `module pair(a, b, y); input a, b; output y; wire n;
  nd2 g (.A(a), .B(b), .Y(n)); inv i (.A(n), .Y(y));
endmodule
module chain(a, y); input [15:0] a; output [16:0] y;
  assign y[0] = 1'b1;
${Array.from({ length: 16 }, (_, at) => `  pair \\p[${at}]  (a[${at}], y[${at}], y[${at + 1}]);`).join('\n')}
endmodule
`

export function writeSmallDesign(folder) {
  const layouts = macros.map(({ name, pins }) => ({
    name,
    shapes: { li1: pins.flatMap(({ shapes }) => shapes.li1) },
    labels: [],
  }))
  const files = {
    'chain.v': netlist,
    'cells.lef': writeLef(macros, technology),
    'cells.tlef': writeTechnologyLef(technology),
    'cells.gds': writeGds('cells', layouts, technology),
  }
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content)
  return { verilog: join(folder, 'chain.v'), lef: join(folder, 'cells.lef') }
}
