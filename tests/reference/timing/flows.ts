/** Synthesis for delay and for speculation on the foundry library, checked by ABC and OpenSTA. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { compareSpeculation } from '../../../src-main/engines/logic/speculation/compare-speculation.ts'
import { measureErrors, speculate } from '../../../src-main/engines/logic/speculation/speculate.ts'
import { synthesizeStatic } from '../../../src-main/engines/logic/synthesis/synthesize-static.ts'
import { writeBlif } from '../../../src-main/formats/blif/write-blif.ts'
import describeNetlist from '../../../src-main/jobs/tasks/logic/describe-netlist.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { catalogueOf, correct } from '../../engines/timing/in-process.ts'
import { abc, abcSource, cpuSeconds, folder, library, readCircuit, usablePath } from '../logic/flow.ts'
import { openStaSlacks } from './open-sta.ts'

/** Table 1 of Liu et al., 2012: the gain in throughput and the cost in area, in percent. */
export const published = {
  s298: [11.33, 0.33],
  s344: [19.56, 0.93],
  s349: [20.49, 0.43],
  s382: [18.28, 0.35],
  s444: [7.68, 1.04],
  s526: [11.72, 1.08],
  s641: [28.57, 1.9],
  s713: [7.03, 0.93],
  s953: [14.86, 1.27],
  s1196: [16.01, 1.99],
  s1238: [27.95, 1.36],
  s1423: [24.71, 0.59],
  s13207: [19.82, 1.63],
  s35932: [12.62, 1.2],
  s38584: [22.0, 1.84],
}

/** The longest path of a combinational netlist by OpenSTA, in ns. */
function openStaDelay(verilog) {
  const sdc =
    'create_clock -name v -period 10\nset_input_delay 0 -clock v [all_inputs]\nset_output_delay 0 -clock v [all_outputs]'
  const [setup] = openStaSlacks({ verilog, top: 'top', sdc })
  return 10 - Math.min(...setup.values())
}

const asTop = (verilog) => verilog.replace(/^module\s+(\\\S+|\w+)/m, 'module top')

function written(netlist, design, name) {
  const { verilog, mapped, figures } = describeNetlist({ netlist, source: design, library, frequency: 1e8 })
  const blif = join(folder, 'corrected.blif')
  writeFileSync(blif, writeBlif(mapped))
  return {
    verilog,
    area: figures.area,
    isEquivalent: /Networks are equivalent/.test(abc(`cec -n -C 100000 -T 20 ${abcSource(name)} ${blif}`)),
  }
}

export async function fastest(design, options = {}) {
  return correct(synthesizeStatic(design, library, { goal: 'delay', ...options }, unobserved), library)
}

export async function delayAgainstAbc(name) {
  const start = cpuSeconds()
  const design = await readCircuit(name)
  const { netlist, before, after } = await fastest(design, { flatten: true })
  const seconds = cpuSeconds() - start
  const { verilog, area, isEquivalent } = written(netlist, design, name)
  const path = join(folder, 'abc.v')
  const output = abc(
    `read_lib ${usablePath}; read ${abcSource(name)}; strash; dc2; dc2; dch; map; topo; buffer; upsize; dnsize; print_stats; write_verilog ${path}`,
  )
  // ABC writes constants as cells that no library has.
  const theirs = readFileSync(path, 'utf8').replace(/^\s*_const(\d)_\s+\w+\s*\(\.z\((.*)\)\);/gm, "assign $2 = 1'b$1;")
  const peer = {
    delay: openStaDelay(asTop(theirs)),
    area: Number([...output.matchAll(/area =\s*([\d.]+)/g)].at(-1)[1]),
  }
  return {
    delay: openStaDelay(asTop(verilog)),
    area,
    seconds,
    isEquivalent,
    gainedSlack: after.worstSlack - before.worstSlack,
    peer,
  }
}

/** As the command does it. */
export async function speculated(name) {
  const path = `iscas89/${name}.bench`
  const design = await readCircuit(path)
  const { netlist: baseline } = await fastest(design, { flatten: true })
  const cells = catalogueOf(library)
  const options = { variation: 0.1, penalty: 10, areaLimit: 1.02, effort: 'normal', seed: 1 }
  const [remapped, reordered] = [undefined, design].map((source) =>
    speculate(baseline, source, library, cells, options, unobserved),
  )
  const { netlist } = reordered.throughput > remapped.throughput ? reordered : remapped
  const [before, after] = [baseline, netlist].map((own) =>
    measureErrors(own, library, cells, { cycles: 100_000, seed: 1, variation: 0.1 }),
  )
  const report = compareSpeculation(before, after, netlist === remapped.netlist ? 'remapped' : 'reordered', 10)
  return { ...report, isEquivalent: written(netlist, design, path).isEquivalent }
}
