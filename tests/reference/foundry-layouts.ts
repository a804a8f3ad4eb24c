/** The foundries' own logic cells: hand-drawn layouts with their netlists. */
import { readFileSync } from 'node:fs'
import { readGds } from '../../src-main/formats/gds/read-gds.ts'
import { readCells } from '../../src-main/formats/spice/read-cells.ts'
import { builtInTechnology, type BuiltInName } from '../../src-main/formats/technology/built-in.ts'
import { referencePath } from './environment.ts'

const libraries = { sky130: ['sky130_fd_sc_hd', 'spice'], gf180mcu: ['gf180mcu_fd_sc_mcu7t5v0', 'cdl'] }

export function foundryLayouts(process: BuiltInName) {
  const [library, ending] = libraries[process]
  const path = (...parts: string[]) => referencePath('data', 'pdk', process, ...parts)
  const files = {
    process,
    gds: path('gds', `${library}.gds`),
    lef: path('lef', `${library}.lef`),
    netlist: path('netlists', `${library}.${ending}`),
  }
  const technology = builtInTechnology(process)
  const rows = readFileSync(path('cells.csv'), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','))
    .filter((row) => row[7] === '1')
  const { layouts } = readGds(readFileSync(files.gds), technology, files.gds)
  const text = readFileSync(files.netlist, 'utf8')
  const { cells, failures } = readCells([{ path: files.netlist, text }], technology, {
    select: rows.map(([name]) => name),
  })
  if (failures.length) throw new Error(`${failures[0].name}: ${failures[0].diagnostic.message}`)
  const { site } = technology.template
  return {
    technology,
    files,
    cells: rows.map(([name, , , sites, height]) => ({
      name,
      layout: layouts.find((layout) => layout.name === name)!,
      cell: cells.find((cell) => cell.name === name)!,
      outline: { width: Number(sites) * site.width, height: Number(height) * site.height },
    })),
  }
}
