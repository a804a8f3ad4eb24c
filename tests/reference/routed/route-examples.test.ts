/** The examples, from RTL to a macro that works: the UART in Icarus with its SDF, and the domino adder in ngspice. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '../../hosts/command-line.ts'
import { trimBins } from '../characterization/native-deck.ts'
import { referencePath, runTool, scratchFolder } from '../environment.ts'
import { byMagic, matchesByNetgen, route, signoffBlock } from './macro-checks.ts'

const timeout = 1_800_000

/** The line is looped back, so each byte that is sent must be received. */
const uartBench = (period) => `\`timescale 1ns / 1ps
module bench;
  reg clk = 0, rst_n = 0, send = 0; reg [7:0] sent = 0; wire line, busy, valid; wire [7:0] got; integer at, right = 0;
  uart dut (.clk(clk), .rst_n(rst_n), .send(send), .tx_data(sent), .tx(line), .busy(busy), .rx(line), .rx_data(got), .valid(valid));
  initial $sdf_annotate("design.sdf", dut);
  always #${period / 2} clk = !clk;
  always @(posedge clk) if (valid === 1 && got === sent) right = right + 1;
  always @(posedge valid) if (at == 0) $display("LAG %f", $realtime - ${period} * $rtoi($realtime / ${period} - 0.5) - ${period / 2});
  initial begin
    repeat (3) @(negedge clk); rst_n = 1;
    for (at = 0; at < 12; at = at + 1) begin
      @(negedge clk) {send, sent} = {1'b1, at[7:0] * 8'd37 + 8'd90};
      @(negedge clk) send = 0;
      repeat (100) @(negedge clk);
    end
    $display("RIGHT %0d", right); $finish;
  end
endmodule`

test.each([
  ['sky130', 4],
  ['gf180mcu', 12],
])('the UART is a clean macro on %s, and passes its testbench at %d ns', { timeout }, (process, period) => {
  const home = (globalThis.process.env.CELLWRIGHT_HOME = scratchFolder())
  const run = route(join(root, 'resources/examples/uart.v'), ['--tech', process, '--period', period])
  const cells = join(home, readdirSync(home)[0])
  console.log(process, `${run.dieArea} µm², slack ${run.worstSlack} ns, hold ${run.worstHoldSlack} ns`, run.diagnostics)
  expect([run.violations, run.worstSlack >= 0, run.worstHoldSlack >= 0]).toEqual([[], true, true])
  const { violations, lvs } = byMagic(run, process)
  const spice = readFileSync(join(cells, 'cells.spice'), 'utf8')
  expect([violations, matchesByNetgen(run, lvs, spice)]).toEqual([[], true])
  expect(matchesByNetgen(run, lvs.replace(/^(X.*) rx /m, '$1 send '), spice)).toBe(false)
  if (process === 'sky130') expect(signoffBlock(run).faults).toEqual({})

  writeFileSync(join(run.folder, 'bench.v'), uartBench(period))
  const sources = ['bench.v', 'design.v', join(cells, 'cells.v')]
  expect(
    runTool('iverilog', ['-g2012', '-gspecify', '-Tmax', '-s', 'bench', '-o', 'bench', ...sources], { cwd: run.folder })
      .status,
  ).toBe(0)
  const { output } = runTool('vvp', ['bench'], { cwd: run.folder })
  expect(output).not.toMatch(/error|unable/i)
  expect(output).toMatch(/RIGHT 12\n/)
  // Without the SDF, an output would change at the clock's edge.
  expect(+/LAG (\S+)/.exec(output)[1]).toBeGreaterThan(0.2)
})

/** The sums at the end of each evaluation. Inputs change when design.sdc says. */
function addInNgspice(extracted, period, inputDelay, operands) {
  const pex = extracted.replace(/( ad=.*)( w=\S+ l=\S+)/g, '$2$1')
  const ports = /^\.subckt \S+ (.*)/m.exec(pex.replace(/\n\+/g, ''))[1].split(' ')
  const node = (port) => ({ VPWR: 'vdd', VGND: '0' })[port] ?? port.replace(/\W/g, '')
  const bitOf = (port, [a, b, cin]) => (port === 'cin' ? cin : ((port[0] === 'a' ? a : b) >> +port[2]) & 1)
  const outputs = [...Array.from({ length: 8 }, (_, bit) => `sum${bit}`), 'cout']
  const wave = (port) =>
    operands.flatMap((own, cycle) => [
      `${cycle * period + inputDelay + 0.04}n`,
      1.8 * bitOf(port, own),
      `${(cycle + 1) * period + inputDelay - 0.04}n`,
      1.8 * bitOf(port, own),
    ])
  const deck = [
    '* sums',
    trimBins(readFileSync(referencePath('data/pdk/sky130/models/sky130_tt.spice'), 'utf8'), pex),
    pex.replace(/\s*(\*\*FLOATING|\$ .*)/g, '').replace(/^\.option.*/gm, ''),
    `x1 ${ports.map(node).join(' ')} flat`,
    'vdd vdd 0 1.8',
    `vclock evaluate 0 pulse(0 1.8 ${period / 2 - 0.04}n 0.08n 0.08n ${period / 2 - 0.08}n ${period}n)`,
    ...ports
      .filter((port) => /^([ab]\[|cin)/.test(port))
      .map((port) => `v${node(port)} ${node(port)} 0 pwl(${wave(port).join(' ')})`),
    ...outputs.map((own) => `c${own} ${own} 0 3f`),
    `.tran 20p ${operands.length * period + 0.5}n`,
    ...operands.flatMap((_, cycle) =>
      outputs.map((own) => `.meas tran m${cycle}${own} find v(${own}) at=${(cycle + 1) * period + inputDelay - 0.1}n`),
    ),
    '.end',
  ]
  const folder = scratchFolder()
  writeFileSync(join(folder, '.spiceinit'), 'set num_threads=1\n')
  writeFileSync(join(folder, 'deck.cir'), deck.join('\n'))
  const { output } = runTool('ngspice', ['-b', 'deck.cir'], { cwd: folder })
  const level = (volts) => (volts > 1.4 ? 1 : volts < 0.4 ? 0 : NaN)
  return operands.map((_, cycle) =>
    outputs.reduce(
      (sum, own, bit) =>
        sum + level(Number(new RegExp(`^m${cycle}${own}\\s*=\\s*(\\S+)`, 'm').exec(output)?.[1])) * 2 ** bit,
      0,
    ),
  )
}

test(
  'the routed domino adder, as Magic extracts it, adds in ngspice at a period that is reported as met',
  { timeout },
  () => {
    const period = 4.6
    const run = route(
      join(root, 'resources/examples/adder.v'),
      ['--style', 'domino', '--route', '--period', period],
      'build',
    )
    const margins = run.dynamicNodes.flatMap(({ checks }) => checks.map(({ margin }) => margin))
    console.log(
      `slack ${run.worstSlack} ns, delay ${run.delay} ns, least margin ${Math.min(...margins)}, ${run.clockBuffers} clock buffers`,
    )
    expect([run.violations, run.worstSlack >= 0, Math.min(...margins) >= 0]).toEqual([[], true, true])
    expect(run.worstSlack).toBeLessThan(0.1 * period)
    const { violations, pex } = byMagic(run, 'sky130')
    expect(violations).toEqual([])
    const inputDelay = +run
      .read('design.sdc')
      .match(/(?<=set_input_delay )\S+/g)
      .at(-1)
    const operands = [
      [255, 0, 1],
      [0, 0, 0],
      [85, 170, 1],
      [170, 85, 0],
      [1, 255, 0],
      [127, 0, 1],
      [201, 118, 1],
      [255, 255, 1],
    ]
    expect(addInNgspice(pex, period, inputDelay, operands)).toEqual(operands.map(([a, b, cin]) => a + b + cin))
  },
)
