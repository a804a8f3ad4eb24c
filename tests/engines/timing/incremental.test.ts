import { expect, test } from 'vitest'
import { Random } from '../../../src-main/model/random.ts'
import { gateNames, randomModule } from './random-netlist.ts'
import { cells, netlistOf, timerOf } from './toy-library.ts'

const base = `create_clock -period 2 c; create_clock -name v -period 3
  set_input_delay 0.2 -clock c {i0 i1 i2}; set_input_delay 0.1 -clock v {i3 i4}; set_output_delay 0.3 -clock c [all_outputs]
  set_driving_cell -lib_cell inv_1 {c i0 i1}; set_false_path -through g7/Y -to o1; set_multicycle_path 2 -from r0`

/** Any edit at all: it may tie a pin, open it, close a loop or put logic into the clock. */
function edit(design, random) {
  const gate = random.pick([...design.masters.keys()].filter((each) => design.masters[each].role === 'gate'))
  const { inputCount, isSequential, pins } = design.masters[gate]
  const pin = design.firstPin[gate] + random.below(inputCount)
  const kind = random.below(20)
  const others = gateNames.flatMap((name) => [1, 2, 4].map((size) => cells(`${name}_${size}`)))
  const fitting = others.filter((cell) => cell.inputCount === inputCount)
  if (kind < 7 && !isSequential && inputCount) design.setMaster(gate, random.pick(fitting))
  else if (kind < 12 || !inputCount) {
    const cell = cells(random.pick(['buf_2', 'inv_1', 'buf_1', 'one']))
    const [net, first] = [design.addNet('new'), design.firstPin[design.addInstance('new', cell)]]
    if (cell.inputCount) design.connect(first, design.pinNet[pin])
    design.connect(first + cell.inputCount, net)
    if (inputCount) design.connect(pin, net)
  } else if (kind < 18) design.connect(pin, random.below(kind < 17 ? Math.max(1, design.pinNet[pin]) : design.netCount))
  else pins.forEach((_, at) => design.connect(design.firstPin[gate] + at, -1))
}

test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])(
  'after random edits, an update equals timing from nothing: seed %i',
  (seed) => {
    const registers = seed % 2 ? ['dff', 'dff', 'dff', 'dff'] : ['dff', 'latch', 'dff', 'latch']
    const netlist = netlistOf(randomModule('top', seed, { registers }))
    const sdc = `${base}\n${seed % 3 ? '' : 'set_propagated_clock c; set_case_analysis 1 i2'}`
    const timer = timerOf(netlist, sdc)
    const [random, same] = [new Random(seed), new Random(seed)]
    const other = timerOf(netlist, sdc)
    const slacks = (own) =>
      [...own.endpoints].sort((a, b) => a - b).flatMap((pin) => [0, 1].map((bound) => own.slack(pin, bound) * 1e9))
    const seen = new Set()
    for (let step = 0; step < 40; step++) {
      for (let count = 0; count <= step % 3; count++) {
        edit(timer.design, random)
        edit(other.design, same)
      }
      timer.update()
      other.updateAll()
      expect(slacks(timer)).toEqual(slacks(other).map((slack) => expect.closeTo(slack, 6)))
      seen.add(String(slacks(timer)))
    }
    expect(seen.size).toBeGreaterThan(10)
  },
)
