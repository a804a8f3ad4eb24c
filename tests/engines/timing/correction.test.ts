import { expect, test } from 'vitest'
import { choosePieces, withModules } from '../../../src-main/engines/timing/correction/correct-hierarchy.ts'
import { correctTiming } from '../../../src-main/engines/timing/correction/correct-timing.ts'
import { compareDesigns } from '../../../src-main/engines/logic/proof/compare-designs.ts'
import { writeGateNetlist } from '../../../src-main/formats/verilog/write-netlist.ts'
import { flattenDesign } from '../../../src-main/model/logic/flatten-design.ts'
import { flattenNetlist } from '../../../src-main/model/design/gate-netlist.ts'
import { netlistLogic } from '../../../src-main/model/logic/netlist-logic.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { catalogueOf, correct } from './in-process.ts'
import { randomModule } from './random-netlist.ts'
import { constraintsOf, library, netlistOf, time } from './toy-library.ts'

const sdcFor = (period, more = '') => `create_clock -period ${period} c; set inputs [all_inputs -no_clocks]
  set_input_delay 0 -clock c $inputs; set_driving_cell -lib_cell inv_2 $inputs
  set_output_delay 0 -clock c [all_outputs]; set_load 0.01 [all_outputs]; ${more}`

/** Checks the result as a user would: from its Verilog, by the prover and by a new timer. */
async function corrected(netlist, sdc, options = {}, cells = library) {
  const result = await correct(netlist, cells, { constraints: constraintsOf(netlist, sdc).constraints, ...options })
  const [source, verilog] = [netlist, result.netlist].map(writeGateNetlist)
  const [a, b] = [source, verilog].map((text) => flattenDesign(netlistLogic(netlistOf(text), library)))
  expect((await compareDesigns(a, b, {}, unobserved)).status).toBe('equivalent')
  const [before, after] = [source, verilog].map((text) => time(text, sdc))
  expect(after.worstSlack).toBeGreaterThanOrEqual(before.worstSlack - 1e-9)
  expect(after.worstSlack).toBeCloseTo(result.after.worstSlack * 1e9, 6)
  expect(after.loops).toEqual([])
  return { ...result, area: result.after.area, verilog, before, after }
}

const tied = (text) => text.replaceAll('.C(c), .D', ".R(1'b0), .C(c), .D")

test.each([1, 2, 3, 4])('correction keeps the function and gains slack: seed %i', async (seed) => {
  const netlist = netlistOf(tied(randomModule('top', seed, { registers: ['dff', 'dff', 'dff'] })))
  const { before, after } = await corrected(
    netlist,
    sdcFor(0.5, 'set_false_path -through g5/Y; set_multicycle_path 2 -to r1'),
    { effort: 'quick' },
  )
  expect(0.5 - after.worstSlack).toBeLessThan(0.9 * (0.5 - before.worstSlack))
})

test('a period that can be met costs less area than the shortest one', async () => {
  const netlist = netlistOf(randomModule('top', 7))
  const fastest = await corrected(netlist, sdcFor(1))
  const period = 1 - (fastest.before.worstSlack + fastest.after.worstSlack) / 2
  const met = await corrected(netlist, sdcFor(period), { aim: 'met' })
  expect(met.before.worstSlack).toBeLessThan(0)
  expect(met.after.worstSlack).toBeGreaterThanOrEqual(0)
  expect(met.area).toBeLessThan(fastest.area)
})

const sinks = (count, from) =>
  Array.from({ length: count }, (_, at) => `nand2_1 s${at} (.A(${from}), .B(e[${at}]), .Y(o[${at}]));`).join('\n')

test('slew and fanout limits are repaired where timing is already met, and what is protected stays', async () => {
  const netlist = netlistOf(`module top (c, i, e, o); input c, i; input [59:0] e; output [59:0] o;
    inv_1 first (.A(i), .Y(m)); (* dont_touch *) inv_1 second (.A(m), .Y(k)); nor2_1 third (.A(k), .B(e[0]), .Y(n)); ${sinks(60, 'n')} endmodule`)
  const { before, after, verilog } = await corrected(
    netlist,
    sdcFor(50, 'set_max_fanout 8 [current_design]; set_dont_touch first'),
    { aim: 'met' },
  )
  expect(before.limits.map(({ kind }) => kind).sort()).toEqual(['fanout', 'transition'])
  expect(after.limits).toEqual([])
  expect(verilog).toMatch(/inv_1 first[^]*inv_1 second/)
})

test("two modules do not both drop their buffer, as in the paper's figure 21", async () => {
  const netlist = netlistOf(`
    module a (i, j, y); input i, j; output y; nor2_1 g (.A(i), .B(j), .Y(n)); buf_4 out (.A(n), .Y(y)); endmodule
    module b (x, e, o); input x; input [15:0] e; output [15:0] o; buf_4 in (.A(x), .Y(n)); ${sinks(16, 'n').replaceAll('nand2', '(* dont_touch *) nand2')} endmodule
    module top (c, i, j, e, o); input c, i, j; input [15:0] e; output [15:0] o; a u (i, j, n); b v (n, e, o); endmodule`)
  const sdc = sdcFor(0.1)
  const goal = { constraints: constraintsOf(netlist, sdc).constraints, period: 1, aim: 'fastest' }
  const fewCells = {
    ...library,
    cells: library.cells.map((cell) => ({ ...cell, dontUse: !/^(buf_4|(inv|nand2|nor2)_1)$/.test(cell.name) })),
  }
  const alone = ['a', 'b'].flatMap(
    (name) =>
      correctTiming(
        netlist,
        catalogueOf(fewCells),
        library,
        goal,
        { modules: [name], sweeps: 1, cooling: [0, 0.2], polish: 0, recoversArea: false },
        unobserved,
      ).modules,
  )
  const { before, after, history } = await corrected(netlist, sdc, {}, fewCells)
  expect(time(writeGateNetlist(withModules(netlist, alone)), sdc).worstSlack).toBeLessThan(before.worstSlack)
  expect(history).toEqual(history.toSorted((x, y) => x - y))
  expect(after.worstSlack).toBeGreaterThan(before.worstSlack + 0.03)
})

test('a hierarchy with a reused module is kept, ends near the flat result, and redoes only what changed', async () => {
  const wires = (stem) => [0, 1, 2, 3, 4].map((at) => stem + at)
  const netlist = netlistOf(`${randomModule('x', 1, { gates: 20 })}${randomModule('y', 2, { gates: 20 })}
    module top (c, ${wires('i')}, ${wires('o')}); input c, ${wires('i')}; output ${wires('o')};
    x u (c, ${wires('i')}, ${wires('m')}); y v (c, ${wires('m')}, ${wires('n')}); x w (c, ${wires('n')}, ${wires('o')}); endmodule`)
  const kept = await corrected(netlist, sdcFor(1))
  const flat = await corrected({ top: 'top', modules: [flattenNetlist(netlist)] }, sdcFor(1))
  expect(kept.netlist.modules.map(({ name }) => name)).toEqual(['x', 'y', 'top'])
  expect((1 - kept.after.worstSlack) / (1 - flat.after.worstSlack)).toBeLessThan(1.1)
  const again = await corrected(withModules(kept.netlist, [netlist.modules[1]]), sdcFor(1), { settled: ['x'] })
  expect(again.corrected).toEqual(['y'])
  expect(again.netlist.modules[0]).toBe(kept.netlist.modules[0])
})

test('the next piece is the least visited of those on the worst path, or of the worst five', () => {
  const pieces = (slacks) => slacks.map((worstSlack, at) => ({ name: `m${at}`, worstSlack, slackSum: -at }))
  const visits = new Map([0, 1, 2, 3, 4, 5, 6].map((at) => [`m${at}`, [2, 2, 1, 2, 2, 0, 0][at]]))
  expect(choosePieces(pieces([-7, -6, -5, -4, -3, -2, -1]), visits).map(({ name }) => name)).toEqual([
    'm2',
    'm0',
    'm1',
    'm3',
    'm4',
  ])
  expect(choosePieces(pieces([-7, -7, -7, -7, -7, -7, -1]), visits).map(({ name }) => name)).toEqual([
    'm5',
    'm2',
    'm4',
    'm3',
    'm1',
    'm0',
  ])
})
