/**
 * The fast engine against a native ngspice on the same experiments, in CPU time on one core. ngspice gets only the
 * model bins in use, adaptive steps, one parse for each table of 49 points, and the fast engine's own stopping times.
 */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { chooseGrid } from '../../src-main/engines/cells/characterization/choose-grid.ts'
import { planArcs } from '../../src-main/engines/cells/characterization/plan-arcs.ts'
import { recognizeCell } from '../../src-main/engines/cells/characterization/recognition/recognize-cell.ts'
import { TestBench } from '../../src-main/engines/cells/characterization/test-bench.ts'
import { unobserved } from '../../src-main/model/run-context.ts'
import { FastSimulator } from '../../src-main/solvers/transient/fast-simulator.ts'
import { NgspiceSimulator } from '../../src-main/solvers/transient/ngspice-simulator.ts'
import { rampsEnd } from '../../src-main/solvers/transient/simulator.ts'
import { prepare } from '../engines/cells/characterization/flow.ts'
import { foundryCells } from '../reference/characterization/foundry.ts'
import { runTool, scratchFolder } from '../reference/environment.ts'

const names = ['inv_1', 'nand2_1', 'a22oi_2', 'o21a_1', 'xor2_1', 'mux2_1', 'fa_1', 'dlxtp_1', 'dfrtp_1', 'sdfxtp_1']
/** The fast engine is timed over several passes, so that compiling it weighs as little as it does in a library. */
const repeats = 25

function cpuSeconds() {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1e6
}

/** One deck that alters its load and its ramp from point to point. Returns ngspice's CPU time and delays. */
function runNative(decks, output, rising, voltage) {
  const commands = decks.flatMap((deck) => {
    const [, source, corners] = /^(v\d+) \S+ 0 pwl\((.*)\)/m.exec(deck)
    const loads = [...deck.matchAll(/^(cload\d+) \S+ 0 (\S+)/gm)].map(([, name, load]) => `alter ${name} ${load}`)
    return [
      ...loads,
      `alter @${source}[pwl] = [ ${corners} ]`,
      /^\.(tran .*)/m.exec(deck)[1],
      `meas tran middle when v(n${output})=${voltage / 2} ${rising ? 'rise' : 'fall'}=last`,
      'destroy all',
    ]
  })
  const folder = scratchFolder()
  writeFileSync(join(folder, '.spiceinit'), 'set num_threads=1\n')
  writeFileSync(
    join(folder, 'table.cir'),
    decks[0].replace(/^\.tran .*/m, ['.control', ...commands, 'quit', '.endc'].join('\n')),
  )
  const printed = runTool('bash', ['-c', 'TIMEFORMAT="cpu %U %S"; time ngspice -b table.cir'], { cwd: folder }).output
  const crossings = [...printed.matchAll(/^middle\s*=\s*(\S+)/gm)].map((match) => Number(match[1]))
  if (crossings.length !== decks.length) throw new Error(`ngspice did not finish the table:\n${printed.slice(-2000)}`)
  const [, user, system] = /^cpu (\S+) (\S+)/m.exec(printed)
  return { seconds: Number(user) + Number(system), crossings }
}

export async function run(): Promise<
  { measure: string; ours: number; peer: number; peerName: string; unit: string }[]
> {
  const { technology, cells } = foundryCells('sky130')
  const { setup, tablesFor } = await prepare(technology)
  const totals = { ours: 0, peer: 0, oursDelay: 0, peerDelay: 0, points: 0 }
  for (const cell of cells.filter(({ name }) => names.includes(name.split('__')[1]))) {
    const tables = await tablesFor(cell)
    const recognition = recognizeCell(cell)
    const { circuit } = recognition.graph
    const newBench = () =>
      new TestBench(recognition, setup, new FastSimulator(circuit, tables, setup.voltage), unobserved)
    const [plan] = planArcs(recognition)
    const { transitions, loads } = await chooseGrid(newBench(), [plan])
    const reference = new NgspiceSimulator(
      circuit,
      tables.map(({ card }) => card),
      setup,
    )
    for (const edge of ['rise', 'fall']) {
      const points = transitions.flatMap((transition) =>
        loads.map((load) => ({ ...plan.stimuli[edge][0], output: plan.output, transition, load })),
      )
      const bench = newBench()
      const decks = points.map((point) => {
        const experiment = bench.experiment(point)
        const { time, count } = bench.simulator.run(experiment)
        return reference.deck(experiment, time[count - 1] - rampsEnd(experiment.ramps))
      })
      const { seconds, crossings } = runNative(decks, circuit.outputs[plan.output], edge === 'rise', setup.voltage)
      totals.peer += seconds
      points.forEach(
        (point, index) => (totals.peerDelay += crossings[index] - bench.ramp(point, point.transition).lead),
      )
      totals.points += points.length

      // Each repeat builds its own solver and operating point, as ngspice parses its own deck.
      const start = cpuSeconds()
      for (let repeat = 0; repeat < repeats; repeat++) {
        const bench = newBench()
        for (const point of points) totals.oursDelay += (await bench.measure(point)).delay / repeats
      }
      totals.ours += (cpuSeconds() - start) / repeats
    }
  }
  const { ours, peer, oursDelay, peerDelay, points } = totals
  return [
    {
      measure: `CPU time a transient, over ${points} of ${names.length} sky130 cells`,
      ours: (ours / points) * 1e3,
      peer: (peer / points) * 1e3,
      peerName: 'ngspice',
      unit: 'ms',
    },
    {
      measure: 'mean delay of those transients',
      ours: (oursDelay / points) * 1e12,
      peer: (peerDelay / points) * 1e12,
      peerName: 'ngspice',
      unit: 'ps',
    },
  ]
}
