import { expect, test } from 'vitest'
import { packBlocks } from '../../../src-main/engines/logic/lut/pack-blocks.ts'
import { partitionBlocks } from '../../../src-main/engines/logic/lut/partition.ts'
import { GateLibrary } from '../../../src-main/engines/logic/mapping/gate-library.ts'
import { mapLogic } from '../../../src-main/engines/logic/mapping/map-logic.ts'
import { mappedArea, mappedDelay } from '../../../src-main/engines/logic/mapping/mapped-logic.ts'
import { optimizeStructures } from '../../../src-main/engines/logic/optimize.ts'
import { Aig } from '../../../src-main/model/logic/aig.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { mappedTable, multiplier, randomAig, smallLibrary, truthTable } from './random-logic.ts'

const library = new GateLibrary(smallLibrary)

test.each(['area', 'delay', 'power'])('mapping for %s keeps the function, on cells and on LUTs', (goal) => {
  const cells = new GateLibrary(smallLibrary, goal === 'delay')
  for (let seed = 1; seed <= 40; seed++) {
    const aig = randomAig(seed)
    const structures = seed % 2 ? [aig] : optimizeStructures(aig, { goal })
    const mapped = mapLogic(structures, cells, { goal })
    expect(mappedTable(mapped), `seed ${seed}`).toBe(truthTable(aig))
    for (const { type, fanins, logic } of mapped.gates)
      if (fanins.length) expect([type.logic, type.inputs.length]).toEqual([logic, fanins.length])
    const size = 2 + (seed % 5)
    const tables = mapLogic(structures, size, { goal })
    expect(mappedTable(tables), `seed ${seed}`).toBe(truthTable(aig))
    expect(Math.max(0, ...tables.gates.map(({ fanins }) => fanins.length))).toBeLessThanOrEqual(size)
  }
})

test('a full adder takes the one cell that has both its outputs, unless that is dont_use', () => {
  const aig = new Aig(3)
  const [a, b, c] = aig.inputs()
  aig.outputs = [aig.xor(aig.xor(a, b), c), aig.mux(aig.xor(a, b), c, a)]
  expect(mappedArea(mapLogic([aig], library))).toBe(16)
  const cells = smallLibrary.cells.map((cell) => ({ ...cell, dontUse: cell.name === 'adder' }))
  const mapped = mapLogic([aig], new GateLibrary({ name: 'small', cells }))
  expect(mapped.gates.map(({ type }) => type.cell)).not.toContain('adder')
})

test('the delay goal is faster than the area goal, which is smaller', () => {
  const aig = multiplier(5)
  const [small, fast] = ['area', 'delay'].map((goal) =>
    mapLogic([aig], new GateLibrary(smallLibrary, goal === 'delay'), { goal }),
  )
  expect(mappedDelay(fast)).toBeLessThan(mappedDelay(small))
  expect(mappedArea(small)).toBeLessThan(mappedArea(fast))
})

test('a library without an inverter is named', () => {
  const cells = smallLibrary.cells.filter(({ name }) => name !== 'inv')
  expect(() => new GateLibrary({ name: 'small', cells }, false, { file: 'a.lib' })).toThrow(
    /a.lib: .*small has no usable inverter/,
  )
})

test('a chain of 50,000 gates needs no deep recursion', () => {
  const aig = new Aig(50_001)
  aig.outputs = [aig.inputs().reduce((chain, input, at) => aig[at % 2 ? 'and' : 'or'](chain, input))]
  expect(mappedArea(mapLogic(optimizeStructures(aig, { effort: 'quick' }), 6, { effort: 'quick' }))).toBe(10_000)
}, 60_000)

test('every table is in one block, and every block is legal', () => {
  const logic = mapLogic([multiplier(6)], 4)
  const blocks = packBlocks(logic)
  const faninsOf = (signal) => logic.gates[signal - logic.inputCount].fanins
  expect(blocks.flatMap(Object.values).sort((a, b) => a - b)).toEqual(logic.gates.map((_, at) => logic.inputCount + at))
  expect(blocks.length).toBeLessThanOrEqual(Math.ceil(logic.gates.length / 2))
  for (const { a, b, c } of blocks.filter((block) => 'c' in block)) {
    expect(faninsOf(c).filter((fanin) => fanin !== a && fanin !== b).length).toBeLessThanOrEqual(1)
    expect(
      [...logic.gates.flatMap(({ fanins }) => fanins), ...logic.outputs].filter((signal) => signal === a),
    ).toHaveLength(1)
  }
})

test('a ring of four tight clusters is cut between them', () => {
  const blocks = Array.from({ length: 32 }, (_, block) => [0, 1, 2].map((step) => (block & 24) + ((block + step) & 7)))
  for (let cluster = 0; cluster < 4; cluster++)
    for (const end of [8 * cluster, (8 * cluster + 9) % 32]) blocks[end].push(32 + cluster)
  const devices = partitionBlocks({ blocks, ports: new Set() }, { size: 10, pins: 4 }, 4, 1, unobserved)
  expect(devices.map(({ pins }) => pins)).toEqual([2, 2, 2, 2])
  for (const device of devices) expect(new Set(device.blocks.map((block) => block >> 3)).size).toBe(1)
})
