/** The example library, from the command line to the tools of a flow. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { readLef } from '../../../src-main/formats/lef/read-lef.ts'
import { readLiberty } from '../../../src-main/formats/liberty/read-liberty.ts'
import { Random } from '../../../src-main/model/random.ts'
import { cellwright, example } from '../../hosts/command-line.ts'
import { pdkFile } from '../characterization/foundry.ts'
import { runTool, sampleOnly, scratchFolder } from '../environment.ts'
import { failedCells, runSignoff } from '../signoff.ts'
import { conditionalDelays } from './conditional-arcs.ts'
import { librelaneVariables, mapWithYosys, openroadVariables } from './flow-scripts.ts'
import { cutPaths, mapDesign, nativeDelay, openStaDelays } from './paths.ts'

const [folder, flows] = [scratchFolder(), scratchFolder()]
const read = (...parts) => readFileSync(join(...parts), 'utf8')
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length
let library, exported

beforeAll(() => {
  expect(cellwright(['library', example, '-o', folder]).status).toBe(0)
  exported = cellwright(['export', join(folder, 'project.cwp'), '--format', 'librelane,openroad', '-o', flows])
  library = readLiberty(read(folder, 'cells.lib'), 'cells.lib')
})

/** Runs a tool in a new folder that holds these files. */
function inFolder(files) {
  const cwd = scratchFolder()
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text)
  return (command, ...args) => runTool(command, args, { cwd }).output
}

describe('the exported configurations', () => {
  /** Each absolute path is a file, but for those of the foundry's platform. */
  function expectFiles(variables, least) {
    const paths = Object.values(variables).flatMap((value) => value.match(/(?<![\w.])\/[^\s{}]+/g) ?? [])
    const own = paths.filter((path) => !path.startsWith('/FLOW'))
    expect(own.filter((path) => !existsSync(path))).toEqual([])
    expect(own.length).toBeGreaterThanOrEqual(least)
  }

  /** The words of these variables are cells, each perhaps followed by its pins. */
  function expectCells(variables, pattern, lef, least) {
    const { macros: cells } = readLef([{ path: lef, text: read(lef) }])
    const values = Object.entries(variables).filter(([key]) => pattern.test(key))
    for (const [key, value] of values) {
      let cell = cells.get(variables[key.replace(/_PIN$/, '')])
      for (const word of value.split(/[\s/]+/).filter(Boolean))
        if (!cell?.pins.has(word)) {
          cell = cells.get(word)
          expect(cell && library.cells.some(({ name }) => name === word), `${key}: ${word}`).toBe(true)
        }
    }
    expect(values.length).toBeGreaterThanOrEqual(least)
  }

  test('the library lacks nothing', () => {
    expect([exported.status, exported.json.lacks, exported.json.folders.length]).toEqual([0, [], 4])
  })

  test("tclsh loads LibreLane's, with all that the flow requires", () => {
    const variables = librelaneVariables(join(flows, 'librelane/whole'), 'sky130_custom')
    const required = `LIB CELL_LEFS CELL_GDS SCL_POWER_PINS SCL_GROUND_PINS FILL_CELLS DECAP_CELLS PLACE_SITE CELL_PAD_EXCLUDE
      SYNTH_DRIVING_CELL SYNTH_TIEHI_CELL SYNTH_TIELO_CELL SYNTH_BUFFER_CELL SYNTH_EXCLUDED_CELL_FILE PNR_EXCLUDED_CELL_FILE
      OUTPUT_CAP_LOAD MAX_FANOUT_CONSTRAINT CTS_ROOT_BUFFER CTS_CLK_BUFFERS DIODE_CELL WELLTAP_CELL FP_TRACKS_INFO SYNTH_LATCH_MAP`
    expect(required.split(/\s+/).filter((key) => !variables[key])).toEqual([])
    expectFiles(variables, 20)
    const excluded = { NO_CELLS: read(variables.SYNTH_EXCLUDED_CELL_FILE) + read(variables.PNR_EXCLUDED_CELL_FILE) }
    const naming = /^(?!CELL_(LEF|GDS|VER|SPI|CDL))\w*(CELLS?|_PIN|_PORT|BUFFERS?|BUFFER_LIST|ICG|PAD_EXCLUDE)$/
    expectCells({ ...variables, ...excluded }, naming, variables.CELL_LEFS, 20)
    expect(read(variables.TECH_LEFS.split(' ')[1])).toContain(`SITE ${variables.PLACE_SITE}`)
  })

  test.each(['beside', 'whole/trial'])("LibreLane's design in %s names files that exist", (path) => {
    const place = join(flows, 'librelane', path)
    const config = JSON.parse(read(place, 'config.json'))
    const files = [...JSON.stringify(config).matchAll(/"dir::([^"]+)/g)].map(([, file]) => join(place, file))
    expectFiles(files, path === 'beside' ? 7 : 2)
  })

  test("make loads OpenROAD's, in both forms", () => {
    const beside = openroadVariables(join(flows, 'openroad/beside/config.mk'))
    expect(beside.PLATFORM).toBe('sky130hd')
    expectFiles(beside, 5)
    const whole = openroadVariables(join(flows, 'openroad/whole/trial/config.mk'))
    expect(whole.PDN_TCL).toBe('/FLOW/platforms/sky130hd/pdn.tcl')
    expectFiles(whole, 10)
    expectCells(whole, /CELLS?$|_PORTS?$|CELL_NAME|BUF_LIST/, whole.SC_LEF, 8)
  })

  test("beside the foundry's, footprints are its own and pin capacitances are near its", () => {
    const text = read(flows, 'openroad/beside/cells/sky130_custom__tt_025C_1v80.lib')
    expect(text).toContain('cell_footprint : "sky130_fd_sc_hd__nand2"')
    const { rise, fall } = readLiberty(text, 'beside').cells.find(({ name }) => name === 'inv_1').pins[0].capacitance
    expect(Math.abs((rise + fall) / 2 / 2.302e-15 - 1)).toBeLessThan(0.12)
  })
})

describe('Yosys with the exported maps', () => {
  const ties = ['tiehi HI', 'tielo LO']
  const isOurs = (type) => library.cells.some(({ name }) => name === type)

  test('leaves no latch, three-state driver or flip-flop unmapped', () => {
    const source = join(scratchFolder(), 'kinds.v')
    writeFileSync(
      source,
      `module kinds (input c, r, d, e, output reg p, n, s, f, g, output z, one);
        always @* if (c) p = d;
        always @* if (!c) n = d;
        always @* if (!r) s = 1; else if (c) s = d;
        always @(negedge c or posedge r) if (r) f <= 1; else if (e) f <= d;
        always @(posedge c) g <= r ? 0 : d;
        assign z = e ? d : 1'bz, one = 1;
      endmodule`,
    )
    const settings = join(flows, 'librelane/whole/libs.tech/librelane/sky130_custom')
    const maps = ['latch_map.v', 'tribuff_map.v', 'mux4_map.v', 'fa_map.v', 'empty_map.v'].map((map) =>
      join(settings, map),
    )
    const { types } = mapWithYosys({ sources: [source], top: 'kinds', liberty: join(folder, 'cells.lib'), maps, ties })
    expect([...types].filter((type) => !isOurs(type))).toEqual([])
    expect([...types]).toEqual(expect.arrayContaining(['dlxtp_1', 'einvp_1', 'dfrtp_1', 'dfxtp_1', 'tiehi']))
  })

  test("maps the trial design, which passes a testbench from time 0 with OpenSTA's SDF under -g2012", () => {
    const { VERILOG_FILES, CLKGATE_MAP_FILE, LATCH_MAP_FILE, LIB_FILES, SDC_FILE } = openroadVariables(
      join(flows, 'openroad/whole/trial/config.mk'),
    )
    const sources = [VERILOG_FILES, CLKGATE_MAP_FILE]
    const { netlist, types } = mapWithYosys({ sources, top: 'trial', liberty: LIB_FILES, maps: [LATCH_MAP_FILE], ties })
    expect([...types].filter((type) => !isOurs(type))).toEqual([])
    expect([...types]).toEqual(expect.arrayContaining(['dlxtp_1', 'dlclkp_1', 'dfrtp_1']))
    // Reset is low from the start and has no edge, and the clock rests until reset is over.
    const run = inFolder({
      'mapped.v': netlist,
      'run.tcl': `read_liberty ${LIB_FILES}\nread_verilog mapped.v\nlink_design mapped\nread_sdc ${SDC_FILE}\nreport_wns\nwrite_sdf -divider . mapped.sdf\nexit\n`,
      'bench.v': `\`timescale 1ns / 1ps
        module bench;
          reg clk = 0, rst_n = 0, enable = 0; reg [7:0] a = 0, b = 0; reg [15:0] expected = 0;
          wire [15:0] sum; wire odd; integer step, wrong = 0, late = 0;
          mapped dut (.clk(clk), .rst_n(rst_n), .enable(enable), .a(a), .b(b), .sum(sum), .odd(odd));
          initial $sdf_annotate("mapped.sdf", dut);
          initial begin
            #10 rst_n = 1;
            for (step = 0; step < 200; step = step + 1) begin
              {enable, a, b} = $random;
              #20 if (sum !== expected || odd !== ^expected) wrong = wrong + 1;
              clk = 1;
              if (enable) expected = expected + a * b;
              #0.1 late = late + (sum !== expected);
              #19.9 clk = 0;
            end
            $display("WRONG %0d LATE %0d", wrong, late);
          end
        endmodule`,
    })
    expect(run('sta', '-no_splash', 'run.tcl')).toMatch(/^wns 0\.00\n/)
    run(
      'iverilog',
      '-g2012',
      '-gspecify',
      '-Tmax',
      '-s',
      'bench',
      '-o',
      'bench',
      'bench.v',
      'mapped.v',
      join(folder, 'cells.v'),
    )
    const printed = run('vvp', 'bench')
    expect(printed).not.toMatch(/error|unable/i)
    const [, wrong, late] = /WRONG (\d+) LATE (\d+)/.exec(printed)
    expect(+wrong).toBe(0)
    expect(+late).toBeGreaterThan(50)
  })
})

test('Icarus agrees with OpenSTA on the conditional arcs', () => {
  const trials = conditionalDelays(library, folder)
  const isNear = (a, b) => Math.abs(a - b) < 0.0015
  const unate = trials.filter(({ isUnate }) => isUnate)
  console.log(`${trials.length} edges of conditional arcs, ${unate.length} of them unate`)
  expect(trials.length).toBeGreaterThan(50)
  expect(trials.filter(({ resolved, timed }) => !isNear(resolved, timed))).toEqual([])
  expect(unate.filter(({ annotated, worst }) => !isNear(annotated, worst))).toEqual([])
})

test('the models make unknown what an unknown clock may have changed, and nothing else', () => {
  const run = inFolder({
    'bench.v': `module bench;
      reg c = 0, d = 0; wire q, same, differing;
      dfxtp_1 flop (.CLK(c), .D(d), .Q(q));
      mux2_1 equal (.A0(1'b1), .A1(1'b1), .S(1'bx), .X(same)), unequal (.A0(1'b1), .A1(1'b0), .S(1'bx), .X(differing));
      initial begin
        #1 c = 1; #1 c = 0; #1 c = 1'bx; #1 $write("%b", q); c = 0;
        #1 d = 1; #1 c = 1'bx; #1 $write("%b", q); c = 1; #1 $write("%b", q); c = 0;
        #1 c = 1; #1 $display("%b %b%b", q, same, differing);
      end
    endmodule`,
  })
  run('iverilog', '-g2012', '-s', 'bench', '-o', 'bench', join(folder, 'cells.v'), 'bench.v')
  expect(run('vvp', 'bench')).toBe('0xx1 1x\n')
})

test('Yosys reads the models, and finds the scan cell in the Liberty well formed', () => {
  const script = `read_verilog ${join(folder, 'cells.v')}; proc; design -reset; read_liberty -lib ${join(folder, 'cells.lib')}`
  expect(runTool('yosys', ['-q', '-p', script]).status).toBe(0)
  expect(read(folder, 'cells.lib')).toMatch(
    /test_cell[^]*next_state : "D"[^]*"SCD"[^}]*test_scan_in[^]*"SCE"[^}]*test_scan_enable/,
  )
})

test('OpenSTA on our Liberty is within 3% of ngspice on the extracted cells, over paths of C880', () => {
  const paths = cutPaths(mapDesign(library, 'c880'), sampleOnly ? 8 : 50, new Random(1))
  const [extracted, models] = [read(folder, 'cells.pex.spice'), pdkFile('sky130', 'models/sky130_tt.spice').text]
  const native = paths.map((path) => nativeDelay(path, extracted, models, 1.8))
  const [full, half] = [
    join(folder, 'cells.lib'),
    join(flows, 'openroad/beside/cells/sky130_custom__tt_025C_1v80.lib'),
  ].map((file) => openStaDelays(paths, read(file)).map((delay, at) => delay / native[at] - 1))
  const summary = (errors) =>
    [mean(errors), mean(errors.map(Math.abs)), Math.max(...errors.map(Math.abs))].map((share) =>
      (100 * share).toFixed(2),
    )
  console.log(
    `${paths.length} paths, signed, absolute and worst %: full swing ${summary(full)}, half swing ${summary(half)}`,
  )
  expect(full).toHaveLength(paths.length)
  expect(mean(full.map(Math.abs))).toBeLessThan(0.03)
  expect(mean(full.map(Math.abs))).toBeLessThan(mean(half.map(Math.abs)))
})

test("netgen matches cells.cdl with Magic's extraction", () => {
  const keep = scratchFolder()
  const [gds, lef, netlist] = ['gds', 'lef', 'cdl'].map((ending) => join(folder, `cells.${ending}`))
  const cells = sampleOnly ? ['nand2_2', 'sdfxtp_1', 'decap_4', 'diode'] : library.cells.map(({ name }) => name)
  expect(failedCells(runSignoff({ gds, lef, netlist, cells, abut: false, keep }))).toEqual([])
  const matches = (name, cdl) => {
    const setup = ['nfet_01v8', 'pfet_01v8_hvt'].flatMap((device) => [
      `catch { equate classes {-circuit1 sky130_fd_pr__${device}} {-circuit2 ${device}} }`,
      ...[`-circuit1 sky130_fd_pr__${device}`, `-circuit2 ${device}`].flatMap((own) => [
        `catch { permute {${own}} drain source }`,
        `catch { property {${own}} remove as ad ps pd }`,
      ]),
    ])
    // Magic calls its devices as subcircuits. As M devices they have the pins that CDL's have.
    const extracted = read(keep, `${name}.pex.spice`)
      .replace(/^C.*\n/gm, '')
      .replace(/^X/gm, 'M')
      .replace(/\b([wl])=([\d.e+]+)u/g, (_, key, value) => `${key}=${value / 1e6}`)
    const run = inFolder({ 'magic.spice': extracted, 'cells.spice': cdl, 'setup.tcl': setup.join('\n') })
    const printed = run(
      'netgen-lvs',
      '-batch',
      'lvs',
      `magic.spice ${name}`,
      `cells.spice ${name}`,
      'setup.tcl',
      'report',
    )
    return /Circuits match uniquely/.test(printed) && !/property errors/i.test(printed)
  }
  const withDevices = cells.filter((name) => /^M/m.test(read(keep, `${name}.pex.spice`).replace(/^X/gm, 'M')))
  expect(withDevices.filter((name) => !matches(name, read(netlist)))).toEqual([])
  expect(matches('nand2_2', read(netlist).replaceAll('w=0.65', 'w=0.42'))).toBe(false)
})
