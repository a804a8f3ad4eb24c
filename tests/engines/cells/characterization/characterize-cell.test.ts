import { beforeAll, describe, expect, it } from 'vitest'
import { characterizeCell } from '../../../../src-main/engines/cells/characterization/characterize-cell.ts'
import { compareLibraries } from '../../../../src-main/engines/cells/characterization/compare-libraries.ts'
import { resolveSetup } from '../../../../src-main/engines/cells/characterization/setup.ts'
import { writeDatasheet } from '../../../../src-main/formats/datasheet/write-datasheet.ts'
import { readLiberty } from '../../../../src-main/formats/liberty/read-liberty.ts'
import { writeLiberty } from '../../../../src-main/formats/liberty/write-liberty.ts'
import { formatFunction } from '../../../../src-main/model/logic/logic-function.ts'
import { Cancelled, unobserved } from '../../../../src-main/model/run-context.ts'
import { prepare } from './flow.ts'
import { sampleCells, technology } from './sample-cells.ts'

const names = ['inv', 'aoi21', 'half_adder', 'tristate', 'reset_flop', 'domino_and', 'tie_high', 'fill', 'tap']
let flow, results, library
const cellOf = (name) => library.cells.find((cell) => cell.name === name)
const pinOf = (cell, name) => cell.pins.find((pin) => pin.name === name)
/** A setup on a grid of two by two, which ngspice fills in a moment. */
const small = (setup, name) => ({
  ...setup,
  transitions: [3e-11, 3e-10],
  grids: { [`${name}/Y`]: { transitions: [3e-11, 3e-10], loads: [1e-15, 2e-14] } },
})

beforeAll(async () => {
  flow = await prepare(technology, { spotChecks: 2 })
  ;({ results, library } = await flow.characterizeAll(names.map((name) => sampleCells[name])))
}, 120_000)

describe('characterisation', () => {
  it('passes the spot check on ngspice for every kind of cell, with results that survive JSON', () => {
    expect(results.map(({ name, status, engine }) => [name, status, engine])).toEqual(
      names.map((name) => [name, 'ok', 'fast']),
    )
    for (const { spotCheck } of results.slice(0, 6)) expect(spotCheck.worstError).toBeLessThan(0.03)
    expect(JSON.parse(JSON.stringify(results))).toEqual(results)
  })

  it('makes delays grow with load, up to the load that gives the largest transition', () => {
    const [{ delay, transition }] = pinOf(cellOf('inv'), 'Y').timing
    for (const row of [...delay.rise.values, ...delay.fall.values]) expect(row).toEqual(row.toSorted((a, b) => a - b))
    expect(transition.rise.values.at(-1).at(-1) / library.maxTransition).toBeCloseTo(1, 1)
  })

  it('gives an inverter about the capacitance of its gate oxide', () => {
    const oxide = (3.9 * 8.854e-12 * 1.65e-6 * 0.15e-6) / 4.2e-9
    expect(pinOf(cellOf('inv'), 'A').capacitance.rise / oxide).toBeGreaterThan(0.7)
    expect(pinOf(cellOf('inv'), 'A').capacitance.rise / oxide).toBeLessThan(1.5)
  })

  it('splits an arc by state, faster with two pull-ups on, and adds the worst case with no condition', () => {
    const arcs = pinOf(cellOf('aoi21'), 'Y').timing.filter(({ relatedPin }) => relatedPin === 'C')
    const rise = Object.fromEntries(
      arcs.map(({ when, delay }) => [when ? formatFunction(when) : 'always', delay.rise.values[3][6]]),
    )
    expect(rise['!A & !B']).toBeLessThan(0.9 * rise['A & !B'])
    expect(rise.always).toBe(Math.max(...Object.values(rise)))
  })

  it('has enable and disable arcs, and the capacitance of a floating output', () => {
    const pin = pinOf(cellOf('tristate'), 'Z')
    expect(pin.timing.map(({ type, sense }) => `${type} ${sense}`).sort()).toEqual([
      'combinational negative_unate',
      'three_state_disable negative_unate',
      'three_state_enable positive_unate',
    ])
    expect(pin.capacitance.rise).toBeGreaterThan(1e-16)
  })

  it('leaves a window between setup and hold in which data must be still', () => {
    const check = (type) => pinOf(cellOf('reset_flop'), 'D').timing.find((arc) => arc.type === type).constraint
    // A rise that misses its setup is, seen from the old value, a rise that meets its hold.
    for (const edge of ['rise', 'fall'])
      check('setup_rising')[edge].values.forEach((row, r) =>
        row.forEach((setup, c) => expect(setup + check('hold_rising')[edge].values[r][c]).toBeGreaterThan(0)),
      )
  })

  it('gives a domino gate evaluate and precharge arcs and their checks', () => {
    const cell = cellOf('domino_and')
    const kinds = (name) =>
      [...new Set(pinOf(cell, name).timing.map(({ relatedPin, type }) => `${relatedPin} ${type}`))].sort()
    expect(kinds('Y')).toEqual(['A combinational_rise', 'B combinational_rise', 'CK combinational'])
    expect(kinds('A')).toEqual(['CK hold_rising', 'CK setup_falling', 'CK setup_rising'])
    expect(Object.keys(pinOf(cell, 'CK').timing[0].constraint).sort()).toEqual(['fall', 'rise'])
  })

  it('marks cells with no pins, and takes the area of a layout', async () => {
    expect([cellOf('fill').physical, cellOf('tap').physical]).toEqual(['fill', 'tap'])
    expect((await flow.characterize(sampleCells.fill, { area: 1.25 })).cell.area).toBe(1.25)
  })

  it('agrees with the ngspice engine on a cell with junctions, wire capacitance and resistance', async () => {
    const junction = { area: 0.2e-12, perimeter: 2.4e-6 }
    const bare = sampleCells.nand2
    const cell = {
      ...bare,
      transistors: bare.transistors.map((each) => ({
        ...each,
        gate: each.gate === 'A' ? 'a' : each.gate,
        drainJunction: junction,
        sourceJunction: junction,
      })),
      resistors: [{ name: 'R1', nets: ['A', 'a'], value: 2000 }],
      capacitors: [
        { name: 'C1', nets: ['a', 'Y'], value: 3e-16 },
        { name: 'C2', nets: ['Y', 'VGND'], value: 4e-16 },
      ],
    }
    const run = async (which, engine) => {
      const result = await characterizeCell(
        which,
        { ...small(flow.setup, 'nand2'), engine, spotChecks: 0 },
        await flow.tablesFor(which),
        unobserved,
      )
      expect(result.engine).toBe(engine)
      return { ...library, cells: [result.cell] }
    }
    const fast = await run(cell, 'fast')
    const { differences } = compareLibraries(fast, await run(cell, 'ngspice'))
    for (const quantity of ['delay', 'transition', 'capacitance'])
      expect(Math.abs(differences[quantity].worst)).toBeLessThan(0.02)
    expect(differences.energy.meanAbsolute).toBeLessThan(0.05)
    expect(differences.leakage.meanAbsolute).toBeLessThan(0.1)
    expect(compareLibraries(fast, await run(bare, 'fast')).differences.delay.mean).toBeGreaterThan(0.1)
  })

  it('falls back to ngspice when the tables are wrong', async () => {
    const spoilt = (await flow.tablesFor(sampleCells.inv)).map(({ card, samples }) => ({
      card,
      samples: { ...samples, values: samples.values.map((value, at) => (at % 4 ? value : 0.7 * value)) },
    }))
    const result = await characterizeCell(sampleCells.inv, small(flow.setup, 'inv'), spoilt, unobserved)
    expect(result).toMatchObject({ status: 'ok', engine: 'ngspice', warnings: [{ code: 'characterization.fallback' }] })
    expect(result.spotCheck.worstError).toBeGreaterThan(0.05)
  })

  it('names the cell, arc and point of an output that does not switch', async () => {
    const { diagnostic } = await flow.characterize(sampleCells.weak_high)
    expect(diagnostic).toMatchObject({ code: 'characterization.no-switch', cell: 'weak_high', net: 'Y' })
    expect(diagnostic.message).toMatch(/A (rise|fall) → Y from A=. at transition [\d.]+ ps, load [\d.]+ fF/)
  })

  it('reports a deck that ngspice cannot solve, and never the last result', async () => {
    const tables = (await flow.tablesFor(sampleCells.inv)).map(({ card }) => ({
      card: { ...card, model: { ...card.model, toxe: -1 } },
    }))
    const result = await characterizeCell(sampleCells.inv, { ...flow.setup, engine: 'ngspice' }, tables, unobserved)
    expect(result).toMatchObject({
      status: 'failed',
      diagnostic: { code: 'characterization.no-convergence', cell: 'inv' },
    })
    expect(await flow.characterize(sampleCells.inv)).toEqual(results[0])
  })

  it('stops when cancelled', async () => {
    const context = {
      progress() {},
      checkCancelled() {
        throw new Cancelled()
      },
    }
    await expect(
      characterizeCell(sampleCells.inv, flow.setup, await flow.tablesFor(sampleCells.inv), context),
    ).rejects.toThrow(Cancelled)
  })

  it('takes grids and thresholds from another library', () => {
    const thresholds = { ...library.thresholds, slewDerate: 0.5 }
    const setup = resolveSetup(technology, { like: { ...library, thresholds } })
    expect(setup.thresholds).toEqual(thresholds)
    expect(setup.grids['inv/Y'].loads).toEqual(pinOf(cellOf('inv'), 'Y').timing[0].delay.rise.columns)
    expect(() => resolveSetup(technology, { voltage: -1 })).toThrow(/supply/)
  })

  it('reads back the Liberty that it writes, and tells a changed function', () => {
    const text = writeLiberty(library)
    const { cells, differences } = compareLibraries(readLiberty(text, 'own.lib'), library)
    expect(
      cells.flatMap((cell) => [...cell.behaviour, ...cell.arcsOnlyInLibrary, ...cell.arcsOnlyInReference]),
    ).toEqual([])
    expect(Object.keys(differences)).toHaveLength(7)
    for (const { worst } of Object.values(differences)) expect(Math.abs(worst)).toBeLessThan(1e-3)
    const changed = readLiberty(
      text.replace('clear : "!RN"', 'clear : "RN"').replace('function : "!A"', 'function : "A"'),
      'changed.lib',
    )
    expect(
      compareLibraries(changed, library)
        .cells.filter(({ behaviour }) => behaviour.length)
        .map(({ name }) => name),
    ).toEqual(['inv', 'reset_flop'])
  })

  it('keeps names and layouts inert in the datasheet', () => {
    const name = '<script>alert(1)</script>'
    const page = writeDatasheet(
      { ...library, cells: [{ ...cellOf('inv'), name }, cellOf('reset_flop')] },
      new Map([[name, '<svg onload="alert(2)"/>']]),
    )
    expect(page).not.toMatch(/<script|onload|NaN|undefined/)
    for (const part of ['&#60;script&#62;', 'data:image/svg+xml', '<polyline', 'setup_rising'])
      expect(page).toContain(part)
  })
})
