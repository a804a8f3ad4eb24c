/** A gate netlist as an unplaced DEF design, and a DEF design as a gate netlist. */
import { cellsOfKind, isSupply, type CellAbstracts } from '../../model/physical/cell-abstracts.ts'
import { InputError } from '../../model/diagnostics.ts'
import {
  bitNames,
  constantNets,
  emptyModule,
  flattenNetlist,
  type GateNetlist,
  type Instance,
} from '../../model/design/gate-netlist.ts'
import { designName, macroNamed, type DefBlock } from './def-block.ts'
import { entriesOf, escapeName, optionOf, type DefFile, type Entry } from './def-file.ts'

export function unusedName(wanted: string, taken: Set<string>): string {
  let name = wanted
  while (taken.has(name)) name += '_'
  taken.add(name)
  return name
}

/** Flat. A constant gets a tie cell, and the supply pins of all cells join special nets. */
export function netlistDef(netlist: GateNetlist, abstracts: CellAbstracts, path: string): DefFile {
  const { name, ports, netNames, instances, place } = flattenNetlist(netlist)
  const uses = Map.groupBy(instances, ({ cell }) => cell)
  const ends: string[][] = netNames.map(() => [])
  const connect = ({ name: instance, cell, pins, nets, line }: Instance): void => {
    const at = { file: place?.file ?? path, line }
    const macro = macroNamed(abstracts, cell, instance, uses.get(cell)?.length ?? 1, at)
    pins.forEach((pin, index) => {
      if (!macro.pins.has(pin))
        throw new InputError('design.unknown-pin', `instance ${instance}: ${cell} has no pin ${pin}`, { place: at })
      if (!isSupply(macro.pins.get(pin)!)) ends[nets[index]].push('(', escapeName(instance), pin, ')')
    })
  }
  instances.forEach(connect)

  const names = netNames.map(escapeName)
  const takenNets = new Set([...names, ...ports.flatMap(bitNames)])
  constantNets.forEach((_, value) => (names[value] = unusedName(`constant${value}`, takenNets)))
  const bits = ports.flatMap((port) =>
    bitNames(port).map((bit, at) => ({
      bit: port.range ? escapeName(port.name) + bit.slice(port.name.length) : escapeName(bit),
      net: port.nets[at],
      direction: port.direction,
    })),
  )
  for (const { bit, net } of bits.toReversed()) {
    names[net] = bit
    ends[net].unshift('(', 'PIN', bit, ')')
  }
  constantNets.forEach((constant, net) => {
    if (!ends[net].length) return
    const kind = net ? 'CORE TIEHIGH' : 'CORE TIELOW'
    const [tie] = cellsOfKind(abstracts, kind)
    if (!tie)
      throw new InputError('place.no-tie', `the design uses ${constant}, and the LEF has no macro of class ${kind}`, {
        place,
      })
    const pins = [...tie.pins].filter(([, { direction }]) => direction === 'OUTPUT').map(([pin]) => pin)
    instances.push({
      name: unusedName(`tie${net}`, new Set(instances.map((each) => each.name))),
      cell: tie.name,
      pins: pins.slice(0, 1),
      nets: [net],
    })
    connect(instances.at(-1)!)
  })

  const supplyPins = [...new Set(instances.map(({ cell }) => cell))].flatMap((cell) =>
    [...abstracts.cells.get(cell)!.pins].filter(([, pin]) => isSupply(pin)),
  )
  const supplies = [...Map.groupBy(supplyPins, ([, { use }]) => use)].map(([use, pins]): Entry => {
    // A well's pin has no shape, or one that is less wide than the rail.
    const [[rail]] = pins.toSorted(
      ([, a], [, b]) => +!a.box - +!b.box || Math.abs(a.box?.[0] ?? 0) - Math.abs(b.box?.[0] ?? 0),
    )
    return {
      words: [rail, ...[...new Set(pins.map(([pin]) => pin))].flatMap((pin) => ['(', '*', pin, ')'])],
      options: [['USE', use]],
    }
  })
  const isSupplyNet = (net: number): boolean => supplies.some(({ words }) => words[0] === names[net])
  const statement = (key: string, ...words: string[]): [string, Entry[]] => [key, [{ words, options: [] }]]
  const pinEntry = ({ bit, net, direction }: (typeof bits)[number]): Entry => ({
    words: [bit],
    options: [
      ['NET', names[net]],
      ['DIRECTION', direction.toUpperCase()],
      supplies.find(({ words }) => words[0] === names[net])?.options[0] ?? ['USE', 'SIGNAL'],
    ],
  })
  return {
    path,
    statements: new Map([
      statement('VERSION', '5.7'),
      statement('DIVIDERCHAR', '"/"'),
      statement('BUSBITCHARS', '"[]"'),
      statement('DESIGN', escapeName(name)),
      statement('UNITS', 'DISTANCE', 'MICRONS', `${abstracts.unitsPerMicron ?? 1000}`),
    ]),
    sections: new Map([
      [
        'COMPONENTS',
        instances.map(({ name: instance, cell }): Entry => ({ words: [escapeName(instance), cell], options: [] })),
      ],
      ['PINS', bits.map(pinEntry)],
      ['SPECIALNETS', supplies],
      [
        'NETS',
        ends.flatMap((words, net): Entry[] =>
          words.length && !isSupplyNet(net) ? [{ words: [names[net], ...words], options: [] }] : [],
        ),
      ],
    ]),
    verbatim: new Map(),
  }
}

/** Without the cells that no signal reaches. */
export function defNetlist(def: DefFile, { block, macros, netNames, pinNames }: DefBlock): GateNetlist {
  const module = { ...emptyModule(designName(def)), netNames: [...constantNets, ...netNames] }
  const instances = macros.map((macro, cell): Instance => ({
    name: block.names[cell],
    cell: macro.name,
    pins: [],
    nets: [],
  }))
  netNames.forEach((_, index) => {
    const net = constantNets.length + index
    for (let pin = block.netStart[index]; pin < block.netStart[index + 1]; pin++) {
      const cell = block.pinCell[pin]
      if (cell < macros.length) {
        instances[cell].pins.push(pinNames[pin])
        instances[cell].nets.push(net)
        continue
      }
      const stated = optionOf(entriesOf(def, 'PINS')[cell - macros.length], 'DIRECTION')?.[1]
      module.ports.push({
        name: block.names[cell],
        direction: stated === 'INPUT' ? 'input' : stated === 'OUTPUT' ? 'output' : 'inout',
        nets: [net],
      })
    }
  })
  return { top: module.name, modules: [{ ...module, instances: instances.filter(({ pins }) => pins.length) }] }
}
