/** Folders for LibreLane: cells beside the foundry's in a design's configuration, or a library of their own in a PDK. */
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
import { adderMap, clockGateMap, emptyMap, latchMap, multiplexerMap, threeStateMap } from './yosys-maps.ts'

type Flow = NonNullable<HandOff['librelane']>

/** Each corner with each of the PDK's three interconnect corners. */
const staCorners = (corners: string[]): string[] =>
  ['nom', 'min', 'max'].flatMap((wires) => corners.map((corner) => `${wires}_${corner}`))

function designConfig(given: FlowLibrary, { pdk }: Flow, sources: string[], more: object): string {
  const config = {
    DESIGN_NAME: 'trial',
    VERILOG_FILES: sources.map((file) => `dir::${file}`),
    CLOCK_PORT: 'clk',
    CLOCK_PERIOD: trialPeriod(given),
    FP_CORE_UTIL: 35,
    PDK: pdk,
    ...more,
  }
  return `${JSON.stringify(config, undefined, 2)}\n`
}

/** `given` has only corners that the foundry's library has too. */
export function librelaneBeside(given: FlowLibrary, flow: Flow, foundry: string): Folder {
  const { name, roles } = given
  const corners = [...given.corners.keys()]
  const own = (ending: string): string[] => [`dir::cells/${name}${ending}`]
  const libraries = corners.map((corner) => [
    `*_${corner}`,
    [`pdk_dir::libs.ref/${foundry}/lib/${foundry}__${corner}.lib`, ...own(`__${corner}.lib`)],
  ])
  const config = {
    STD_CELL_LIBRARY: foundry,
    LIB: Object.fromEntries(libraries),
    DEFAULT_CORNER: `nom_${corners[0]}`,
    STA_CORNERS: staCorners(corners),
    EXTRA_LEFS: own('.lef'),
    EXTRA_GDS: own('.gds'),
    EXTRA_VERILOG_MODELS: own('.v'),
    EXTRA_SPICE_MODELS: own('.spice'),
    EXTRA_CDLS: own('.cdl'),
    ...(roles.unusable.length && { EXTRA_EXCLUDED_CELLS: roles.unusable }),
  }
  return {
    ...besideViews(given),
    'config.json': designConfig(given, flow, ['trial.v'], config),
    'trial.v': trialDesign(),
    'README.md': readme(`${name} beside ${foundry}, for LibreLane`, [
      'To try it, run this here:',
      '    librelane config.json',
      'For your own design, copy `cells`, and the keys of config.json from `STD_CELL_LIBRARY` on. The Liberty files are in `LIB` because synthesis never maps onto `EXTRA_LIBS`, which also has no corners.',
      `Timing is checked at ${corners.join(', ')}. Pin capacitances and footprints follow the foundry's Liberty, so that the tools weigh both kinds of cell alike.`,
    ]),
  }
}

/**
 * A PDK's own configuration loads the foundry's library first, and LibreLane prefers a variable's former name. So each
 * that the foundry's may have set is set here under that name too.
 */
function libraryConfig(given: FlowLibrary): string {
  const { name, roles, technology, library } = given
  const { ports, site, rails } = technology.template
  const { tieHigh, tieLow, diode, clockGate, buffers } = roles
  const corners = [...given.corners.keys()]
  const { driver, load } = boundary(given)
  const clockBuffers = (roles.clockBuffers.length ? roles.clockBuffers : buffers).map(({ cell }) => cell).reverse()
  const threeStates = roles.threeStates.map(({ cell }) => cell)
  const view = (folder: string, ending: string): string => `"$views/${folder}/${name}${ending}"`
  const list = (words: string[]): string => `[list ${words.join(' ')}]`
  const setting = (file: string): string => `"$settings/${file}"`
  const [smallest] = buffers
  const bufferPorts = [smallest.cell, smallest.inputs[0], smallest.output]
  const variables: Record<string, string | number | undefined> = {
    LIB: list(corners.flatMap((corner) => [`*_${corner}`, list([view('lib', `__${corner}.lib`)])])),
    DEFAULT_CORNER: `nom_${corners[0]}`,
    STA_CORNERS: list(staCorners(corners)),
    TIMING_VIOLATION_CORNERS: `*_${corners[0]}`,
    TECH_LEFS: list(['nom', 'min', 'max'].flatMap((wires) => [`${wires}_*`, view('techlef', `__${wires}.tlef`)])),
    CELL_LEFS: list([view('lef', '.lef')]),
    CELL_GDS: list([view('gds', '.gds')]),
    CELL_VERILOG_MODELS: list([view('verilog', '.v')]),
    CELL_SPICE_MODELS: list([view('spice', '.spice')]),
    CELL_CDLS: list([view('cdl', '.cdl')]),
    SCL_POWER_PINS: list([ports.power, ports.nwell]),
    SCL_GROUND_PINS: list([ports.ground, ports.pwell]),
    PLACE_SITE: site.name,
    'FP_TRACKS_INFO TRACKS_INFO_FILE': setting('tracks.info'),
    'PDN_RAIL_WIDTH FP_PDN_RAIL_WIDTH': rails.at(-1)!.width / 1000,
    'FILL_CELLS FILL_CELL': list(roles.fills),
    'DECAP_CELLS DECAP_CELL': list(roles.decaps),
    'WELLTAP_CELL FP_WELLTAP_CELL': roles.tap,
    'ENDCAP_CELL FP_ENDCAP_CELL': roles.decaps[0],
    CELL_PAD_EXCLUDE: list([...roles.fills, ...roles.decaps, roles.tap!]),
    'GPL_CELL_PADDING DPL_CELL_PADDING': 0,
    DIODE_CELL: diode?.cell,
    DIODE_CELL_PIN: diode?.pin,
    SYNTH_DRIVING_CELL: driver.cell,
    SYNTH_DRIVING_CELL_PIN: driver.output,
    SYNTH_BUFFER_CELL: bufferPorts.join('/'),
    SYNTH_MIN_BUF_PORT: list(bufferPorts),
    SYNTH_TIEHI_CELL: `${tieHigh!.cell}/${tieHigh!.output}`,
    SYNTH_TIEHI_PORT: list([tieHigh!.cell, tieHigh!.output]),
    SYNTH_TIELO_CELL: `${tieLow!.cell}/${tieLow!.output}`,
    SYNTH_TIELO_PORT: list([tieLow!.cell, tieLow!.output]),
    SYNTH_CLOCKGATE_POSEDGE_ICG:
      clockGate && [clockGate.cell, clockGate.enable, clockGate.clock, clockGate.output].join('/'),
    SYNTH_LATCH_MAP: setting('latch_map.v'),
    'SYNTH_TRISTATE_MAP TRISTATE_BUFFER_MAP': setting('tribuff_map.v'),
    'SYNTH_FA_MAP FULL_ADDER_MAP': setting('fa_map.v'),
    'SYNTH_RCA_MAP RIPPLE_CARRY_ADDER_MAP SYNTH_CSA_MAP CARRY_SELECT_ADDER_MAP SYNTH_MUX_MAP': setting('empty_map.v'),
    SYNTH_MUX4_MAP: setting('mux4_map.v'),
    'SYNTH_EXCLUDED_CELL_FILE NO_SYNTH_CELL_LIST': setting('synth_exclude.cells'),
    'PNR_EXCLUDED_CELL_FILE DRC_EXCLUDE_CELL_LIST': setting('pnr_exclude.cells'),
    'TRISTATE_CELLS TRISTATE_CELL_PREFIX': list(threeStates),
    CTS_ROOT_BUFFER: clockBuffers[0],
    'CTS_CLK_BUFFERS CTS_CLK_BUFFER_LIST': list(clockBuffers),
    OUTPUT_CAP_LOAD: load,
    MAX_FANOUT_CONSTRAINT: 10,
    MAX_TRANSITION_CONSTRAINT: library.maxTransition && Number((library.maxTransition * 0.5e9).toPrecision(3)),
    CLOCK_UNCERTAINTY_CONSTRAINT: 0.25,
    CLOCK_TRANSITION_CONSTRAINT: 0.15,
    TIME_DERATING_CONSTRAINT: 5,
    IO_DELAY_CONSTRAINT: 20,
  }
  return lines([
    '# Written by Cellwright. Former names of variables are set too: the PDK may have set them, and they would win.',
    `set views "$::env(PDK_ROOT)/$::env(PDK)/libs.ref/${name}"`,
    `set settings "$::env(PDK_ROOT)/$::env(PDK)/libs.tech/librelane/${name}"`,
    ...Object.entries(variables).flatMap(([keys, value]) =>
      keys
        .split(' ')
        .map((key) => (value === undefined ? `unset -nocomplain ::env(${key})` : `set ::env(${key}) ${value}`)),
    ),
  ])
}

export function librelaneWhole(given: FlowLibrary, flow: Flow, lacking: string): Folder {
  const { name, views, roles, technology } = given
  const tracks = technology.metals.flatMap(({ layer, pitch, offset, direction }, level) => {
    // Pins on the first metal are met from the second, across its direction.
    const across = level ? { pitch, offset } : technology.metals[1]
    const [x, y] = direction === 'vertical' ? [{ pitch, offset }, across] : [across, { pitch, offset }]
    return [`${layer} X ${x.offset / 1000} ${x.pitch / 1000}`, `${layer} Y ${y.offset / 1000} ${y.pitch / 1000}`]
  })
  const reference = [
    ...[...given.corners].map(([corner, text]) => [`lib/${name}__${corner}.lib`, text]),
    ...['nom', 'min', 'max'].map((wires) => [`techlef/${name}__${wires}.tlef`, views.tlef]),
    ...(['lef', 'gds', 'spice', 'cdl'] as const).map((ending) => [`${ending}/${name}.${ending}`, views[ending]]),
    [`verilog/${name}.v`, views.v],
  ]
  const settings = {
    'config.tcl': libraryConfig(given),
    'tracks.info': lines(tracks),
    'latch_map.v': latchMap(roles),
    'tribuff_map.v': threeStateMap(roles),
    'fa_map.v': adderMap(roles),
    'mux4_map.v': multiplexerMap,
    'empty_map.v': emptyMap,
    'synth_exclude.cells': lines(roles.notForSynthesis),
    'pnr_exclude.cells': lines(roles.unusable),
  }
  return {
    ...Object.fromEntries(reference.map(([path, content]) => [`libs.ref/${name}/${path}`, content])),
    ...Object.fromEntries(
      Object.entries(settings).map(([path, text]) => [`libs.tech/librelane/${name}/${path}`, text]),
    ),
    'trial/config.json': designConfig(given, flow, ['trial.v', 'clock_gate.v'], { STD_CELL_LIBRARY: name }),
    'trial/trial.v': trialDesign(roles),
    'trial/clock_gate.v': clockGateMap(roles),
    'README.md': readme(`${name}, a whole library for LibreLane`, [
      'Copy it into the PDK, and run the small design:',
      `    cp -r libs.ref libs.tech "$PDK_ROOT/${flow.pdk}/"\n    librelane trial/config.json`,
      `For your own design, set \`STD_CELL_LIBRARY\` to \`${name}\`. The power grid, RC rules and decks stay the PDK's. The three technology LEFs are alike.`,
      `Corners: ${[...given.corners.keys()].join(', ')}.${lacking}`,
    ]),
  }
}
