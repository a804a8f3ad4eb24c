import { expect, test } from 'vitest'
import { blockAbstract } from '../../../src-main/engines/physical/abstraction/block-abstract.ts'
import { timingModel } from '../../../src-main/engines/physical/abstraction/timing-model.ts'
import { extractWires } from '../../../src-main/engines/physical/extraction/extract-wires.ts'
import { Circuit } from '../../../src-main/engines/timing/sta/circuit.ts'
import { Timer } from '../../../src-main/engines/timing/sta/timer.ts'
import { readLef } from '../../../src-main/formats/lef/read-lef.ts'
import { writeBlockLef } from '../../../src-main/formats/lef/write-block-lef.ts'
import { readLiberty } from '../../../src-main/formats/liberty/read-liberty.ts'
import { writeLiberty } from '../../../src-main/formats/liberty/write-liberty.ts'
import { readSdc } from '../../../src-main/formats/sdc/read-sdc.ts'
import { readSpef } from '../../../src-main/formats/spef/read-spef.ts'
import { writeSpef } from '../../../src-main/formats/spef/write-spef.ts'
import { builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'
import { writeGateNetlist } from '../../../src-main/formats/verilog/write-netlist.ts'
import { netlistOf } from '../../../src-main/model/design/design-netlist.ts'
import { extractionOf } from '../../../src-main/model/physical/wire-parasitics.ts'
import { library } from '../timing/open-sta.ts'
import { blockFile, boundarySlacks, routedMixer, slacksWithSpef, wrapperOf } from './routed-design.ts'

const top = 'wrapped_rgb_mixer'
const period = 10
const { design, masters } = routedMixer()
const parasitics = extractWires(design, builtInTechnology('sky130'))
const [spef, verilog] = [writeSpef(design, parasitics), writeGateNetlist(netlistOf(design))]
const sum = (values) => values.reduce((all, value) => all + value, 0)
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * values.length)]
const percent = (share) => `${(100 * share).toFixed(1)}%`

test('net capacitances are within 15% of OpenRCX in the median', () => {
  const peer = String(blockFile(top, 'spef.gz'))
  const [ours, theirs] = [spef, peer].map(
    (text) =>
      new Map(
        readSpef({ path: 'spef', text }).networks.map((own) => [
          own.terminals
            .map(([name]) => name)
            .sort()
            .join(),
          own,
        ]),
      ),
  )
  const pairs = [...theirs]
    .filter(([, { capacitances }]) => sum(capacitances) > 0)
    .map(([key, own]) => [ours.get(key), own])
  const ratios = pairs.map(([a, b]) => sum(a.capacitances) / sum(b.capacitances))
  const errors = ratios.map((ratio) => Math.abs(ratio - 1))
  const ohms = pairs
    .map((pair) => pair.map(({ resistors }) => sum(resistors.map(([, , own]) => own))))
    .map(([a, b]) => a / b)
  const couplingShare = (text) => {
    const sections = [...text.matchAll(/\*CAP\n([^]*?)\*(RES|END)/g)].flatMap(([, lines]) =>
      lines
        .trim()
        .split('\n')
        .map((line) => line.trim().split(' ')),
    )
    return (
      sum(sections.filter(({ length }) => length === 4).map((words) => +words[3])) /
      sum(sections.map((words) => +words.at(-1)))
    )
  }
  console.log(
    `${pairs.length} nets: median ${percent(quantile(errors, 0.5))}, 90th percentile ${percent(quantile(errors, 0.9))}, median ratio ${quantile(ratios, 0.5).toFixed(3)}; ` +
      `coupling ${percent(couplingShare(spef))} against ${percent(couplingShare(peer))}; median ratio of resistance ${quantile(ohms, 0.5).toFixed(3)}`,
  )
  expect([...parasitics.nets.values()].filter(({ isOpen }) => isOpen).map(({ net }) => design.netNames[net])).toEqual(
    [],
  )
  expect(pairs.length).toBeGreaterThan(800)
  expect(quantile(errors, 0.5)).toBeLessThan(0.15)
})

test('OpenSTA with our SPEF gives our slacks within 1% of the period', () => {
  const { difference, at, checks, unmatched, complaints } = slacksWithSpef({
    top,
    verilog,
    spef,
    sdc: String(blockFile(top, 'sdc')),
  })
  console.log(`${checks} checks, at most ${(1000 * difference).toFixed(1)} ps apart (${at})`)
  expect([...unmatched, ...complaints]).toEqual([])
  expect(checks).toBeGreaterThan(200)
  expect(difference).toBeLessThan(0.01 * period)
})

const sdcFor = (slew, load) => `create_clock -name clk -period ${period} [get_ports wb_clk_i]
  set_propagated_clock [all_clocks]
  set_input_delay 2 -clock clk [get_ports {active io_in* la1_data_in* la1_oenb*}]
  set_output_delay 2 -clock clk [all_outputs]
  set_input_transition ${slew} [all_inputs]
  set_load ${load} [all_outputs]`

test.each([
  [0.1, 0.03],
  [0.7, 0.005],
  [0.02, 0.1],
])('the timing model has the boundary slacks of the flat block at %s ns and %s pF', (slew, load) => {
  const { constraints } = readSdc({ path: 'sdc', text: sdcFor(0.2, 0.01) }, netlistOf(design), library)
  const timer = new Timer(new Circuit(design, masters), constraints, library, {
    wiring: { extracted: [extractionOf(design, parasitics)] },
  })
  const before = timer.totalNegativeSlack() + timer.worstSlack()
  const model = writeLiberty(timingModel(timer, library))
  expect(timer.totalNegativeSlack() + timer.worstSlack()).toBe(before)
  expect(readLiberty(model, 'model.lib').cells[0].pins.length).toBeGreaterThan(200)
  const sdc = sdcFor(slew, load)
  const flat = boundarySlacks({ top, verilog, sdc, spef })
  const modelled = boundarySlacks({ top: 'wrapper', verilog: wrapperOf(design), sdc, model })
  expect([...modelled.keys()]).toEqual([...flat.keys()])
  const errors = [...flat]
    .map(([key, slack]) => [key, modelled.get(key) - slack])
    .sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]))
  console.log(
    `${flat.size} slacks: median ${(1000 * Math.abs(errors[errors.length >> 1][1])).toFixed(1)} ps, worst ${(1000 * errors[0][1]).toFixed(1)} ps (${errors[0][0]})`,
  )
  expect(flat.size).toBeGreaterThan(100)
  expect(Math.abs(errors[0][1])).toBeLessThan(0.01 * period)
})

test("the LEF has the size and the pins of OpenLane's", () => {
  const [ours, theirs] = [writeBlockLef(blockAbstract(design)), String(blockFile(top, 'lef'))].map((text) =>
    readLef([{ path: 'lef', text }]).macros.get(top),
  )
  const summary = ({ width, height, kind, pins }) => ({
    width,
    height,
    kind,
    pins: Object.fromEntries(
      [...pins].map(([name, { use, shapes }]) => [
        name,
        [use, shapes.map(({ layer, rect }) => `${layer} ${rect}`).sort()],
      ]),
    ),
  })
  console.log(`${ours.obstructions.length} obstructions against ${theirs.obstructions.length}`)
  expect(summary(ours)).toEqual(summary(theirs))
  expect(ours.obstructions.length).toBeLessThan(4 * ours.pins.size)
})
