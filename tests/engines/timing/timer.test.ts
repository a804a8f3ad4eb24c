import { expect, test } from 'vitest'
import { nearestEdge } from '../../../src-main/engines/timing/sta/path-tags.ts'
import { writeTimingReport } from '../../../src-main/formats/timing-report/write-timing-report.ts'
import { idealClock } from '../../../src-main/model/timing/timing-constraints.ts'
import { time } from './toy-library.ts'

/** Register a reaches register b through 1 ns and a selector, or through the selector alone. */
const twoPaths = `module top (c, d, i, s, r, o); input c, d, i, s, r; output o;
  dff a (.C(c), .D(i), .R(r), .Q(q)); wait w (.A(q), .Y(slow)); pick m (.A(q), .B(slow), .C(s), .Y(x));
  dff b (.C(d), .D(x), .Q(o)); endmodule`
const oneClock = 'create_clock -name k -period 4 {c d}\n'

test('setup, hold, recovery, removal and ports are timed from the tables', () => {
  const { slacks, totalNegativeHoldSlack } = time(
    twoPaths,
    `${oneClock}set_input_delay 0.1 -clock k {i r}; set_output_delay 1 -clock k o; set_load 0.05 o`,
  )
  expect(slacks).toEqual({ 'a/D': [3.8, 0.05], 'a/R': [3.7, -0.05], 'b/D': [2.1, 0.75], o: [2.5, 1.5] })
  expect(totalNegativeHoldSlack).toBeCloseTo(-0.05)
})

test.each([
  ['set_case_analysis 0 s', [3.1, 0.75]],
  ['set_case_analysis 1 s', [2.1, 1.75]],
  ['set_false_path -through w/Y', [3.1, 0.75]],
  ['set_false_path -from a -through [get_nets slow] -to b/D', [3.1, 0.75]],
  ['set_false_path -through m/Y -through w/Y', [2.1, 0.75]],
  ['set_false_path -from b -through w/Y', [2.1, 0.75]],
  ['set_false_path -hold -to b', [2.1, null]],
  ['set_disable_timing -from A m', [2.1, 1.75]],
  ['set_multicycle_path 2 -to b', [6.1, -3.25]],
  ['set_multicycle_path 2 -to b; set_multicycle_path -hold 1 -to b', [6.1, 0.75]],
  ['set_multicycle_path 3 -from a; set_multicycle_path 2 -from k', [10.1, -7.25]],
  ['set_multicycle_path 2 -from a; set_max_delay 1 -to k', [-0.9, -3.25]],
  ['set_clock_uncertainty 0.2 k', [1.9, 0.55]],
  ['set_timing_derate -late 1.1', [1.92, 0.75]],
  ['create_clock -name j -period 6 d', [0.1, 0.75]],
  ['create_clock -name j -period 4 d; set_clock_latency 0.5 j', [2.6, 0.25]],
])('%s', (sdc, expected) => {
  expect(time(twoPaths, oneClock + sdc).slacks['b/D']).toEqual(expected)
})

test('the nearest clock edges are those that a search over cycles finds', () => {
  for (const [a, b, offset] of [
    [4, 6, 0],
    [10, 4, 1],
    [3, 7, 2.5],
    [5, 5, 2],
    [2, 8, 0],
  ]) {
    const gaps = Array.from({ length: 900 }, (_, at) => offset + (at % 30) * b - Math.floor(at / 30) * a)
    const to = { ...idealClock('to', b, []), edges: [offset, offset + b / 2] }
    expect(nearestEdge(idealClock('from', a, []), 0, to, 0, 0)).toBeCloseTo(Math.min(...gaps.filter((gap) => gap > 0)))
    expect(nearestEdge(idealClock('from', a, []), 0, to, 0, 1)).toBeCloseTo(Math.max(...gaps.filter((gap) => gap <= 0)))
  }
})

test('a propagated clock brings the delay of its tree, and a generated one that of its divider', () => {
  const design = `module top (c, i); input c, i; wait t (.A(c), .Y(late)); dff div (.C(late), .D(i), .Q(half));
    dff a (.C(c), .D(i), .Q(q)); dff b (.C(half), .D(q)); endmodule`
  const clocks = 'create_clock -period 4 c; create_generated_clock -name h -source c -divide_by 2 div/Q\n'
  expect(time(design, clocks).slacks['b/D']).toEqual([3.6, 0.25])
  expect(time(design, `${clocks}set_propagated_clock [all_clocks]`).slacks['b/D']).toEqual([4.9, -1.05])
})

test('a latch lends time to a late signal, up to its closing edge less its setup time', () => {
  const design = `module top (c, i, o); input c, i; output o; latch l (.C(c), .D(i), .Q(q)); wait w (.A(q), .Y(o)); endmodule`
  const after = (delay) =>
    time(
      design,
      `create_clock -name k -period 4 c; set_input_delay ${delay} -clock k -clock_fall i; set_output_delay 0 -clock k o`,
    )
  const setups = ({ slacks }) => [slacks['l/D'][0], slacks.o[0]]
  expect([1.5, 3, 4.5].map(after).map(setups)).toEqual([
    [0.5, 2.7],
    [0, 1.8],
    [-0.6, 0.9],
  ])
  expect(after(3).paths[0].borrowed).toBeCloseTo(1)
})

test('a ring of latches that gains time on every turn fails', () => {
  const ring = (period) =>
    time(
      `module top (c, n); input c, n; latch a (.C(c), .D(y), .Q(p)); wait u (.A(p), .Y(x)); latch b (.C(n), .D(x), .Q(q)); wait v (.A(q), .Y(y)); endmodule`,
      `create_clock -period ${period} c; create_clock -period ${period} -waveform {${period / 2} ${period}} n`,
    ).worstSlack
  expect(ring(2.401)).toBe(0)
  expect(ring(2.399)).toBeLessThan(0)
})

test('each use of a module has its own times, and an exception on its pin holds for that use only', () => {
  const design = `module stage (a, y); input a; output y; wait w (.A(a), .Y(y)); endmodule
    module top (i, o, p); input i; output o, p; stage u (i, m); stage v (m, o); stage x (m, p); endmodule`
  const sdc =
    'create_clock -name k -period 4; set_input_delay 0 -clock k i; set_output_delay 0 -clock k {o p}; set_false_path -through x/a'
  const { slacks, paths, unconstrained } = time(design, sdc)
  expect(slacks).toEqual({ o: [2, 2] })
  expect(unconstrained).toEqual(['p'])
  expect(paths[0].points.map(({ pin }) => pin)).toEqual(['i', 'u/w/Y', 'v/w/Y', 'o'])
})

test('loops, short pulses and slow nets are reported', () => {
  const design = `module top (c, i, o); input c, i; output o; nand2_1 g (.A(i), .B(back), .Y(x)); inv_1 h (.A(x), .Y(back)); dff f (.C(c), .D(x), .Q(o)); endmodule`
  const report = time(
    design,
    'create_clock -period 2 -waveform {0 0.3} c; set_input_delay 0 -clock c i; set_load 0.2 o',
  )
  expect(report.loops.map(({ nets }) => nets.toSorted())).toEqual([['back', 'x']])
  expect(report.slacks['f/D'][0]).toBeLessThan(1.9)
  expect(report.worstPulseSlack).toBeCloseTo(-0.1)
  expect(report.limits).toMatchObject([{ net: 'o', kind: 'transition', value: expect.closeTo(0.8) }])
  expect(writeTimingReport(report, 1)).toMatch(
    /Startpoint: i \(input port[^]*library setup time[^]*slack \(MET\)[^]*f\/C \(high\).*VIOLATED[^]*Combinational loops/,
  )
})

const wire = `module top (i, o); input i; output o; wait w (.A(i), .Y(n)); buf_1 b (.A(n), .Y(o)); endmodule`
const ports = 'create_clock -name k -period 4; set_input_delay 0 -clock k i; set_output_delay 0 -clock k o'

test('a step reaches the end of an extracted wire in ln 2 of its Elmore delay', () => {
  const text = `*SPEF "1481"\n*DELIMITER :\n*C_UNIT 1 FF\n*R_UNIT 1 KOHM\n*NAME_MAP\n*1 n\n*D_NET *1 30\n*CONN\n*I w:Y O\n*I b:A I *L 0.1
    *CAP\n1 *1:1 5:8:10 // a comment\n2 other:3 b:A 18.5\n*RES\n1 w:Y *1:1 2\n2 *1:1 b:A 3\n*END`
  const { paths, warnings } = time(wire, ports, { spef: { path: 'top.spef', text } })
  const elmore = 2 * 0.03 + 3 * 0.02
  expect(paths[0].points[1].load).toBeCloseTo(0.03, 6)
  // The slew of a step through one pole is ln 4 of it, and the timer's rule for ramps gives a fifth more.
  const slew = (paths[0].arrival - 1.07 - Math.LN2 * elmore) / 0.2
  expect(slew / (Math.log(4) * elmore)).toBeGreaterThan(1)
  expect(slew / (Math.log(4) * elmore)).toBeLessThan(1.25)
  expect(warnings.map(({ code }) => code)).toEqual(['spef.missing-nets'])
  expect(() => time(wire, ports, { spef: { path: 'top.spef', text: text.replace('18.5', 'b:A') } })).toThrow(
    /top.spef:13: .*not a number/,
  )
})

test('a placed net is as long as its half perimeter', () => {
  const text = `UNITS DISTANCE MICRONS 1000 ;\nCOMPONENTS 2 ;\n- w wait + PLACED ( 0 0 ) N ;\n- b buf_1 + FIXED ( 30000 20000 ) N ;\nEND COMPONENTS`
  const { paths } = time(wire, ports, {
    placement: { def: { path: 'top.def', text }, capacitance: 0.2e-18, resistance: 0 },
  })
  expect(paths[0].points[1].load).toBeCloseTo(50 * 0.0002 + 0.0015, 6)
})

test('a cell that the library lacks is refused with its line', () => {
  expect(() => time(wire.replace('buf_1', '\nmystery'), ports)).toThrow(
    /design.v:2: .*mystery, which is not in the library/,
  )
})
