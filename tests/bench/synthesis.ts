/** Area, LUTs and CPU time against ABC, and how time grows with size. Reading the Liberty is left out of both. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { synthesizeLuts } from '../../src-main/engines/logic/lut/synthesize-luts.ts'
import { mappedArea } from '../../src-main/engines/logic/mapping/mapped-logic.ts'
import { synthesizeStatic } from '../../src-main/engines/logic/synthesis/synthesize-static.ts'
import { Aig } from '../../src-main/model/logic/aig.ts'
import { unobserved } from '../../src-main/model/run-context.ts'
import {
  abc,
  abcSource,
  circuits,
  cpuSeconds,
  folder,
  library,
  readCircuit,
  synthesize,
  usablePath,
} from '../reference/logic/flow.ts'

const sum = (values) => values.reduce((total, value) => total + value, 0)
const mean = (values) => Math.exp(sum(values.map(Math.log)) / values.length)

async function measure(name) {
  const output = abc(
    `read_lib ${usablePath}; time; read ${abcSource(name)}; strash; dc2; dc2; write_aiger shared.aig; dch; amap; print_stats; time; ` +
      'read shared.aig; dch; if -K 6 -a; print_stats',
  )
  const last = (pattern) => Number([...output.matchAll(pattern)].at(-1)[1])
  const peer = { area: last(/area =\s*([\d.]+)/g), luts: last(/\bnd =\s*(\d+)/g), seconds: last(/elapse: ([\d.]+)/g) }
  const { figures, seconds, design, prove } = await synthesize(name)
  const start = cpuSeconds()
  if ((await prove()).status !== 'equivalent') throw new Error(`${name} was not proved`)
  const proof = cpuSeconds() - start
  const luts = mappedArea(synthesizeLuts({ ...design, signals: undefined }, { lutSize: 6 }, unobserved).logic)
  console.error(
    name,
    figures.area.toFixed(0),
    peer.area,
    luts,
    peer.luts,
    seconds.toFixed(2),
    peer.seconds,
    proof.toFixed(2),
  )
  return { name, area: figures.area, luts, seconds, proof, peer }
}

/** Seconds for each thousand gates of one design that holds a circuit many times, on inputs of their own. */
async function secondsPerThousand(copies) {
  const one = Aig.from((await readCircuit('mcnc/C7552.blif')).logic)
  const aig = new Aig(copies * one.inputCount)
  for (let copy = 0; copy < copies; copy++)
    aig.outputs.push(...aig.append(one, aig.inputs().slice(copy * one.inputCount, (copy + 1) * one.inputCount)))
  const [inputs, outputs] = [aig.inputs().map((_, at) => `i${at}`), aig.outputs.map((_, at) => `o${at}`)]
  const ports = [
    ...inputs.map((name) => ({ name, direction: 'input' })),
    ...outputs.map((name) => ({ name, direction: 'output' })),
  ]
  const start = cpuSeconds()
  synthesizeStatic(
    { name: 'tiles', ports, inputs, outputs, registers: [], instances: [], logic: aig.toData() },
    library,
    {},
    unobserved,
  )
  return (1000 * (cpuSeconds() - start)) / aig.andCount
}

/** The structure and mapping for delay alone: both netlists are buffered, sized and timed by ABC. */
async function delays(name) {
  const path = join(folder, 'fast.v')
  writeFileSync(path, (await synthesize(name, { goal: 'delay' })).verilog)
  const delayOf = (steps) =>
    Number(/Delay =\s*([\d.]+)/.exec(abc(`read_lib ${usablePath}; ${steps}; topo; buffer; upsize; dnsize; stime`))[1])
  return {
    delay: delayOf(`read -m ${path}`),
    peer: { delay: delayOf(`read ${abcSource(name)}; strash; dc2; dc2; dch; map`) },
  }
}

export async function run() {
  const timed = []
  for (const name of circuits('mcnc')) if (/C\d{3}/.test(name)) timed.push(await delays(name))
  const results = []
  // amap stops on graphs of more than 4,094 levels.
  for (const name of circuits('mcnc', 'epfl')) if (!/hyp|div/.test(name)) results.push(await measure(name))
  const both = (key, fold, among = results) => ({
    ours: fold(among.map((result) => result[key])),
    peer: fold(among.map(({ peer }) => peer[key])),
  })
  const worst = (key) => results.reduce((a, b) => (b[key] / b.peer[key] > a[key] / a.peer[key] ? b : a))
  const sets = { all: /./, "ISCAS'85": /mcnc\/C\d/, 'other MCNC': /mcnc\/[^C]/, EPFL: /epfl/ }
  const amap = { peerName: 'ABC amap', unit: 'µm²' }
  return [
    ...Object.entries(sets).map(([set, pattern]) => ({
      measure: `area, geometric mean, ${set}`,
      ...both(
        'area',
        mean,
        results.filter(({ name }) => pattern.test(name)),
      ),
      ...amap,
    })),
    { measure: `area, worst: ${worst('area').name}`, ...both('area', sum, [worst('area')]), ...amap },
    { measure: '6-LUTs, geometric mean', ...both('luts', mean), peerName: 'ABC if', unit: 'LUTs' },
    {
      measure: `6-LUTs, worst: ${worst('luts').name}`,
      ...both('luts', sum, [worst('luts')]),
      peerName: 'ABC if',
      unit: 'LUTs',
    },
    { measure: "delay after ABC's sizing, ISCAS'85", ...both('delay', mean, timed), peerName: 'ABC map', unit: 'ps' },
    { measure: 'CPU time', ...both('seconds', sum), peerName: 'ABC amap', unit: 's' },
    {
      measure: 'CPU time of the proofs',
      ours: sum(results.map(({ proof }) => proof)),
      peer: both('seconds', sum).ours,
      peerName: 'our synthesis',
      unit: 's',
    },
    {
      measure: 'time for 1,000 gates at 100,000',
      ours: await secondsPerThousand(49),
      peer: await secondsPerThousand(5),
      peerName: 'at 10,000',
      unit: 's',
    },
  ]
}
