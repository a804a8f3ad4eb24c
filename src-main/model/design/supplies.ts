/** The supply nets of a design, and tie cells for its constants. */
import type { Library } from '../cells/liberty.ts'
import { InputError } from '../diagnostics.ts'
import type { SupplyNet } from '../physical/floorplan.ts'
import { isSupply, macrosOfKind, type LefPin } from '../physical/lef-library.ts'
import { noWiring } from '../physical/net-wiring.ts'
import { none, type Design, type Master } from './database.ts'
import { constantNets } from './gate-netlist.ts'
import { unusedName, type Masters } from './masters.ts'

/** A well's pin has no shape on a metal, or one that is less wide than the rail. */
function railRank({ lef }: Design, { shapes }: LefPin): number {
  const metal = shapes.filter(({ layer }) => !lef.layers.length || lef.layers.some(({ name }) => name === layer))
  return metal.reduce((least, { rect }) => Math.min(least, Math.abs(rect[0])), Number.MAX_VALUE)
}

/**
 * Makes one power and one ground net, on all such pins of the design's macros. `netsByPin` has the nets that a netlist
 * put on those pins. A port on such a net, or with the rail's name, names the supply and is no signal any more. Signal
 * pins on it go to the constant.
 */
export function connectSupplies(design: Design, netsByPin = new Map<string, number>()): void {
  const pins = [...new Set(design.masters)].flatMap(({ macro }) =>
    [...(macro?.pins ?? [])].filter(([, pin]) => isSupply(pin)),
  )
  const supplies = [...Map.groupBy(pins, ([, { use }]) => use)].map(([use, own]): SupplyNet => {
    const names = [
      ...new Set(own.sort(([, a], [, b]) => railRank(design, a) - railRank(design, b)).map(([name]) => name)),
    ]
    const nets = new Set([...names.map((name) => netsByPin.get(name) ?? none), design.netNames.indexOf(names[0])])
    const ports = new Set<string>()
    for (const net of nets) {
      if (net < constantNets.length || design.driversOf(net).some((pin) => design.masterOf(pin).role === 'gate'))
        continue
      for (const pin of design.pinsOn(net)) {
        const name = design.pinName(pin)
        if (!design.ports.some((port) => port.name === name && port.direction !== 'output'))
          design.connect(pin, design.pinOf(pin).drives ? none : +(use === 'POWER'))
        else {
          ports.add(name)
          design.removeInstance(design.pinInstance[pin])
        }
      }
    }
    design.ports = design.ports.filter(({ name }) => !ports.has(name))
    const [name = names[0]] = ports
    return { name, use: use as SupplyNet['use'], pins: names, ports: [...ports], wiring: noWiring() }
  })
  design.setFloorplan({ ...design.floorplan, supplies })
}

/** By the class of its macro, or else by its function. */
function findTie({ lef }: Design, value: number, library?: Library): [cell: string, pin: string] | undefined {
  for (const { name, pins } of macrosOfKind(lef, value ? 'CORE TIEHIGH' : 'CORE TIELOW'))
    for (const [pin, { direction }] of pins) if (direction === 'OUTPUT') return [name, pin]
  const cells = library?.cells.filter(
    ({ name, pins }) => lef.macros.has(name) && pins.every((pin) => pin.direction !== 'input'),
  )
  for (const { name, pins } of cells?.sort((a, b) => +!!a.dontUse - +!!b.dontUse || a.area - b.area) ?? [])
    for (const pin of pins)
      if (pin.function?.op === 'constant' && pin.function.value === !!value && !pin.threeState) return [name, pin.name]
  return undefined
}

/** Drives what is on the constants from unplaced tie cells, each with at most `fanout` sinks. Returns them. */
export function tieConstants<M extends Master>(
  design: Design<M>,
  masters: Masters<M>,
  { library, fanout = Infinity }: { library?: Library; fanout?: number } = {},
): number[] {
  const taken = new Set([...design.instanceNames, ...design.netNames])
  return constantNets.flatMap((constant, value) => {
    const sinks = design.sinksOf(value).reverse()
    if (!sinks.length) return []
    const [cell = '', output = ''] = findTie(design, value, library) ?? []
    const master = masters.named(cell)
    if (!master)
      throw new InputError(
        'place.no-tie',
        `the design uses ${constant}, and the LEF has no macro of class CORE ${value ? 'TIEHIGH' : 'TIELOW'}`,
        { hint: library ? undefined : 'Give --liberty, in which a tie cell is found by its function' },
      )
    return [...Map.groupBy(sinks, (_, at) => Math.floor(at / fanout))].map(([at, own]) => {
      const suffix = at ? `${value}_${at}` : value
      const port = own.find((pin) => design.masterOf(pin).role === 'output')
      const tie = design.addInstance(unusedName(`tie${suffix}`, taken), master)
      const isPortsName = port !== undefined && !design.netNames.includes(design.pinName(port))
      const net = design.addNet(isPortsName ? design.pinName(port) : unusedName(`constant${suffix}`, taken))
      for (const pin of [design.firstPin[tie] + master.pins.findIndex(({ name }) => name === output), ...own])
        design.connect(pin, net)
      return tie
    })
  })
}
