import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { planConstraints } from '../../../../src-main/engines/cells/characterization/plan-constraints.ts'
import { recognizeCell } from '../../../../src-main/engines/cells/characterization/recognition/recognize-cell.ts'
import { evaluate, formatFunction } from '../../../../src-main/model/logic/logic-function.ts'
import { everyVector } from './liberty-machine.ts'
import { sampleCells } from './sample-cells.ts'

function summary(cell) {
  const { kind, outputs, storage } = recognizeCell(cell).behaviour
  const parts = ['clock', 'data', 'clear', 'preset'].flatMap((key) =>
    storage?.[key] ? `${key} ${formatFunction(storage[key])}` : [],
  )
  const functions = outputs.map(
    (output) =>
      `${output.name} = ${formatFunction(output.function)}${output.threeState ? ` unless ${formatFunction(output.threeState)}` : ''}`,
  )
  return [kind, ...functions, ...parts].join('; ')
}

describe('recognition', () => {
  it.each([
    ['inv', 'combinational; Y = !A'],
    ['half_adder', 'combinational; S = (A & !B) | (!A & B); CO = A & B'],
    ['pass_mux', 'combinational; Y = (!A & !S) | (!B & S)'],
    ['tristate', 'three-state; Z = !A unless !EN'],
    ['latch', 'latch; Q = IQ; clock CK; data D'],
    ['set_reset', 'latch; Q = IQ; QN = IQN; clear !RN; preset !SN'],
    ['flop', 'flip-flop; Q = IQ; clock CK; data D'],
    ['nand_flop', 'flip-flop; Q = IQ; clock CK; data D'],
    ['reset_flop', 'flip-flop; Q = IQ; clock CK; data D; clear !RN'],
    ['single_phase_flop', 'flip-flop; Q = IQ; clock CK; data D'],
    ['clock_gate', 'clock-gate; GCK = CK & IQ; clock !CK; data EN'],
    ['domino_and', 'domino; Y = CK & (A & B)'],
    ['footless_or', 'domino; Y = CK & (A | B)'],
    ['dual_rail', 'domino; Y = CK & A; YN = CK & AN'],
    ['tie_high', 'constant; Y = 1'],
    ['tie_low', 'constant; Y = 0'],
    ['fill', 'physical'],
  ])('reads %s', (name, expected) => expect(summary(sampleCells[name])).toBe(expected))

  it('finds both outputs of a NAND latch high while both inputs are low', () => {
    expect(recognizeCell(sampleCells.set_reset).behaviour.storage.bothActive).toEqual([true, true])
  })

  it.each([
    ['open_nand', /floating-output\] open_nand: output Y floats when A=1, B=0/],
    ['fighter', /fight\] fighter: net Y is pulled up and down at once when A=1, B=0/],
    ['ring', /oscillation\] ring: .* when A=1/],
    ['bus_keeper', /unknown-behaviour\] bus_keeper/],
  ])('names the fault of %s', (name, message) => expect(() => recognizeCell(sampleCells[name])).toThrow(message))

  it.each([
    [
      'reset_flop',
      'CK min_pulse_width fall,CK min_pulse_width rise,D hold_rising fall,D hold_rising rise,D setup_rising fall,D setup_rising rise,RN min_pulse_width fall,RN recovery_rising rise,RN removal_rising rise',
    ],
    [
      'latch',
      'CK min_pulse_width rise,D hold_falling fall,D hold_falling rise,D setup_falling fall,D setup_falling rise',
    ],
    ['aoi21', ''],
  ])('finds the textbook checks of %s', (name, expected) => {
    const recognition = recognizeCell(sampleCells[name])
    expect(
      planConstraints(recognition)
        .map(({ input, type, edge }) => `${recognition.graph.inputNames[input]} ${type} ${edge}`)
        .sort()
        .join(),
    ).toBe(expected)
  })

  it('gives any series-parallel gate the complement of its pull-down formula, in any device order', () => {
    const pins = ['A', 'B', 'C', 'D']
    const { tree } = fc.letrec((self) => ({
      tree: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(...pins),
        fc.record({ series: fc.boolean(), parts: fc.array(self('tree'), { minLength: 2, maxLength: 3 }) }),
      ),
    }))
    const conducts = (node, vector) =>
      typeof node === 'string'
        ? vector[node] === 1
        : node.parts[node.series ? 'every' : 'some']((part) => conducts(part, vector))
    fc.assert(
      fc.property(tree, fc.boolean(), (formula, reversed) => {
        const transistors = []
        let nets = 0
        const build = (node, polarity, drain, source) => {
          if (typeof node === 'string')
            return transistors.push({
              name: `M${transistors.length}`,
              polarity,
              device: polarity,
              drain,
              gate: node,
              source,
              bulk: polarity,
              width: 500,
              length: 150,
            })
          const isSeries = node.series === (polarity === 'n')
          const joints = [drain, ...node.parts.slice(1).map(() => `net${nets++}`), source]
          node.parts.forEach((part, index) =>
            build(part, polarity, isSeries ? joints[index] : drain, isSeries ? joints[index + 1] : source),
          )
        }
        build(formula, 'n', 'Y', 'n')
        build(formula, 'p', 'Y', 'p')
        const ports = [
          ...pins.map((name) => ({ name, role: 'input' })),
          { name: 'Y', role: 'output' },
          { name: 'p', role: 'power' },
          { name: 'n', role: 'ground' },
        ]
        const [output] = recognizeCell({
          name: 'gate',
          ports,
          transistors: reversed ? transistors.reverse() : transistors,
          resistors: [],
          capacitors: [],
        }).behaviour.outputs
        for (const vector of everyVector(pins))
          expect(evaluate(output.function, (pin) => vector[pin] === 1)).toBe(!conducts(formula, vector))
      }),
      { seed: 5, numRuns: 100 },
    )
  })
})
