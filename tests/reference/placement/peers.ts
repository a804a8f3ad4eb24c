/** Our flow on generated cells, and the independent tools that judge it: Magic, qrouter and graywolf. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { hpwlOf } from '../../engines/physical/placement/placed-files.ts'
import { example } from '../../hosts/command-line.ts'
import { generate } from '../cells/generate.ts'
import { referencePath, runTool, scratchFolder } from '../environment.ts'

export const place = (input, args = []) => generate(input, args, scratchFolder(), 'place')

/** Returns the folder. The cells are those that match, or all the examples. */
export const exampleCells = (cells = '*') => generate(example, ['--cells', cells], scratchFolder(), 'library').folder

/** Every rule of the full deck, with those on the distance to taps; and the size of what Magic read. */
export function magicViolations(folder, top) {
  const script = [
    'gds read design.gds',
    'drc euclidean on',
    'drc style drc(full)',
    `load ${top}`,
    'select top cell',
    'expand',
    'flatten flat',
    'load flat',
    'select top cell',
    'puts "SIZE [box values]"',
    'drc check',
    'drc catchup',
    'foreach {why boxes} [drc listall why] {puts "VIOLATION $why"}',
    'puts CHECKED',
    'quit -noprompt',
    '',
  ]
  writeFileSync(join(folder, 'check.tcl'), script.join('\n'))
  const { output } = runTool(
    'magic',
    ['-dnull', '-noconsole', '-T', referencePath('data/pdk/sky130/magic.tech'), 'check.tcl'],
    { cwd: folder, timeout: 120_000 },
  )
  if (!/^CHECKED/m.test(output) || /^SIZE 0 0 [01] /m.test(output)) throw new Error(output)
  return output.match(/^VIOLATION.*/gm) ?? []
}

export function route(folder, cells) {
  const script = [
    `read_lef ${join(cells, 'cells.tlef')}`,
    `read_lef ${join(cells, 'cells.lef')}`,
    'layers 5',
    'vdd VPWR',
    'gnd VGND',
    'read_def design.def',
    'qrouter::standard_route routed.def false',
    'quit',
    '',
  ]
  writeFileSync(join(folder, 'route.tcl'), script.join('\n'))
  const { output } = runTool('qrouter', ['-nog', '-noc', '-s', 'route.tcl'], { cwd: folder, timeout: 240_000 })
  return {
    verdict: output.match(/^.*has no taps.*|^Final:.*/gim),
    routed: readFileSync(join(folder, 'routed.def'), 'utf8').match(/\+ ROUTED/g).length,
  }
}

/** Places the same cells and nets. It abuts the cells, with no taps, and puts the pins against the rows. */
export function graywolf({ cells, ports, nets }) {
  const folder = scratchFolder()
  const pinsOf = Map.groupBy(
    nets.flatMap((pins, net) => pins.map((pin) => ({ ...pin, net }))),
    ({ cell }) => cell,
  )
  const pinLines = (cell) =>
    pinsOf
      .get(cell)
      .map(({ net, x, y }, at) => `pin name p${at} signal n${net} layer 1 ${Math.round(x / 10)} ${Math.round(y / 10)}`)
  const [gates, pads] = [cells, ports].map((list) => list.filter((cell) => pinsOf.has(cell)))
  const cel = [
    ...gates.flatMap((cell, at) => [
      `cell ${at + 1} c${at}`,
      `left ${-cell.width / 20} right ${cell.width / 20} bottom ${-cell.height / 20} top ${cell.height / 20}`,
      ...pinLines(cell),
    ]),
    ...pads.flatMap((pad, at) => [
      `pad ${at + 1} name twpin_${at}`,
      'corners 4 -46 -46 -46 46 46 46 46 -46',
      ...pinLines(pad),
    ]),
  ]
  const rules = [
    'layer m1 0.1 0.03 horizontal',
    'layer m2 0.1 0.03 vertical',
    'via v m1 m2',
    'width m1 14',
    'width m2 14',
    'width v 14',
    'spacing m1 m1 20',
    'spacing m2 m2 32',
    'overhang v m1 2',
    'overhang v m2 2',
  ]
  const settings = {
    '*vertical_wire_weight': '1.0',
    '*vertical_path_weight': '1.0',
    '*padspacing': 'variable',
    '*rowSep': '0.0 0',
    '*track.pitch': 46,
    '*graphics.wait': 'off',
    '*last_chance.wait': 'off',
    '*random.seed': 1,
    'TWMC*chip.aspect.ratio': '1.0',
    'TWSC*feedThruWidth': '46 layer 1',
    'TWSC*do.global.route': 'on',
    'TWSC*ignore_feeds': 'true',
    'TWSC*call_row_evener': 'true',
    'TWSC*even_rows_maximally': 'true',
    'GENR*row_to_tile_spacing': 1,
    'GENR*flip_alternate_rows': 1,
  }
  writeFileSync(join(folder, 'block.cel'), [...cel, ''].join('\n'))
  writeFileSync(
    join(folder, 'block.par'),
    ['RULES', ...rules, 'ENDRULES', ...Object.entries(settings).map((pair) => pair.join(' : ')), ''].join('\n'),
  )
  const start = performance.now()
  runTool('graywolf', ['-n', 'block'], { cwd: folder, timeout: 240_000 })
  const seconds = (performance.now() - start) / 1000
  const moved = new Map()
  for (const [, kind, at, ...numbers] of readFileSync(join(folder, 'block.pl1'), 'utf8').matchAll(
    /^(c|twpin_)(\d+) +(\S+) +(\S+) +(\S+) +(\S+) +(\d)/gm,
  )) {
    const [x0, y0, x1, y1] = numbers.map((length) => 10 * length)
    moved.set((kind === 'c' ? gates : pads)[at], {
      x: x0,
      y: y0,
      width: x1 - x0,
      height: y1 - y0,
      turn: ['N', 'FS', 'FN', 'S'][numbers[4]],
    })
  }
  return {
    seconds,
    folder,
    wireLength: hpwlOf(nets.map((pins) => pins.map((pin) => ({ ...pin, cell: moved.get(pin.cell) })))),
  }
}

export const publishedIbm01 = 51_641_058

/** Placements by other tools, with their LEF files. */
export const placedDefs = [
  ...['c17', 'c432', 'c880', 'c1908', 'c7552'].map((name) => [`iscas85/${name}_synth.def`, 'iscas85/gscl45nm.lef']),
  ...['gcd', 'aes_cipher_top'].map((name) => [`${name}_replace.def`, 'NangateOpenCellLibrary.lef']),
].map((paths) => paths.map((path) => referencePath('data/placement', path)))
