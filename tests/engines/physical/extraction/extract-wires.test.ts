import { expect, test } from 'vitest'
import { blockAbstract } from '../../../../src-main/engines/physical/abstraction/block-abstract.ts'
import { timingModel } from '../../../../src-main/engines/physical/abstraction/timing-model.ts'
import { extractWires } from '../../../../src-main/engines/physical/extraction/extract-wires.ts'
import { Circuit } from '../../../../src-main/engines/timing/sta/circuit.ts'
import { defaultConstraints } from '../../../../src-main/engines/timing/sta/default-constraints.ts'
import { timedMasters } from '../../../../src-main/engines/timing/sta/timed-masters.ts'
import { Timer } from '../../../../src-main/engines/timing/sta/timer.ts'
import { readDef } from '../../../../src-main/formats/def/read-def.ts'
import { readLef } from '../../../../src-main/formats/lef/read-lef.ts'
import { writeBlockLef } from '../../../../src-main/formats/lef/write-block-lef.ts'
import { readLiberty } from '../../../../src-main/formats/liberty/read-liberty.ts'
import { writeLiberty } from '../../../../src-main/formats/liberty/write-liberty.ts'
import { readSpef } from '../../../../src-main/formats/spef/read-spef.ts'
import { writeSpef } from '../../../../src-main/formats/spef/write-spef.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'
import { readGateNetlist } from '../../../../src-main/formats/verilog/read-netlist.ts'
import { lookUp } from '../../../../src-main/model/cells/liberty.ts'
import { distanceSquared } from '../../../../src-main/model/geometry.ts'
import { extractionOf } from '../../../../src-main/model/physical/wire-parasitics.ts'

const technology = builtInTechnology('sky130')
const metal = (name) =>
  `LAYER ${name} TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.34 ; WIDTH 0.14 ; SPACING 0.14 ; THICKNESS 0.35 ; END ${name}`
const lefText = `VERSION 5.7 ;\n${metal('met1')}\nLAYER via TYPE CUT ; END via\n${metal('met2')}
VIA v DEFAULT LAYER met1 ; RECT -0.07 -0.07 0.07 0.07 ; LAYER via ; RECT -0.07 -0.07 0.07 0.07 ; LAYER met2 ; RECT -0.07 -0.07 0.07 0.07 ; END v`

/** Each net runs from x = 0 to 100 µm at its height, between two ports. */
function designOf(nets) {
  const entries = Object.entries(nets)
  const pin = (net, name, direction, x, y) =>
    `- ${name} + NET ${net} + DIRECTION ${direction} + LAYER met1 ( -70 -70 ) ( 70 70 ) + PLACED ( ${x} ${y} ) N ;`
  const text = `VERSION 5.8 ; DESIGN top ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( -70 0 ) ( 100070 50000 ) ;
PINS ${2 * entries.length} ;\n${entries.flatMap(([net, [y]]) => [pin(net, net, 'INPUT', 0, y), pin(net, `${net}_out`, 'OUTPUT', 100000, y)]).join('\n')}\nEND PINS
NETS ${entries.length} ;\n${entries.map(([net, [y, wiring = `met1 ( 0 ${y} ) ( 100000 * )`]]) => `- ${net} ( PIN ${net} ) ( PIN ${net}_out ) + ROUTED ${wiring} ;`).join('\n')}\nEND NETS\nEND DESIGN`
  return readDef({ path: 'top.def', text }, readLef([{ path: 'a.lef', text: lefText }]))
}

const sum = (values) => values.reduce((all, value) => all + value, 0)
const ohms = ({ resistors }) => sum(resistors.map(([, , own]) => own))
const alone = (wiring) => [...extractWires(designOf({ a: [1000, wiring] }), technology).nets.values()][0]

test('a lone wire has the resistance of its squares, and the capacitance of its area and edges', () => {
  const net = alone()
  expect(ohms(net)).toBeCloseTo((0.125 * 100) / 0.14, 1)
  expect(net.total * 1e15).toBeCloseTo((26 * 0.14 * 100.14 + 41 * 2 * 100.28) / 1000, 2)
  expect([net.isOpen, net.resistors.length + 1]).toEqual([false, net.capacitances.length])
})

test('overlapping wires count once, a via adds its resistance, and an open is told', () => {
  const overlapping = alone('met1 ( 0 1000 ) ( 70000 * ) NEW met1 ( 100000 1000 ) ( 30000 * )')
  expect([ohms(overlapping), overlapping.total]).toEqual([ohms(alone()), alone().total])
  const jumper = alone('met1 ( 0 1000 ) ( 40000 * ) v ( 60000 * ) v ( 100000 * )')
  expect(ohms(jumper) - ohms(alone())).toBeCloseTo(2 * 4.5, 1)
  expect(alone('met1 ( 0 1000 ) ( 40000 * ) NEW met1 ( 60000 1000 ) ( 100000 * )').isOpen).toBe(true)
})

test('a wire couples to its neighbour and not past it, and the SPEF reads back as what the timer gets', () => {
  const design = designOf({ a: [1000], b: [1340], c: [1680] })
  const parasitics = extractWires(design, technology)
  const between = (...names) =>
    sum(
      parasitics.couplings
        .filter(({ net, otherNet }) => [net, otherNet].every((own) => names.includes(design.netNames[own])))
        .map(({ capacitance }) => capacitance),
    )
  expect(between('a', 'b') * 1e18).toBeCloseTo((44 * 100.14) / (0.2 + 0.25), 0)
  expect(between('a', 'c')).toBe(0)
  const summary = ({ networks }) =>
    networks.map((own) => [
      own.net,
      (sum(own.capacitances) * 1e15).toFixed(2),
      ohms(own).toFixed(1),
      own.terminals.map(([name]) => name),
    ])
  const read = readSpef({ path: 'a.spef', text: writeSpef(design, parasitics) })
  expect([summary(read), read.warnings]).toEqual([summary(extractionOf(design, parasitics)), []])
})

test('the LEF blocks the wiring and keeps clear of the pins', () => {
  const abstract = blockAbstract(designOf({ a: [1000], b: [9000] }))
  const macro = readLef([
    { path: 'top.lef', text: `${lefText}\n` },
    { path: 'top.lef', text: writeBlockLef(abstract) },
  ]).macros.get('top')
  expect(macro).toMatchObject({ kind: 'BLOCK', width: 100140, height: 50000 })
  expect(macro.pins.get('a').shapes).toEqual([{ layer: 'met1', rect: [0, 930, 140, 1070] }])
  expect(macro.obstructions.some(({ rect }) => !distanceSquared(rect, [50000, 1000, 50000, 1000]))).toBe(true)
  for (const { shapes } of macro.pins.values())
    for (const { rect } of macro.obstructions)
      expect(distanceSquared(rect, shapes[0].rect)).toBeGreaterThanOrEqual(140 ** 2)
})

test('the timing model adds up paths and checks, with the clock tree inside', () => {
  const tables = (names, value) => names.map((name) => `${name} (scalar) { values ("${value}"); }`).join(' ')
  const delays = (value) =>
    `${tables(['cell_rise', 'cell_fall'], value)} ${tables(['rise_transition', 'fall_transition'], 0.05)}`
  const check = (type, value) =>
    `timing () { related_pin : C; timing_type : ${type}; ${tables(['rise_constraint', 'fall_constraint'], value)} }`
  const library = readLiberty(
    `library (cells) { time_unit : "1ns"; capacitive_load_unit (1, pf); nom_voltage : 1.8;
    cell (buffer) { area : 1; pin (A) { direction : input; capacitance : 0.002; }
      pin (Y) { direction : output; function : "A"; timing () { related_pin : A; timing_sense : positive_unate; ${delays(0.1)} } } }
    cell (flop) { area : 2; ff (S, SN) { clocked_on : C; next_state : D; } pin (C) { direction : input; clock : true; }
      pin (D) { direction : input; ${check('setup_rising', 0.07)} ${check('hold_rising', 0.03)} }
      pin (Q) { direction : output; function : "S"; timing () { related_pin : C; timing_type : rising_edge; ${delays(0.3)} } } } }`,
    'cells.lib',
  )
  const text = `module top (c, d, y); input c, d; output [1:0] y; wire k, m;
    buffer b0 (.A(c), .Y(k)); buffer b1 (.A(d), .Y(m)); buffer b2 (.A(m), .Y(y[0])); flop f (.C(k), .D(y[0]), .Q(y[1])); endmodule`
  const circuit = new Circuit(readGateNetlist([{ path: 'top.v', text }]), timedMasters(library))
  const model = readLiberty(
    writeLiberty(timingModel(new Timer(circuit, defaultConstraints(circuit, 1e-8), library), library)),
    'top.lib',
  )
  const arcs = model.cells[0].pins.flatMap(({ name, timing }) =>
    timing.map(
      ({ relatedPin, type, delay, constraint }) =>
        `${relatedPin} ${type} ${name} ${(lookUp(delay.rise ?? constraint.rise, 1e-10, 1e-14) * 1e9).toFixed(3)}`,
    ),
  )
  expect(new Set(arcs)).toEqual(
    new Set([
      'c setup_rising d 0.170',
      'c hold_rising d -0.070',
      'c rising_edge y[1] 0.400',
      'd combinational y[0] 0.200',
    ]),
  )
  expect([model.cells[0].omissions, model.omissions].flat().filter(Boolean)).toEqual([])
})
