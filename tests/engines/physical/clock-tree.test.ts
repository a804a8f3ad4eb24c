import { expect, test } from 'vitest'
import { buildClockTrees } from '../../../src-main/engines/physical/clock-tree/build-clock-trees.ts'
import { clockSkew } from '../../../src-main/engines/physical/clock-tree/clock-network.ts'
import { legalizeDesign } from '../../../src-main/engines/physical/placement/place-cells.ts'
import { library, placed, times } from './placed-toy.ts'

const sdc = 'create_clock -period 5 c; set_propagated_clock c'
const shifter = (count, clockOf, more = '') => `module top(c, e, d, y); input c, e, d; output y; wire [${count}:0] q;
  assign q[0] = d; assign y = q[${count}]; ${more}
  ${times(count, (at) => `dff r${at} (.C(${clockOf(at)}), .D(q[${at}]), .Q(q[${at + 1}]));`)}
endmodule`

/** The cells from a pin back to a port or a gate, and the name of that. */
function pathTo(design, pin) {
  const driver = design.firstDriver[design.pinNet[pin]]
  const instance = design.pinInstance[driver]
  const { name } = design.masters[instance]
  return /^(buf|inv)/.test(name)
    ? [...pathTo(design, design.firstPin[instance]), name]
    : [design.instanceNames[instance]]
}
const clockPaths = ({ design, circuit }, count) =>
  Array.from({ length: count }, (_, at) => pathTo(design, circuit.pinsOf({ kind: 'pin', name: `r${at}/C` })[0]))

test('registers before and behind a clock gate get the clock together, within the slew and the fanout', async () => {
  const own = await placed(
    shifter(150, (at) => (at < 100 ? 'c' : 'g'), 'wire g; and2_1 gate (.A(c), .B(e), .Y(g));'),
    sdc,
  )
  const { design, timer } = own
  // 50 pins of 2 fF behind 8 kΩ.
  expect(clockSkew(timer)[0].skew).toBeGreaterThan(0.8e-9)
  expect(buildClockTrees(timer, library, { slew: 0.2e-9, fanout: 16 })).toMatchObject([
    { root: 'c', leaves: 150, isKept: false },
  ])
  legalizeDesign(design)
  timer.update()
  const [{ sinks, skew, slew }] = clockSkew(timer)
  expect(sinks).toBe(150)
  expect(skew).toBeLessThan(0.1e-9)
  expect(slew).toBeLessThan(0.21e-9)
  expect(Math.max(...design.fanouts)).toBeLessThanOrEqual(16)
  expect(clockPaths(own, 150).map(([root]) => root)).toEqual([...Array(100).fill('c'), ...Array(50).fill('gate')])
})

test('without buffers, inverters come in pairs', async () => {
  const cells = { ...library, cells: library.cells.filter(({ name }) => !name.startsWith('buf')) }
  const own = await placed(
    shifter(60, () => 'c'),
    sdc,
    { cells },
  )
  buildClockTrees(own.timer, cells)
  for (const [, ...inverters] of clockPaths(own, 60))
    expect([inverters.length > 0, inverters.length % 2]).toEqual([true, 0])
})

test('a tree that the netlist has is kept', async () => {
  const tree = 'wire c0, c1; buf_4 a (.A(c), .Y(c0)); buf_4 b (.A(c), .Y(c1));'
  const { timer } = await placed(
    shifter(40, (at) => `c${at & 1}`, tree),
    sdc,
  )
  expect(buildClockTrees(timer, library)).toEqual([{ root: 'c', leaves: 40, isKept: true, buffers: 0, area: 0 }])
})

test('a net that is named gets a tree, though it is no clock', async () => {
  const verilog = `module top(phase, a, y); input phase, a; output [79:0] y;
    ${times(80, (at) => `nand2_1 g${at} (.A(phase), .B(a), .Y(y[${at}]));`)} endmodule`
  const { design, timer } = await placed(verilog, 'create_clock -name v -period 5')
  expect(() => buildClockTrees(timer, library, { roots: ['fase'] })).toThrow('clock.unknown-net')
  expect(buildClockTrees(timer, library, { roots: ['phase'] })).toMatchObject([{ root: 'phase', leaves: 80 }])
  expect(['phase', 'a'].map((name) => design.fanouts[design.netNames.indexOf(name)])).toEqual([1, 80])
})

test('a precharged gate is a leaf, though the clock has an arc through it to a register', async () => {
  const cells = {
    ...library,
    cells: library.cells.map((cell) =>
      cell.name === 'and2_1' ? { ...cell, precharge: { clock: 'A', level: false } } : cell,
    ),
  }
  const verilog = shifter(
    9,
    () => 'g',
    `wire g; and2_1 first (.A(c), .B(e), .Y(g)); ${times(7, (at) => `and2_1 other${at} (.A(c), .B(e));`)}`,
  )
  expect(buildClockTrees((await placed(verilog, sdc, { cells })).timer, cells)).toMatchObject([{ leaves: 8 }])
})
