/** The foundry's layouts, extracted with resistance, characterised from the command line, and sampled on a native ngspice. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { extractParasitics } from '../../../src-main/engines/cells/verification/pex.ts'
import { readLiberty } from '../../../src-main/formats/liberty/read-liberty.ts'
import { writeSpice } from '../../../src-main/formats/spice/write-spice.ts'
import { Random } from '../../../src-main/model/random.ts'
import { bin } from '../../hosts/command-line.ts'
import { foundryLibrary, pdkFile } from '../characterization/foundry.ts'
import { NativeBench, trimBins } from '../characterization/native-deck.ts'
import { samplePoint } from '../characterization/native-points.ts'
import { runTool, scratchFolder } from '../environment.ts'
import { foundryLayouts } from '../foundry-layouts.ts'
import { installPdk } from './pdk-tree.ts'

/** All logic cells, or those named without their prefix. */
export function extractedCells(names) {
  const { technology, cells } = foundryLayouts('sky130')
  const extracted = cells
    .filter(({ name }) => names?.includes(name.split('__')[1]) ?? true)
    .map(({ layout, cell }) => extractParasitics(layout, cell, technology))
  const netlist = join(scratchFolder(), 'cells.pex.spice')
  writeFileSync(netlist, writeSpice(extracted, technology))
  return { technology, extracted, netlist }
}

/** Gives the output folder, what `--json` printed, and the CPU seconds. */
export function characterizeAt({ netlist }, corners) {
  const folder = scratchFolder()
  const words = [process.execPath, bin, 'characterize', netlist, '--corners', corners.join(), '-o', folder]
  const { output } = runTool('bash', ['-c', '"$@" --jobs 1 --json >run.json 2>run.log; times', 'bash', ...words], {
    cwd: folder,
    env: { ...process.env, PDK_ROOT: installPdk() },
  })
  const times = [...output.matchAll(/(\d+)m([\d.]+)s/g)].map(([, minutes, seconds]) => 60 * minutes + +seconds)
  return { folder, json: JSON.parse(readFileSync(join(folder, 'run.json'), 'utf8')), seconds: times[2] + times[3] }
}

/** Random arcs, states and grid points of random cells, as the corner's Liberty file has them. */
export function sampleCorner({ technology, extracted }, { folder, json }, name, count) {
  const { process: corner, voltage, temperature } = json.corners.find((own) => own.name === name)
  const library = readLiberty(readFileSync(join(folder, `cells__${name}.lib`), 'utf8'), name)
  const [models, foundry] = [pdkFile('sky130', `models/sky130_${corner}.spice`).text, foundryLibrary('sky130')]
  const random = new Random(21)
  const timed = library.cells.filter(({ pins }) => pins.some(({ timing }) => timing.length))
  return Array.from({ length: count }, () => {
    const cell = random.pick(timed)
    const subcircuit = writeSpice([extracted.find((own) => own.name === cell.name)], technology)
    const bench = new NativeBench({
      models: trimBins(models, subcircuit),
      subcircuit,
      voltage,
      temperature,
      slew: [0.2, 0.8],
    })
    const model = foundry.cells.find((own) => own.name === cell.name)
    return samplePoint(bench, model, cell, random, { slot: 4e-9, smallestLoad: technology.simulation.smallestLoad })
  })
}
