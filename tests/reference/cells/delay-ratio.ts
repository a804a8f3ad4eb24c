/**
 * The delay of generated cells over that of the foundry's. Both are extracted from their masks, with resistance, and
 * timed on the same arcs, states, transitions and loads: two points of each table.
 */
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { deserialize, serialize } from 'node:v8'
import { sampleDevice } from '../../../src-main/engines/cells/characterization/characterize-cell.ts'
import { chooseGrid } from '../../../src-main/engines/cells/characterization/choose-grid.ts'
import { planArcs } from '../../../src-main/engines/cells/characterization/plan-arcs.ts'
import { recognizeCell } from '../../../src-main/engines/cells/characterization/recognition/recognize-cell.ts'
import { resolveSetup } from '../../../src-main/engines/cells/characterization/setup.ts'
import { spread, TestBench } from '../../../src-main/engines/cells/characterization/test-bench.ts'
import { largestWire, withWires } from '../../../src-main/engines/cells/characterization/wired-circuit.ts'
import { extractParasitics } from '../../../src-main/engines/cells/verification/pex.ts'
import { readGds } from '../../../src-main/formats/gds/read-gds.ts'
import { readDeviceModels } from '../../../src-main/formats/spice/read-models.ts'
import { withoutResistance } from '../../../src-main/model/cells/circuit.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { FastSimulator } from '../../../src-main/solvers/transient/fast-simulator.ts'
import { foundryLayouts } from '../foundry-layouts.ts'

/** Places on the 7 by 7 grid of the foundry's cell, as transition and load: a light load and a heavy one. */
const tablePoints = [
  [2, 2],
  [3, 4],
]
const statesTimed = 3

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length
const hashOf = (value) => createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32)

function sourceHash(...folders) {
  const paths = folders.map((folder) => join(import.meta.dirname, '../../../src-main', folder))
  const files = paths.flatMap((path) => readdirSync(path, { recursive: true }).map((name) => join(path, name)))
  return hashOf(files.filter((file) => file.endsWith('.ts')).map((file) => readFileSync(file, 'utf8')))
}

function cacheIn(folder) {
  if (folder) mkdirSync(folder, { recursive: true })
  const held = new Map()
  return async (key, compute) => {
    const hash = hashOf(key)
    const file = folder && join(folder, hash)
    if (!held.has(hash)) held.set(hash, file && existsSync(file) ? deserialize(readFileSync(file)) : await compute())
    if (file && !existsSync(file)) writeFileSync(file, serialize(held.get(hash)))
    return held.get(hash)
  }
}

/** By arc and point: the worst delay and the mean input charge of a few states. `grids` gains those that it lacks. */
async function timeArcs(cell, tables, setup, grids) {
  const recognition = recognizeCell(withoutResistance(cell, largestWire))
  const simulator = withWires(cell, (circuit) => new FastSimulator(circuit, tables, setup.voltage))
  const bench = new TestBench(recognition, setup, simulator(recognition.graph.circuit), unobserved)
  const { inputNames, outputNames } = recognition.graph
  const plans = planArcs(recognition).filter(({ type }) => type !== 'three_state_disable')
  const points = {}
  for (const { input, output, type, sense, stimuli } of plans) {
    const own = plans.filter((plan) => plan.output === output)
    const { transitions, loads } = (grids[outputNames[output]] ??= await chooseGrid(bench, own))
    for (const [edge, all] of Object.entries(stimuli).filter(([, list]) => list.length)) {
      // The two layouts number their inner nets differently, so states are chosen by what the pins show.
      const byPins = new Map(all.map((stimulus) => [`${stimulus.state.inputs} ${stimulus.state.outputs}`, stimulus]))
      for (const [row, column] of tablePoints) {
        const found = []
        for (const key of spread([...byPins.keys()].sort(), statesTimed))
          found.push(
            await bench.time({ ...byPins.get(key), output, transition: transitions[row], load: loads[column] }),
          )
        points[`${inputNames[input]}→${outputNames[output]} ${edge} ${type} ${sense} ${row},${column}`] = {
          delay: Math.max(...found.map(({ delay }) => delay)),
          charge: mean(found.map(({ inputCharge }) => Math.abs(inputCharge))),
        }
      }
    }
  }
  return { grids, points }
}

/**
 * For each cell of the GDS file that the foundry also drew and that has arcs: `ratio`, the mean over its arcs and
 * points, the same for `inputCapacitance`, and its `worstArc`. `cache` is a folder that keeps what does not change.
 */
export async function delayRatios(process, gdsFile, { names, cache, resistance = true } = {}) {
  const { technology, cells } = foundryLayouts(process)
  const { layouts } = readGds(readFileSync(gdsFile), technology, gdsFile)
  const setup = resolveSetup(technology)
  const models = await readDeviceModels(technology, setup)
  const cached = cacheIn(cache)
  const sampling = sourceHash('solvers/spice') + sourceHash('solvers/transient')
  const code = [
    sampling,
    sourceHash('engines/cells/characterization', 'engines/cells/verification'),
    tablePoints,
    statesTimed,
  ]
  const timed = (layout, netlist, grids) =>
    cached([code, technology.parasitics, setup, resistance, layout, grids], async () => {
      const cell = extractParasitics(layout, netlist, technology, { resistance })
      const tables = []
      for (const card of models.cardsFor(cell))
        tables.push(await cached([sampling, card, setup], () => sampleDevice(card, setup)))
      return timeArcs(cell, tables, setup, { ...grids })
    })
  const rows = []
  for (const { name, layout, cell } of cells) {
    const generated = layouts.find((own) => own.name === name)
    if (!generated || (names && !names.includes(name))) continue
    const theirs = await timed(layout, cell, {})
    const ours = await timed(generated, cell, theirs.grids)
    const arcs = Object.keys(theirs.points)
    const ratiosOf = (quantity) => arcs.map((arc) => ours.points[arc][quantity] / theirs.points[arc][quantity])
    const delays = ratiosOf('delay')
    const worst = Math.max(...delays)
    if (arcs.length)
      rows.push({
        name,
        ratio: mean(delays),
        inputCapacitance: mean(ratiosOf('charge')),
        worstArc: { arc: arcs[delays.indexOf(worst)], ratio: worst },
      })
  }
  return rows
}
