/** Where a design's masters come from. */
import type { Library } from '../cells/liberty.ts'
import { InputError, type SourcePlace } from '../diagnostics.ts'
import { isSupply, type LefLibrary, type LefMacro } from '../physical/lef-library.ts'
import { none, type Design, type Master, type MasterPin } from './database.ts'
import { isSupplyPin } from './gate-netlist.ts'

export interface Masters<M extends Master = Master> {
  /** One object for each name. */
  named: (name: string) => M | undefined
  /** Makes one of its own kind from a port's, or from that of a cell without function. */
  adopt(master: Master): M
  /** The error for an instance of a cell that it does not have. */
  unknown(cell: string, instance: string, uses: number, place?: SourcePlace): InputError
}

export const unknownMacro = 'place.unknown-macro'

export function unknownMacroError(
  { macros }: LefLibrary,
  name: string,
  instance: string,
  uses: number,
  place?: SourcePlace,
): InputError {
  const shared = (other: string): number => {
    let length = 0
    while (length < name.length && name[length].toLowerCase() === other[length]?.toLowerCase()) length++
    return length
  }
  const [nearest] = [...macros.keys()].sort((a, b) => shared(b) - shared(a))
  const guess = nearest && shared(nearest) > name.length / 2 ? `; the nearest name is ${nearest}` : ''
  return new InputError(
    unknownMacro,
    `${instance}${uses > 1 ? ` and ${uses - 1} more are` : ' is'} of this macro, which is not among the ${macros.size} of the LEF${guess}`,
    { place, cell: name, hint: 'Give its file with --lef' },
  )
}

/** It throws if the LEF has none. */
export function macroOf(design: Design, instance: number): LefMacro {
  const { name, macro } = design.masters[instance]
  if (macro) return macro
  const uses = design.cellInstances().filter((other) => design.masters[other].name === name).length
  const { path, extras } = design.remainder ?? {}
  const place = path
    ? { file: path, line: extras?.get('COMPONENTS')?.get(design.instanceNames[instance])?.line }
    : undefined
  throw unknownMacroError(design.lef, name, design.instanceNames[instance], uses, place)
}

/** A port is an instance of one pin. */
export function portMaster(role: 'input' | 'output'): Master {
  const [name, pins] = [role === 'input' ? 'in' : 'out', [{ name: '', drives: role === 'input' }]]
  return { name, role, area: 0, pins, inputCount: +(role === 'output'), otherPins: [] }
}

/** Cells with the same pins have them in the same order. */
export function gateMaster(name: string, area: number, pins: MasterPin[], otherPins: string[]): Master {
  pins.sort((a, b) => +a.drives - +b.drives || (a.name < b.name ? -1 : 1))
  return { name, role: 'gate', area, pins, inputCount: pins.filter(({ drives }) => !drives).length, otherPins }
}

export function macroMaster(macro: LefMacro): Master {
  const signals = [...macro.pins].flatMap(([name, pin]) =>
    isSupply(pin) ? [] : { name, drives: pin.direction === 'OUTPUT' },
  )
  const supplies = [...macro.pins].flatMap(([name, pin]) => (isSupply(pin) ? name : []))
  return { ...gateMaster(macro.name, (macro.width * macro.height) / 1e6, signals, supplies), macro }
}

export function lefMasters(lef: LefLibrary): Masters {
  const made = new Map<string, Master>()
  return {
    named(name) {
      if (!made.has(name) && lef.macros.has(name)) made.set(name, macroMaster(lef.macros.get(name)!))
      return made.get(name)
    },
    adopt: (master) => master,
    unknown: (...what) => unknownMacroError(lef, ...what),
  }
}

/** The code of the error for an instance that is of no module and no Liberty cell. */
export const unknownCell = 'timing.unknown-cell'

export const unknownCellError: Masters['unknown'] = (cell, instance, _, place) =>
  new InputError(unknownCell, `instance ${instance} is of ${cell}, which is not in the library`, { place, cell })

/** Only their pins and areas. The timer has its own, with arcs. */
export function libertyMasters({ cells }: Library): Masters {
  const masters = new Map(
    cells.map(({ name, area, pins: all, powerPins }): [string, Master] => {
      const pins = all.flatMap((pin) =>
        pin.direction === 'internal' ? [] : { name: pin.name, drives: pin.direction === 'output' },
      )
      return [
        name,
        gateMaster(
          name,
          area,
          pins,
          powerPins.map((pin) => pin.name),
        ),
      ]
    }),
  )
  return { named: (name) => masters.get(name), adopt: (master) => master, unknown: unknownCellError }
}

/** A bus of one bit is connected like a pin. */
function isOnlyBit({ pins }: Master, at: number, bus: string): boolean {
  return (
    pins[at].name.endsWith('[0]') && pins[at].name === `${bus}[0]` && !pins.some(({ name }) => name === `${bus}[1]`)
  )
}

/** Says what the pin of this name is. Only a signal is connected. */
export function connectNamed(
  design: Design,
  instance: number,
  name: string,
  net: number,
): 'signal' | 'other' | 'unknown' {
  const master = design.masters[instance]
  let isSignal = false
  for (let own = 0; own < master.pins.length; own++)
    if (master.pins[own].name === name || isOnlyBit(master, own, name)) {
      design.connect(design.firstPin[instance] + own, net)
      isSignal = true
    }
  return isSignal ? 'signal' : master.otherPins.includes(name) || isSupplyPin(name) ? 'other' : 'unknown'
}

/** No signal reaches it: a fill, tap or decap, or a spare cell. */
export const isUnconnected = (design: Design, instance: number): boolean =>
  design.pinsOf(instance).every((pin) => design.pinNet[pin] === none)

export function unusedName(wanted: string, taken: Set<string>): string {
  let name = wanted
  while (taken.has(name)) name += '_'
  taken.add(name)
  return name
}
