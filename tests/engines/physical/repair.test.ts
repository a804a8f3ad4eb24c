import { expect, test } from 'vitest'
import { placementFault } from '../../../src-main/engines/physical/placement/check-placement.ts'
import { blockOf } from '../../../src-main/engines/physical/placement/design-block.ts'
import { legalizeDesign } from '../../../src-main/engines/physical/placement/place-cells.ts'
import { repairDesign } from '../../../src-main/engines/physical/repair/repair-design.ts'
import { repairHold } from '../../../src-main/engines/physical/repair/repair-hold.ts'
import { writeDef } from '../../../src-main/formats/def/write-def.ts'
import { writeVerilogNetlist } from '../../../src-main/formats/verilog/design-verilog.ts'
import { instanceBox } from '../../../src-main/model/design/design-geometry.ts'
import { boundingBox } from '../../../src-main/model/geometry.ts'
import { hpwl } from '../../../src-main/model/physical/placement.ts'
import { expectEquivalent, randomModule } from '../timing/random-netlist.ts'
import { time } from '../timing/toy-library.ts'
import { library, placed, times } from './placed-toy.ts'

const ports = (period) =>
  `create_clock -period ${period} c; set_output_delay 0 -clock c [all_outputs]; set_input_delay 0 -clock c {i*}`
const wide = `module top(c, i, n, y); input c, i; output n; output [59:0] y; nand2_1 g (.A(i), .B(i), .Y(n));
  ${times(60, (at) => `inv_1 load${at} (.A(n), .Y(y[${at}]));`)} endmodule`
const logic = (seed) => randomModule('top', seed, { gates: 100, registers: ['dff', 'dff', 'dff'] })

test('a net is brought within its slew and fanout, and an output keeps the name of its net', async () => {
  const sdc = `${ports(50)}; set_max_fanout 10 [current_design]; set_max_transition 0.3 [current_design]`
  const { design, timer } = await placed(wide, sdc)
  expect(time(wide, sdc).limits).not.toEqual([])
  expect(repairDesign(timer, library)).toMatchObject({ overLimits: 0 })
  expect(time(writeVerilogNetlist(design), sdc).limits).toEqual([])
  expect(writeDef(design)).toContain('- n\n  + NET n\n')
  await expectEquivalent(wide, writeVerilogNetlist(design))
})

test('where nothing fails, nothing changes', async () => {
  const { design, timer } = await placed(randomModule('top', 1, { gates: 30 }), ports(50))
  const before = writeDef(design)
  repairDesign(timer, library)
  repairHold(timer, library, { margin: -1e-9 })
  expect(writeDef(design)).toBe(before)
})

test.each([
  [1, 1000],
  [2, 6],
])('setup repair of seed %i keeps the function, and adds at most %i µm²', async (seed, allowance) => {
  const { design, timer } = await placed(logic(seed), ports(0.5))
  const areaOf = () => design.cellInstances().reduce((sum, cell) => sum + design.masters[cell].area, 0)
  const area = areaOf()
  const { worstSlack, worstSlackBefore } = repairDesign(timer, library, { allowance })
  expect(worstSlack).toBeGreaterThan(worstSlackBefore + (allowance > 10 ? 0.1e-9 : 0))
  expect(areaOf() - area).toBeLessThanOrEqual(allowance)
  legalizeDesign(design)
  expect(placementFault(blockOf(design))).toBeUndefined()
  await expectEquivalent(logic(seed), writeVerilogNetlist(design))
})

test('hold repair delays the short path, and spares the long one that meets it', async () => {
  const verilog = `module top(c, i, j, y); input c, i, j; output y; wire d; nand2_1 g (.A(i), .B(j), .Y(d)); dff r (.C(c), .D(d), .Q(y)); endmodule`
  const sdc =
    'create_clock -period 2 c; set_clock_uncertainty -hold 0.3 c; set_input_delay 0 -clock c i; set_input_delay 1.8 -clock c j'
  const { design, timer } = await placed(verilog, sdc, { utilization: 0.2 })
  expect(timer.worstSlack(1)).toBeLessThan(-0.25e-9)
  const { worstHoldSlack } = repairHold(timer, library, { margin: 0.05e-9 })
  expect(worstHoldSlack).toBeGreaterThanOrEqual(0.05e-9)
  expect(worstHoldSlack).toBeLessThan(0.2e-9)
  expect(timer.worstSlack()).toBeGreaterThan(0)
  await expectEquivalent(verilog, writeVerilogNetlist(design))
})

test('legalising moves no cell of a legal design, and only the neighbours of a new one', async () => {
  const { design } = await placed(logic(3), ports(5), { density: 0.6 })
  expect(legalizeDesign(design).moved).toBe(0)
  const [cell] = design.cellInstances().slice(70)
  design.place(design.addInstance('new', design.masters[cell]), design.x[cell] + 300, design.y[cell] + 700, 0)
  expect(legalizeDesign(design).moved).toBeLessThan(6)
  expect(placementFault(blockOf(design))).toBeUndefined()
})

test('in full rows that walls cut short, new cells ripple outward and none goes far', async () => {
  const { design } = await placed(
    `module top(c); input c; ${times(400, (at) => `${['inv_1', 'nand3_2', 'buf_4'][at % 3]} g${at} ();`)} endmodule`,
    '',
    { utilization: 0.7, isIncremental: true },
  )
  const { rows } = design.floorplan
  const [left, bottom, top] = [rows[0].x, rows[0].y, rows.at(-1).y + 4000]
  design.setFloorplan({
    ...design.floorplan,
    placementBlockages: [1, 2, 3, 4].map((at) => [left + at * 23_000, bottom, left + at * 23_000 + 1000, top]),
  })
  // Evenly over the lower rows, at 105% of their room.
  design
    .cellInstances()
    .forEach((cell, at) =>
      design.place(
        cell,
        left + ((at % 20) * rows[0].sites * 1000) / 20,
        bottom + (Math.floor(at / 20) * (top - bottom)) / 30,
        0,
      ),
    )
  expect(legalizeDesign(design).farthest).toBeLessThan(25_000)
  expect(placementFault(blockOf(design))).toBeUndefined()
})

test('cells gather at the density that is asked for, and padding keeps sites free', async () => {
  const chain = `module top(c); input c; wire [100:0] n; ${times(100, (at) => `nand2_1 g${at} (.A(n[${at}]), .B(n[${Math.max(0, at - 10)}]), .Y(n[${at + 1}]));`)} endmodule`
  const lengthAt = async (options) => {
    const { design } = await placed(chain, '', { utilization: 0.05, ...options })
    const [x0, y0, x1, y1] = boundingBox(design.cellInstances().map((cell) => instanceBox(design, cell)))
    expect((x1 - x0) * (y1 - y0)).toBeLessThan(0.4 * ((100 * 16e6) / 0.05))
    return hpwl(blockOf(design))
  }
  const tight = await lengthAt({})
  // Lengths grow with the root of the area.
  for (const options of [{ density: 0.4 }, { padding: Array(300).fill(6) }])
    expect(Math.abs((await lengthAt(options)) / tight / Math.sqrt(2.5) - 1)).toBeLessThan(0.25)
})

test('weighing slack shortens the failing paths', async () => {
  const slack = async (isTimingDriven) => {
    let sum = 0
    for (const seed of [1, 2])
      sum += (await placed(logic(seed), ports(0.5), { isTimingDriven, density: 0.4 })).timer.worstSlack()
    return sum
  }
  expect(await slack(true)).toBeGreaterThan(await slack(false))
})
