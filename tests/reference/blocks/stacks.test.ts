import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { cellwright, root } from '../../hosts/command-line.ts'
import { generate, signOff, sum } from '../cells/generate.ts'
import { referencePath, runTool, scratchFolder } from '../environment.ts'

const example = (name) => join(root, 'resources/examples/analog', name)

function drawn(name, args = []) {
  const keep = scratchFolder()
  const run = generate(example(`${name}.spice`), args, scratchFolder(), 'stack')
  const { ok, wronglyPassed } = signOff(run, { abut: false, keep })
  expect([ok.length, wronglyPassed]).toEqual([1, []])
  const [extracted, nodes] = ['pex.spice', 'ext'].map((ending) =>
    readFileSync(join(keep, `${ok[0].name}.${ending}`), 'utf8'),
  )
  return { cell: ok[0], extracted, nodes }
}

/** In dB, on a native ngspice with the foundry's models. */
function gains(subcircuit, pins) {
  const file = join(scratchFolder(), 'gain.cir')
  const sources = [
    'vdd vdd 0 1.8',
    'vss vss 0 0',
    'vb bias 0 0.7',
    'vp inp 0 1 ac 0.5',
    'vn inn 0 1 ac -0.5',
    'cl out 0 1p',
  ]
  const control = ['.control', 'ac dec 1 1k 1meg', 'print db(out)', '.endc', '.end']
  writeFileSync(
    file,
    [
      'gain',
      `.include ${referencePath('data/pdk/sky130/models/sky130_tt.spice')}`,
      '.option scale=1u',
      subcircuit,
      `x1 ${pins} ota`,
      ...sources,
      ...control,
    ].join('\n'),
  )
  const { output } = runTool('ngspice', ['-b', file])
  const values = [...output.matchAll(/^\d+\s+\S+\s+(\S+)\s*$/gm)].map((match) => Number(match[1]))
  expect(values, output).toHaveLength(4)
  return values
}

describe('analog stacks', () => {
  it.each([
    ['ota', ['inp inn']],
    ['folded-cascode', ['inp inn', 'outp outn', 'foldp foldn', 'topp topn']],
    ['comparator', ['inp inn', 'outp outn', 'p q', 'x y']],
  ])("the %s passes sign-off, matched, and symmetric by Magic's extraction", (name, pairs) => {
    const { cell, nodes } = drawn(name)
    expect(cell.matched.map(({ centroidDistance }) => centroidDistance)).toEqual(cell.matched.map(() => 0))
    expect(cell.matched.length).toBeGreaterThan(1)
    // Magic's SPICE leaves out all capacitance to a substrate that is a port, so this reads its .ext file.
    const lines = nodes
      .replaceAll('"', '')
      .split('\n')
      .map((line) => line.split(' '))
    const total = (net) =>
      sum(
        lines
          .filter(([kind, a, b]) => (kind === 'node' && a === net) || (kind === 'cap' && [a, b].includes(net)))
          .map((words) => Number(words[3])),
      )
    const errors = pairs.map((pair) => {
      const ours = cell.symmetricNets.find(({ nets }) => nets.includes(pair.split(' ')[0]))
      expect(ours.nets.toSorted()).toEqual(pair.split(' ').sort())
      // Magic knows the names of ports only.
      const values = total(ours.nets[0]) ? ours.nets.map(total) : ours.capacitance
      return Math.max(...values) / Math.min(...values) - 1
    })
    console.log(name, cell.area, errors)
    expect(Math.max(...errors)).toBeLessThan(0.05)
  })

  it("keeps the OTA's gain, and weighs its output most", () => {
    const { cell, extracted } = drawn('ota', ['--constraints', example('ota.json')])
    expect(cell.weights).toMatchObject({ out: 1, vdd: 0 })
    const schematic = readFileSync(example('ota.spice'), 'utf8')
      .replace(/^M/gm, 'XM')
      .replace(/(\d)u\b/g, '$1')
    const [before, after] = [schematic, extracted].map((text) => gains(text, /^\.subckt ota (.*)/m.exec(text)[1]))
    console.log(before, after, cell.weights)
    expect(before[0]).toBeGreaterThan(30)
    before.forEach((gain, at) => expect(Math.abs(after[at] - gain)).toBeLessThan(1))
  })

  it.each(readdirSync(referencePath('data/analog')).filter((file) => file.endsWith('.sp')))(
    'partitions %s, and names its FinFETs',
    (file) => {
      const path = referencePath('data/analog', file)
      const start = performance.now()
      const { status, json } = cellwright([
        'stack',
        path,
        '--constraints',
        path.replace(/sp$/, 'const.json'),
        '-o',
        scratchFolder(),
      ])
      const [{ rows, reason, optimal }] = json.cells
      console.log(file, (performance.now() - start) / 1000, { optimal })
      const placed = new Set(
        rows.flatMap(({ alternatives }) => alternatives[0].flatMap((stack) => stack.filter((_, at) => at % 2))),
      )
      expect([...placed].sort()).toEqual(readFileSync(path, 'utf8').match(/^m\w+/gm).sort())
      expect([status, reason]).toEqual([1, expect.stringMatching(/FinFET/)])
    },
  )
})
