/** Independent checks of a routed design's parasitics and timing model, and the one routed DEF of the reference data. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { readDef } from '../../../src-main/formats/def/read-def.ts'
import { readLef } from '../../../src-main/formats/lef/read-lef.ts'
import { timedMasters } from '../../../src-main/engines/timing/sta/timed-masters.ts'
import { referencePath, runTool, scratchFolder } from '../environment.ts'
import { compareWithOpenSta, library, libraryPath, runOpenSta } from '../timing/open-sta.ts'

export function blockFile(top, ending) {
  const bytes = readFileSync(referencePath('data/blocks', top, `${top}.${ending}`))
  return ending.endsWith('.gz') ? gunzipSync(bytes) : bytes
}

export function foundryLef() {
  const paths = ['sky130_fd_sc_hd__nom.tlef', 'sky130_fd_sc_hd.lef'].map((name) =>
    referencePath('data/pdk/sky130/lef', name),
  )
  return readLef(paths.map((path) => ({ path, text: readFileSync(path, 'utf8') })))
}

export function routedMixer() {
  const lef = foundryLef()
  const masters = timedMasters(library, lef)
  return {
    masters,
    design: readDef({ path: 'mixer.def', text: String(blockFile('wrapped_rgb_mixer', 'def.gz')) }, lef, masters),
  }
}

/** OpenSTA takes a minute over the cells that its library lacks, none of which has a signal. */
const withoutFill = (verilog) => verilog.replace(/^ *sky130_\w+__(decap|fill|tap)\w* [^;]*;/gm, '')

/**
 * Times the texts of design.v, an SDC file and design.spef by our timer and by OpenSTA. `difference` is the greatest of
 * any endpoint, in ns. `complaints` are OpenSTA's about the SPEF. `cells` and `libertyText` give another library.
 */
export function slacksWithSpef({ top, verilog, sdc, spef, ...more }) {
  const input = { top, verilog, peerVerilog: withoutFill(verilog), sdc, spef, ...more }
  const complaints = runOpenSta(input, [])
    .split('\n')
    .filter((line) => /^(Warning|Error).*spef/.test(line))
  return { ...compareWithOpenSta(input), complaints }
}

/** By OpenSTA: the worst setup and hold slack from each input and to each output, in ns. */
export function boundarySlacks({ top, verilog, sdc, spef, model }) {
  const folder = scratchFolder()
  const file = (name, text) => (writeFileSync(join(folder, name), text), name)
  const script = [
    // The cells' library would put its wire load model on the wrapper's nets, which the flat block does not have.
    `read_liberty ${model ? file('model.lib', model) : libraryPath}`,
    `read_verilog ${file('design.v', withoutFill(verilog))}`,
    `link_design ${top}`,
    `source ${file('design.sdc', sdc)}`,
    spef ? `read_spef ${file('design.spef', spef)}` : '',
    `foreach type {max min} { foreach {way ports} [list -from [all_inputs] -to [all_outputs]] { foreach port $ports {
      if {[get_full_name $port] eq [get_full_name [lindex [[lindex [all_clocks] 0] sources] 0]]} continue
      puts "== $type $way [get_full_name $port]"
      report_checks -path_delay $type $way $port -format end -digits 5
    } } }`,
    'exit',
  ]
  const { output } = runTool('sta', ['-no_splash', file('run.tcl', script.join('\n'))], { cwd: folder })
  if (/^Error|^Warning.*model\.lib/m.test(output)) throw new Error(output.slice(0, 3000))
  return new Map(
    output
      .split('== ')
      .slice(1)
      .flatMap((part) => {
        const slacks = [...part.matchAll(/(\S+) \((MET|VIOLATED)\)/g)].map(([, slack]) => +slack)
        return slacks.length ? [[part.split('\n')[0], Math.min(...slacks)]] : []
      }),
  )
}

/** A module that holds nothing but the design as a macro. */
export function wrapperOf({ name, ports }) {
  return [
    `module wrapper (${ports.map((port) => port.name).join(', ')});`,
    ...ports.map((port) => `${port.direction} ${port.range ? `[${port.range.join(':')}] ` : ''}${port.name};`),
    `${name} block (${ports.map((port) => `.${port.name}(${port.name})`).join(', ')});`,
    'endmodule',
  ].join('\n')
}
