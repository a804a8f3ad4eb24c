import { expect, test } from 'vitest'
import { extractCircuit } from '../../../src-main/engines/cells/verification/extract-circuit.ts'
import { extractParasitics } from '../../../src-main/engines/cells/verification/pex.ts'
import { netsOfNodes } from '../../../src-main/model/cells/circuit.ts'
import { prepare } from '../../engines/cells/characterization/flow.ts'
import { delayRatios } from '../cells/delay-ratio.ts'
import { sampleOnly } from '../environment.ts'
import { foundryLayouts } from '../foundry-layouts.ts'
import { fineMesh } from './fine-mesh.ts'

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length
const percent = (share) => `${(100 * share).toFixed(2)}%`

function sampleOf(process, names) {
  const { technology, cells } = foundryLayouts(process)
  const chosen = names.slice(0, sampleOnly ? 1 : undefined)
  return { technology, cells: cells.filter(({ name }) => chosen.includes(name.split('__')[1])) }
}

/** Along the tree of a net's resistors. */
function ohmsFrom(origin, resistors) {
  const ohms = new Map([[origin, 0]])
  for (const [node, sum] of ohms)
    for (const { nets, value } of resistors)
      if (nets.includes(node)) for (const other of nets) if (!ohms.has(other)) ohms.set(other, sum + value)
  return ohms
}

test.each([
  ['sky130', ['nand2_1', 'inv_2', 'o21ai_1', 'and2_1', 'einvp_1'], 30],
  ['gf180mcu', ['inv_1', 'nand2_1', 'and2_1'], 50],
])('%s: extracted resistances are those of a fine mesh in ngspice', (process, names, pitch) => {
  const { technology, cells } = sampleOf(process, names)
  const errors = cells.flatMap(({ layout, cell }) => {
    const mesh = fineMesh(layout, technology, pitch)
    const extracted = extractParasitics(layout, cell, technology, { tolerance: 1e-9 })
    const terminals = new Map()
    extractCircuit(layout, technology).devices.forEach((device, at) => {
      for (const end of ['drain', 'gate', 'source']) {
        const node = extracted.transistors[at][end]
        const pixels =
          end === 'gate'
            ? mesh.gate(device.box)
            : mesh.beside(device.box, device[`${end}Diffusion`][0][0] < device.box[0])
        terminals.set(node, [...(terminals.get(node) ?? []), ...pixels])
      }
    })
    const netOf = netsOfNodes(extracted)
    return [...Map.groupBy(terminals.keys(), (node) => netOf.get(node) ?? node)].flatMap(([net, nodes]) => {
      const isPort = cell.ports.some(({ name }) => name === net)
      const origin = isPort ? net : nodes.shift()
      const pixels = isPort ? mesh.pin(layout.labels.filter(({ text }) => text === net)) : terminals.get(origin)
      const ours = ohmsFrom(origin, extracted.resistors)
      const theirs = mesh.ohmsFrom(
        pixels,
        nodes.map((node) => terminals.get(node)),
      )
      return nodes.map((node, at) => Math.abs(ours.get(node) / theirs[at] - 1))
    })
  })
  console.log(
    `${process}: ${errors.length} resistances, mean ${percent(mean(errors))}, worst ${percent(Math.max(...errors))}`,
  )
  expect(errors.length).toBeGreaterThanOrEqual(6)
  expect(mean(errors)).toBeLessThan(0.02)
  expect(Math.max(...errors)).toBeLessThan(0.04)
})

test('the reduced resistors give the delays of the unreduced ones', async () => {
  const { technology, cells } = sampleOf('sky130', ['xor2_1', 'inv_8', 'o21ai_2', 'mux2_1', 'a22o_1', 'dfxtp_1'])
  const { setup, characterize } = await prepare(technology, { spotChecks: 0 })
  const errors = []
  for (const { name, layout, cell } of cells) {
    const output = cell.ports.find(({ role }) => role === 'output').name
    setup.grids[`${name}/${output}`] = { transitions: [2e-11, 2e-10], loads: [2e-15, 3e-14] }
    const delaysWith = async (options) => {
      const { pins } = (await characterize(extractParasitics(layout, cell, technology, options))).cell
      const arcs = pins.flatMap(({ timing }) => timing.filter(({ when }) => !when))
      return arcs.flatMap(({ delay }) => Object.values(delay).flatMap(({ values }) => values.flat()))
    }
    const [reduced, whole] = [await delaysWith({}), await delaysWith({ tolerance: 1e-9 })]
    errors.push(...reduced.map((delay, at) => Math.abs(delay / whole[at] - 1)))
  }
  console.log(`${errors.length} delays, mean ${percent(mean(errors))}, worst ${percent(Math.max(...errors))}`)
  expect(mean(errors)).toBeLessThan(0.006)
  expect(Math.max(...errors)).toBeLessThan(0.02)
})

test("the delay ratio of the foundry's cells to themselves is 1", async () => {
  const rows = await delayRatios('sky130', foundryLayouts('sky130').files.gds, { names: ['sky130_fd_sc_hd__nand2_1'] })
  expect(rows).toMatchObject([{ ratio: 1, inputCapacitance: 1 }])
})
