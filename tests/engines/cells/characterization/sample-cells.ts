/** Small circuits of every kind, and broken ones, in three transistor sizes. */
import { readCells } from '../../../../src-main/formats/spice/read-cells.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'

export const technology = builtInTechnology('sky130')

const n = (drain, gate, source = 'VGND') => `${drain} ${gate} ${source} VGND nfet_01v8 w=0.65 l=0.15`
const p = (drain, gate, source = 'VPWR') => `${drain} ${gate} ${source} VPWR pfet_01v8_hvt w=1 l=0.15`
const keeper = (drain, gate) => `${drain} ${gate} VPWR VPWR pfet_01v8_hvt w=0.42 l=0.5`
const inverter = (output, input) => [n(output, input), p(output, input)]
const nand = (y, a, b) => [n(y, a, `${y}_s`), n(`${y}_s`, b), p(y, a), p(y, b)]
const nor = (y, a, b) => [p(y, a, `${y}_s`), p(`${y}_s`, b), n(y, a), n(y, b)]
const pass = (a, b, on, off) => [n(a, on, b), p(a, off, b)]
const clocked = (y, a, on, off) => [n(y, on, `${y}_n`), n(`${y}_n`, a), p(y, off, `${y}_p`), p(`${y}_p`, a)]
const phases = [inverter('cb', 'CK'), inverter('c', 'cb')]
/** Follows `from`, inverted, into `to` while `open` is high. */
const latch = (from, to, open, shut) => [
  clocked(`${to}_m`, from, open, shut),
  inverter(`${to}_f`, `${to}_m`),
  pass(`${to}_m`, to, shut, open),
  inverter(to, `${to}_f`),
]

const circuits = {
  inv: ['A Y', inverter('Y', 'A')],
  nand2: ['A B Y', nand('Y', 'A', 'B')],
  aoi21: ['A B C Y', n('Y', 'A', 's'), n('s', 'B'), n('Y', 'C'), p('t', 'A'), p('t', 'B'), p('Y', 'C', 't')],
  half_adder: ['A B S CO', nand('k', 'A', 'B'), inverter('CO', 'k'), nor('o', 'A', 'B'), nor('S', 'CO', 'o')],
  pass_mux: ['A B S Y', inverter('sb', 'S'), pass('A', 'm', 'sb', 'S'), pass('B', 'm', 'S', 'sb'), inverter('Y', 'm')],
  tristate: ['A EN Z', inverter('eb', 'EN'), clocked('Z', 'A', 'EN', 'eb')],
  latch: ['CK D Q', phases, latch('D', 'm', 'c', 'cb'), inverter('Q', 'm')],
  set_reset: ['SN RN Q QN', nand('Q', 'SN', 'QN'), nand('QN', 'RN', 'Q')],
  flop: ['CK D Q', phases, latch('D', 'm', 'cb', 'c'), latch('m_f', 's', 'c', 'cb'), inverter('Q', 's')],
  // The classic edge-triggered circuit of six NAND gates has no clock phases and no pass gates.
  nand_flop: [
    'CK D Q',
    nand('a', 'e', 'b'),
    nand('b', 'a', 'CK'),
    nand('e', 'c', 'D'),
    nand('Q', 'b', 'qn'),
    nand('qn', 'c', 'Q'),
    n('c', 'b', 'c1'),
    n('c1', 'CK', 'c2'),
    n('c2', 'e'),
    p('c', 'b'),
    p('c', 'CK'),
    p('c', 'e'),
  ],
  reset_flop: [
    'CK D RN Q',
    phases,
    inverter('r', 'RN'),
    clocked('m', 'D', 'cb', 'c'),
    nor('mf', 'm2', 'r'),
    pass('m', 'm2', 'cb', 'c'),
    clocked('m2', 'mf', 'c', 'cb'),
    pass('mf', 's', 'c', 'cb'),
    nand('sf', 's', 'RN'),
    clocked('s', 'sf', 'cb', 'c'),
    inverter('Q', 'sf'),
  ],
  single_phase_flop: [
    'CK D Q',
    p('x1', 'D'),
    p('x', 'CK', 'x1'),
    n('x', 'D'),
    p('y', 'CK'),
    n('y', 'x', 'y1'),
    n('y1', 'CK'),
    p('z', 'y'),
    n('z', 'CK', 'z1'),
    n('z1', 'y'),
    inverter('Q', 'z'),
  ],
  clock_gate: ['CK EN GCK', phases, latch('EN', 'm', 'cb', 'c'), nand('g', 'CK', 'm_f'), inverter('GCK', 'g')],
  domino_and: [
    'CK A B Y',
    p('x', 'CK'),
    n('x', 'A', 's'),
    n('s', 'B', 'f'),
    n('f', 'CK'),
    inverter('Y', 'x'),
    keeper('x', 'Y'),
  ],
  footless_or: ['CK A B Y', p('x', 'CK'), n('x', 'A'), n('x', 'B'), inverter('Y', 'x'), keeper('x', 'Y')],
  dual_rail: [
    'CK A AN Y YN',
    p('x', 'CK'),
    p('w', 'CK'),
    n('x', 'A', 'f'),
    n('w', 'AN', 'f'),
    n('f', 'CK'),
    inverter('Y', 'x'),
    inverter('YN', 'w'),
  ],
  tie_high: ['Y', n('b', 'b'), p('Y', 'b')],
  tie_low: ['Y', p('b', 'b'), n('Y', 'b')],
  fill: [''],
  tap: [''],
  open_nand: ['A B Y', nand('Y', 'A', 'B').slice(0, 3)],
  fighter: ['A B Y', n('Y', 'A'), p('Y', 'B')],
  ring: ['A Y', nand('Y', 'A', 'b'), inverter('k', 'Y'), inverter('b', 'k')],
  bus_keeper: ['Y', inverter('a', 'Y'), inverter('Y', 'a')],
  // Right as switches, but an N pass transistor cannot lift the output to the supply.
  weak_high: ['A Y', inverter('ab', 'A'), n('Y', 'A', 'VPWR'), n('Y', 'ab')],
}

const text = Object.entries(circuits)
  .map(([name, [ports, ...devices]]) =>
    [`.subckt ${name} ${ports} VPWR VGND`, ...devices.flat(3).map((line, index) => `M${index} ${line}`), '.ends'].join(
      '\n',
    ),
  )
  .join('\n')

export const sampleCells = Object.fromEntries(
  readCells([{ path: 'samples.spice', text }], technology).cells.map((cell) => [cell.name, cell]),
)
export const brokenCells = ['open_nand', 'fighter', 'ring', 'bus_keeper', 'weak_high']
