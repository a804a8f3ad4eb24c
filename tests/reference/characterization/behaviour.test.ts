import { expect, it } from 'vitest'
import { recognizeCell } from '../../../src-main/engines/cells/characterization/recognition/recognize-cell.ts'
import { everyVector, inputsOf, stepMachine, toggle } from '../../engines/cells/characterization/liberty-machine.ts'
import { foundryCells, foundryLibrary } from './foundry.ts'

/** Walks every reachable pair of states of the two machines, which proves them equal for all input sequences. */
function firstDifference(ours, theirs) {
  const pins = inputsOf(theirs)
  const pairs = new Map()
  const visit = (pair) => pairs.set(JSON.stringify(pair.map(({ inputs, bit }) => [inputs, bit])), pair)
  for (const inputs of everyVector(pins)) visit([ours, theirs].map((cell) => stepMachine(cell, undefined, inputs)))
  for (const [own, expected] of pairs.values()) {
    const differs = Object.entries(expected.outputs).find(
      ([pin, value]) => value !== undefined && own.outputs[pin] !== value,
    )
    if (differs) return `${differs[0]} at ${JSON.stringify(own.inputs)}`
    if (theirs.storage) for (const pin of pins) visit([toggle(ours, own, pin), toggle(theirs, expected, pin)])
  }
  return [...pairs.values()].some(([, { outputs }]) => !Object.values(outputs).includes(undefined))
    ? undefined
    : 'nothing was compared'
}

function differences(process, netlist) {
  const library = new Map(foundryLibrary(process).cells.map((cell) => [cell.name, cell]))
  const { cells } = foundryCells(process, netlist)
  const found = cells.flatMap((cell) => {
    const { inputs, outputs, storage } = recognizeCell(cell).behaviour
    const pins = [
      ...inputs.map((name) => ({ name, direction: 'input' })),
      ...outputs.map((output) => ({ ...output, direction: 'output' })),
    ]
    const difference = firstDifference({ pins, storage }, library.get(cell.name))
    return difference ? `${cell.name}: ${difference}` : []
  })
  return { cells: cells.length, found }
}

it.each([
  ['sky130', 'netlists/sky130_fd_sc_hd.spice', 384],
  ['sky130', 'netlists/sky130_fd_sc_hd.cdl', 384],
  ['gf180mcu', undefined, 211],
  ['nangate45', undefined, 134],
])('recognises every cell of %s %s as its Liberty describes it', (process, netlist, cells) => {
  expect(differences(process, netlist)).toEqual({ cells, found: [] })
})

it('tells a flip-flop from one with the other clock edge', () => {
  const cellOf = (name) => foundryLibrary('nangate45').cells.find((cell) => cell.name === name)
  const flop = cellOf('DFF_X1')
  expect(
    firstDifference({ ...flop, storage: { ...flop.storage, clock: { op: 'not', operand: flop.storage.clock } } }, flop),
  ).toMatch(/^Q/)
})
