/** What timing needs of a design on custom cells: its transistors, and constraints for its clocks. */
import { Aig } from '../../../model/logic/aig.ts'
import type { Cell, Passive, Transistor } from '../../../model/cells/circuit.ts'
import { bitNames, type GateModule } from '../../../model/design/gate-netlist.ts'
import type { LumpedWires } from '../../../model/physical/wire-parasitics.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import type { CustomDesign } from './synthesize-custom.ts'

/** Without `wires`, each pin has the switch model's. A net inside an instance is `instance/net`. */
export function flatCircuit(
  module: GateModule,
  cells: Cell[],
  { template, switchModel }: Technology,
  wires?: LumpedWires,
): Cell {
  const byName = new Map(cells.map((cell) => [cell.name, cell]))
  const supplies = (['power', 'ground', 'nwell', 'pwell'] as const).map((role) => ({
    name: template.ports[role],
    role,
  }))
  const [transistors, capacitors]: [Transistor[], Passive[]] = [[], []]
  for (const { name, cell: cellName, pins, nets } of module.instances) {
    const cell = byName.get(cellName)!
    const net = (own: string): string =>
      pins.includes(own)
        ? module.netNames[nets[pins.indexOf(own)]]
        : supplies.some((supply) => supply.name === own)
          ? own
          : `${name}/${own}`
    transistors.push(
      ...cell.transistors.map((own) => ({
        ...own,
        name: `${name}/${own.name}`,
        drain: net(own.drain),
        gate: net(own.gate),
        source: net(own.source),
        bulk: net(own.bulk),
      })),
    )
    capacitors.push(...cell.capacitors.map((own): Passive => ({ ...own, nets: [net(own.nets[0]), net(own.nets[1])] })))
    for (const { name: pin, role } of cell.ports)
      if (role === 'input' && !wires)
        capacitors.push({
          name: pin,
          nets: [net(pin), template.ports.ground],
          value: 1e-15 * switchModel.wireCapacitance,
        })
  }
  for (const [net, value, other = template.ports.ground] of wires ?? [])
    capacitors.push({ name: net, nets: [net, other], value })
  const ports = module.ports.flatMap((port) =>
    port.nets.map((net) => ({ name: module.netNames[net], role: port.direction })),
  )
  return { name: module.name, ports: [...ports, ...supplies], transistors, capacitors, resistors: [] }
}

/** SDC, in ns. Registers and ports are timed from the start of precharge. */
export function builtConstraints({ design, module, phasePort }: CustomDesign, period: number): string {
  const aig = Aig.from(design.logic)
  const inputs = module.ports.filter(({ direction }) => direction === 'input').flatMap(bitNames)
  const clockCones = design.registers.flatMap(({ clock }) =>
    clock === undefined ? [] : [aig.cone([aig.outputs[clock]])],
  )
  const supports = clockCones.map((cone) => design.inputs.filter((_, at) => cone[at + 1]))
  const implicit = inputs.filter((name) => name !== phasePort && !design.inputs.includes(name))
  const clocks = [...new Set([...supports.filter(({ length }) => length === 1).flat(), ...implicit])]
  const ports = (names: string[]): string =>
    `[get_ports {${names.map((name) => (/^[\w[\]]+$/.test(name) ? name : name.replace(/[^\w[\]()]/g, '?'))).join(' ')}}]`
  const data = inputs.filter((name) => name !== phasePort && !clocks.includes(name))
  const edge = phasePort ? '-clock evaluate -clock_fall' : '-clock clock'
  return [
    ...(phasePort ? [`create_clock -name evaluate -period ${period} ${ports([phasePort])}`] : []),
    ...(clocks.length || !phasePort
      ? [
          `create_clock -name clock -period ${period}${phasePort ? ` -waveform {${period / 2} ${period}}` : ''} ${clocks.length ? ports(clocks) : ''}`.trim(),
        ]
      : []),
    ...(data.length
      ? [`set_input_delay ${design.registers.length || phasePort ? 0.1 : 0} ${edge} ${ports(data)}`]
      : []),
    `set_output_delay 0 ${edge} [all_outputs]`,
    'set_input_transition 0.05 [all_inputs]',
    'set_load 0.003 [all_outputs]',
    '',
  ].join('\n')
}
