/** Seeded random netlists on the toy library, as Verilog. */
import { expect } from 'vitest'
import { compareDesigns } from '../../../src-main/engines/logic/proof/compare-designs.ts'
import { flattenDesign } from '../../../src-main/model/logic/flatten-design.ts'
import { netlistLogic } from '../../../src-main/model/logic/netlist-logic.ts'
import { Random } from '../../../src-main/model/random.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { cells, library, netlistOf } from './toy-library.ts'

export const gateNames = ['inv', 'buf', 'nand2', 'nor2', 'and2', 'nand3', 'aoi21', 'nand2b', 'xor2', 'mux2']

/** A module with the inputs `c` and `i0` on, and the outputs `o0` on. Gate `gK` drives net `nK`. */
export function randomModule(name, seed, { gates = 60, ports = 5, registers = [] } = {}) {
  const random = new Random(seed)
  const [inputs, outputs] = ['i', 'o'].map((stem) => Array.from({ length: ports }, (_, at) => stem + at))
  const nets = [...inputs, ...registers.map((_, at) => `q${at}`)]
  const recent = () => nets[nets.length - 1 - Math.floor(nets.length * random.next() ** 2)]
  const lines = Array.from({ length: gates }, (_, at) => {
    const cell = cells(`${random.pick(gateNames)}_1`)
    const pins = cell.pins.map((pin) => `.${pin.name}(${pin.drives ? `n${at}` : recent()})`)
    nets.push(`n${at}`)
    return `${cell.name} g${at} (${pins});`
  })
  registers.forEach((cell, at) => lines.push(`${cell} r${at} (.C(c), .D(${recent()}), .Q(q${at}));`))
  outputs.forEach((port, at) => lines.push(`inv_1 p${at} (.A(n${gates - 1 - at}), .Y(${port}));`))
  return `module ${name} (c, ${inputs}, ${outputs}); input c, ${inputs}; output ${outputs};\n${lines.join('\n')}\nendmodule\n`
}

export async function expectEquivalent(...verilogs) {
  const [a, b] = verilogs.map((text) =>
    flattenDesign(netlistLogic(netlistOf(text.replaceAll('.C(c), .D', ".R(1'b0), $&")), library)),
  )
  expect((await compareDesigns(a, b, {}, unobserved)).status).toBe('equivalent')
}
