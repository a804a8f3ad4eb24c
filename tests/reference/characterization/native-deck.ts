/**
 * Decks for a native ngspice, written apart from the characteriser: the foundry's subcircuit and model files as text,
 * states reached by real input sequences, trapezoidal integration, and `.meas`.
 */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { runTool, scratchFolder } from '../environment.ts'

/** Drops the bins that no device of the subcircuit can fall in, only to save parsing time. */
export function trimBins(models, subcircuit) {
  const microns = (text) => parseFloat(text) * (text.endsWith('u') ? 1e-6 : 1)
  const sizes = [...subcircuit.matchAll(/(\S+) w=(\S+) l=(\S+)/g)].map(([, name, w, l]) => ({
    name,
    w: microns(w) * 1e-6,
    l: microns(l) * 1e-6,
  }))
  const keeps = (block) => {
    const limit = (key) => Number(new RegExp(`${key}=(\\S+)`).exec(block)[1])
    const inside = (value, key) => value > limit(`${key}min`) - 2e-9 && value < limit(`${key}max`) + 2e-9
    return sizes.some(({ name, w, l }) => block.startsWith(`.model ${name}__model`) && inside(w, 'w') && inside(l, 'l'))
  }
  return models
    .split(/^(?=\.)/m)
    .filter((block) => !block.startsWith('.model') || keeps(block))
    .join('')
}

export class NativeBench {
  /** `slew` holds the two shares of the supply between which transitions are taken. */
  constructor({ models, subcircuit, voltage, slew, temperature = 25 }) {
    Object.assign(this, { models, subcircuit, voltage, slew, temperature, folder: scratchFolder() })
    ;[, this.name, ...this.ports] = subcircuit
      .replace(/\n\+/g, ' ')
      .match(/^\.subckt.*/im)[0]
      .trim()
      .split(/\s+/)
    writeFileSync(join(this.folder, '.spiceinit'), 'set num_threads=1\n')
  }

  rampTime(transition) {
    return transition / (this.slew[1] - this.slew[0])
  }

  /** `changes` are `{ pin, at, transition }` with `at` the middle of the edge. Returns the measurements that succeeded. */
  run({ inputs, changes, loads, stop, measures, initial = {} }) {
    const { voltage } = this
    const node = (port) => (/^(VPWR|VPB|VDD|VNW)$/.test(port) ? 'vdd' : /^(VGND|VNB|VSS|VPW)$/.test(port) ? '0' : port)
    const sources = Object.entries(inputs).map(([pin, level]) => {
      const corners = [0, level * voltage]
      for (const { at, transition } of changes.filter((change) => change.pin === pin)) {
        const [half, before] = [this.rampTime(transition) / 2, corners.at(-1)]
        corners.push(at - half, before, at + half, voltage - before)
      }
      return `v${pin} ${pin} 0 pwl(${corners.join(' ')})`
    })
    const deck = [
      '* reference',
      this.models,
      this.subcircuit,
      `.temp ${this.temperature}`,
      '.option reltol=1e-4 chgtol=1e-17 trtol=2',
      `vdd vdd 0 ${voltage}`,
      `xcell ${this.ports.map(node).join(' ')} ${this.name}`,
      ...sources,
      ...Object.entries(loads).map(([pin, load]) => `c${pin} ${pin} 0 ${load}`),
      ...Object.entries(initial).map(([pin, level]) => `.ic v(${pin})=${level * voltage}`),
      `.tran 2p ${stop} 0 50p`,
      ...Object.entries(measures).map(([name, what]) => `.meas tran ${name} ${what}`),
      '.end\n',
    ]
    writeFileSync(join(this.folder, 'deck.cir'), deck.join('\n'))
    const { output } = runTool('ngspice', ['-b', 'deck.cir'], { cwd: this.folder })
    if (!/No\. of Data Rows/.test(output)) throw new Error(`ngspice failed on ${this.name}:\n${output}`)
    return Object.fromEntries(
      [...output.matchAll(/^(\w+)\s+=\s+(\S+e[-+]\d+)/gm)].map(([, name, value]) => [name, Number(value)]),
    )
  }

  crossing(pin, share, rising) {
    return `when v(${pin})=${share * this.voltage} ${rising ? 'rise' : 'fall'}=last`
  }
}
