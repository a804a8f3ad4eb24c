/** The engines that work on transistors. */
import assert from 'node:assert'
import { Random } from '../../../src-main/model/random.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { CircuitBuilder } from '../../engines/cells/circuits.ts'
import { product, sky130, testing, usual } from './loading.ts'

/** Two-input gates in a chain, each with one of three inputs of the cell. */
function gateChain(technology, transistors, size) {
  const builder = new CircuitBuilder(technology, size)
  for (let [gate, net] = [0, 'A']; 4 * gate < transistors; gate++) {
    const output = 4 * gate + 4 < transistors ? builder.net() : 'Y'
    builder.gate(output, [gate % 2 ? 'or' : 'and', net, 'BCA'[gate % 3]])
    net = output
  }
  return builder.cell('chain')
}

/** Each a pair under a mirror, with a tail, and driven by the one before. */
function amplifiers(technology, transistors) {
  const builder = new CircuitBuilder(technology, () => 4000)
  for (let [stage, net] = [0, 'A']; 5 * stage < transistors; stage++) {
    const [tail, mirror, output] = [builder.net(), builder.net(), 5 * stage + 5 < transistors ? builder.net() : 'Y']
    builder.fet('n', net, tail, mirror).fet('n', 'B', tail, output).fet('n', 'C', 'VGND', tail)
    builder.fet('p', mirror, 'VPWR', mirror).fet('p', mirror, 'VPWR', output)
    net = output
  }
  return builder.cell('amplifiers')
}

async function matrixOf(transistors) {
  const technology = await sky130()
  const { layOutMatrix } = await product('engines/cells/gate-matrix/gate-matrix')
  const cell = gateChain(technology, transistors)
  return { technology, cell, draw: () => layOutMatrix(cell, technology, { ...usual, pins: {} }, unobserved) }
}

/** Inverters side by side on shared rails, each with ports of its own. */
async function inverterRow(count) {
  const technology = await sky130()
  const { layoutCell } = await product('engines/cells/layout/layout-cell')
  const one = new CircuitBuilder(technology).gate('Y', 'A').cell('row')
  const drawn = await layoutCell(one, technology, { ...usual, rows: 1, flex: 0 }, unobserved)
  const step = drawn.sites * technology.template.site.width
  const copies = (each) => Array.from({ length: count }, (_, at) => each(at)).flat()
  const net = (name, at) => (name[0] === 'V' ? name : name + at)
  const shapes = Object.entries(drawn.layout.shapes).map(([layer, rects]) => [
    layer,
    copies((at) => rects.map(([x0, y0, x1, y1]) => [x0 + at * step, y0, x1 + at * step, y1])),
  ])
  const labels = copies((at) =>
    drawn.layout.labels.map((own) => ({ ...own, text: net(own.text, at), x: own.x + at * step })),
  )
  const ports = copies((at) =>
    one.ports.filter(({ name }) => !at || name[0] !== 'V').map((own) => ({ ...own, name: net(own.name, at) })),
  )
  const transistors = copies((at) =>
    one.transistors.map((own) => ({
      ...own,
      name: `${own.name}_${at}`,
      gate: net(own.gate, at),
      source: net(own.source, at),
      drain: net(own.drain, at),
    })),
  )
  return {
    technology,
    layout: { name: 'row', shapes: Object.fromEntries(shapes), labels },
    cell: { ...one, ports, transistors },
  }
}

export const cellCases = {
  'cells/analog': {
    size: 10,
    unit: 'transistors',
    async prepare(size) {
      const technology = await sky130()
      const { stackCell } = await product('engines/cells/analog/stack-cell')
      const constraints = (await product('model/cells/stack-constraints')).stackConstraintsSchema.parse({})
      const cell = amplifiers(technology, size)
      return () => stackCell(cell, technology, { ...usual, constraints, alternative: 0 }, unobserved)
    },
  },
  'cells/layout': {
    size: 8,
    unit: 'transistors',
    async prepare(size) {
      const technology = await sky130()
      const { layoutCell } = await product('engines/cells/layout/layout-cell')
      const options = { ...usual, rows: 1, flex: 0 }
      return async () =>
        assert.equal((await layoutCell(gateChain(technology, size), technology, options, unobserved)).status, 'ok')
    },
  },
  'cells/folding': {
    size: 8,
    unit: 'transistors',
    async prepare(size) {
      const { foldCell } = await product('engines/cells/folding/fold-cell')
      const { parseOptions } = await product('commands/framework/fields')
      const options = parseOptions('fold', (await product('commands/fold')).default, { netlist: 'chain', flex: 0.25 })
      const random = new Random(1)
      const cell = gateChain(await sky130(), size, () => 130 * (2 + random.below(10)))
      return () => foldCell(cell, options, unobserved)
    },
  },
  'cells/chaining': {
    size: 12,
    unit: 'transistors',
    async prepare(size) {
      const { chainCell } = await product('engines/cells/chaining/chain-cell')
      const cell = gateChain(await sky130(), size)
      return () => chainCell(cell, { ...usual, rows: 2 }, unobserved)
    },
  },
  'cells/characterization': {
    size: 12,
    unit: 'transistors',
    async prepare(size) {
      const technology = await sky130()
      const flow = await (await testing('engines/cells/characterization/flow')).prepare(technology)
      const builder = new CircuitBuilder(technology).gate('s2', ['and', 'A', 'B'])
      for (let stage = 2; 2 * stage < size; stage++)
        builder.gate(2 * stage + 2 < size ? `s${stage + 1}` : 'Y', `s${stage}`)
      const cell = builder.cell('buffered')
      await flow.tablesFor(cell)
      return async () => assert.equal((await flow.characterize(cell)).status, 'ok')
    },
  },
  'cells/gate-matrix': { size: 28, unit: 'transistors', prepare: async (size) => (await matrixOf(size)).draw },
  'cells/gate-matrix/ordering': {
    size: 40,
    unit: 'gates',
    async prepare(size) {
      const { orderGates } = await product('engines/cells/gate-matrix/ordering/order-gates')
      const random = new Random(1)
      const near = (gate) => (gate + random.below(12)) % size
      const gates = Array.from({ length: size }, (_, gate) => [...new Set([gate, near(gate), near(gate)])])
      return () => orderGates({ gates: random.shuffle(gates), netCount: size }, 'normal', unobserved)
    },
  },
  'cells/networks': {
    size: 6,
    unit: 'literals',
    async prepare(size) {
      const { staticGate } = await product('engines/cells/networks/static-gate')
      const { readExpression } = await product('formats/expression/read-expression')
      const random = new Random(1)
      const cube = () =>
        random
          .shuffle([...'abcdefgh'])
          .slice(0, 3)
          .join('*')
      const request = readExpression(Array.from({ length: size / 3 }, cube).join('+'), 'gate')
      const technology = await sky130()
      return () => staticGate(request, technology, { ...usual, maxStack: Infinity }, unobserved)
    },
  },
  'timing/transistors': {
    size: 10_000,
    unit: 'transistors',
    async prepare(size) {
      const { domino, dominoConstraints, read, subcircuit, tablesFor, time } = await testing(
        'engines/timing/transistors/circuits',
      )
      const lanes = Array.from({ length: size / 40 }, (_, lane) =>
        [0, 1, 2, 3, 4].map((step) =>
          domino(`d${lane}_${step}`, 'clk', [[step ? `o${lane}_${step - 1}` : 'a', 'b'], ['c']], `o${lane}_${step}`, {
            kept: true,
          }),
        ),
      )
      const cell = read(subcircuit('clk a b c', lanes.map((_, lane) => `o${lane}_4`).join(' '), lanes))
      await tablesFor(cell)
      return async () => assert.equal((await time(cell, dominoConstraints('a b c'))).dynamicNodes.length, size / 8)
    },
  },
  'cells/verification': {
    size: 200,
    unit: 'transistors',
    async prepare(size) {
      const { verifyCell } = await product('engines/cells/verification/verify-cell')
      const { layout, cell, technology } = await inverterRow(size / 2)
      return () => assert(verifyCell(layout, cell, technology).lvs.match)
    },
  },
}
