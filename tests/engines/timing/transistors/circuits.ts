/** Dynamic circuits for sky130, written for these tests. Sizes are in µm. */
import timeTask from '../../../../src-main/jobs/tasks/timing/time-transistors.ts'
import { sampleDevice } from '../../../../src-main/engines/cells/characterization/characterize-cell.ts'
import { resolveSetup } from '../../../../src-main/engines/cells/characterization/setup.ts'
import { readCells } from '../../../../src-main/formats/spice/read-cells.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'
import { deviceCards } from '../../../../src-main/jobs/tasks/cells/device-cards.ts'
import { unobserved } from '../../../../src-main/model/run-context.ts'

export const technology = builtInTechnology('sky130')
const setup = resolveSetup(technology)
let count = 0
const junctions = (w) => `ad=${0.2 * w} as=${0.2 * w} pd=${w + 0.4} ps=${w + 0.4}`
export const n = (drain, gate, source, w = 1) =>
  `Xn${count++} ${drain} ${gate} ${source} vss sky130_fd_pr__nfet_01v8 w=${w} l=0.15 ${junctions(w)}`
export const p = (drain, gate, source = 'vdd', l = 0.15, w = l > 0.15 ? 0.42 : 1) =>
  `Xp${count++} ${drain} ${gate} ${source} vdd sky130_fd_pr__pfet_01v8_hvt w=${w} l=${l} ${junctions(w)}`
export const inverter = (input, output) => [n(output, input, 'vss'), p(output, input)]
export const series = (top, gates, bottom) =>
  gates.map((gate, at) =>
    n(at ? `${top}_${gates[0]}${at}` : top, gate, at + 1 < gates.length ? `${top}_${gates[0]}${at + 1}` : bottom),
  )
export const nand = (inputs, output) => [...series(output, inputs, 'vss'), ...inputs.map((input) => p(output, input))]
export const keeper = (node, output) => p(node, output, 'vdd', 0.5)
export const domino = (node, clock, branches, output, { footed = true, kept = false } = {}) => [
  p(node, clock),
  ...branches.flatMap((gates) => series(node, gates, footed ? `${node}_foot` : 'vss')),
  ...(footed ? [n(`${node}_foot`, clock, 'vss')] : []),
  ...inverter(node, output),
  ...(kept ? [keeper(node, output)] : []),
]
export const subcircuit = (inputs, outputs, lines, name = 'top') =>
  [
    `.subckt ${name} ${inputs} ${outputs} vdd vss`,
    `*.PININFO ${[inputs, outputs]
      .map((ports, at) =>
        ports
          .split(' ')
          .map((port) => `${port}:${'IO'[at]}`)
          .join(' '),
      )
      .join(' ')}`,
    ...lines.flat(Infinity),
    '.ends',
    '',
  ].join('\n')

/** Inputs rise in evaluation and fall in precharge. */
export const dominoConstraints = (
  inputs,
  { period = 2, rise = 0.3, fall = 0.1 } = {},
) => `create_clock -name clk -period ${period} [get_ports clk]
set_input_delay -clock clk -rise ${rise} [get_ports {${inputs}}]
set_input_delay -clock clk -clock_fall -fall ${fall} -add_delay [get_ports {${inputs}}]
set_output_delay -clock clk -clock_fall 0 [all_outputs]
set_input_transition 0.05 [all_inputs]
`

export const read = (text) => readCells([{ path: 'top.spice', text }], technology, { topsOnly: true }).cells[0]

const tables = new Map()
export async function tablesFor(cell) {
  const { bySize } = await deviceCards({ cells: [cell], technology, conditions: setup }, {})
  for (const [size, card] of bySize) if (!tables.has(size)) tables.set(size, await sampleDevice(card, setup))
  return [...bySize.keys()].map((size) => tables.get(size))
}

export async function time(circuit, sdc) {
  const cell = typeof circuit === 'string' ? read(circuit) : circuit
  const result = await timeTask(
    { cell, sdc: { path: 'top.sdc', text: sdc }, paths: 5, technology, setup, tables: await tablesFor(cell) },
    unobserved,
  )
  const checks = [...result.dynamicNodes, ...result.heldNodes].flatMap(({ net, checks }) =>
    checks.map((check) => ({ net, ...check })),
  )
  return {
    ...result,
    checks,
    failed: checks.filter(({ margin }) => margin < 0).map(({ net, kind }) => `${net} ${kind}`),
  }
}
