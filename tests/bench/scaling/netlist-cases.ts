/** The engines that work on mapped netlists, given seeded random ones with a register for every ten gates. */
import assert from 'node:assert'
import { readFileSync } from 'node:fs'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { newFolder } from '../../hosts/command-line.ts'
import { product, testing, usual } from './loading.ts'

const sdc = (period) => `create_clock -period ${period} c; set_input_delay 0 -clock c [all_inputs -no_clocks]
  set_output_delay 0 -clock c [all_outputs]`

const onGates = (size, prepare) => ({
  size,
  unit: 'gates',
  async prepare(gates) {
    const toy = await testing('engines/timing/toy-library')
    const { randomModule } = await testing('engines/timing/random-netlist')
    const text = randomModule('top', 1, { gates, ports: gates / 20, registers: Array(gates / 10).fill('dff') })
    return prepare(text.replaceAll('.C(c), .D', ".R(1'b0), .C(c), .D"), toy)
  },
})

export const netlistCases = {
  'timing/sta': onGates(
    20_000,
    (text, { time }) =>
      () =>
        assert(time(text, sdc(1)).endpoints.length),
  ),
  'timing/correction': onGates(300, async (text, { constraintsOf, library, netlistOf }) => {
    const { correct } = await testing('engines/timing/in-process')
    const netlist = netlistOf(text)
    return () => correct(netlist, library, constraintsOf(netlist, sdc(0.5)))
  }),
  'logic/speculation': onGates(200, async (text, { library, netlistOf }) => {
    const { speculate } = await product('engines/logic/speculation/speculate')
    const cells = (await testing('engines/timing/in-process')).catalogueOf(library)
    const options = { ...usual, variation: 0.1, penalty: 10, areaLimit: 1.02 }
    return () => speculate(netlistOf(text), undefined, library, cells, options, unobserved)
  }),
  'physical/np-separate': onGates(400, async (text, { cells, constraintsOf, library, netlistOf }) => {
    const { sizeSides } = await product('engines/physical/np-separate/size-sides')
    const netlist = netlistOf(text.replaceAll('_1 ', '_4 '))
    const circuit = new (await product('engines/timing/sta/circuit')).Circuit(netlist, cells)
    const timer = new (await product('engines/timing/sta/timer')).Timer(
      circuit,
      constraintsOf(netlist, sdc(1)).constraints,
      library,
    )
    const offered = netlist.modules[0].instances.flatMap(({ cell }, gate) =>
      cell === 'dff'
        ? []
        : [[circuit.uses[0].instances[gate], [4, 2, 1].map((width) => ({ name: cell.replace(/4$/, width), width }))]],
    )
    return () => sizeSides(timer, cells, new Map(offered), true, unobserved)
  }),
  'physical/placement': {
    size: 4000,
    unit: 'cells',
    async prepare(size) {
      const { default: place } = await product('jobs/tasks/physical/place-bookshelf')
      const { writeGridDesign } = await testing('engines/physical/placement/random-blocks')
      const { aux } = writeGridDesign(newFolder(), Math.round(Math.sqrt(size)), 0.7)
      const file = (path) => ({ path, text: readFileSync(path, 'utf8') })
      const files = Object.fromEntries(
        ['nodes', 'nets', 'pl', 'scl'].map((part) => [part, file(aux.replace(/aux$/, part))]),
      )
      return async () => assert(!(await place({ files, options: { ...usual, flipOnly: false } }, unobserved)).fault)
    },
  },
}
