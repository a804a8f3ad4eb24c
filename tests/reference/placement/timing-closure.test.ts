/** aes is placed, repaired and given a clock tree. OpenSTA times the result, and ABC proves it. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { buildClockTrees } from '../../../src-main/engines/physical/clock-tree/build-clock-trees.ts'
import { addTaps, makeFloorplan } from '../../../src-main/engines/physical/placement/floorplan.ts'
import { legalizeDesign, placeCells } from '../../../src-main/engines/physical/placement/place-cells.ts'
import { placedTimer } from '../../../src-main/engines/physical/repair/placed-timer.ts'
import { repairDesign } from '../../../src-main/engines/physical/repair/repair-design.ts'
import { repairHold } from '../../../src-main/engines/physical/repair/repair-hold.ts'
import { Circuit } from '../../../src-main/engines/timing/sta/circuit.ts'
import { timedMasters } from '../../../src-main/engines/timing/sta/timed-masters.ts'
import { readBlock } from '../../../src-main/formats/design/read-block.ts'
import { readLef } from '../../../src-main/formats/lef/read-lef.ts'
import { readSdc } from '../../../src-main/formats/sdc/read-sdc.ts'
import { writeGateNetlist } from '../../../src-main/formats/verilog/write-netlist.ts'
import { pinCentre } from '../../../src-main/model/design/design-geometry.ts'
import { netlistOf } from '../../../src-main/model/design/design-netlist.ts'
import { netlistOfModule } from '../../../src-main/model/design/gate-netlist.ts'
import { steinerLength } from '../../../src-main/model/physical/steiner-length.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { referencePath, runTool, scratchFolder } from '../environment.ts'
import { library, libraryPath, runOpenSta } from '../timing/open-sta.ts'

const source = (path) => ({ path, text: readFileSync(referencePath('data', path), 'utf8') })
const lef = readLef(
  ['sky130_fd_sc_hd__nom.tlef', 'sky130_fd_sc_hd.lef'].map((file) => source(`pdk/sky130/lef/${file}`)),
)
const ideal = `create_clock -period 3.74 [get_ports clk]
set_input_delay 0 -clock clk [get_ports {rst ld key* text_in*}]
set_output_delay 0 -clock clk [all_outputs]`
const propagated = `${ideal}\nset_propagated_clock [all_clocks]`

/** The logic between the registers, as BLIF by ABC. */
function writeLogic(design, folder, name) {
  const [module] = netlistOf(design).modules
  const { flop = [], gate } = Object.groupBy(module.instances, ({ pins }) => (pins.includes('CLK') ? 'flop' : 'gate'))
  for (const { name: register, pins, nets } of flop)
    for (const [pin, direction] of [
      ['D', 'output'],
      ['Q', 'input'],
    ]) {
      const [port, net] = [module.netNames.push(register + pin) - 1, nets[pins.indexOf(pin)]]
      module.ports.push({ name: register + pin, direction, nets: [port] })
      module.assigns.push(pin === 'D' ? { to: port, from: net } : { to: net, from: port })
    }
  writeFileSync(join(folder, `${name}.v`), writeGateNetlist(netlistOfModule({ ...module, instances: gate })))
  runTool('berkeley-abc', ['-c', `read_lib ${libraryPath}; read -m ${name}.v; strash; write_blif ${name}.blif`], {
    cwd: folder,
  })
}

test('aes closes timing before routing', async () => {
  const masters = timedMasters(library, lef)
  const circuit = new Circuit(readBlock({ files: [source('blocks/aes/aes_cipher_top.v')] }, lef, masters), masters)
  const { design } = circuit
  const [folder, netlist] = [scratchFolder(), netlistOf(design)]
  writeLogic(design, folder, 'before')
  const timerFor = (text, options) =>
    placedTimer(circuit, readSdc({ path: 'aes.sdc', text }, netlist, library).constraints, library, options)
  const seconds = {}
  const timed = async (step, work) => {
    const start = process.cpuUsage()
    const result = await work()
    seconds[step] = Math.round(process.cpuUsage(start).user / 1e5) / 10
    return result
  }
  makeFloorplan(design, { utilization: 0.5, tapDistance: 14 })
  addTaps(design, masters, 14)
  const timer = timerFor(ideal, { setupOnly: true })
  const options = { effort: 'quick', seed: 1, flipOnly: false, density: 0.62, weighsFanout: true, timer }
  await timed('placement', () => placeCells(design, options, unobserved))
  const repaired = await timed('repair', () => repairDesign(timer, library, { setupMargin: 0.1e-9 }))
  legalizeDesign(design)
  const [tree] = await timed('clock tree', () => buildClockTrees(timer, library))
  legalizeDesign(design)
  timer.close()
  const held = await timed('hold', () => repairHold(timerFor(propagated), library, { margin: 0.05e-9 }))
  legalizeDesign(design)

  const lengths = design.netNames.map(
    (_, net) => steinerLength(design.pinsOn(net).map((pin) => pinCentre(design, pin))) / 1000,
  )
  const loads = lengths.flatMap((length, net) => {
    const [pin] = design.pinsOn(net).filter((own) => design.masterOf(own).role === 'gate')
    return length && pin !== undefined
      ? `set_load ${length * 2e-4} [get_nets -of_objects [get_pins ${design.pinName(pin)}]]`
      : []
  })
  const output = runOpenSta(
    { verilog: writeGateNetlist(netlistOf(design)), top: design.name, sdc: propagated, peerCommands: loads },
    [
      'puts "setup [sta::worst_slack -max]"',
      'puts "hold [sta::worst_slack -min]"',
      'report_checks -to [all_registers -data_pins] -group_count 1000 -digits 4',
    ],
  )
  const figures = (name) => [...output.matchAll(new RegExp(`^${name} (\\S+)`, 'gm'))].map(([, value]) => +value)
  const [[setup], [hold]] = ['setup', 'hold'].map(figures)
  // The second in each path is that of the register at its end.
  const latencies = output
    .split('Startpoint')
    .slice(1)
    .map((path) => +[...path.matchAll(/(\S+) +\S+ +clock network delay/g)][1][1])
  const skew = Math.max(...latencies) - Math.min(...latencies)
  console.log({
    setup,
    hold,
    skew,
    latency: Math.max(...latencies),
    repaired,
    tree,
    held,
    seconds,
    wire: lengths.reduce((a, b) => a + b),
  })
  expect(output).not.toMatch(/^(Error|Warning)/m)
  expect(latencies).toHaveLength(530)
  expect(skew).toBeLessThan(0.1)
  expect(hold).toBeGreaterThan(0)
  expect(setup).toBeGreaterThan(-0.1)
  writeLogic(design, folder, 'after')
  expect(runTool('berkeley-abc', ['-c', 'cec before.blif after.blif'], { cwd: folder }).output).toContain(
    'Networks are equivalent',
  )
})
