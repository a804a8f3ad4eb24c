/** Writes flat cells as SPICE subcircuits, with the device names and length unit of the process's own models. */
import type { Cell, Passive, PortRole, Transistor } from '../../model/cells/circuit.ts'
import { bitNames, type GateModule } from '../../model/design/gate-netlist.ts'
import type { Technology } from '../../model/technology/technology.ts'

const pinLetters: Record<PortRole, string> = {
  input: 'I',
  output: 'O',
  inout: 'B',
  power: 'P',
  ground: 'G',
  nwell: 'P',
  pwell: 'G',
}

export function writeSpice(cells: Cell[], technology: Technology | undefined): string {
  const scale = technology?.simulation.scale ?? 1
  const lines = ['* Written by Cellwright']
  if (scale !== 1) lines.push(`.option scale=${scale}`)
  for (const cell of cells) {
    const taken = new Set<string>()
    /** SPICE takes an element's kind from its first letter, and needs names that differ in more than case. */
    const elementName = (letter: string, name: string): string => {
      const base = (name[0]?.toUpperCase() === letter ? name : letter + name).replace(/[^\w]/g, '_')
      let unique = base
      for (let copy = 2; taken.has(unique.toLowerCase()); copy++) unique = `${base}_${copy}`
      taken.add(unique.toLowerCase())
      return unique
    }
    const passive = (letter: string, { name, nets, value }: Passive): string =>
      `${elementName(letter, name)} ${nets.map(word).join(' ')} ${short(value)}`
    lines.push('', ['.subckt', word(cell.name), ...cell.ports.map(({ name }) => word(name))].join(' '))
    lines.push(['*.PININFO', ...cell.ports.map(({ name, role }) => `${word(name)}:${pinLetters[role]}`)].join(' '))
    for (const transistor of cell.transistors) {
      const { element, model } = technology?.simulation.devices[transistor.device] ?? {
        element: 'M',
        model: transistor.device,
      }
      const nodes = [transistor.drain, transistor.gate, transistor.source, transistor.bulk].map(word)
      lines.push([elementName(element, transistor.name), ...nodes, word(model), ...sizes(transistor, scale)].join(' '))
    }
    for (const resistor of cell.resistors) lines.push(passive('R', resistor))
    for (const capacitor of cell.capacitors) lines.push(passive('C', capacitor))
    lines.push('.ends')
  }
  return `${lines.join('\n')}\n`
}

/** The cells, and a subcircuit of their instances. Its ports are the module's bits, and then the supplies. */
export function writeSpiceDesign(module: GateModule, cells: Cell[], technology: Technology): string {
  const { power, ground, nwell, pwell } = technology.template.ports
  const supplies = { power, ground, nwell, pwell }
  // SPICE ignores case, and takes these two names for ground.
  const taken = new Set([...Object.values(supplies), '0', 'gnd'].map((name) => name.toLowerCase()))
  const names = new Map<number, string>()
  const netName = (net: number, wanted = module.netNames[net]): string => {
    if (names.has(net)) return names.get(net)!
    const base = word(wanted)
    let name = base
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${base}_${copy}`
    taken.add(name.toLowerCase())
    names.set(net, name)
    return name
  }
  const ports = [
    ...module.ports.flatMap((port) =>
      bitNames(port).map((bit, at): [string, PortRole] => [netName(port.nets[at], bit), port.direction]),
    ),
    ...Object.entries(supplies).map(([role, name]): [string, PortRole] => [name, role as PortRole]),
  ]
  const byName = new Map(cells.map((cell) => [cell.name, cell]))
  const instances = module.instances.map(({ cell, pins, nets }, at) => {
    const nodes = byName
      .get(cell)!
      .ports.map(({ name }) => (pins.includes(name) ? netName(nets[pins.indexOf(name)]) : name))
    return [`X${at + 1}`, ...nodes, word(cell)].join(' ')
  })
  return [
    writeSpice(cells, technology),
    ['.subckt', word(module.name), ...ports.map(([name]) => name)].join(' '),
    ['*.PININFO', ...ports.map(([name, role]) => `${name}:${pinLetters[role]}`)].join(' '),
    ...instances,
    '.ends\n',
  ].join('\n')
}

function sizes({ width, length, drainJunction, sourceJunction }: Transistor, scale: number): string[] {
  const size = (nanometres: number): string =>
    scale === 1 ? `${short(nanometres / 1000)}u` : short((nanometres * 1e-9) / scale)
  const fields = [`w=${size(width)}`, `l=${size(length)}`]
  for (const [side, junction] of [
    ['d', drainJunction],
    ['s', sourceJunction],
  ] as const)
    if (junction)
      fields.push(`a${side}=${short(junction.area / scale ** 2)}`, `p${side}=${short(junction.perimeter / scale)}`)
  return fields
}

function short(value: number): string {
  const rounded = Number(value.toPrecision(7))
  return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded)
}

/** Keeps a name one word: characters that SPICE would read as syntax are spelt as their codes. */
function word(name: string): string {
  return name.replace(/[\s(),;='"{}`\\]|^[$*]|^\/(?=\/|$)/g, (character) => `_${character.charCodeAt(0).toString(16)}_`)
}
