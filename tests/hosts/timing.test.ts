import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { randomModule } from '../engines/timing/random-netlist.ts'
import { libraryText } from '../engines/timing/toy-library.ts'
import { cellwright, newFolder } from './command-line.ts'

const cwd = newFolder()
const run = (...words) => cellwright([...words, '--liberty', 'toy.lib', '--effort', 'quick', '--jobs', '1'], { cwd })
const write = (name, text) => writeFileSync(join(cwd, name), text)
const sdc = (period) =>
  `create_clock -period ${period} c; set_input_delay 0 -clock c i*; set_output_delay 0 -clock c [all_outputs]; set_load 0.05 o*`
const wires = (stem) => [0, 1, 2, 3, 4].map((at) => stem + at)
const design = (seed) => `${randomModule('x', seed, { gates: 20 })}${randomModule('y', 2, { gates: 20 })}
  module top (c, ${wires('i')}, ${wires('o')}); input c, ${wires('i')}; output ${wires('o')};
  x u (c, ${wires('i')}, ${wires('m')}); y v (c, ${wires('m')}, ${wires('o')}); endmodule`
write('toy.lib', libraryText)

test('synth corrects to constraints, timing agrees with it, and a second run redoes only the changed module', () => {
  write('design.v', design(1))
  write('tight.sdc', sdc(0.01))
  const words = ['synth', 'design.v', '--goal', 'delay', '--sdc', 'tight.sdc', '-o', 'out']
  const first = run(...words)
  expect([first.status, first.json.equivalent]).toEqual([1, true])
  expect(first.json.worstSlack).toBeGreaterThan(first.json.worstSlackBefore)

  write('loose.sdc', sdc(5.01))
  const timed = run('timing', 'out/design.v', '--sdc', 'loose.sdc', '-o', 'report')
  expect(timed.status).toBe(0)
  expect(timed.json.worstSlack).toBeCloseTo(first.json.worstSlack + 5, 6)
  expect(readFileSync(join(cwd, 'report/timing.rpt'), 'utf8')).toContain('slack (MET)')

  write('design.v', `\n\n${design(3)}`)
  expect(run(...words).json.correctedModules).toEqual(['x'])
})

test('speculate writes a proved netlist that is no slower', () => {
  write('random.v', randomModule('top', 4, { gates: 60 }))
  const { status, json } = run('speculate', 'random.v', '--cycles', '5000', '-o', 'speculated')
  expect([status, json.equivalent]).toEqual([0, true])
  expect(json.throughputGainPercent).toBeGreaterThanOrEqual(0)
  expect(json.areaCostPercent).toBeLessThanOrEqual(2)
  expect(json.baseline.errorRates).toEqual(json.baseline.errorRates.toSorted((a, b) => b - a))
})
