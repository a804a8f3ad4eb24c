/** DRC and LVS, for one cell. Shares no logic with what drew the layout. */
import type { Cell } from '../../../model/cells/circuit.ts'
import type { ImportedLayout } from '../../../model/cells/imported-layout.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { checkAbutment } from './check-abutment.ts'
import { checkDrc } from './drc.ts'
import { adoptNames, checkLvs, type CompareOptions } from './lvs.ts'
import { deriveLayers } from './derived-layers.ts'
import { extractCircuit, type ExtractedCircuit } from './extract-circuit.ts'
import type { Violation } from './violations.ts'

export interface VerifyOptions extends CompareOptions {
  /** The outline, from the origin. With it, the cell is also checked against its neighbours in a row. */
  abutment?: { width: number; height: number }
}

export interface Verification {
  drc: Violation[]
  lvs: { match: boolean; problems: string[] }
  /** Its nets carry the netlist's names wherever the comparison found them. */
  extracted: ExtractedCircuit
}

export function verifyCell(
  layout: ImportedLayout,
  cell: Cell,
  technology: Technology,
  options: VerifyOptions = {},
): Verification {
  const layers = deriveLayers(layout, technology)
  const drc = checkDrc(layout, technology, layers)
  if (options.abutment) {
    const alone = new Set(drc.map(({ rule }) => rule))
    const { width, height } = options.abutment
    drc.push(...checkAbutment(layout, width, height, technology, layers).filter(({ rule }) => !alone.has(rule)))
  }
  const extracted = extractCircuit(layout, technology, layers)
  const { match, problems, netNames } = checkLvs(extracted, cell, technology, options)
  adoptNames(extracted, netNames)
  return { drc, lvs: { match, problems }, extracted }
}
