import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { writeAiger } from '../../src-main/formats/aiger/write-aiger.ts'
import { readDesign } from '../../src-main/formats/design/read-design.ts'
import { readGds } from '../../src-main/formats/gds/read-gds.ts'
import { readMaskLibrary, writeBlockGds } from '../../src-main/formats/gds/write-block-gds.ts'
import { writeGds } from '../../src-main/formats/gds/write-gds.ts'
import { builtInTechnology } from '../../src-main/formats/technology/built-in.ts'
import { InputError } from '../../src-main/model/diagnostics.ts'
import { Random } from '../../src-main/model/random.ts'
import { Project } from '../../src-main/project/project.ts'
import { inverterLayout } from '../fixtures/drawn-inverter.ts'
import { newFolder } from '../hosts/command-line.ts'
import { readers } from './readers.ts'

const rounds = Number(process.env.FUZZ ?? 300)
const oddWords = [
  '',
  '0',
  '-1',
  '1e999',
  '4294967296',
  '99999999',
  '0.5',
  '"',
  '(',
  '{',
  '[',
  '\\',
  '\n',
  '__proto__',
  'constructor',
  '('.repeat(20_000),
  '{'.repeat(20_000),
  '['.repeat(20_000),
  '!'.repeat(20_000),
]

function mutated(text, random) {
  const words = text.match(/\w+|\s+|[^]/g)
  for (let edits = 1 + random.below(3); edits--;) {
    const at = random.below(words.length)
    random.pick([
      () => words.splice(at, 1 + random.below(4)),
      () => words.splice(at, 0, ...words.slice(at, at + random.below(12))),
      () => (words[at] = random.pick(words)),
      () => (words[at] = random.pick(oddWords)),
      () => (words[at] = random.pick(oddWords)),
      () => (words.length = Math.max(1, at)),
    ])()
  }
  return words.join('')
}

/** The distinct errors that are no diagnostic, each with an input that gives it. */
async function crashes(inputs, read) {
  const found = new Map()
  for (const input of inputs)
    try {
      await read(input)
    } catch (error) {
      if (!(error instanceof InputError))
        found.set(
          error.stack.split('\n').slice(0, 2).join(),
          input
            .toString()
            .replace(/(.)\1{20,}/g, '$1…')
            .slice(0, 700),
        )
    }
  return Object.fromEntries(found)
}

it.each(Object.entries(readers))('damaged %s gives a result or a diagnostic', async (_, { sample, read }) => {
  const random = new Random(1)
  expect(
    await crashes(
      Array.from({ length: rounds }, () => Buffer.from(mutated(sample, random))),
      read,
    ),
  ).toEqual({})
})

const technology = builtInTechnology('sky130')
const gds = writeGds('cells', [inverterLayout()], technology)
const binaryReaders = {
  GDS: [gds, (bytes) => readGds(bytes, technology, 'file')],
  'GDS of cells to place': [
    gds,
    (bytes) => writeBlockGds(readMaskLibrary([{ path: 'file', bytes }]), [inverterLayout().name]),
  ],
  'binary AIGER': [
    writeAiger(await readers.BLIF.read(Buffer.from(readers.BLIF.sample.replace(' re c', '')))),
    (bytes) => readDesign([{ path: 'file.aig', bytes }]),
  ],
}

it.each(Object.entries(binaryReaders))('damaged %s gives a result or a diagnostic', async (_, [bytes, read]) => {
  const random = new Random(1)
  const inputs = Array.from({ length: rounds }, (_, round) =>
    bytes
      .with(random.below(bytes.length), random.below(256))
      .subarray(0, round % 5 ? undefined : random.below(bytes.length)),
  )
  await read(bytes)
  expect(await crashes(inputs, read)).toEqual({})
})

it('a damaged project gives its results or a diagnostic', async () => {
  const [path, random] = [join(newFolder(), 'project.cwp'), new Random(1)]
  const project = Project.open(path, { create: true })
  project.setSetting('options', { layout: { rows: 1 } })
  project.putSource('cells.sp', Buffer.from(readers.SPICE.sample))
  project.putResult('layout', 'inv', { status: 'ok' }, { sizes: Int32Array.of(1, 2), nets: new Map([['a', 1]]) })
  project.close()
  const bytes = readFileSync(path)
  const used = [...bytes.keys()].filter((at) => bytes[at])
  const inputs = Array.from({ length: rounds }, () => bytes.with(random.pick(used), random.below(256)))
  const readAll = (input) => {
    writeFileSync(path, input)
    const damaged = Project.open(path)
    try {
      damaged.setting('options')
      for (const source of damaged.sourcePaths()) damaged.source(source)
      for (const kind in damaged.resultCounts())
        for (const { name } of damaged.results(kind)) damaged.result(kind, name)
    } finally {
      damaged.close()
    }
  }
  expect(await crashes(inputs, readAll)).toEqual({})
})

it('every format that has a reader is fuzzed', () => {
  const formats = readdirSync(new URL('../../src-main/formats', import.meta.url), { recursive: true })
    .filter((file) => /[/\\](read|parse)-/.test(file))
    .map((file) => file.split(/[/\\]/)[0])
  const imports = ['readers.ts', 'fuzz.test.ts'].map((file) => readFileSync(new URL(file, import.meta.url))).join()
  const names = Object.keys(readers).map((name) => name.toLowerCase())
  expect(formats.length).toBeGreaterThan(20)
  expect(formats.filter((format) => !names.includes(format) && !imports.includes(`formats/${format}/`))).toEqual([])
})
