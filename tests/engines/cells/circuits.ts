/** Transistor circuits for the generator's tests: gates from expressions, and seeded random cells. */
import { Random } from '../../../src-main/model/random.ts'

const supplies = { n: ['VGND', 'VNB'], p: ['VPWR', 'VPB'] }

/** Collects transistors. A network is a gate net's name, or `['and' | 'or', ...networks]`. */
export class CircuitBuilder {
  transistors = []
  count = 0

  constructor(technology, size = (polarity) => (polarity === 'n' ? 650 : 1000)) {
    this.technology = technology
    this.size = size
  }

  net() {
    return `n${this.count++}`
  }

  fet(polarity, gate, source, drain, width = this.size(polarity)) {
    const device = this.technology.devices.find((known) => known.polarity === polarity)
    const name = `M${this.transistors.length}`
    const bulk = supplies[polarity][1]
    this.transistors.push({
      name,
      polarity,
      device: device.name,
      gate,
      source,
      drain,
      bulk,
      width,
      length: device.minLength,
    })
    return this
  }

  /** The network itself on the N side, and its dual on the P side. */
  network(polarity, network, from, to) {
    if (typeof network === 'string') return this.fet(polarity, network, from, to)
    const [kind, ...parts] = network
    const series = (kind === 'and') === (polarity === 'n')
    const nodes = [from, ...parts.slice(1).map(() => series && this.net()), to]
    parts.forEach((part, at) => this.network(polarity, part, series ? nodes[at] : from, series ? nodes[at + 1] : to))
    return this
  }

  gate(output, network) {
    return this.network('n', network, output, 'VGND').network('p', network, output, 'VPWR')
  }

  /** The five-transistor bridge, whose dual is a bridge with two of its inputs exchanged. */
  bridge(output, [a, b, c, d, e]) {
    for (const polarity of ['n', 'p']) {
      const [left, right, rail] = [this.net(), this.net(), supplies[polarity][0]]
      const [second, third] = polarity === 'n' ? [b, c] : [c, b]
      this.fet(polarity, a, output, left).fet(polarity, second, output, right).fet(polarity, e, left, right)
      this.fet(polarity, third, left, rail).fet(polarity, d, right, rail)
    }
    return this
  }

  /** Nets named by capital letters are ports; those listed in `outputs` are outputs. */
  cell(name, outputs = ['Y']) {
    const nets = new Set(this.transistors.flatMap(({ gate, source, drain }) => [gate, source, drain]))
    const signals = [...nets].filter((net) => /^[A-UW-Z]/.test(net)).sort()
    const ports = [
      ...signals.map((net) => ({ name: net, role: outputs.includes(net) ? 'output' : 'input' })),
      { name: 'VGND', role: 'ground' },
      { name: 'VNB', role: 'pwell' },
      { name: 'VPB', role: 'nwell' },
      { name: 'VPWR', role: 'power' },
    ]
    return { name, ports, transistors: this.transistors, capacitors: [], resistors: [] }
  }
}

export function mirrorAdder(builder) {
  for (const polarity of ['n', 'p']) {
    const rail = supplies[polarity][0]
    const [a, b, c, d, e] = Array.from({ length: 5 }, () => builder.net())
    const links = [
      ['A', rail, a],
      ['B', rail, a],
      ['C', a, 'co'],
      ['A', rail, b],
      ['B', b, 'co'],
      ['A', rail, c],
      ['B', rail, c],
      ['C', rail, c],
      ['co', c, 's'],
      ['A', rail, d],
      ['B', d, e],
      ['C', e, 's'],
    ]
    for (const link of links) builder.fet(polarity, ...link)
  }
  return builder.gate('X', 'co').gate('Y', 's')
}

function randomNetwork(inputs, random, kind = random.pick(['and', 'or'])) {
  if (inputs.length === 1) return inputs[0]
  const cut = 1 + random.below(inputs.length - 1)
  const inner = () => (random.next() < 0.7 ? { and: 'or', or: 'and' }[kind] : kind)
  return [kind, randomNetwork(inputs.slice(0, cut), random, inner()), randomNetwork(inputs.slice(cut), random, inner())]
}

export const structures = ['series-parallel', 'bridge', 'pass-gate', 'domino']

/** Sizes are mixed: most are usual ones, a quarter any up to 1.4 µm, and one in eight any up to 8 µm. */
export function randomCell(technology, seed) {
  const random = new Random(seed)
  const size = (polarity) => {
    const [low, high] = technology.template.diffusion[polarity]
    const usual = [420, high - low, high - low, 2 * (high - low)]
    const kind = random.next()
    return kind < 0.375 ? 420 + 10 * random.below(kind < 0.125 ? 759 : 100) : random.pick(usual)
  }
  const builder = new CircuitBuilder(technology, size)
  const inputs = (count) => [...'ABCDEF'].slice(0, count)
  const structure = structures[seed % structures.length]
  const buffered = structure !== 'domino' && random.next() < 0.4
  const output = buffered ? 'inner' : 'Y'
  if (structure === 'series-parallel') builder.gate(output, randomNetwork(inputs(2 + random.below(5)), random))
  if (structure === 'bridge') builder.bridge(output, random.shuffle(inputs(5)))
  if (structure === 'pass-gate') {
    builder.gate('sb', 'S')
    for (const [data, on, off] of [
      ['A', 'S', 'sb'],
      ['B', 'sb', 'S'],
    ]) {
      const source = random.next() < 0.5 ? data : builder.net()
      if (source !== data) builder.gate(source, data)
      builder.fet('n', on, source, output).fet('p', off, source, output)
    }
  }
  if (structure === 'domino') {
    const foot = random.next() < 0.7 ? builder.net() : 'VGND'
    builder
      .fet('p', 'K', 'VPWR', 'dynamic')
      .network('n', randomNetwork(inputs(2 + random.below(5)), random), 'dynamic', foot)
    if (foot !== 'VGND') builder.fet('n', 'K', foot, 'VGND')
    builder.gate('Y', 'dynamic').fet('p', 'Y', 'VPWR', 'dynamic', 420)
  }
  if (buffered) builder.gate('Y', output)
  return builder.cell(`random_${seed}`)
}

/** The circuits of table V in Gupta and Hayes (2000) that their names determine, with its widths in 1 to 4 rows. */
export function clipCircuits(technology) {
  const make = () => new CircuitBuilder(technology)
  const nand = (...inputs) => ['and', ...inputs]
  const entry = (name, builder, widths, outputs) => ({ cell: builder.cell(name, outputs), widths })
  return [
    entry(
      'xor',
      make()
        .gate('nor', ['or', 'A', 'B'])
        .gate('Y', ['or', nand('A', 'B'), 'nor']),
      [5, 3, 3, 4],
    ),
    entry('bridge', make().bridge('Y', [...'ABCDE']), [6, 5, 4, 4]),
    entry(
      'multiplexer',
      make().gate('sb', 'S').gate('x', nand('A', 'S')).gate('z', nand('B', 'sb')).gate('Y', nand('x', 'z')),
      [8, 4, 3, 3],
    ),
    entry(
      'majority',
      make()
        .gate('x', nand('A', 'B'))
        .gate('y', nand('B', 'C'))
        .gate('z', nand('A', 'C'))
        .gate('Y', nand('x', 'y', 'z')),
      [10, 5, 4, 4],
    ),
    entry(
      'nand8',
      make()
        .gate('x', nand(...'ABC'))
        .gate('y', nand(...'DEF'))
        .gate('z', nand(...'GH'))
        .gate('w', ['or', 'x', 'y', 'z'])
        .gate('Y', 'w'),
      [14, 7, 5, 4],
    ),
    entry('adder', mirrorAdder(make()), [16, 8, 5, 5], ['X', 'Y']),
    // Its 32-transistor gate is not determined, as the text has lost the formula's operators: this one has the same size.
    entry(
      'sixteen-inputs',
      make().gate('Y', [
        'or',
        nand(...'ABCD'),
        nand(...'EFGH'),
        nand(['or', 'I', 'J'], ['or', 'K', 'L']),
        nand(['or', 'M', 'N'], ['or', 'O', 'P']),
      ]),
      undefined,
    ),
  ]
}
