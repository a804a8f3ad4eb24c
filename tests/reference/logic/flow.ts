/** The benchmark circuits, our flow on them, and ABC's. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { compareDesigns } from '../../../src-main/engines/logic/proof/compare-designs.ts'
import { synthesizeStatic } from '../../../src-main/engines/logic/synthesis/synthesize-static.ts'
import { readDesign } from '../../../src-main/formats/design/read-design.ts'
import { readLiberty } from '../../../src-main/formats/liberty/read-liberty.ts'
import describeNetlist from '../../../src-main/jobs/tasks/logic/describe-netlist.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { referencePath, runTool, scratchFolder } from '../environment.ts'

export const folder = scratchFolder()
export const libertyPath = referencePath('data/pdk/sky130/lib/sky130_fd_sc_hd__tt_025C_1v80.lib')

/** The foundry's Liberty without the cells for power gating and probing, for both tools. */
export const usablePath = join(folder, 'usable.lib')
const usableText = readFileSync(libertyPath, 'utf8')
  .split(/^(?=\s*cell \()/m)
  .filter((part) => !/^\s*cell \("?\w*(lpflow|probe)/.test(part))
  .join('')
writeFileSync(usablePath, usableText)
export const library = readLiberty(usableText, usablePath)

export function circuits(...sets) {
  return sets.flatMap((set) =>
    readdirSync(referencePath('data/logic', set))
      .filter((file) => /\.(blif|bench|pla|aig|v)$/.test(file))
      .map((file) => `${set}/${file}`),
  )
}

export function cpuSeconds() {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1e6
}

export function readCircuit(name) {
  const path = referencePath('data/logic', name)
  return readDesign([{ path, bytes: readFileSync(path) }])
}

/** `seconds` covers reading the design and synthesis. */
export async function synthesize(name, options = {}, cells = library) {
  const start = cpuSeconds()
  const design = await readCircuit(name)
  const netlist = synthesizeStatic(design, cells, options, unobserved)
  const seconds = cpuSeconds() - start
  const written = describeNetlist({ netlist, source: design, library: cells, frequency: 1e8 })
  return { ...written, design, seconds, prove: () => compareDesigns(design, written.mapped, options, unobserved) }
}

/** A file that ABC reads as the circuit: it takes no `.exdc` into a proof, no wrapped cubes, and not this Verilog. */
export function abcSource(name) {
  const path = referencePath('data/logic', name)
  if (path.endsWith('.v')) {
    runTool('yosys', ['-q', '-p', `read_verilog ${path}; techmap; write_blif elaborated.blif`], { cwd: folder })
    return join(folder, 'elaborated.blif')
  }
  if (!/\.(blif|pla)$/.test(path)) return path
  const copy = join(folder, `source${path.slice(path.lastIndexOf('.'))}`)
  const text = readFileSync(path, 'utf8')
  const [inputs, outputs] = ['i', 'o'].map((key) => new RegExp(`^\\.${key} +(\\d+)`, 'm').exec(text)?.[1])
  const joined = () => {
    const marks = text.replace(/^[.#].*/gm, '').replace(/[\s|]/g, '')
    return `${text.match(/^\.(?!e).*/gm).join('\n')}\n${marks.replace(new RegExp(`(.{${inputs}})(.{${outputs}})`, 'g'), '$1 $2\n')}.e\n`
  }
  writeFileSync(copy, inputs ? joined() : `${text.split('.exdc')[0]}\n`)
  return copy
}

/** ABC recurses over the depth of a circuit. */
export function abc(script) {
  return runTool('bash', ['-c', 'ulimit -s "$(ulimit -H -s)"; exec berkeley-abc -c "$0"', script], { cwd: folder })
    .output
}
