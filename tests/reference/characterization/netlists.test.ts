import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { readCells } from '../../../src-main/formats/spice/read-cells.ts'
import { writeSpice } from '../../../src-main/formats/spice/write-spice.ts'
import { referencePath, runTool, scratchFolder } from '../environment.ts'
import { foundryCells, foundryLibrary } from './foundry.ts'

it.each([
  ['sky130', 'netlists/sky130_fd_sc_hd.spice'],
  ['sky130', 'netlists/sky130_fd_sc_hd.cdl'],
  ['gf180mcu', undefined],
  ['nangate45', undefined],
])('loads %s %s with the pin directions of its Liberty', (process, netlist) => {
  const { cells, failures, source, technology } = foundryCells(process, netlist)
  expect(failures).toEqual([])
  const library = new Map(foundryLibrary(process).cells.map((cell) => [cell.name, cell]))
  const signals = (list, key) =>
    list
      .filter((each) => /put$/.test(each[key]))
      .map((each) => `${each.name} ${each[key]}`)
      .sort()
  for (const cell of cells)
    expect(signals(cell.ports, 'role'), cell.name).toEqual(signals(library.get(cell.name).pins, 'direction'))

  // Outside the logic cells, only those with diodes or resistor models are refused.
  const whole = readCells([source], technology)
  expect(whole.cells.length + whole.failures.length).toBe(source.text.match(/^\.subckt/gim).length)
  for (const { name } of whole.failures) expect(name).toMatch(/conb|diode|antenna|sparecell|probe/)
})

it.each([
  ['sky130', 1.8, (path) => `.include ${path('sky130_tt_l150.spice')}`],
  ['gf180mcu', 5, (path) => `.include ${path('design.ngspice')}\n.lib ${path('sm141064.ngspice')} typical`],
])('writes %s netlists that ngspice and the signoff check take', (process, voltage, models) => {
  const { cells, technology } = foundryCells(process)
  const cell = cells.find(({ name }) => name.endsWith('__nand2_1'))
  const folder = scratchFolder()
  writeFileSync(join(folder, 'cells.spice'), writeSpice([cell], technology))
  const nets = cell.ports.map(({ role }) => ({ input: 'a', output: 'y', power: 'vdd', nwell: 'vdd' })[role] ?? '0')
  const deck = [
    '*',
    models((name) => referencePath('data/pdk', process, 'models', name)),
    '.include cells.spice',
    `x1 ${nets.join(' ')} ${cell.name}`,
    `v1 vdd 0 ${voltage}`,
    'v2 a 0 0',
    '.op',
    '.end',
  ]
  writeFileSync(join(folder, 'deck.cir'), deck.join('\n'))
  expect(
    Number(/^\s*y\s+(\S+)/m.exec(runTool('ngspice', ['-b', 'deck.cir'], { cwd: folder }).output)?.[1]),
  ).toBeCloseTo(voltage, 2)

  const library = cell.name.split('__')[0]
  const masks = ['gds', 'lef'].flatMap((kind) => [
    `--${kind}`,
    referencePath('data/pdk', process, kind, `${library}.${kind}`),
  ])
  const { output } = runTool(referencePath('bin/signoff'), [
    '--process',
    process,
    ...masks,
    '--netlist',
    join(folder, 'cells.spice'),
    '--cells',
    cell.name,
    '--no-abut',
  ])
  expect(output).toContain('1 passed, 0 failed')
})
