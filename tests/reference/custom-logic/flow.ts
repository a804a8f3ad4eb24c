/** Synthesises a benchmark circuit onto custom cells, and checks the result by means that share no code with it. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { synthesizeCustom } from '../../../src-main/engines/logic/custom/synthesize-custom.ts'
import { writeBlif } from '../../../src-main/formats/blif/write-blif.ts'
import { readDesign } from '../../../src-main/formats/design/read-design.ts'
import { writeSpiceDesign } from '../../../src-main/formats/spice/write-spice.ts'
import { builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'
import { Aig } from '../../../src-main/model/logic/aig.ts'
import { Random } from '../../../src-main/model/random.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { usualOptions } from '../../engines/logic/custom/random-logic.ts'
import { SwitchSimulator } from '../../engines/logic/custom/switch-simulator.ts'
import { referencePath, runTool, scratchFolder } from '../environment.ts'

const technology = builtInTechnology('sky130')

export function published(name) {
  const [headings, ...rows] = readFileSync(referencePath('data/published', name), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','))
  return rows.map((row) => Object.fromEntries(headings.map((heading, at) => [heading, at ? Number(row[at]) : row[at]])))
}

export async function synthesize(circuit, options) {
  const path = referencePath('data/logic/mcnc', `${circuit}.blif`)
  const source = await readDesign([{ path, bytes: readFileSync(path) }])
  const start = process.cpuUsage()
  const result = await synthesizeCustom(source, technology, { ...usualOptions, ...options }, unobserved)
  return { ...result, path, source, seconds: process.cpuUsage(start).user / 1e6 }
}

export function isEquivalentByAbc({ path, design }) {
  const file = join(scratchFolder(), 'design.blif')
  writeFileSync(file, writeBlif(design))
  return /Networks are equivalent/.test(runTool('berkeley-abc', ['-c', `cec -T 600 ${path} ${file}`]).output)
}

/** Of random cycles of design.spice, how many differ from the source. */
export function wrongCycles({ source, module, cells }, cycles) {
  const simulator = new SwitchSimulator(writeSpiceDesign(module, cells, technology))
  const portOf = (name) => simulator.ports[module.ports.findIndex((port) => port.name === name)]
  const [aig, random] = [Aig.from(source.logic), new Random(1)]
  return Array.from({ length: cycles }, () => source.inputs.map(() => random.below(2))).filter((pattern) => {
    const outputs = simulator.cycle(
      Object.fromEntries(source.inputs.map((name, at) => [portOf(name), pattern[at]])),
      source.outputs.map(portOf),
    )
    return outputs.join() !== aig.evaluate(pattern).join()
  }).length
}
