/**
 * By the engine's folder in src-main/engines. `prepare(size)` makes an input, and returns the work to measure, which
 * throws unless it gave a result.
 */
import { cellCases } from './cell-cases.ts'
import { logicCases } from './logic-cases.ts'
import { netlistCases } from './netlist-cases.ts'

export const cases = Object.fromEntries(Object.entries({ ...cellCases, ...logicCases, ...netlistCases }).sort())
