import { netlistFigures } from '../../engines/logic/synthesis/netlist-figures.ts'
import { sizeSides, type SizeChoice } from '../../engines/np-separate/size-sides.ts'
import { Circuit } from '../../engines/timing/elaborate.ts'
import { libertyCells } from '../../engines/timing/liberty-cells.ts'
import { Timer } from '../../engines/timing/timer.ts'
import { readSdc } from '../../formats/sdc/read-sdc.ts'
import type { SourceText } from '../../formats/spice/statements.ts'
import type { GateModule, GateNetlist } from '../../model/gate-netlist.ts'
import type { RunContext } from '../../model/run-context.ts'
import readLibrary from './read-liberty.ts'

interface Input {
  module: GateModule
  liberty: SourceText
  sdc: SourceText
  /** By the cell that an instance has now. */
  choices: Map<string, SizeChoice[]>
  mayUseSlack: boolean
  /** In farads for each pin, and in hertz. */
  wire: number
  frequency: number
}

const netlistOf = (module: GateModule): GateNetlist => ({ top: module.name, modules: [module] })

/** The power, before and after, is in µW: leakage, and the switching of the characterised pins and their wires. */
export default function run(
  { module, liberty, sdc, choices, mayUseSlack, wire, frequency }: Input,
  context: RunContext,
): { sized: GateModule; power: number[] } {
  const library = readLibrary(liberty)
  const circuit = new Circuit(netlistOf(module), libertyCells(library))
  const timer = new Timer(circuit, readSdc(sdc, netlistOf(module), library).constraints, library)
  const { gates } = circuit.uses[0]
  const offered = new Map(module.instances.map(({ cell }, at) => [gates[at], choices.get(cell)!]))
  const chosen = sizeSides(timer, circuit.cellNamed, offered, mayUseSlack, context)
  const sized = {
    ...module,
    instances: module.instances.map((instance, at) => ({ ...instance, cell: chosen.get(gates[at])! })),
  }
  const cells = library.cells.map((cell) => ({
    ...cell,
    pins: cell.pins.map(({ capacitance: own, ...pin }) => ({
      ...pin,
      capacitance: own && { rise: own.rise + wire, fall: own.fall + wire },
    })),
  }))
  return {
    sized,
    power: [module, sized].map((each) => netlistFigures(netlistOf(each), { ...library, cells }, frequency).power),
  }
}
