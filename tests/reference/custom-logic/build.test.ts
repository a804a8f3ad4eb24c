import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { readDesign } from '../../../src-main/formats/design/read-design.ts'
import { Aig } from '../../../src-main/model/logic/aig.ts'
import { Random } from '../../../src-main/model/random.ts'
import { cellwright, root } from '../../hosts/command-line.ts'
import { trimBins } from '../characterization/native-deck.ts'
import { referencePath, runTool, sampleOnly, scratchFolder } from '../environment.ts'
import { failedCells, runSignoff } from '../signoff.ts'

const styles = ['static', 'domino', 'skewed']
const mcnc = (name) => referencePath('data/logic/mcnc', `${name}.blif`)

function build(design, args, folder = scratchFolder()) {
  const { status, json, stderr } = cellwright(['build', design, '-o', folder, ...args])
  expect(status, stderr).toBe(0)
  return { json, folder, read: (file) => readFileSync(join(folder, file), 'utf8') }
}

/** The outputs at the end of each cycle, on a native ngspice with the foundry's models. */
function simulate(spice, inputs, patterns) {
  const period = 6
  const [, name, ...ports] = spice
    .match(/^\.subckt.*/gm)
    .at(-1)
    .split(' ')
  const signals = ports.slice(0, -4).filter((port) => port !== 'evaluate')
  const nodes = ports.map((port, at) =>
    /^VP/.test(port) ? 'vdd' : /^V(GND|NB)$/.test(port) ? '0' : port === 'evaluate' ? port : `p${at}`,
  )
  const wave = (pin) =>
    patterns
      .flatMap((pattern, cycle) => [
        `${cycle * period + 0.6}n`,
        1.8 * pattern[pin],
        `${(cycle + 1) * period + 0.5}n`,
        1.8 * pattern[pin],
      ])
      .join(' ')
  const outputs = nodes.slice(0, signals.length).filter((_, at) => !inputs.includes(at))
  const deck = [
    '* cycles',
    trimBins(readFileSync(referencePath('data/pdk/sky130/models/sky130_tt.spice'), 'utf8'), spice),
    spice,
    `x1 ${nodes.join(' ')} ${name}`,
    'vdd vdd 0 1.8',
    `vclock evaluate 0 pulse(0 1.8 ${period / 2}n 0.1n 0.1n ${period / 2 - 0.1}n ${period}n)`,
    ...inputs.map((at, pin) => `v${at} p${at} 0 pwl(${wave(pin)})`),
    ...outputs.map((node) => `c${node} ${node} 0 3f`),
    `.tran 50p ${patterns.length * period}n`,
    ...patterns.flatMap((_, cycle) =>
      outputs.map((node) => `.meas tran m${cycle}${node} find v(${node}) at=${(cycle + 1) * period - 0.1}n`),
    ),
    '.end',
  ]
  const folder = scratchFolder()
  writeFileSync(join(folder, '.spiceinit'), 'set num_threads=1\n')
  writeFileSync(join(folder, 'deck.cir'), deck.join('\n'))
  const { output } = runTool('ngspice', ['-b', 'deck.cir'], { cwd: folder })
  const level = (volts) => (volts > 1.6 ? true : volts < 0.2 ? false : volts)
  return patterns.map((_, cycle) =>
    outputs.map((node) => level(Number(new RegExp(`^m${cycle}${node}\\s*=\\s*(\\S+)`, 'm').exec(output)?.[1]))),
  )
}

describe.each(styles)('%s logic', (style) => {
  it.each([mcnc('C17'), join(root, 'resources/examples/adder.v')].slice(0, sampleOnly ? 1 : 2))(
    'works in ngspice: %s',
    async (path) => {
      const { read, folder, json } = style === 'static' ? build(path, []) : { folder: scratchFolder() }
      if (!json) expect(cellwright(['synth', path, '--style', style, '-o', folder]).status).toBe(0)
      const spice = read?.('design.spice') ?? readFileSync(join(folder, 'design.spice'), 'utf8')
      const design = await readDesign([{ path, bytes: readFileSync(path) }])
      const roles = spice
        .match(/^\*\.PININFO.*/gm)
        .at(-1)
        .split(' ')
        .slice(1)
        .filter((pin) => !pin.startsWith('evaluate:'))
      const inputs = [...roles.keys()].filter((at) => roles[at].endsWith(':I'))
      const random = new Random(2)
      const patterns = Array.from({ length: 8 }, () => inputs.map(() => random.below(2)))
      expect(simulate(spice, inputs, patterns)).toEqual(
        patterns.map((pattern) => Aig.from(design.logic).evaluate(pattern)),
      )
    },
  )

  it(
    `builds ${sampleOnly ? 'C17' : 'C880'} on cells that pass sign-off, with a Liberty that OpenSTA reads`,
    { timeout: 1_800_000 },
    () => {
      const { json, folder } = build(mcnc(sampleOnly ? 'C17' : 'C880'), ['--style', style])
      const [gds, lef, netlist] = ['cells.gds', 'cells.lef', 'design.spice'].map((file) => join(folder, file))
      const results = runSignoff({ gds, lef, netlist, cells: json.cells.map(({ name }) => name) })
      expect([Object.keys(results).length, failedCells(results)]).toEqual([json.cells.length, []])
      writeFileSync(
        join(folder, 'run.tcl'),
        `read_liberty cells.lib\nread_verilog design.v\nlink_design {${json.design}}\nread_sdc design.sdc\nreport_worst_slack -digits 4\nexit\n`,
      )
      const { output } = runTool('sta', ['-no_splash', '-exit', 'run.tcl'], { cwd: folder })
      console.log(style, json.cells.length, 'cells', json.styles[0], json.worstSlack, output)
      expect(output).not.toMatch(/error|warning/i)
      expect(output).toMatch(/worst slack.*\d/)
    },
  )
})

it('draws only the new cells after a small edit', () => {
  const folder = scratchFolder()
  const design = (expression) => {
    writeFileSync(
      join(folder, 'top.v'),
      `module top(input a, b, c, d, output x, y);\nassign x = a & b | c;\nassign y = ${expression};\nendmodule\n`,
    )
    return build(join(folder, 'top.v'), ['--style', 'domino'], folder)
  }
  const drawn = ({ json }) => json.cells.map(({ name }) => name)
  const [first, second, third] = [design('b | d'), design('b & c & d'), design('a & c & d')]
  expect(drawn(second).filter((name) => !drawn(first).includes(name))).toHaveLength(1)
  console.log([first, second, third].map(({ json }) => json.tasks))
  // One new cell is one task of layout and one of characterisation; its device models are looked up again.
  expect(second.json.tasks.computed - third.json.tasks.computed).toBeLessThanOrEqual(4)
  expect(second.json.tasks.reused).toBeGreaterThan(5)
})
