import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { cornerName, parseCorner } from '../../src-main/model/technology/corner.ts'
import { cornersOf } from '../../src-main/project/corners.ts'
import { Project } from '../../src-main/project/project.ts'
import { releasedProject } from '../fixtures/released-project.ts'
import { rebuiltWaveforms } from '../formats/liberty/rebuild-waveforms.ts'
import { example, newFolder } from '../hosts/command-line.ts'
import { run } from './in-process.ts'

const [usual, low] = ['tt_025C_1v80', 'tt_100C_1v60']
const output = newFolder()
const read = (file, folder = output) => readFileSync(join(folder, file), 'utf8')
const codes = ({ json }) => json.diagnostics.map(({ code }) => code)
let built

beforeAll(async () => {
  built = await run('library', {
    netlist: [example],
    cells: 'inv_1,nand2_1',
    corners: [usual, low],
    fillers: false,
    ccs: true,
    output,
  })
}, 120_000)

describe('corners', () => {
  test.each(['tt_025C_1v80', 'ff_n40C_1v95', 'ss_n05C_4v50', 'ss_hot_125C_0v90'])(
    '%s is read and named alike',
    (name) => {
      expect(cornerName(parseCorner(name))).toBe(name)
    },
  )

  test('each has its Liberty, and the first is cells.lib', () => {
    expect([built.status, built.json.problems]).toEqual([0, []])
    expect(read('cells.lib')).toBe(read(`cells__${usual}.lib`))
    expect(read(`cells__${low}.lib`)).toContain('nom_voltage : 1.6;')
    expect(built.json.corners.map(({ name }) => name)).toEqual([usual, low])
    expect(built.json.cells[0]).toMatchObject({ transition: 0.122, load: expect.any(Number) })
    expect(read('datasheet.html')).toContain(`Delay at ${low}`)
  })

  test('a second run keeps the first corner, until its cell changes', async () => {
    const values = { netlist: ['inv: !a'], output: newFolder() }
    await run('characterize', values)
    const first = read('cells.lib', values.output)
    expect(codes(await run('characterize', { ...values, voltage: 1.6, temperature: 100 }))).toEqual([])
    expect(read(`cells__${usual}.lib`, values.output)).toBe(first)
    expect(read('cells.lib', values.output)).toBe(read(`cells__${low}.lib`, values.output))
    const changed = await run('characterize', { ...values, netlist: ['inv: !b'] })
    expect(codes(changed)).toEqual(['project.corner-incomplete'])
    expect(read(`cells__${low}.lib`, values.output)).not.toContain('cell (')
    expect(read(`cells__${usual}.lib`, values.output)).toContain('pin ("b")')
  })

  test("a release's project keeps its corner beside a new one", async () => {
    const project = releasedProject(1)
    await run('characterize', { netlist: ['added: !a'], corners: low, project })
    const opened = Project.open(project)
    expect(cornersOf(opened)).toEqual([low, usual])
    opened.close()
  })

  test.each([
    [{ corners: 'tt,ss_100C_1v60' }, /PDK_ROOT.*ciel enable/],
    [{ corners: 'tt_25C' }, /is not a corner/],
    [{ corners: `tt,${usual}` }, /twice/],
    [{ corners: 'tt,ss', models: [example] }, /no sections/],
    [{ supplies: 'VDDL=2.5' }, /from 0.1 to 1.8 V/],
    [{ simulator: join(output, 'absent') }, /does not run as ngspice/],
  ])('%j is refused before any work', async (values, message) => {
    const folder = newFolder()
    const { status, json } = await run('library', { netlist: [example], output: folder, ...values })
    expect([status, readdirSync(folder).filter((name) => name.startsWith('cells'))]).toEqual([2, []])
    expect(`${json.error.message} ${json.error.hint}`).toMatch(message)
  })
})

test('the CCS currents charge their loads in the times of the NLDM tables', () => {
  const waveforms = rebuiltWaveforms(read('cells.lib'))
  expect(waveforms).toHaveLength(3 * 2 * 49)
  for (const { timeAt, delay, transition } of waveforms) {
    expect(timeAt(0.5) / delay).toBeCloseTo(1, 2)
    expect((timeAt(0.8) - timeAt(0.2)) / transition).toBeCloseTo(1, 2)
  }
})

describe('check', () => {
  const swap = (from, to) => (text) => text.replaceAll(from, to)
  test.each([
    ['name', 'cells.lef', swap('nand2_1', 'nand2_2')],
    ['pin', 'cells.cdl', swap(/\bB\b/g, 'C')],
    ['direction', 'cells.lef', swap('DIRECTION OUTPUT', 'DIRECTION INPUT')],
    ['direction', 'cells.v', swap('output wire', 'inout wire')],
    ['area', 'cells.lef', swap(/SIZE \S+/g, 'SIZE 4.600')],
    ['function', 'cells.v', swap('assign Y = !A;', 'assign Y = A;')],
    ['function', 'cells.spice', (text) => text.replace(/^(X\S+ \S+) B /gm, '$1 A ')],
    ['function', `cells__${low}.lib`, swap('function : "!A"', 'function : "A"')],
    ['table', 'cells.lib', (text) => text.replace(/(cell_rise[^}]*values \(")[^,]*/, '$19')],
    [
      'corner',
      `cells__${low}.lib`,
      swap(/nom_(voltage : 1.6|temperature : 100)/g, (own) => own.replace('1.6', '1.9').replace('100', '0')),
    ],
  ])('finds a wrong %s in %s', async (kind, file, edit) => {
    const folder = newFolder()
    for (const name of readdirSync(output).filter((own) => own.startsWith('cells')))
      copyFileSync(join(output, name), join(folder, name))
    writeFileSync(join(folder, file), edit(read(file)))
    const { status, json } = await run('check', { library: [folder] })
    expect([status, ...new Set(json.problems.map((problem) => problem.kind))]).toEqual([1, kind])
  })

  test('does not pass a file with no cell', async () => {
    const file = join(newFolder(), 'notes.v')
    writeFileSync(file, '// nothing\n')
    expect((await run('check', { library: [file] })).json.error.code).toBe('check.no-cells')
  })

  test('passes the folder as it was written', async () => {
    expect((await run('check', { library: [output] })).json).toMatchObject({ problems: [], views: { length: 9 } })
  })
})

describe('export for a flow', () => {
  const values = { project: join(output, 'project.cwp'), format: 'librelane,openroad' }

  test("a few cells go beside the foundry's, and what a whole library lacks is named", async () => {
    const folder = newFolder()
    const result = await run('export', { ...values, output: folder })
    expect([result.status, result.json.folders]).toEqual([0, ['librelane/beside', 'openroad/beside']])
    expect(result.json.lacks).toContainEqual({ what: 'a plain flip-flop', isRequired: true })
    expect(codes(result)).toEqual(['export.corner-missing'])
    const { LIB, STA_CORNERS } = JSON.parse(read('librelane/beside/config.json', folder))
    expect([Object.keys(LIB), STA_CORNERS.length]).toEqual([[`*_${usual}`], 3])
  })

  test('a whole library of them fails, and writes nothing', async () => {
    const { status, json } = await run('export', { ...values, form: 'whole', output: newFolder() })
    expect([status, json.files]).toEqual([1, []])
  })
})
