/** Folders for OpenROAD-flow-scripts: cells beside a foundry's platform, or a platform of their own. */
import type { HandOff } from '../../model/technology/hand-off.ts'
import {
  besideViews,
  boundary,
  lines,
  readme,
  trialDesign,
  trialPeriod,
  type FlowLibrary,
  type Folder,
} from './flow-library.ts'
import { adderMap, clockGateMap, latchMap } from './yosys-maps.ts'

type Flow = NonNullable<HandOff['openroad']>

const exported = (variables: Record<string, string | number | undefined>, operator = '='): string[] =>
  Object.entries(variables).flatMap(([key, value]) =>
    value === undefined ? [] : `export ${key} ${operator} ${value}`.trim(),
  )

function design(given: FlowLibrary, verilog: string, settings: string[]): Folder {
  return {
    'config.mk': lines([
      '# Written by Cellwright',
      'TRIAL_DIR := $(abspath $(dir $(lastword $(MAKEFILE_LIST))))',
      ...exported({
        DESIGN_NAME: 'trial',
        VERILOG_FILES: '$(TRIAL_DIR)/trial.v',
        SDC_FILE: '$(TRIAL_DIR)/trial.sdc',
        CORE_UTILIZATION: 30,
      }),
      '',
      '# The cells',
      ...settings,
    ]),
    'trial.v': verilog,
    'trial.sdc': lines([
      `create_clock -name clk -period ${trialPeriod(given)} [get_ports clk]`,
      'set_input_delay 1 -clock clk [get_ports {rst_n enable a* b*}]',
      'set_output_delay 1 -clock clk [all_outputs]',
    ]),
  }
}

const command = (config: string): string =>
  `    make -C /path/to/OpenROAD-flow-scripts/flow DESIGN_CONFIG=$PWD/${config}`

/** `given` has the one corner of the platform's own Liberty. */
export function openroadBeside(given: FlowLibrary, flow: Flow, foundry: string): Folder {
  const { name, roles } = given
  const own = (ending: string): string => `$(TRIAL_DIR)/cells/${name}${ending}`
  const additions = {
    ADDITIONAL_LEFS: own('.lef'),
    ADDITIONAL_GDS: own('.gds'),
    ADDITIONAL_LIBS: own(`__${flow.corner}.lib`),
    DONT_USE_CELLS: roles.unusable.join(' ') || undefined,
  }
  return {
    ...besideViews(given),
    ...design(given, trialDesign(), [
      ...exported({ PLATFORM: flow.platform, ...flow.select }),
      ...exported(additions, '+='),
    ]),
    'README.md': readme(`${name} beside ${foundry}, for OpenROAD-flow-scripts`, [
      'To try it, run this here:',
      command('config.mk'),
      `For your own design, copy \`cells\`, and the lines of config.mk under "The cells". For LVS, append cells/${name}.cdl to a copy of the platform's CDL, and give that as \`CDL_FILE\` on the command line.`,
      `The corner is ${flow.corner}. Pin capacitances and footprints follow the foundry's Liberty, so that the resizer weighs both kinds of cell alike and can swap them.`,
    ]),
  }
}

export function openroadWhole(given: FlowLibrary, flow: Flow, lacking: string): Folder {
  const { name, views, roles, technology, library } = given
  const { tieHigh, tieLow, buffers } = roles
  const { driver, load } = boundary(given)
  const [corner] = given.corners.keys()
  const own = (path: string): string => `$(PLATFORM_DIR)/${path}`
  const [smallest] = buffers
  const foundryFiles = Object.entries(flow.files).map(([key, path]) => [key, `$(FOUNDRY_PLATFORM)/${path}`])
  const config = [
    '# Written by Cellwright',
    ...exported({ FOUNDRY_PLATFORM: `$(FLOW_HOME)/platforms/${flow.platform}`, LIBRARY_CORNER: corner }, '?='),
    '',
    '# The library',
    ...exported({
      TECH_LEF: own(`lef/${name}.tlef`),
      SC_LEF: own(`lef/${name}.lef`),
      LIB_FILES: `${own(`lib/${name}__$(LIBRARY_CORNER).lib`)} $(ADDITIONAL_LIBS)`,
      GDS_FILES: `${own(`gds/${name}.gds`)} $(ADDITIONAL_GDS)`,
      CDL_FILE: own(`cdl/${name}.cdl`),
      PLACE_SITE: technology.template.site.name,
      FILL_CELLS: roles.fills.join(' '),
      TAP_CELL_NAME: roles.tap,
      TAPCELL_TCL: own('tapcell.tcl'),
      TIEHI_CELL_AND_PORT: `${tieHigh!.cell} ${tieHigh!.output}`,
      TIELO_CELL_AND_PORT: `${tieLow!.cell} ${tieLow!.output}`,
      MIN_BUF_CELL_AND_PORTS: `${smallest.cell} ${smallest.inputs[0]} ${smallest.output}`,
      CTS_BUF_LIST: roles.clockBuffers.map(({ cell }) => cell).join(' ') || undefined,
      ABC_DRIVER_CELL: driver.cell,
      ABC_LOAD_IN_FF: load,
      LATCH_MAP_FILE: own('cells_latch.v'),
      CLKGATE_MAP_FILE: own('cells_clkgate.v'),
      ADDER_MAP_FILE: roles.fullAdder ? own('cells_adders.v') : '',
      PWR_NETS_VOLTAGES: `VDD ${library.voltage}`,
      GND_NETS_VOLTAGES: 'VSS 0',
    }),
    ...exported({ DONT_USE_CELLS: roles.unusable.join(' ') }, '+='),
    '',
    "# The process, from the foundry's platform",
    ...exported({ ...flow.values, ...Object.fromEntries(foundryFiles) }, '?='),
  ]
  const distance = (technology.handOff!.tapDistance ?? 10_000) / 1000
  const platform: Folder = {
    'config.mk': lines(config),
    'tapcell.tcl': `tapcell -distance ${distance} -tapcell_master $::env(TAP_CELL_NAME)\n`,
    ...Object.fromEntries(flow.scripts.map((script) => [script, `source $::env(FOUNDRY_PLATFORM)/${script}\n`])),
    'cells_latch.v': latchMap(roles),
    'cells_clkgate.v': clockGateMap(roles),
    ...(roles.fullAdder && { 'cells_adders.v': adderMap(roles) }),
    ...Object.fromEntries([...given.corners].map(([each, text]) => [`lib/${name}__${each}.lib`, text])),
    [`lef/${name}.tlef`]: views.tlef,
    [`lef/${name}.lef`]: views.lef,
    [`gds/${name}.gds`]: views.gds,
    [`cdl/${name}.cdl`]: views.cdl,
    [`verilog/${name}.v`]: views.v,
  }
  const trial = design(
    given,
    trialDesign(roles),
    exported({ PLATFORM: name, PLATFORM_HOME: '$(abspath $(TRIAL_DIR)/../platforms)' }),
  )
  const under = (folder: string, files: Folder): Folder =>
    Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]))
  return {
    ...under(`platforms/${name}`, platform),
    ...under('trial', trial),
    'README.md': readme(`${name}, a platform for OpenROAD-flow-scripts`, [
      'To try it, run this here:',
      command('trial/config.mk'),
      `For your own design, set \`PLATFORM\` and \`PLATFORM_HOME\` as trial/config.mk does. The power grid, tracks, RC rules and decks are those of the platform ${flow.platform}; \`FOUNDRY_PLATFORM\` says where it is.`,
      `\`LIBRARY_CORNER\` chooses among ${[...given.corners.keys()].join(', ')}.${lacking}`,
    ]),
  }
}
