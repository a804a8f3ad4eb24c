/** Many copies of a circuit in one run of a native ngspice, each with its own edges. Times are in ns. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { trimBins } from '../characterization/native-deck.ts'
import { referencePath, runTool, scratchFolder } from '../environment.ts'

/** For a slew of 50 ps from 20% to 80%. */
const half = 0.05 / 0.6 / 2

/** A pulse narrower than its edges does not reach the rail. */
function wave([level, ...toggles]) {
  const volts = (time) =>
    1.8 *
    toggles.reduce(
      (sum, at, index) =>
        sum + ((index + level) % 2 ? -1 : 1) * Math.max(0, Math.min(1, (time - at + half) / (2 * half))),
      level,
    )
  const corners = [
    ...new Set([0, ...toggles.flatMap((at) => [at - half, at + half])].map((time) => Number(time.toFixed(6)))),
  ].sort((a, b) => a - b)
  return corners.map((time) => `${time}n ${volts(time).toFixed(4)}`).join(' ')
}

/** Each copy has `inputs`, by port a first level and the times at which it toggles, and `measure`, given its net's names. */
export function runCopies(subcircuit, copies, stop) {
  const ports = /^\.subckt top (.*) vdd vss/m.exec(subcircuit)[1].split(' ')
  const lines = copies.flatMap(({ inputs, measure }, at) => [
    `x${at} ${ports.map((port) => `${port}_${at}`).join(' ')} vdd 0 top`,
    ...Object.entries(inputs).map(([port, edges]) => `v${port}_${at} ${port}_${at} 0 pwl(${wave(edges)})`),
    `.meas tran m${at} ${measure((net) => (ports.includes(net) ? `v(${net}_${at})` : `v(x${at}.${net})`))}`,
  ])
  const models = trimBins(readFileSync(referencePath('data/pdk/sky130/models/sky130_tt.spice'), 'utf8'), subcircuit)
  const folder = scratchFolder()
  writeFileSync(join(folder, '.spiceinit'), 'set num_threads=1\n')
  writeFileSync(
    join(folder, 'deck.cir'),
    [
      '* copies',
      models,
      '.option scale=1u chgtol=1e-17',
      subcircuit,
      'vdd vdd 0 1.8',
      ...lines,
      `.tran 4p ${stop}n`,
      '.end',
    ].join('\n'),
  )
  const { output } = runTool('ngspice', ['-b', 'deck.cir'], { cwd: folder })
  return copies.map((_, at) => {
    const found = new RegExp(`^m${at}\\s*=\\s*(\\S+)`, 'm').exec(output)
    if (!found) throw new Error(output.slice(-2000))
    return Number(found[1])
  })
}
