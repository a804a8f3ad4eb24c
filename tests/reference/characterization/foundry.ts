/** The foundries' netlists and Liberty files. */
import { readFileSync } from 'node:fs'
import { readLiberty } from '../../../src-main/formats/liberty/read-liberty.ts'
import { readCells } from '../../../src-main/formats/spice/read-cells.ts'
import { builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'
import { decodeText } from '../../../src-main/formats/text/decode-text.ts'
import { referencePath } from '../environment.ts'

const files = {
  sky130: ['netlists/sky130_fd_sc_hd.spice', 'lib/sky130_fd_sc_hd__tt_025C_1v80.lib'],
  gf180mcu: ['netlists/gf180mcu_fd_sc_mcu7t5v0.cdl', 'lib/gf180mcu_fd_sc_mcu7t5v0__tt_025C_5v00.lib.gz'],
  nangate45: ['netlists/NangateOpenCellLibrary.cdl', 'lib/nangate45_typ.lib.gz'],
}

export function pdkFile(process, name) {
  const path = referencePath('data/pdk', process, name)
  return { path, text: decodeText(readFileSync(path), path) }
}

function cellList(process) {
  const [header, ...rows] = pdkFile(process, 'cells.csv')
    .text.trim()
    .split('\n')
    .map((line) => line.split(','))
  return rows.map((row) => Object.fromEntries(header.map((key, index) => [key, row[index]])))
}

/** The logic cells of a process. */
export function foundryCells(process, netlist = files[process][0]) {
  const technology = process === 'nangate45' ? undefined : builtInTechnology(process)
  const source = pdkFile(process, netlist)
  const select = cellList(process)
    .filter((row) => (row.logic ?? row.in_liberty) === '1')
    .map((row) => row.cell)
  return { technology, source, ...readCells([source], technology, { select }) }
}

export function foundryLibrary(process) {
  const { text, path } = pdkFile(process, files[process][1])
  return readLiberty(text, path)
}
