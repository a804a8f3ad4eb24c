/** Cells with several bits, supplies or rails, CCS, and the user's own simulator, against a native ngspice. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { readLiberty } from '../../../src-main/formats/liberty/read-liberty.ts'
import { rebuiltWaveforms } from '../../formats/liberty/rebuild-waveforms.ts'
import { cellwright, example, root } from '../../hosts/command-line.ts'
import { pdkFile } from '../characterization/foundry.ts'
import { NativeBench, trimBins } from '../characterization/native-deck.ts'
import { runTool, scratchFolder } from '../environment.ts'
import { failedCells, runSignoff } from '../signoff.ts'

const special = join(root, 'resources/examples/special-cells.spice')
const models = pdkFile('sky130', 'models/sky130_tt.spice')
const folder = scratchFolder()
let text, library

beforeAll(() => {
  const words = ['characterize', special, '--supplies', 'VDDL=1.2', '--ccs', '--models', models.path, '-o', folder]
  expect(cellwright(words).status).toBe(0)
  text = readFileSync(join(folder, 'cells.lib'), 'utf8')
  library = readLiberty(text, 'cells.lib')
})

function benchOf(name, edit = (own) => own) {
  const own = new RegExp(`^\\.subckt ${name} [^]*?^\\.ends`, 'm').exec(readFileSync(special, 'utf8'))[0]
  const subcircuit = `.option scale=1u\n${edit(own)}`
  return new NativeBench({ models: trimBins(models.text, subcircuit), subcircuit, voltage: 1.8, slew: [0.2, 0.8] })
}

/** The middle of the worst table. */
function tablePoint(cell, from, to, edge) {
  const { timing } = library.cells.find(({ name }) => name === cell).pins.find(({ name }) => name === to)
  const { rows, columns, values } = timing.find(({ relatedPin, when }) => relatedPin === from && !when).delay[edge]
  return { transition: rows[3], load: columns[3], delay: values[3][3] }
}

const expectNear = (ours, theirs, share) => expect(Math.abs(ours / theirs - 1)).toBeLessThan(share)

test.each(['rise', 'fall'])('a level shifter has the %s delay of ngspice with its input at the low supply', (edge) => {
  const { transition, load, delay } = tablePoint('lsbuf_1', 'A', 'X', edge)
  const bench = benchOf('lsbuf_1', (own) =>
    own.replace(' A VDDL ', ' FULL ').replace('.ends', 'vlow VDDL VGND 1.2\nelow A VGND FULL VGND 0.666667\n.ends'),
  )
  const rising = edge === 'rise'
  const changes = [{ pin: 'FULL', at: 1e-9, transition }]
  const measures = { middle: bench.crossing('X', 0.5, rising) }
  expectNear(
    delay,
    bench.run({ inputs: { FULL: +!rising }, changes, loads: { X: load }, stop: 4e-9, measures }).middle - 1e-9,
    0.02,
  )
  expect(text).toMatch(/voltage_map \("VDDL", 1.2\)[^]*level_shifter_type : LH[^]*related_power_pin : "VDDL"/)
})

test('each bit of a two-bit flip-flop has its delay, though both switch at once', () => {
  const points = ['Q0', 'Q1'].map((output) => tablePoint('dfxtp2_1', 'CLK', output, 'rise'))
  const bench = benchOf('dfxtp2_1')
  const change = (pin, nanoseconds) => ({ pin, at: nanoseconds * 1e-9, transition: points[0].transition })
  const found = bench.run({
    inputs: { CLK: 0, D0: 0, D1: 0 },
    changes: [change('CLK', 1), change('CLK', 2), change('D0', 3), change('D1', 3), change('CLK', 5)],
    loads: { Q0: points[0].load, Q1: points[1].load },
    stop: 7e-9,
    measures: { bit0: bench.crossing('Q0', 0.5, true), bit1: bench.crossing('Q1', 0.5, true) },
  })
  points.forEach(({ delay }, bit) => expectNear(delay, found[`bit${bit}`] - 5e-9, 0.03))
})

test('OpenSTA times the bits, Icarus stores them, and the drawn cell passes sign-off', () => {
  const cwd = scratchFolder()
  const instance = 'dfxtp2_1 u (.CLK(c), .D0(a), .D1(b), .Q0(x), .Q1(y));'
  writeFileSync(
    join(cwd, 'top.v'),
    `module top (input c, input a, input b, output x, output y); ${instance} endmodule\n`,
  )
  const input = `read_liberty ${folder}/cells.lib; read_verilog top.v; link_design top; create_clock -period 2 c
    set_input_delay 0 -clock c {a b}; set_output_delay 0 -clock c y; report_checks -to u/D1; report_checks -to y\n`
  const { output } = runTool('sta', ['-no_splash'], { cwd, input })
  expect(output).not.toMatch(/error|warning/i)
  expect(output).toMatch(/library setup time[^]*u\/Q1 \(dfxtp2_1\)/)
  const steps =
    '#1 c = 1; #1 $write("%b%b", x, y); c = 0; {a, b} = 2\'b01; #1 $write("%b%b", x, y); c = 1; #1 $write("%b%b", x, y);'
  writeFileSync(
    join(cwd, 'bench.v'),
    `module bench; reg c = 0, a = 1, b = 0; wire x, y; ${instance} initial begin ${steps} end endmodule\n`,
  )
  runTool('iverilog', ['-g2012', '-s', 'bench', '-o', 'bench', join(folder, 'cells.v'), 'bench.v'], { cwd })
  expect(runTool('vvp', ['bench'], { cwd }).output).toBe('101001')

  expect(cellwright(['layout', special, '--cells', 'dfxtp2_1', '-o', cwd]).status).toBe(0)
  const results = runSignoff({
    gds: join(cwd, 'cells.gds'),
    lef: join(cwd, 'cells.lef'),
    netlist: special,
    abut: false,
  })
  expect([Object.keys(results), failedCells(results)]).toEqual([['dfxtp2_1'], []])
})

test('a dual-monotonic gate has the delay of ngspice, and its CCS currents the waveform', () => {
  const { transition, load, delay } = tablePoint('xor_dual_1', 'BF', 'XT', 'rise')
  const bench = benchOf('xor_dual_1')
  const shares = [0.1, 0.3, 0.5, 0.7, 0.9]
  const found = bench.run({
    inputs: { CLK: 0, AT: 1, AF: 0, BT: 0, BF: 0 },
    changes: ['CLK', 'BF'].map((pin, at) => ({ pin, at: (1 + 2 * at) * 1e-9, transition })),
    loads: { XT: load, XF: 5e-16 },
    stop: 5e-9,
    measures: Object.fromEntries(shares.map((share, at) => [`at${at}`, bench.crossing('XT', share, true)])),
  })
  expectNear(delay, found.at2 - 3e-9, 0.02)
  const { timeAt } = rebuiltWaveforms(text).findLast(
    (own) => own.arc === 'xor_dual_1 BF XT rise' && own.row === 3 && own.column === 3,
  )
  shares.forEach((share, at) => expectNear(timeAt(share) * 1e-9, found[`at${at}`] - 3e-9, 0.02))
})

test('delays and slews rebuilt from the CCS currents are those of the NLDM tables', () => {
  const waveforms = rebuiltWaveforms(text)
  const errors = waveforms.flatMap(({ timeAt, delay, transition }) => [
    timeAt(0.5) / delay - 1,
    (timeAt(0.8) - timeAt(0.2)) / transition - 1,
  ])
  const worst = Math.max(...errors.map(Math.abs))
  console.log(`${waveforms.length} waveforms, worst ${(100 * worst).toFixed(3)}%`)
  expect(waveforms.length).toBeGreaterThan(1000)
  expect(worst).toBeLessThan(0.02)
})

test('--simulator takes a device that is a whole subcircuit, and keeps the fast engine', () => {
  const cwd = scratchFolder()
  // Resistors at the drains, which the embedded ngspice is never given.
  const wrapped = pdkFile('sky130', 'models/sky130_tt_l150.spice').text.replace(
    /^(msky130\S+) d /gm,
    'rd d inner 400\n$1 inner ',
  )
  writeFileSync(join(cwd, 'models.spice'), wrapped)
  const words = ['characterize', example, '--cells', 'nand2_1', '--models', 'models.spice']
  expect(cellwright(words, { cwd }).json.cells[0].reason).toMatch(/--simulator/)
  const symmetric = wrapped.replace(/^(msky130\S+ inner g) s /gm, 'rs s below 400\n$1 below ')
  writeFileSync(join(cwd, 'models.spice'), symmetric)
  const { json } = cellwright([...words, '--simulator', 'ngspice'], { cwd })
  expect(json.cells).toMatchObject([{ status: 'ok', engine: 'fast' }])

  const [{ delay, transition, load }] = json.cells
  const subcircuit = `.option scale=1u\n${/^\.subckt nand2_1[^]*?^\.ends/m.exec(readFileSync(example, 'utf8'))[0]}`
  const bench = new NativeBench({ models: symmetric, subcircuit, voltage: 1.8, slew: [0.2, 0.8] })
  const { middle } = bench.run({
    inputs: { A: 1, B: 1 },
    changes: [{ pin: 'B', at: 1e-9, transition: transition * 1e-9 }],
    loads: { Y: load * 1e-12 },
    stop: 3e-9,
    measures: { middle: bench.crossing('Y', 0.5, true) },
  })
  expectNear(delay * 1e-9, middle - 1e-9, 0.02)
})
