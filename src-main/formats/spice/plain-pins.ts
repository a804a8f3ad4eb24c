/** SPICE allows pin names that Liberty, Verilog or LEF read as numbers, operators or bits of a bus. Those are renamed. */
import { passiveOn, transistorOn, type Cell } from '../../model/cells/circuit.ts'

/** Words at which a reader of Verilog or LEF stops. */
const reserved =
  /^(input|output|inout|wire|reg|tri[01]?|wand|wor|assign|module|endmodule|parameter|defparam|supply[01]|END|PIN|PORT|OBS|MACRO)$/

function plainName(name: string): string {
  const word = name
    .replace(/^[~!/](.+)|^(.+)['#*]$/, '$1$2_b')
    .replace(/\+$/, '_p')
    .replace(/-$/, '_n')
    .replace(/\W+$/, '')
    .replace(/\W+/g, '_')
  return /^[A-Za-z_]/.test(word) ? word + (reserved.test(word) ? '_' : '') : `p${word}`
}

/** By old name. A new name differs from every other net's in more than case. */
export function pinRenaming({ ports, transistors, resistors, capacitors }: Cell): Map<string, string> {
  const odd = ports.filter(({ name }) => !/^[A-Za-z_]\w*$/.test(name) || reserved.test(name))
  const renaming = new Map<string, string>()
  if (!odd.length) return renaming
  const nets = [
    ...ports.map(({ name }) => name),
    ...transistors.flatMap(({ drain, gate, source, bulk }) => [drain, gate, source, bulk]),
    ...[...resistors, ...capacitors].flatMap((passive) => passive.nets),
  ]
  const taken = new Set(nets.map((net) => net.toLowerCase()))
  for (const { name } of odd) {
    let plain = plainName(name)
    for (let copy = 2; taken.has(plain.toLowerCase()); copy++) plain = `${plainName(name)}_${copy}`
    taken.add(plain.toLowerCase())
    renaming.set(name, plain)
  }
  return renaming
}

export function withRenamedPins(cell: Cell, renaming: Map<string, string>): Cell {
  const to = (net: string): string => renaming.get(net) ?? net
  return {
    ...cell,
    ports: cell.ports.map((port) => ({ ...port, name: to(port.name) })),
    transistors: cell.transistors.map((own) => transistorOn(own, to)),
    resistors: cell.resistors.map((own) => passiveOn(own, to)),
    capacitors: cell.capacitors.map((own) => passiveOn(own, to)),
  }
}
