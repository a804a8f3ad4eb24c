/** Loads exported configurations with the programs that the flows use, and maps designs as they do. */
import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { runTool, scratchFolder } from '../environment.ts'

const pairs = (output) =>
  Object.fromEntries([...output.matchAll(/^(\w+)=(.*)$/gm)].map(([, key, value]) => [key, value]))

/** Copies a whole library into a PDK as its README says, and gives the variables that its config.tcl sets. */
export function librelaneVariables(folder, name) {
  const root = scratchFolder()
  for (const part of ['libs.ref', 'libs.tech'])
    cpSync(join(folder, part), join(root, 'sky130A', part), { recursive: true })
  const input = `set before [array names env]
    source $env(PDK_ROOT)/sky130A/libs.tech/librelane/${name}/config.tcl
    foreach key [array names env] { if {$key ni $before} { puts "$key=$env($key)" } }`
  const { output } = runTool('tclsh', [], { input, env: { PATH: process.env.PATH, PDK_ROOT: root, PDK: 'sky130A' } })
  if (!/^(\w+=.*\n)+$/.test(output)) throw new Error(output)
  return pairs(output)
}

/** The flow includes the design's config.mk, and then its platform's. The foundry's platforms are under /FLOW. */
export function openroadVariables(config) {
  const cwd = scratchFolder()
  const makefile = [
    'include $(DESIGN_CONFIG)',
    'FLOW_HOME := /FLOW',
    'PLATFORM_HOME ?= $(FLOW_HOME)/platforms',
    'export PLATFORM_DIR = $(PLATFORM_HOME)/$(PLATFORM)',
    '-include $(PLATFORM_DIR)/config.mk',
    'all: ; @env\n',
  ]
  writeFileSync(join(cwd, 'Makefile'), makefile.join('\n'))
  const { status, output } = runTool('make', [`DESIGN_CONFIG=${config}`], { cwd, env: { PATH: process.env.PATH } })
  if (status) throw new Error(output)
  return Object.fromEntries(
    Object.entries(pairs(output)).filter(([key]) => !/^(PATH|PWD|MAKE\w*|MFLAGS|SHLVL|_)$/.test(key)),
  )
}

/** Gives the netlist, whose module is named `mapped`, and the types of its cells. */
export function mapWithYosys({ sources, top, liberty, maps, ties: [high, low] }) {
  const cwd = scratchFolder()
  const script = [
    `read_liberty -lib ${liberty}`,
    `read_verilog ${sources.join(' ')}`,
    `hierarchy -top ${top}; proc; tribuf; synth -flatten -top ${top}; simplemap`,
    `dfflibmap -liberty ${liberty}`,
    ...maps.map((map) => `techmap -map ${map}`),
    `abc -liberty ${liberty}`,
    `hilomap -singleton -hicell ${high} -locell ${low}`,
    `splitnets; opt_clean -purge; rename -top mapped; write_verilog -noattr -noexpr mapped.v; write_json mapped.json`,
  ]
  const { status, output } = runTool('yosys', ['-q', '-p', script.join('; ')], { cwd })
  if (status) throw new Error(output)
  const { cells } = JSON.parse(readFileSync(join(cwd, 'mapped.json'), 'utf8')).modules.mapped
  return {
    netlist: readFileSync(join(cwd, 'mapped.v'), 'utf8'),
    types: new Set(Object.values(cells).map(({ type }) => type)),
  }
}
