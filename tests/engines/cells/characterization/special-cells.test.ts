import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { bitSlices } from '../../../../src-main/engines/cells/characterization/bit-slices.ts'
import { recognizeCell } from '../../../../src-main/engines/cells/characterization/recognition/recognize-cell.ts'
import { supplyDomains } from '../../../../src-main/engines/cells/characterization/supply-domains.ts'
import { readCells } from '../../../../src-main/formats/spice/read-cells.ts'
import { formatFunction } from '../../../../src-main/model/logic/logic-function.ts'
import { root } from '../../../hosts/command-line.ts'
import { sampleCells, technology } from './sample-cells.ts'

const path = join(root, 'resources/examples/special-cells.spice')
const [bits, shifter, dual] = readCells([{ path, text: readFileSync(path, 'utf8') }], technology).cells

test('a two-bit flip-flop is two flip-flops on one clock, and no other kind of cell is sliced', () => {
  const slices = bitSlices(bits, 1e-15)
  expect(slices.map(({ pins }) => pins.join())).toEqual(['D0,Q0', 'D1,Q1'])
  expect(slices.map(({ cell }) => formatFunction(recognizeCell(cell).behaviour.storage.data))).toEqual(['D0', 'D1'])
  expect([dual, ...Object.values(sampleCells)].filter((cell) => bitSlices(cell, 1e-15))).toEqual([])
})

test("a level shifter's input is at one supply and its output at the other", () => {
  const domains = supplyDomains(shifter, (port) => (port === 'VDDL' ? 1.2 : 1.8))
  expect(['A', 'ab', 'xb', 'X'].map((net) => domains.get(net))).toEqual(['VDDL', 'VDDL', 'VPWR', 'VPWR'])
})

test('a dual-monotonic gate is domino logic whose two rails are never both high', () => {
  const { kind, outputs, contention } = recognizeCell(dual).behaviour
  expect([kind, formatFunction(contention)]).toEqual(['domino', '(AT & AF) | (BT & BF)'])
  expect(formatFunction(outputs[0].function)).toBe('CLK & ((AF & BT) | (AT & BF))')
})
