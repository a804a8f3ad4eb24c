import { expect, it } from 'vitest'
import { flatCircuit } from '../../../src-main/engines/logic/custom/built-circuit.ts'
import { Stages } from '../../../src-main/engines/timing/transistors/stages.ts'
import { recognise } from '../../../src-main/engines/timing/transistors/time-transistors.ts'
import { indexCircuit } from '../../../src-main/model/cells/indexed-circuit.ts'
import { Random } from '../../../src-main/model/random.ts'
import {
  domino,
  inverter,
  n,
  nand,
  p,
  subcircuit,
  technology,
  time,
} from '../../engines/timing/transistors/circuits.ts'
import { synthesize } from '../custom-logic/flow.ts'
import { sampleOnly } from '../environment.ts'
import { foundryLayouts } from '../foundry-layouts.ts'
import { runCopies } from './native.ts'

function dynamicNodes(cell, isClock) {
  const circuit = indexCircuit(cell)
  const clocks = new Map(circuit.inputs.filter((net) => isClock(circuit.nets[net])).map((net) => [net, 'clock']))
  return recognise(new Stages(circuit), clocks).dynamics.flatMap(({ stage }) =>
    stage.outputs.map((net) => circuit.nets[net]),
  )
}

it('calls no node of the static sky130 cells dynamic, whichever inputs are clocks', () => {
  const { cells } = foundryLayouts('sky130')
  expect(cells).toHaveLength(384)
  for (const { cell } of cells)
    for (const isClock of [
      () => true,
      ...cell.ports.map(
        ({ name }) =>
          (port) =>
            port === name,
      ),
    ])
      expect(dynamicNodes(cell, isClock), cell.name).toEqual([])
})

it.each(
  sampleOnly ? ['C499'] : ['C432', 'C499', 'C880', 'C1355', 'C1908', 'C2670', 'C3540', 'C5315', 'C6288', 'C7552'],
)('finds every dynamic node of %s in domino logic', async (circuit) => {
  const { module, cells } = await synthesize(circuit, { style: 'domino', effort: 'quick', footless: true })
  const flat = flatCircuit(module, cells, technology)
  const expected = new Set(flat.transistors.map(({ drain }) => drain).filter((net) => /\/dyn\d$/.test(net)))
  expect(new Set(dynamicNodes(flat, (port) => port === 'evaluate'))).toEqual(expected)
})

it('times sensitised paths as ngspice does', async () => {
  const random = new Random(5)
  const gates = [
    (from, to) => inverter(from, to),
    (from, to) => nand([from, 'one'], to),
    (from, to) => nand(['one', 'unit', from], to),
    (from, to) => [n(to, from, 'vss'), n(to, 'zero', 'vss'), p(to, from, `${to}u`), p(`${to}u`, 'zero')],
    (from, to) => [n(to, from, 'vss'), n(to, 'zero', 'vss'), p(to, 'zero', `${to}u`), p(`${to}u`, from)],
  ]
  const errors = []
  for (let trial = 0; trial < (sampleOnly ? 3 : 16); trial++) {
    const isDomino = trial % 4 === 2
    const stages = Array.from({ length: 6 }, (_, at) => {
      const [from, to] = [at ? `s${at}` : 'a', at < 5 ? `s${at + 1}` : 'y']
      const gate = isDomino
        ? domino(`d${at}`, 'clk', [random.shuffle([from, 'one'])], to, { kept: at % 2 })
        : random.pick(gates)(from, to)
      return [
        ...gate,
        `C${at} ${to} vss ${1 + random.below(8)}f`,
        ...(random.below(2) ? inverter(to, `side${at}`) : []),
      ]
    })
    const text = subcircuit('clk a one unit zero', 'y', stages)
    const edges = isDomino ? ['rise'] : ['rise', 'fall']
    const measured = runCopies(
      text,
      edges.map((edge) => ({
        inputs: { clk: [0, 0.15], one: [1], unit: [1], zero: [0], a: [Number(edge === 'fall'), 0.5] },
        measure: (v) => `when ${v('y')}=0.9 cross=1`,
      })),
      2.5,
    )
    for (const [at, edge] of edges.entries()) {
      const sdc = `create_clock -name clk -period 10 ${isDomino ? '[get_ports clk]' : ''}\nset_input_delay -clock clk -${edge} 1 [get_ports a]\nset_output_delay -clock clk 0 [get_ports y]\nset_input_transition 0.05 [all_inputs]`
      const { report } = await time(text, `${sdc}\nset_false_path -fall_from [get_clocks clk]`)
      errors.push((report.paths[0].arrival - 1) / (measured[at] * 1e9 - 0.5) - 1)
    }
  }
  const mean = errors.reduce((sum, error) => sum + Math.abs(error), 0) / errors.length
  console.log({ paths: errors.length, mean, least: Math.min(...errors), most: Math.max(...errors) })
  expect(mean).toBeLessThan(0.05)
  expect(Math.min(...errors)).toBeGreaterThan(-0.05)
})
