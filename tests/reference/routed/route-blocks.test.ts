/** Real blocks and dense ones, routed and then checked by signoff-block, ABC and OpenSTA. */
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { folderWith, run as runCommand } from '../../commands/in-process.ts'
import { generate } from '../cells/generate.ts'
import { referencePath, sampleOnly, scratchFolder } from '../environment.ts'
import { foundryViews, isEquivalentByAbc, route, signoffBlock } from './macro-checks.ts'
import { blockFile, slacksWithSpef } from './routed-design.ts'

/** OpenLane's wire in µm and its vias, by signoff-block. */
const openLane = {
  tt_um_test: [2695, 548],
  tt_um_vga_clock: [20558, 5809],
  tt_um_urish_simon: [33678, 7954],
  wrapped_rgb_mixer: [35994, 6060],
}
const timeout = 1_800_000
const geometricMean = (values) => values.reduce((a, b) => a * b) ** (1 / values.length)

test("OpenLane's blocks are clean in their own outlines, with no more wire", { timeout }, () => {
  const ratios = Object.entries(openLane)
    .slice(0, sampleOnly ? 1 : 4)
    .map(([top, [wire, vias]]) => {
      const file = (ending) => referencePath('data/blocks', top, `${top}.${ending}`)
      const run = route(file('v'), [...foundryViews(), '--outline', file('lef')])
      const checked = signoffBlock(run)
      const [verilog, sdc, spef] = ['v', 'sdc', 'spef'].map((ending) => run.read(`design.${ending}`))
      const { difference, complaints } = slacksWithSpef({ top, verilog, sdc, spef })
      console.log(
        top,
        JSON.stringify(checked),
        `${run.cpuSeconds.toFixed(0)} s; slack ${run.worstSlack}, hold ${run.worstHoldSlack}, OpenSTA ${difference} ns apart`,
      )
      expect([run.violations, checked.faults, complaints]).toEqual([[], {}, []])
      expect(run.worstHoldSlack).toBeGreaterThanOrEqual(0)
      expect(difference).toBeLessThan(0.1)
      expect(isEquivalentByAbc(top, String(blockFile(top, 'v')), verilog)).toBe(true)
      if (top === 'tt_um_test')
        expect(isEquivalentByAbc(top, verilog.replace('__xor2_1', '__or2_1'), verilog)).toBe(false)
      return [checked.wireLength / wire, checked.vias / vias]
    })
  const [wire, vias] = [0, 1].map((at) => geometricMean(ratios.map((own) => own[at])))
  console.log(`wire ${wire.toFixed(3)}, vias ${vias.toFixed(3)}`)
  expect(wire).toBeLessThanOrEqual(1)
  expect(vias).toBeLessThanOrEqual(1.15)
})

if (!sampleOnly)
  test("dense blocks are clean on the foundry's cells and on ours, and no larger on ours", { timeout }, () => {
    const designs = ['mcnc/C7552.blif', 'iscas89/s5378.bench'].map((path) => referencePath('data/logic', path))
    const dense = ['--utilization', '0.85', '--top-layer', 'met4']
    const theirs = designs.map((design) => route(design, [...foundryViews(), ...dense]))
    const used = new Set(theirs.flatMap((run) => run.read('design.v').match(/sky130_fd_sc_hd__(?!conb|diode)\w+/g)))
    const netlist = referencePath('data/pdk/sky130/netlists/sky130_fd_sc_hd.spice')
    const { folder } = generate(
      netlist,
      ['--cells', [...used].join(), '--prefer', 'width', '--effort', 'high'],
      scratchFolder(),
      'library',
    )
    const ours = designs.map((design) => route(design, ['--liberty', join(folder, 'cells.lib'), ...dense]))
    for (const run of [...theirs, ...ours]) {
      const { design, dieArea, utilization, wireLength, violations, cpuSeconds } = run
      console.log(
        JSON.stringify({
          design,
          dieArea,
          utilization,
          wireLength,
          violations: violations.length,
          cpuSeconds,
          cells: used.size,
        }),
      )
    }
    for (const run of [...theirs, ...ours]) {
      expect([run.violations, signoffBlock(run).faults]).toEqual([[], {}])
      expect(run.utilization).toBeGreaterThan(0.84)
    }
    ours.forEach(({ dieArea }, at) => expect(dieArea).toBeLessThanOrEqual(theirs[at].dieArea))
  })

test('what could hide a fault is no pass: a clock through logic without an SDC, and a load beyond the tables', async () => {
  const cell = (kind, name, pins) => `sky130_fd_sc_hd__${kind} ${name} (${pins.replace(/(\w+)=(\w+)/g, '.$1($2)')});`
  const path = folderWith({
    'mux.v': `module top(input clk, other, s, d, inout io, output q); ${cell('mux2_1', 'm', 'A0=clk, A1=other, S=s, X=gated')}
      ${cell('dfxtp_1', 'a', 'CLK=clk, D=io, Q=n')} ${cell('dfxtp_1', 'b', 'CLK=gated, D=n, Q=q')} ${cell('ebufn_1', 'e', 'A=d, TE_B=s, Z=io')} endmodule`,
    'one.v': `module top(input a, output y); ${cell('inv_1', 'g', 'A=a, Y=y')} endmodule`,
    'one.sdc':
      'create_clock -name c -period 500\nset_input_delay 0 -clock c a\nset_output_delay 0 -clock c y\nset_load 4 y',
  })
  const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code)
  const muxed = route(path('mux.v'), [...foundryViews(), '--period', '5', '--utilization', '0.4'])
  expect([codes(muxed), muxed.equivalent, muxed.violations]).toEqual([
    expect.arrayContaining(['route.derived-clock']),
    true,
    [],
  ])
  const { json: again } = await runCommand('timing', { project: join(muxed.folder, 'project.cwp') })
  expect([again.worstSlack - muxed.worstSlack, Math.abs(again.worstHoldSlack - muxed.worstHoldSlack)]).toEqual([0, 0])
  const loaded = route(path('one.v'), [...foundryViews(), '--sdc', path('one.sdc')])
  expect([codes(loaded), loaded.violations]).toEqual([expect.arrayContaining(['route.limit']), []])
})
