/** Timing of what real flows write. Every slack follows by hand from the toy library, whose `wait` takes 1 ns. */
import { readFileSync, rmSync } from 'node:fs'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { standaloneSdc, gatherScript } from '../../src-main/formats/sdc/sdc-script.ts'
import { libraryText, time } from '../engines/timing/toy-library.ts'
import { cellwright } from '../hosts/command-line.ts'
import { folderWith, run } from './in-process.ts'

const design = (body) => `module top (clk, d, q); input clk, d; output q;\n${body}\nendmodule`
const register = (name, clock, data, output) => `dff ${name} (.C(${clock}), .D(${data}), .Q(${output}));`
const pipeline = design(`${register('a', 'clk', 'd', 'm')} wait w (.A(m), .Y(n)); ${register('b', 'clk', 'n', 'q')}`)
const clock = 'create_clock -name clk -period 4 clk\n'
const propagated = `${clock}set_propagated_clock clk\n`
const withCells = (cells) => libraryText.replace(/}$/, `${cells} }`)
const scalars = (kinds, value) => kinds.map((kind) => `${kind} (scalar) { values("${value}"); }`).join(' ')
const constraint = (value) => scalars(['rise_constraint', 'fall_constraint'], value)

/** Files are given to their options by ending, in order. */
async function timing(files, options = {}) {
  const all = { 'top.v': pipeline, 'toy.lib': libraryText, 'top.sdc': clock, ...files }
  const path = folderWith(all)
  const ending = (text) => Object.keys(all).flatMap((name) => (name.endsWith(text) ? path(name) : []))
  const inputs = { design: ending('.v'), liberty: ending('.lib'), sdc: ending('.sdc') }
  const spef = ending('.spef')
  const report = await run('timing', { ...inputs, ...(spef.length && { spef }), output: path('out'), ...options })
  return { ...report, path, inputs, slacks: slacksOf(report) }
}

function slacksOf({ json }) {
  const rounded = (slack) => slack && Math.round(slack * 1000) / 1000 + 0
  const rows = json.endpoints?.map(({ name, setupSlack, holdSlack }) => [name, [setupSlack, holdSlack].map(rounded)])
  return Object.fromEntries(rows ?? [])
}

const spefOf = (picofarads, more = '') =>
  `*SPEF "IEEE 1481-1998"\n*C_UNIT 1 PF\n*R_UNIT 1 OHM\n${more}\n*D_NET m ${picofarads}\n*CONN\n*I a:Q O\n*I w:A I\n*CAP\n1 a:Q ${picofarads}\n*RES\n1 a:Q w:A 0.001\n*END\n` +
  ['clk', 'd', 'n', 'q'].map((net) => `*D_NET ${net} 0\n*END\n`).join('')

afterEach(() => vi.unstubAllEnvs())

describe('clocks', () => {
  test('the spread of a shared clock path is given back', () => {
    const shared = design(`wait root (.A(clk), .Y(c)); wait leaf (.A(c), .Y(late));
      ${register('a', 'c', 'd', 'm')} ${register('b', 'late', 'm', 'q')}`)
    const { slacks, paths } = time(shared, `${propagated}set_timing_derate -late 1.2\nset_timing_derate -early 0.9`)
    expect(slacks['b/D']).toEqual([+(4 + 0.9 - 0.1 - 0.36).toFixed(3), +(0.27 - 1.2 - 0.05).toFixed(3)])
    expect(JSON.stringify(paths)).toContain('pessimism')
  })

  test('an enable must not change while the clock passes its gate', () => {
    const gated = design(`${register('a', 'clk', 'd', 'enable')} and2_1 gate (.A(clk), .B(enable), .Y(c));
      ${register('b', 'c', 'd', 'q')}`)
    expect(time(gated, clock).slacks['gate/B']).toEqual([3.692, -1.692])
    expect(time(gated, `${clock}set_clock_gating_check -setup 0.5 -hold 0.1`).slacks['gate/B']).toEqual([3.192, -1.792])
    expect(time(gated, `${clock}set_disable_clock_gating_check [get_cells gate]`).slacks).toEqual({})
  })

  test('of two ideal clocks at a pin, the worse transition counts', async () => {
    const slewed = libraryText
      .replace(
        /(setup_rising; rise_constraint) \(scalar\) { values\("0.1"\); }/,
        '$1 (by_clock) { values("0.6, 0.1"); }',
      )
      .replace(
        'lu_table_template',
        'lu_table_template (by_clock) { variable_1 : related_pin_transition; index_1 ("0, 1"); } $&',
      )
    const sdc = `${clock}create_clock -name b -period 4 -add clk\nset_clock_transition 1 clk`
    expect((await timing({ 'toy.lib': slewed, 'top.sdc': sdc })).slacks['b/D'][0]).toBe(2.1)
  })

  test('a generated clock comes as late as its master reaches it', () => {
    const divided = design(`wait w (.A(clk), .Y(c)); ${register('half', 'c', 'd', 'slow')}
      ${register('a', 'clk', 'd', 'm')} ${register('b', 'slow', 'm', 'q')}`)
    const generated = 'create_generated_clock -name slow -source clk -divide_by 2 [get_pins half/Q]\n'
    expect(time(divided, `${clock}${generated}set_propagated_clock [all_clocks]`).slacks['b/D']).toEqual([4.9, -1.05])
    expect(time(divided, `${propagated}${generated}`).slacks['b/D']).toEqual([4.9, -1.05])
    expect(time(divided, clock + generated).slacks['b/D']).toEqual([3.6, 0.25])
  })

  test.each([
    ['set_timing_derate -late 2 [get_cells w]', 1.6, 1.25],
    ['set_timing_derate -early 0.5 [get_lib_cells */wait]', 2.6, 0.75],
    ['set_timing_derate -cell_check -late 3', 2.4, 1.25],
    ['set_timing_derate -late 2\nunset_timing_derate', 2.6, 1.25],
    ['set_clock_uncertainty -hold 0.2 [get_pins b/C]', 2.6, 1.05],
    ['set_clock_uncertainty 0.1 clk\nset_clock_uncertainty -rise_from clk -rise_to clk -setup 0.3', 2.3, 1.15],
    ['set_clock_uncertainty 0.1 clk\nunset_clock_uncertainty clk', 2.6, 1.25],
    ['set_multicycle_path 2 -to b/D\nunset_path_exceptions -to b/D', 2.6, 1.25],
  ])('%s', (line, ...slacks) => expect(time(pipeline, clock + line).slacks['b/D']).toEqual(slacks))
})

describe('libraries', () => {
  test('late times take the top of a capacitance range, and early times its bottom', async () => {
    const ranges = 'rise_capacitance_range (0.01, 0.1); fall_capacitance_range (0.01, 0.1);'
    const text = libraryText.replace(
      'pin (A) { direction : input; }',
      `pin (A) { direction : input; capacitance : 0.05; ${ranges} }`,
    )
    expect((await timing({ 'toy.lib': text })).slacks['b/D']).toEqual([2.2, 1.29])
  })

  test('k-factors bring delays to the operating conditions', async () => {
    const conditions = (name, heat) =>
      `operating_conditions (${name}) { process : 1; voltage : 1; temperature : ${heat}; }`
    const text = withCells(`nom_process : 1; nom_voltage : 1; nom_temperature : 0; k_temp_cell_rise : 0.01;
      ${conditions('warm', 50)} ${conditions('hot', 100)} default_operating_conditions : warm;`)
    expect((await timing({ 'toy.lib': text })).slacks['b/D']).toEqual([1.95, 1.25])
    expect(
      (await timing({ 'toy.lib': text, 'top.sdc': `${clock}set_operating_conditions hot` })).slacks['b/D'][0],
    ).toBe(1.3)
  })

  test('a macro may have other units and thresholds than the cells', async () => {
    // The register's slew is 0.4 ns from 20% to 80%, and so 0.533 ns from 10% to 90%.
    const thresholds = ['rise', 'fall'].map(
      (edge) => `slew_lower_threshold_pct_${edge} : 10; slew_upper_threshold_pct_${edge} : 90;`,
    )
    const setup = ['rise', 'fall'].map((edge) => `${edge}_constraint (by_slew) { values ("0, 1000"); }`)
    const macro = `library (ram) { time_unit : "1ps"; capacitive_load_unit (1, ff); ${thresholds.join(' ')}
      lu_table_template (by_slew) { variable_1 : constrained_pin_transition; index_1 ("0, 1000"); }
      cell (ram) { pin (C) { direction : input; clock : true; } pin (D) { direction : input; capacitance : 100;
        timing () { related_pin : C; timing_type : setup_rising; ${setup.join(' ')} } } } }`
    const top = design(`${register('a', 'clk', 'd', 'q')} ram m (.C(clk), .D(q));`)
    expect((await timing({ 'top.v': top, 'ram.lib': macro })).slacks['m/D'][0]).toBe(2.767)
  })

  test('non_seq checks hold one data pin against another', async () => {
    const check = (type, value) =>
      `timing () { related_pin : A; timing_type : non_seq_${type}_rising; ${constraint(value)} }`
    const text = withCells(
      `cell (race) { pin (A) { direction : input; } pin (B) { direction : input; ${check('setup', 0.2)} ${check('hold', 0.1)} } }`,
    )
    const top = design(`${register('a', 'clk', 'd', 'q')} wait w (.A(q), .Y(n)); race r (.A(q), .B(n));`)
    expect((await timing({ 'top.v': top, 'toy.lib': text })).slacks['r/B']).toEqual([-1.2, 4.9])
  })
})

describe('corners and SDF', () => {
  const slow = libraryText.replace('library (toy)', 'library (slow)').replaceAll('"1, 1"', '"3.7, 3.7"')

  test('libraries of the same cells are corners, and each slack is the worst', async () => {
    const { status, json, slacks, path } = await timing({ 'slow.lib': slow }, { sdf: true })
    expect([status, slacks['b/D']]).toEqual([1, [-0.1, 1.25]])
    expect(json.endpoints[0]).toMatchObject({ setupCorner: 'slow', holdCorner: 'toy' })
    expect(readFileSync(path('out/design__slow.sdf'), 'utf8')).toMatch(/IOPATH A Y \(3\.70*:.*3\.70*\)/)
  })

  test('so are extractions of the same nets', async () => {
    const { json, slacks } = await timing({ 'min.spef': spefOf(0.01), 'max.spef': spefOf(0.1), 'slow.lib': slow })
    expect([json.corners.length, slacks['b/D']]).toEqual([4, [-0.5, 1.29]])
  })

  test('SDF has arcs and checks', async () => {
    const text = readFileSync((await timing({}, { sdf: true })).path('out/design.sdf'), 'utf8')
    for (const part of ['(IOPATH (posedge C) Q (0.3', '(SETUP (posedge D) (posedge C) (0.1', '(WIDTH'])
      expect(text).toContain(part)
  })
})

describe('scripts', () => {
  const flow = {
    'top.sdc': 'source [file join [file dirname [info script]] parts clock.tcl]',
    'parts/clock.tcl': 'create_clock -name clk -period $::env(CYCLE) clk',
    'more.sdc': 'if { [info exists ::env(MARGIN)] } { set_clock_uncertainty -setup $::env(MARGIN) clk }',
  }

  test('several files, what they source, and the environment', async () => {
    vi.stubEnv('CYCLE', '2').stubEnv('MARGIN', '0.7')
    expect(await timing(flow)).toMatchObject({ status: 1, slacks: { 'b/D': [-0.1, 1.25] } })
  })

  test('a project from elsewhere has its own files and values, and never sees those of this machine', async () => {
    vi.stubEnv('CYCLE', '2')
    const { path, inputs } = await timing(flow)
    for (const name of Object.keys(flow)) rmSync(path(name))
    vi.stubEnv('CYCLE', '9').stubEnv('MARGIN', '0.7')
    const again = await run('timing', { ...inputs, project: path('out/project.cwp') }, { isInWindow: true })
    expect(slacksOf(again)).toEqual({ 'b/D': [0.6, 1.25] })
  })

  test('the exported constraints stand alone', () => {
    const file = (path) => ({ path, text: flow[path.replace(/^.*(?=parts)/, '')] })
    const script = gatherScript([file('top.sdc'), file('more.sdc')], {
      file,
      variable: (name) => ({ CYCLE: '2' })[name],
    })
    expect(time(pipeline, standaloneSdc(script))).toMatchObject({
      slacks: { 'b/D': [0.6, 1.25] },
      warnings: [{ code: 'timing.no-input-delay' }, {}],
    })
  })

  test("LibreLane's way to all inputs but the clock", () => {
    const script = `${clock}set at [lsearch [all_inputs] [get_port clk]]
      set_input_delay 1 -clock clk [lreplace [all_inputs] $at $at ""]\nset_output_delay 1 -clock clk [all_outputs]`
    expect(time(pipeline, script)).toMatchObject({ slacks: { 'a/D': [2.9, 0.95] }, warnings: [] })
  })

  test('regexp and get_property', () => {
    const script = `${clock}foreach pin [get_pins */D] { if { [regexp {^([b-z]+)/} [get_property $pin full_name] all name] } {
      set_max_delay [expr [get_property [get_clocks clk] period] / 2] -to $name/D } }`
    expect(time(pipeline, script).slacks['b/D'][0]).toBe(0.6)
  })

  test('an option that takes one value is refused when it comes twice, and files add up', () => {
    const path = folderWith({
      'top.v': pipeline,
      'toy.lib': libraryText,
      'a.sdc': clock,
      'b.sdc': 'set_clock_uncertainty 3 clk',
    })
    const words = [
      'timing',
      path('top.v'),
      '--liberty',
      path('toy.lib'),
      '--sdc',
      path('a.sdc'),
      '--sdc',
      path('b.sdc'),
    ]
    expect(slacksOf(cellwright(words))['b/D'][0]).toBe(-0.4)
    expect(cellwright([...words, '--paths', '1', '--paths', '2']).status).toBe(2)
  })
})

describe('what is left out is never a pass', () => {
  const strangeCell = libraryText.replace('cell (wait) {', 'cell (wait) {\n\n delay_penalty : 3;')
  const lineOf = (text, part) => text.slice(0, text.indexOf(part)).split('\n').length

  test.each([
    ['toy.lib', strangeCell, 'delay_penalty', 'liberty.unsupported'],
    [
      'toy.lib',
      libraryText.replaceAll('hold_rising', 'nochange_high_high'),
      'nochange_high_high',
      'liberty.unsupported',
    ],
    ['top.sdc', `${clock}set_clock_jitter 1`, 'set_clock_jitter', 'sdc.unsupported'],
    ['top.sdc', `${clock}exec touch made`, 'exec', 'sdc.unsupported'],
    ['top.sdc', `${clock}source margins.tcl`, 'margins.tcl', 'sdc.missing-source'],
    ['top.sdc', `${clock}set_clock_uncertainty -edge_only 1 clk`, '-edge_only', 'sdc.unsupported'],
    ['top.spef', spefOf(0, '*VARIATION_PARAMETERS\n0 "thick" C N N'), '*VARIATION_PARAMETERS', 'spef.unsupported'],
  ])('%s: %#', async (name, text, word, code) => {
    const { status, json, lines, path } = await timing({ [name]: text })
    expect([status, json.incomplete]).toEqual([1, true])
    expect(json.leftOut).toMatchObject([
      { code, file: path(name), line: lineOf(text, word), message: expect.stringContaining(word) },
    ])
    expect(lines.join('\n')).not.toContain('Timing is met')
    expect(readFileSync(path('out/timing.rpt'), 'utf8')).toContain(word)
    expect((await timing({ [name]: text }, { acceptIncomplete: true })).status).toBe(0)
  })

  test('a clock at one of the loads of a net', async () => {
    const { json } = await timing({ 'top.sdc': `${clock}create_clock -name other -period 9 [get_pins b/C]` })
    expect(json.leftOut).toMatchObject([{ message: expect.stringContaining('also at a/C') }])
  })

  test('a cell that the design does not use, a report and a power table change nothing', async () => {
    const text = withCells('cell (odd) { delay_penalty : 3; } power_supply () { default_power_rail : VDD; }')
    const { status, json } = await timing({ 'toy.lib': text, 'top.sdc': `${clock}report_checks\nset_max_area 0` })
    expect([status, json.incomplete]).toEqual([0, undefined])
  })
})
