/** A block router must be able to reach every pin: C880 in plain rows of our cells, routed by qrouter. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { Random } from '../../../src-main/model/random.ts'
import { referencePath, runTool, scratchFolder } from '../environment.ts'
import { generate, sum } from './generate.ts'

const [site, rowHeight, utilisation] = [460, 2720, 0.7]
const gates = {
  inv_1: 'Y=!A',
  buf_1: 'X=A',
  nand2_1: 'Y=!(A*B)',
  nor2_1: 'Y=!(A+B)',
  nand3_1: 'Y=!(A*B*C)',
  nor3_1: 'Y=!(A+B+C)',
  nand4_1: 'Y=!(A*B*C*D)',
  and2_1: 'X=A*B',
  and3_1: 'X=A*B*C',
  or2_1: 'X=A+B',
  xor2_1: 'X=A*!B+!A*B',
  xnor2_1: 'Y=A*B+!A*!B',
  a21oi_1: 'Y=!(A1*A2+B1)',
  o21ai_1: 'Y=!((A1+A2)*B1)',
  a22oi_1: 'Y=!(A1*A2+B1*B2)',
  o22ai_1: 'Y=!((A1+A2)*(B1+B2))',
  a31oi_1: 'Y=!(A1*A2*A3+B1)',
  o211ai_1: 'Y=!((A1+A2)*B1*C1)',
  mux2i_1: 'Y=!(A0*!S+A1*S)',
  maj3_1: 'X=A*B+B*C+A*C',
}

function mapC880(cells, folder) {
  const library = cells.map(
    ({ name, sites }) => `GATE ${name} ${sites} ${gates[name.split('__')[1]]}; PIN * UNKNOWN 1 999 1 0 1 0`,
  )
  writeFileSync(
    join(folder, 'cells.genlib'),
    ['GATE zero 0 Y=CONST0;', 'GATE one 0 Y=CONST1;', ...library, ''].join('\n'),
  )
  const source = referencePath('data/logic/iscas85/bench/c880.bench')
  runTool(
    'berkeley-abc',
    ['-c', `read_genlib cells.genlib; read ${source}; strash; dch; map -a; write_blif mapped.blif`],
    { cwd: folder },
  )
  const blif = readFileSync(join(folder, 'mapped.blif'), 'utf8').replaceAll('\\\n', '')
  return [...blif.matchAll(/^\.gate +(\S+) +(.*)/gm)].map(([, name, pins], at) => ({
    name: `g${at}`,
    cell: name,
    sites: cells.find((cell) => cell.name === name).sites,
    pins: pins
      .trim()
      .split(/\s+/)
      .map((pin) => pin.split('=')),
  }))
}

/** Anneals the order of the instances, which fill the rows one after the other with the spare sites between groups. */
function placeInRows(instances, nets) {
  const rows = Math.round(Math.sqrt((sum(instances.map(({ sites }) => sites)) * site) / utilisation / rowHeight))
  const perRow = Math.ceil(instances.length / rows)
  const random = new Random(1)
  const order = [...instances]
  order.forEach((instance, at) => (instance.at = at))
  const extent = (values) => Math.max(...values) - Math.min(...values)
  const length = (net) =>
    extent(net.map(([{ at }]) => at % perRow)) + extent(net.map(([{ at }]) => Math.floor(at / perRow)))
  const around = (...moved) => sum(moved.flatMap(({ pins }) => pins.map(([, net]) => length(nets.get(net)))))
  const swap = (a, b) => ([a.at, b.at] = [b.at, a.at])
  for (let temperature = 5; temperature > 0.1; temperature *= 0.99997) {
    const [a, b] = [random.pick(order), random.pick(order)]
    const before = around(a, b)
    swap(a, b)
    if (random.next() > Math.exp((before - around(a, b)) / temperature)) swap(a, b)
  }
  const filled = [
    ...Map.groupBy(
      order.sort((a, b) => a.at - b.at),
      ({ at }) => Math.floor(at / perRow),
    ).values(),
  ]
  const used = filled.map((row) => sum(row.map(({ sites }) => sites)))
  const width = Math.max(...used, Math.ceil(sum(used) / rows / utilisation))
  filled.forEach((row, index) => {
    let x = 0
    row.forEach((instance, at) => {
      Object.assign(instance, {
        x: x + Math.floor(((width - used[index]) * Math.floor(at / 3)) / Math.ceil(row.length / 3)),
        row: index,
      })
      x += instance.sites
    })
  })
  return { width: width * site, height: filled.length * rowHeight }
}

it('qrouter finishes every net of C880 on generated cells', () => {
  const run = generate(referencePath('data/pdk/sky130/netlists/sky130_fd_sc_hd.spice'), [
    '--cells',
    Object.keys(gates)
      .map((name) => `sky130_fd_sc_hd__${name}`)
      .join(),
  ])
  const folder = scratchFolder()
  const instances = mapC880(run.cells, folder)
  const ends = instances.flatMap((instance) => instance.pins.map(([pin, net]) => [instance, pin, net]))
  const nets = Map.groupBy(ends, ([, , net]) => net)
  const { width, height } = placeInRows(instances, nets)
  const wired = [...nets.values()].filter((net) => net.length > 1)
  const tracks = (axis, layer, pitch, from, to) =>
    `TRACKS ${axis} ${from + pitch / 2} DO ${Math.floor((to - from) / pitch)} STEP ${pitch} LAYER ${layer} ;`
  const [x0, y0, x1, y1] = [-4 * site, -rowHeight, width + 4 * site, height + rowHeight]
  const def = [
    'VERSION 5.6 ;',
    'DESIGN c880 ;',
    'UNITS DISTANCE MICRONS 1000 ;',
    `DIEAREA ( ${x0} ${y0} ) ( ${x1} ${y1} ) ;`,
    tracks('X', 'li1', 460, x0, x1),
    tracks('Y', 'met1', 340, y0, y1),
    tracks('X', 'met2', 460, x0, x1),
    tracks('Y', 'met3', 680, y0, y1),
    tracks('X', 'met4', 920, x0, x1),
    `COMPONENTS ${instances.length} ;`,
    ...instances.map(
      ({ name, cell, x, row }) =>
        `- ${name} ${cell} + PLACED ( ${x * site} ${row * rowHeight} ) ${row % 2 ? 'FS' : 'N'} ;`,
    ),
    'END COMPONENTS',
    `NETS ${wired.length} ;`,
    ...wired.map((net, at) => `- n${at}\n${net.map(([{ name }, pin]) => `  ( ${name} ${pin} )`).join('\n')} ;`),
    'END NETS',
    'END DESIGN',
    '',
  ]
  writeFileSync(join(folder, 'c880.def'), def.join('\n'))
  const script = [
    `read_lef ${join(run.folder, 'cells.tlef')}`,
    `read_lef ${run.lef}`,
    'layers 5',
    'vdd VPWR',
    'gnd VGND',
    'read_def c880.def',
    'qrouter::standard_route routed.def false',
    'quit',
    '',
  ]
  writeFileSync(join(folder, 'route.tcl'), script.join('\n'))
  const { output } = runTool('qrouter', ['-nog', '-noc', '-s', 'route.tcl'], { cwd: folder, timeout: 240_000 })
  console.log(`${instances.length} cells, ${wired.length} nets`)
  expect(output.match(/^.*has no taps.*|^Final:.*/gim)).toEqual(['Final: No failed routes!'])
  expect(readFileSync(join(folder, 'routed.def'), 'utf8').match(/\+ ROUTED/g).length).toBeGreaterThanOrEqual(
    wired.length,
  )
})
