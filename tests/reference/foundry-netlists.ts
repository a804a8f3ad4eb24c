/** The Nangate45 netlists, which have no technology here and are only folded and chained. */
import { readFileSync } from 'node:fs'
import { readCells } from '../../src-main/formats/spice/read-cells.ts'
import { referencePath } from './environment.ts'

export function nangateCells() {
  const path = referencePath('data/pdk/nangate45/netlists/NangateOpenCellLibrary.cdl')
  return readCells([{ path, text: readFileSync(path, 'utf8') }], undefined).cells.filter(
    (cell) => cell.transistors.length,
  )
}
