/**
 * A multi-bit flip-flop or latch, taken one bit at a time. A slice is the whole circuit with the other bits' inputs
 * held low, so the shared clock buffer keeps its full load, and the work grows with the bits and not with their states.
 */
import type { Bank, Storage } from '../../../model/cells/cell-behaviour.ts'
import {
  passiveOn,
  portWithRole,
  transistorOn,
  withoutResistance,
  type Cell,
  type Passive,
} from '../../../model/cells/circuit.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { indexCircuit, supplyNet } from '../../../model/cells/indexed-circuit.ts'
import type { LibraryCell, LibraryPin } from '../../../model/cells/liberty.ts'
import { renamed, type LogicFunction } from '../../../model/logic/logic-function.ts'
import { mean, mergeTables, worst } from './arc-cases.ts'
import { compareBehaviour } from './compare-libraries.ts'
import { recognizeCell } from './recognition/recognize-cell.ts'
import { largestWire } from './wired-circuit.ts'

export interface Slice {
  cell: Cell
  /** The pins of this bit alone: its inputs, and then its outputs. */
  pins: string[]
}

/** By output: the inputs that can reach it. */
function inputCones(cell: Cell): Map<string, string[]> {
  const { nets, inputs, outputs, transistors } = indexCircuit(withoutResistance(cell))
  return new Map(
    outputs.map((output) => {
      const reached = new Set([output])
      for (const net of reached)
        for (const { drain, gate, source } of net > supplyNet && !inputs.includes(net) ? transistors : [])
          if (drain === net || source === net) reached.add(gate).add(drain + source - net)
      return [nets[output], inputs.filter((input) => reached.has(input)).map((input) => nets[input])]
    }),
  )
}

function withoutPins(cell: Cell, others: string[], load: number): Cell {
  const ground = portWithRole(cell, 'ground')!
  const held = cell.ports.filter(({ name, role }) => role === 'input' && others.includes(name)).map(({ name }) => name)
  const net = (name: string): string => (held.includes(name) ? ground : name)
  const tied = (own: Passive): Passive => passiveOn(own, net)
  const loads = others.map((name): Passive => ({ name, nets: [name, ground], value: load }))
  return {
    ...cell,
    ports: cell.ports.filter(({ name }) => !others.includes(name)),
    transistors: cell.transistors.map((own) => transistorOn(own, net)),
    resistors: cell.resistors.map(tied),
    capacitors: [...cell.capacitors, ...loads].map(tied),
  }
}

/** Nothing, unless each input is shared by all bits or belongs to one, and a bit has storage. `load` is on idle outputs. */
export function bitSlices(cell: Cell, load: number): Slice[] | undefined {
  const groups = [...Map.groupBy(inputCones(cell), ([, inputs]) => `${inputs}`).values()]
  const cones = groups.map(([[, inputs]]) => inputs)
  const shared = cones[0]?.filter((input) => cones.every((cone) => cone.includes(input)))
  if (groups.length < 2 || !shared.length) return undefined
  const bits = groups.map((group, bit) => [
    ...cones[bit].filter((input) => !shared.includes(input)),
    ...group.map(([output]) => output),
  ])
  const isAlike = bits.every((pins, bit) => pins.length === bits[0].length && pins.length > groups[bit].length)
  if (!isAlike || new Set(bits.flat()).size < bits.flat().length) return undefined
  const slices = bits.map((pins) => ({
    pins,
    cell: withoutPins(cell, bits.filter((own) => own !== pins).flat(), load),
  }))
  try {
    const { storage, clockGate } = recognizeCell(withoutResistance(slices[0].cell, largestWire)).behaviour
    return storage && !clockGate ? slices : undefined
  } catch (error) {
    if (error instanceof InputError) return undefined
    throw error
  }
}

/** A shared pin has the checks of all bits, and the worst where two have the same. */
function sharedPin(versions: LibraryPin[]): LibraryPin {
  const checks = Map.groupBy(
    versions.flatMap(({ timing }) => timing),
    ({ type, relatedPin }) => `${type} ${relatedPin}`,
  )
  const timing = [...checks.values()].map((arcs) => {
    const constraint = { ...arcs[0].constraint }
    for (const edge of Object.keys(constraint) as (keyof typeof constraint)[])
      constraint[edge] = mergeTables(
        arcs.flatMap((arc) => arc.constraint[edge] ?? []),
        worst,
      )
    return { ...arcs[0], constraint }
  })
  return { ...versions[0], timing }
}

/** `measured` has a cell for each slice. Functions are then in terms of bundles, as in Liberty. */
export function joinSlices(cell: Cell, slices: Slice[], measured: LibraryCell[]): LibraryCell {
  const bundles: Bank['bundles'] = {}
  slices[0].pins.forEach((pin, at) => {
    let name = pin.replace(/_?\d+_?$|\d+/, '')
    while (name in bundles || cell.ports.some((port) => port.name === name)) name += '_bits'
    bundles[name] = slices.map(({ pins }) => pins[at])
  })
  const bundleOf = (pin: string): string => Object.keys(bundles).find((name) => bundles[name].includes(pin)) ?? pin
  const inBundles = (logic: LogicFunction | undefined): LogicFunction | undefined => logic && renamed(logic, bundleOf)
  const bits = measured.map(({ storage, pins, ...rest }) => ({
    ...rest,
    storage:
      storage &&
      ({
        ...storage,
        ...Object.fromEntries(
          (['clock', 'data', 'clear', 'preset'] as const).map((key) => [key, inBundles(storage[key])]),
        ),
      } as Storage),
    pins: pins.map((pin) => ({ ...pin, function: inBundles(pin.function), threeState: inBundles(pin.threeState) })),
  }))
  const [first, ...others] = bits.map((bit) => ({
    ...bit,
    pins: bit.pins.map((pin) => ({ ...pin, name: bundleOf(pin.name) })),
  }))
  const [difference] = others.flatMap((other) => compareBehaviour(other, first))
  if (difference)
    throw new InputError('recognition.unknown-behaviour', `its bits do not behave alike: ${difference}`, {
      hint: 'List the pins of each bit in the same order',
    })
  const pins = cell.ports.flatMap(({ name }) => {
    const versions = bits.flatMap((bit) => bit.pins.filter((pin) => pin.name === name))
    return versions.length > 1 ? sharedPin(versions) : versions
  })
  const { storage, ...common } = bits[0]
  return {
    ...common,
    pins,
    leakage: mean(bits.map(({ leakage }) => leakage)),
    leakageByState: [],
    hasOtherState: true,
    bank: { storage: storage!, bundles },
  }
}
