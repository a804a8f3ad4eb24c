import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { Scope } from '../../../src-main/formats/spice/expression.ts'
import { readCells } from '../../../src-main/formats/spice/read-cells.ts'
import { writeSpice } from '../../../src-main/formats/spice/write-spice.ts'
import { builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'
import { InputError } from '../../../src-main/model/diagnostics.ts'

const sky130 = builtInTechnology('sky130')
const read = (text, options = {}, technology = sky130) => readCells([{ path: 'cells.sp', text }], technology, options)
const devices = (cell) =>
  cell.transistors.map(
    ({ polarity, drain, gate, source, width, length }) => `${polarity} ${drain} ${gate} ${source} ${width} ${length}`,
  )
const roles = (cell) => Object.fromEntries(cell.ports.map(({ name, role }) => [name, role]))
const inverter =
  '.subckt inv A Y VDD VSS\nM1 Y A VSS VSS nfet_01v8 w=0.65u l=0.15u\nM2 Y A VDD VDD pfet_01v8 w=1u l=0.15u\n.ends\n'

describe('dialects', () => {
  it.each([
    ['metres', inverter],
    ['micrometres', inverter.replaceAll(/(\d)u/g, '$1')],
    [
      'the sky130 habit',
      inverter
        .replaceAll('\nM', '\nX')
        .replace('0.65u', '650000u')
        .replace('=1u', '=1e+06u')
        .replaceAll('0.15u', '150000u'),
    ],
    [
      'a stated scale',
      `.option scale=1n\n${inverter.replace('0.65u', '650').replace('=1u', '=1k').replaceAll('0.15u', '150')}`,
    ],
    ['a title and a test bench', `Bob's inverter (v2\n${inverter}V1 VDD 0 1.8\nX1 a b c 0 inv\n.tran 1p 1n\n.end`],
    [
      'case, tabs, comments and continuations',
      '.SUBCKT inv A Y VDD VSS $ cell\nm1\ty a vss Vss NFET_01V8 ; n\n* between\n\n+ W = 650N, L= .15UM\nM2 Y A VDD VDD \\\n pfet_01v8 w=1u l=0.15u // p\n.ENDS inv',
    ],
    [
      'parameters',
      `.param wn = '2 * half' half=325n\n.func twice(x) {2*x}\n${inverter.replace('VSS\n', 'VSS params: wp=0.5u\n').replace('0.65u', 'wn').replace('=1u', '={twice(wp)}')}`,
    ],
    [
      'Spectre',
      'simulator lang=spectre\nsubckt inv (A Y VDD VSS)\nparameters k=2\nN0 (Y A VSS VSS) nfet_01v8 w=325n*k l=150n\nP0 (Y A VDD VDD) pfet_01v8 w=1u l=150n\nends inv',
    ],
    ['global supplies', `.global VDD VSS\n${inverter.replace(' VDD VSS\n', '\n')}`],
    [
      'a nested subcircuit after a slash',
      `.subckt inv A Y VDD VSS\n${inverter.replace('inv', 'core')}XI0 A Y VDD VSS / core\n.ends`,
    ],
    [
      'pins by name',
      `.subckt inv A Y VDD VSS\nXI0 / core $PINS Y=Y VSS=VSS A=A VDD=VDD\n.ends\n${inverter.replace('inv', 'core')}`,
    ],
  ])('reads %s', (_, text) => {
    const [cell] = read(text).cells
    expect(devices(cell)).toEqual(['n Y A VSS 650 150', 'p Y A VDD 1000 150'])
    expect(roles(cell)).toEqual({ A: 'input', Y: 'output', VDD: 'power', VSS: 'ground' })
  })

  it.each([
    ['m=3', 3, 650],
    ['nf=2', 2, 325],
    ['mult=2', 2, 650],
    ['m=2 mult=2', 2, 650],
    ['m=2 nf=5', 10, 130],
  ])('expands %s', (field, count, width) => {
    const fingers = read(inverter.replace('w=0.65u', `w=0.65u ${field}`)).cells[0].transistors.filter(
      ({ polarity }) => polarity === 'n',
    )
    expect(fingers.map((finger) => finger.width)).toEqual(Array(count).fill(width))
  })

  it.each([
    ['1+2*3', 7],
    ['-2**2', -4],
    ['2^3^2', 512],
    ['8/2/2', 2],
    ['1meg/1k', 1000],
    ['1<2 ? max(3,4) : 5', 4],
    ['agauss(7,1,3)', 7],
  ])('evaluates %s', (text, value) => expect(new Scope(new Map()).evaluate(text, { file: 'x' })).toBe(value))

  it('flattens hierarchy, passing parameters and multipliers down', () => {
    const text = `${inverter.replace('VSS\n', 'VSS k=1\n').replace('0.65u', "'k*0.5u'")}.subckt buf I O VDD VSS\nX1 I mid VDD VSS inv\nX2 mid O VDD VSS inv k=2 m=2\nC1 mid 0 2fF\n.ends`
    const [cell] = read(text, { select: ['B*'] }).cells
    expect(devices(cell).filter((line) => line[0] === 'n')).toEqual([
      'n mid I VSS 500 150',
      'n O mid VSS 1000 150',
      'n O mid VSS 1000 150',
    ])
    expect(cell.capacitors).toEqual([{ name: 'C1', nets: ['mid', 'VSS'], value: 2e-15 }])
  })

  it('follows includes and one library section, and ignores control blocks', () => {
    const files = {
      'my cells.sp': inverter.replace('0.65u', 'wn'),
      'p.lib': '.lib ss\n.param wn=1u\n.endl\n.lib tt\n.param wn=2u\n.endl\n.lib ff\n.param wn=3u\n.endl',
    }
    const { cells, warnings } = read('.include "my cells.sp"\n.lib p.lib TT\n.control\nshell false\n.endc', {
      readInclude: (path) => ({ path, text: files[path] }),
    })
    expect(cells[0].transistors[0].width).toBe(2000)
    expect(warnings).toMatchObject([{ code: 'spice.control-ignored', place: { line: 3 } }])
  })

  it('finds supplies by structure, and polarity by .model when there is no technology', () => {
    const text =
      '.model up pmos\n.model down nmos\n.subckt c p1 p2 p3 p4 p5\nM1 p1 p2 p3 p3 down w=1u l=1u\nM2 p1 p2 p4 p5 up w=1u l=1u\n.ends'
    expect(roles(readCells([{ path: 'x', text }], undefined).cells[0])).toEqual({
      p1: 'output',
      p2: 'input',
      p3: 'ground',
      p4: 'power',
      p5: 'nwell',
    })
  })

  it.each(['sky130', 'gf180mcu'])('reads back what it writes for %s', (name) => {
    const technology = builtInTechnology(name)
    const text = inverter
      .replaceAll('_01v8', '')
      .replace('l=0.15u', 'l=0.6u ad=0.2p pd=1.9u')
      .replace('.ends', 'C1 A Y 0.1f\nR1 Y far 20\n.ends')
    const [cell] = read(text, {}, technology).cells
    const [again] = read(writeSpice([cell], technology), {}, technology).cells
    expect([devices(again), again.ports, again.resistors]).toEqual([devices(cell), cell.ports, cell.resistors])
    expect(again.transistors[0].drainJunction.area / 0.2e-12).toBeCloseTo(1, 9)
    expect(again.capacitors[0].value / 1e-16).toBeCloseTo(1, 9)
  })
})

describe('bad input', () => {
  it.each([
    ['spice.unknown-model', 2, inverter.replace('nfet_01v8', 'mystery')],
    ['spice.floating-gate', 3, inverter.replace('M2 Y A', 'M2 Y B')],
    ['spice.no-supply', 1, inverter.replace('A Y VDD VSS', 'A Y VSS')],
    ['spice.unsupported-device', 4, inverter.replace('.ends', 'L1 A Y 1n\n.ends')],
    ['spice.unknown-parameter', 2, inverter.replace('0.65u', 'wn')],
    ['spice.bad-size', 2, inverter.replace('0.65u', '-1u')],
    ['spice.port-count', 4, inverter.replace('.ends', 'X1 A Y good\n.ends')],
    ['spice.recursion', 4, inverter.replace('.ends', 'X1 A Y VDD VSS inv\n.ends')],
    ['spice.limit', 2, inverter.replace('0.65u', '0.65u m=1e9')],
  ])('fails only the cell with %s', (code, line, text) => {
    const { cells, failures } = read(text + inverter.replace('inv', 'good'))
    expect(failures).toMatchObject([
      { name: 'inv', diagnostic: { code, cell: 'inv', place: { file: 'cells.sp', line } } },
    ])
    expect(cells.map(({ name }) => name)).toEqual(['good'])
  })

  it.each([
    [/cells.sp:1: .*inv has no .ends/, inverter.replace('.ends', '') + inverter.replace('inv', 'next')],
    [/cells.sp:2: .*missing-include.*gone.sp/, '*\n.include gone.sp'],
    [/cells.sp:2: .*quote is not closed/, inverter.replace('0.65u', "'0.65u")],
    [/no-cells/, 'hello'],
  ])('throws %s', (message, text) => expect(() => read(text)).toThrow(message))

  it('refuses a file that includes itself, and a name that matches nothing', () => {
    expect(() => read('.inc cells.sp', { readInclude: (path) => ({ path, text: '.inc cells.sp' }) })).toThrow(
      /include-cycle/,
    )
    expect(() => read(inverter, { select: ['in'] })).toThrow(/Did you mean inv/)
  })

  it('answers any damage with cells or a diagnostic', () => {
    const pieces = fc.constantFrom(
      ...'( ) { } \' " = + * $ \\ / - 0 1e999 m= nf= .ends .subckt .param .lib .model X1 R1 __proto__'.split(' '),
      '\n',
      ' ',
      '',
    )
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(inverter.length), fc.nat(6), pieces), { maxLength: 6 }), (edits) => {
        const text = edits.reduce(
          (sofar, [at, cut, piece]) => sofar.slice(0, at) + piece + sofar.slice(at + cut),
          inverter,
        )
        try {
          for (const { width } of read(text).cells.flatMap((cell) => cell.transistors))
            if (!(width >= 1)) throw new Error(`Width ${width}`)
        } catch (error) {
          expect(error).toBeInstanceOf(InputError)
        }
      }),
      { seed: 3, numRuns: 3000 },
    )
  })
})
