import { beforeAll, expect, it } from 'vitest'
import { compareLibraries } from '../../../src-main/engines/cells/characterization/compare-libraries.ts'
import { combineSpotChecks } from '../../../src-main/engines/cells/characterization/spot-check.ts'
import { readLiberty } from '../../../src-main/formats/liberty/read-liberty.ts'
import { writeLiberty } from '../../../src-main/formats/liberty/write-liberty.ts'
import { Random } from '../../../src-main/model/random.ts'
import { prepare } from '../../engines/cells/characterization/flow.ts'
import { referencePath, sampleOnly } from '../environment.ts'
import { expectedRuns, simulateModels, workspace } from './consumers.ts'
import { foundryCells, foundryLibrary, pdkFile } from './foundry.ts'
import { NativeBench, trimBins } from './native-deck.ts'
import { sampleConstraint, samplePoint, summarize } from './native-points.ts'

const sample =
  'inv_1 inv_4 buf_1 nand2_1 nand3_1 nor2_1 nor3_1 and2_1 or2_1 a21oi_1 o21ai_1 a22oi_1 xor2_1 xnor2_1 mux2_1 ha_1 ebufn_1 dlxtp_1 dlclkp_1 dfrtp_1'.split(
    ' ',
  )
const models = pdkFile('sky130', 'models/sky130_tt.spice')
const foundry = foundryLibrary('sky130')
const modelOf = (name) => foundry.cells.find((cell) => cell.name === name)
const { technology, cells, source } = foundryCells('sky130')
const options = { slot: 2e-9, smallestLoad: technology.simulation.smallestLoad }
const report = (title, value) => process.stdout.write(`${title}: ${JSON.stringify(value)}\n`)
let results, library

beforeAll(async () => {
  const start = process.cpuUsage()
  const flow = await prepare(technology)
  const made = await flow.characterizeAll(
    cells.filter(({ name }) => !sampleOnly || sample.includes(name.split('__')[1])),
  )
  const { user, system } = process.cpuUsage(start)
  results = made.results
  library = readLiberty(writeLiberty(made.library), 'cells.lib')
  report('characterised', {
    cells: library.cells.length,
    cpuSeconds: (user + system) / 1e6,
    ...combineSpotChecks(results.flatMap((result) => result.spotCheck ?? [])),
  })
})

function nativeBench(name) {
  const [subcircuit] = new RegExp(`^\\.subckt ${name} [^]*?^\\.ends`, 'm').exec(source.text)
  return new NativeBench({ models: trimBins(models.text, subcircuit), subcircuit, voltage: 1.8, slew: [0.2, 0.8] })
}

it('characterises every cell on the fast engine, with the behaviour and all the arcs of the foundry Liberty', () => {
  expect(
    results
      .filter(({ status, engine }) => status !== 'ok' || engine !== 'fast')
      .map((result) => result.diagnostic ?? result.warnings),
  ).toEqual([])
  const comparison = compareLibraries(library, foundry)
  expect(comparison.cells).toHaveLength(sampleOnly ? sample.length : 384)
  expect(
    comparison.cells.flatMap(({ name, behaviour, arcsOnlyInReference }) =>
      [...behaviour, ...arcsOnlyInReference].map((what) => `${name} ${what}`),
    ),
  ).toEqual([])
  report('against the foundry Liberty', comparison.differences)
})

it('agrees with a native ngspice on delay, transition and energy', () => {
  const random = new Random(11)
  const points = library.cells.flatMap((cell) => {
    const bench = nativeBench(cell.name)
    return Array.from({ length: cell.storage ? 4 : 3 }, () => ({
      ...samplePoint(bench, modelOf(cell.name), cell, random, options),
      isEveryday: !cell.storage && sample.includes(cell.name.split('__')[1]),
    }))
  })
  const summary = summarize(points)
  const logic = summarize(points.filter(({ isEveryday }) => isEveryday))
  report('against ngspice', summary)
  report('against ngspice, everyday logic', logic)
  // With a slow input a delay passes through zero, where a share of it means nothing: half a picosecond is allowed.
  const beyond = points.filter(({ delay: [ours, theirs] }) => Math.abs(ours - theirs) > 0.02 * Math.abs(theirs))
  report(
    'delays more than 2% off',
    beyond.map(({ where, delay }) => [where, ...delay]),
  )
  expect(
    beyond.filter(({ isEveryday, delay: [ours, theirs] }) => isEveryday && Math.abs(ours - theirs) > 0.5e-12),
  ).toEqual([])
  expect(summary.points).toBeGreaterThanOrEqual(sampleOnly ? 60 : 1000)
  expect(Math.max(summary.delayError, summary.transitionError)).toBeLessThan(0.01)
  expect(summary.outliers.length).toBeLessThanOrEqual(0.01 * 2 * summary.points)
  expect(summary.energyError).toBeLessThan(0.05)
})

it('agrees with a native ngspice on setup, hold, recovery and removal to 5% or 5 ps', () => {
  const random = new Random(12)
  const checks = library.cells
    .filter(({ storage }) => storage)
    .flatMap((cell) =>
      [0, 1].map(() => sampleConstraint(nativeBench(cell.name), modelOf(cell.name), cell, random, options)),
    )
  report('constraints checked', checks.length)
  expect(checks.filter(({ isSafe, isTight }) => !isSafe || !isTight)).toEqual([])
})

it('gives Verilog models that behave in Icarus as the foundry Liberty says', () => {
  expect(simulateModels(library, expectedRuns(library, modelOf))).toMatch(/^CHECKED \d{4,}\s*$/)
})

it('lets ABC map C880 to an equivalent netlist', () => {
  const design = referencePath('data/logic/iscas85/bench/c880.bench')
  const printed = workspace(library)(
    'berkeley-abc',
    '-c',
    `read_lib cells.lib; read ${design}; strash; map; print_stats; write_verilog mapped.v; read -m mapped.v; cec ${design}`,
  )
  expect(printed).toMatch(/area =\s*[1-9]/)
  expect(printed).toContain('Networks are equivalent')
})

it('lets Yosys map a sequential design, and OpenSTA time it', () => {
  const run = workspace(library, {
    'design.v':
      'module top(input clk, rst, input [3:0] a, output reg [3:0] sum); always @(posedge clk or negedge rst) if (!rst) sum <= 0; else sum <= sum + a; endmodule\n',
    'timing.tcl':
      'read_liberty cells.lib\nread_verilog mapped.v\nlink_design top\ncreate_clock -period 5 clk\nset_input_delay -clock clk 1 {rst a[*]}\nreport_checks -group_count 20\nreport_checks -path_delay min\nexit\n',
  })
  const script =
    'read_liberty -ignore_miss_func cells.lib; design -reset; read_verilog design.v; synth -top top; dfflibmap -liberty cells.lib; abc -liberty cells.lib; opt_clean -purge; stat -liberty cells.lib; write_verilog -noattr mapped.v'
  const mapping = run('yosys', '-p', script)
  expect(mapping).not.toMatch(/ERROR/)
  expect(mapping.slice(mapping.lastIndexOf('Number of cells'))).toMatch(/^[^$]*__dfr\w+ +4\n[^$]*Chip area/)
  const timing = run('sta', '-no_splash', '-exit', 'timing.tcl')
  expect(timing).not.toMatch(/error|warning/i)
  for (const part of ['library setup time', 'library hold time', 'library recovery time', 'slack (MET)'])
    expect(timing).toContain(part)
})
