/** Every file of the reference data that is in a format we read loads, and gives something. */
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { readAux, readBookshelf } from '../../src-main/formats/bookshelf/read-bookshelf.ts'
import { readConstraints } from '../../src-main/formats/constraints/read-constraints.ts'
import { readDef } from '../../src-main/formats/def/read-def.ts'
import { readDesign } from '../../src-main/formats/design/read-design.ts'
import { readGds } from '../../src-main/formats/gds/read-gds.ts'
import { readIncidence } from '../../src-main/formats/incidence/read-incidence.ts'
import { readLef } from '../../src-main/formats/lef/read-lef.ts'
import { readSdc } from '../../src-main/formats/sdc/read-sdc.ts'
import { readSpef } from '../../src-main/formats/spef/read-spef.ts'
import { parseNetlist } from '../../src-main/formats/spice/netlist.ts'
import { readCells } from '../../src-main/formats/spice/read-cells.ts'
import { readStatements, sectionsOf } from '../../src-main/formats/spice/statements.ts'
import { builtInTechnology } from '../../src-main/formats/technology/built-in.ts'
import { decodeText, decompress } from '../../src-main/formats/text/decode-text.ts'
import { readGateNetlist } from '../../src-main/formats/verilog/read-netlist.ts'
import { referencePath } from './environment.ts'
import readLibrary from '../../src-main/jobs/tasks/cells/read-liberty.ts'

const data = referencePath('data')
const bytes = (file) => readFileSync(join(data, file))
const source = (path) => ({ path, text: decodeText(bytes(path), path) })
const beside = (name, file) => source(join(dirname(file), name))
const files = readdirSync(data, { recursive: true }).filter((file) => /\.\w+$/.test(file))
const sky130Cells = readLibrary(source('pdk/sky130/lib/sky130_fd_sc_hd__tt_025C_1v80.lib'))
const technologyOf = (file) => /sky130|gf180mcu/.exec(file)?.map(builtInTechnology)[0]
const count = (text, pattern) => text.match(pattern)?.length ?? 0

/** Each returns how much it read, and if the text shows it, how much there is. */
const readers = [
  [
    /models\/.*\.(spice|ngspice)$/,
    (file) => {
      const sections = [undefined, ...sectionsOf(source(file))]
      const tops = sections.map(
        (section) => parseNetlist([readStatements(source(file), { section, readInclude: beside })]).top,
      )
      return [tops.reduce((sum, top) => sum + top.models.size + top.children.size + top.parameters.size, 0)]
    },
  ],
  [
    /\.(spice|cdl|sp)$/,
    (file) => {
      const { cells, failures } = readCells([source(file)], technologyOf(file))
      // Diodes and poly resistors are devices that we do not draw.
      expect(failures.filter(({ name }) => !/diode|antenna|conb|macro_spare|probe|lsbuf/i.test(name))).toEqual([])
      return [cells.length + failures.length, count(source(file).text, /^\.subckt/gim)]
    },
  ],
  [
    /\.(lib|lib\.gz|mis2lib)$/,
    (file) => [readLibrary(source(file)).cells.length, count(source(file).text, /^\s*(cell ?\(|GATE|LATCH)/gm)],
  ],
  [
    /\.(v|blif|bench|pla|aig)$/,
    async (path) => [(await readDesign([{ path, bytes: bytes(path) }], { library: sky130Cells })).outputs.length],
  ],
  [
    /\.gds(\.gz)?$/,
    (file) => [
      readGds(decompress(bytes(file), file), technologyOf(file) ?? builtInTechnology('sky130'), file).layouts.length,
    ],
  ],
  [
    /\.t?lef$/,
    (file) => {
      const { macros: cells, layers } = readLef([source(file)])
      return cells.size ? [cells.size, count(source(file).text, /^MACRO/gm)] : [layers.length]
    },
  ],
  [
    /\.def(\.gz)?$/,
    (file) => {
      const lefs = file.startsWith('blocks')
        ? ['pdk/sky130/lef/sky130_fd_sc_hd__nom.tlef', 'pdk/sky130/lef/sky130_fd_sc_hd.lef'].map(source)
        : [beside(file.includes('iscas85') ? 'gscl45nm.lef' : 'NangateOpenCellLibrary.lef', file)]
      return [
        readDef(source(file), readLef(lefs)).cellInstances().length,
        +/^COMPONENTS (\d+)/m.exec(source(file).text)[1],
      ]
    },
  ],
  [
    /\.aux$/,
    (file) => {
      const parts = Object.entries(readAux(source(file))).map(([part, name]) => [part, beside(name, file)])
      return [readBookshelf(Object.fromEntries(parts)).netNames.length]
    },
  ],
  [/\.spef(\.gz)?$/, (file) => [readSpef(source(file)).networks.length, count(source(file).text, /^\*D_NET/gm)]],
  [
    /\.sdc$/,
    (file) => [
      readSdc(source(file), readGateNetlist([source(file.replace(/sdc$/, 'v'))]), sky130Cells).constraints.clocks
        .length,
    ],
  ],
  [/\.const\.json$/, (file) => [Object.keys(readConstraints(source(file), () => {})).length]],
  [/gate-matrix\/.*\.txt$/, (file) => [readIncidence(source(file)).gates.length]],
]
const readerOf = (file) => readers.find(([pattern]) => pattern.test(file))?.[1]

test.each(files.filter(readerOf))('%s loads', async (file) => {
  const [read, stated = read] = await readerOf(file)(file)
  expect(read).toBeGreaterThan(0)
  expect(read).toBe(stated)
})

test('real libraries and abstracts leave nothing out', () => {
  const libraries = files.filter((file) => /\.lib(\.gz)?$/.test(file)).map((file) => readLibrary(source(file)))
  const abstracts = files.filter((file) => /\.t?lef$/.test(file)).map((file) => readLef([source(file)]))
  const owners = [...libraries, ...abstracts].flatMap((own) => [own, ...(own.cells ?? own.macros).values()])
  expect([
    ...new Set(
      owners.flatMap(({ omissions = [] }) => omissions.map(({ message, place }) => `${place.file}: ${message}`)),
    ),
  ]).toEqual([])
})

test("the others are tables, notes, Magic's rules, and the parts of a Bookshelf design", () => {
  expect(files.filter((file) => !readerOf(file) && !/\.([ct]sv|md|tech|nodes|nets|pl|scl|wts)$/.test(file))).toEqual([])
})
