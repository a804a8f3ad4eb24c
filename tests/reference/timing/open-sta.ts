/** The foundry library, mapped benchmark circuits, and OpenSTA's slacks for them. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { synthesizeStatic } from '../../../src-main/engines/logic/synthesis/synthesize-static.ts'
import { readDesign } from '../../../src-main/formats/design/read-design.ts'
import { readLiberty } from '../../../src-main/formats/liberty/read-liberty.ts'
import timeDesign from '../../../src-main/jobs/tasks/timing/time-design.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { referencePath, runTool, scratchFolder } from '../environment.ts'

export const libraryPath = referencePath('data/pdk/sky130/lib/sky130_fd_sc_hd__tt_025C_1v80.lib')
export const library = readLiberty(readFileSync(libraryPath, 'utf8'), libraryPath)

export function benchmarkPath(name) {
  return referencePath('data/logic', name.startsWith('c') ? 'iscas85/bench' : 'iscas89', `${name}.bench`)
}

export function readBenchmark(path) {
  return readDesign([{ path, bytes: readFileSync(path) }])
}

export function mapped(design, options = {}, cells = library) {
  return synthesizeStatic(design, cells, { effort: 'quick', ...options }, unobserved)
}

/** Writes the files and a script that loads them, and returns the script's path. */
export function openStaScript(
  { verilog, peerVerilog = verilog, top, sdc, spef, libertyText, peerSetup = [], peerCommands = [] },
  commands,
) {
  const folder = scratchFolder()
  const file = (name, text) => {
    writeFileSync(join(folder, name), text)
    return join(folder, name)
  }
  const script = [
    `read_liberty ${libertyText ? file('cells.lib', libertyText) : libraryPath}`,
    `read_verilog ${file('design.v', peerVerilog.replace(/\(\*.*?\*\)/g, ''))}`,
    `link_design ${top}`,
    ...peerSetup,
    `read_sdc ${file('design.sdc', sdc)}`,
    spef ? `read_spef ${file('design.spef', spef)}` : '',
    ...peerCommands,
    ...commands,
    'exit',
  ]
  return file('run.tcl', script.join('\n'))
}

export function runOpenSta(input, commands) {
  const script = openStaScript(input, commands)
  return runTool('sta', ['-no_splash', script], { cwd: join(script, '..') }).output
}

/** The least slack of each endpoint, for setup and for hold. */
export function openStaSlacks(input) {
  const report = (type) => [
    `puts ==${type}`,
    `report_checks -path_delay ${type} -format end -group_count 1000000 -digits 5`,
  ]
  const output = runOpenSta(input, ['max', 'min'].flatMap(report))
  if (/^Error/m.test(output)) throw new Error(output)
  return output
    .split(/==m(?:ax|in)/)
    .slice(1)
    .map((part) => {
      const slacks = new Map()
      for (const [, written, slack] of part.matchAll(/^(\S+) \(\S+\)\s+\S+\s+\S+\s+(\S+) \((?:MET|VIOLATED)\)/gm)) {
        const name = written.replaceAll('\\', '')
        slacks.set(name, Math.min(+slack, slacks.get(name) ?? Infinity))
      }
      return slacks
    })
}

export function ourTiming({ verilog, sdc, spef, cells = library }, paths = 3) {
  const source = (path, text) => text && { path, text }
  const netlist = { files: [source('design.v', verilog)] }
  return timeDesign({
    netlist,
    library: cells,
    sdc: source('design.sdc', sdc),
    spef: source('design.spef', spef),
    period: 1e-8,
    paths,
  }).report
}

/** The largest difference in ns, and the endpoints that only one of the timers checks. */
export function compareWithOpenSta(input, leftOut = []) {
  const { endpoints } = ourTiming(input)
  const result = { difference: 0, at: '', checks: 0, stricter: 0, unmatched: [] }
  openStaSlacks(input).forEach((theirs, bound) => {
    const key = bound ? 'holdSlack' : 'setupSlack'
    const ours = new Map(
      endpoints.filter((endpoint) => endpoint[key] !== null).map((endpoint) => [endpoint.name, endpoint[key]]),
    )
    for (const name of new Set([...theirs.keys(), ...ours.keys()])) {
      if (leftOut.includes(name)) continue
      if (input.stricter?.includes(`${name} ${key}`) && ours.get(name) < theirs.get(name) - 1e-4) {
        result.stricter++
        continue
      }
      const difference = Math.abs(ours.get(name) - theirs.get(name))
      const at = `${name} ${key} ${ours.get(name)} against ${theirs.get(name)}`
      result.checks++
      if (Number.isNaN(difference)) result.unmatched.push(at)
      else if (difference > result.difference) Object.assign(result, { difference, at })
    }
  })
  return result
}
