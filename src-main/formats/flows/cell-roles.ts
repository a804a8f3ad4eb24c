/** Which cells of a library a flow is told to use for what. Functions decide; names only mark clock and delay buffers. */
import type { Library, LibraryCell, LibraryPin } from '../../model/cells/liberty.ts'
import { evaluate, pinsOf, valueInRow, type LogicFunction } from '../../model/logic/logic-function.ts'
import { scanPins } from '../liberty/scan-pins.ts'

/** A pin, and whether a function is its complement. */
export interface Literal {
  pin: string
  isInverted: boolean
}

export interface Gate {
  cell: string
  inputs: string[]
  output: string
}

export interface CellRoles {
  /** From the weakest up, as are all lists. */
  inverters: Gate[]
  buffers: Gate[]
  clockBuffers: Gate[]
  delays: Gate[]
  /** AND, OR, NAND or NOR of two inputs, which with an inverter make all logic. */
  gates: Gate[]
  tieHigh?: Gate
  tieLow?: Gate
  flipFlops: LibraryCell[]
  latches: { cell: string; enable: Literal; data: Literal; output: Literal }[]
  clockGate?: { cell: string } & NonNullable<LibraryCell['clockGate']>
  threeStates: { cell: string; disable: Literal; data: Literal; output: string }[]
  fullAdder?: { cell: string; inputs: string[]; sum: string; carry: string }
  fills: string[]
  decaps: string[]
  tap?: string
  diode?: { cell: string; pin: string }
  /** Cells that no tool may put in by itself, and those that only synthesis may not. */
  unusable: string[]
  notForSynthesis: string[]
}

const pinsWith = ({ pins }: LibraryCell, direction: string): LibraryPin[] =>
  pins.filter((pin) => pin.direction === direction)

function literalOf(logic: LogicFunction | undefined): Literal | undefined {
  const [pin, ...others] = pinsOf(logic)
  return pin && !others.length ? { pin, isInverted: evaluate(logic!, () => false) } : undefined
}

/** As a number, with row 0 as its lowest bit. */
function truthTable(logic: LogicFunction, inputs: string[]): number {
  let table = 0
  for (let row = 0; row < 1 << inputs.length; row++) table |= +valueInRow(logic, inputs, row) << row
  return table
}

export function cellRoles({ cells }: Library): CellRoles {
  const drive = (cell: LibraryCell): number => pinsWith(cell, 'output')[0]?.maxCapacitance ?? 0
  const sorted = cells.toSorted((a, b) => drive(a) - drive(b) || a.area - b.area)
  const isUnusable = (cell: LibraryCell): boolean =>
    !!(cell.dontUse || cell.precharge) || cell.powerPins.filter(({ role }) => role === 'power').length > 1
  const usable = sorted.filter((cell) => !isUnusable(cell) && !cell.hasOtherState)
  const logic = usable.flatMap((cell) => {
    const inputs = pinsWith(cell, 'input').map(({ name }) => name)
    return (cell.storage || inputs.length > 3 ? [] : pinsWith(cell, 'output')).flatMap((pin) =>
      pin.function && !pin.threeState
        ? { cell: cell.name, inputs, output: pin.name, table: truthTable(pin.function, inputs) }
        : [],
    )
  })
  const having = (count: number, ...tables: number[]): Gate[] =>
    logic.filter(({ inputs, table }) => inputs.length === count && tables.includes(table))
  const named = (pattern: RegExp) => (gate: Gate) => pattern.test(gate.cell.split('__').at(-1)!)
  const [isDelay, isClock] = [named(/dly|del/i), named(/^cl?k/i)]
  const buffers = having(1, 0b10)
  const physical = (kind: LibraryCell['physical']): LibraryCell[] => sorted.filter((cell) => cell.physical === kind)
  const names = (list: { name: string }[]): string[] => list.map(({ name }) => name)
  const [[diode], gate] = [physical('diode'), usable.find((cell) => cell.clockGate?.style.startsWith('latch_posedge'))]
  const adders = having(3, 0x96).flatMap(({ cell, inputs, output: sum }) =>
    having(3, 0xe8).flatMap((carry) => (carry.cell === cell ? { cell, inputs, sum, carry: carry.output } : [])),
  )
  const flipFlops = usable.filter(({ storage }) => storage?.kind === 'flip-flop')
  return {
    inverters: having(1, 0b01),
    buffers: buffers.filter((own) => !isDelay(own) && !isClock(own)),
    clockBuffers: buffers.filter((own) => isClock(own) && !isDelay(own)),
    delays: buffers.filter(isDelay),
    gates: having(2, 0b1000, 0b0111, 0b1110, 0b0001),
    tieHigh: having(0, 1)[0],
    tieLow: having(0, 0)[0],
    flipFlops,
    latches: usable.flatMap((cell) => {
      const { storage, name } = cell
      const [enable, data] = [literalOf(storage?.clock), literalOf(storage?.data)]
      const [pin] = pinsWith(cell, 'output')
      const shown = literalOf(pin?.function)
      if (
        storage?.kind !== 'latch' ||
        !enable ||
        !data ||
        !shown ||
        pinsWith(cell, 'input').length > 2 ||
        pin.threeState
      )
        return []
      const isInverted = shown.isInverted !== (shown.pin === storage.variables[1])
      return { cell: name, enable, data, output: { pin: pin.name, isInverted } }
    }),
    clockGate: gate && { cell: gate.name, ...gate.clockGate! },
    threeStates: usable.flatMap((cell) => {
      const [pin] = pinsWith(cell, 'output')
      const [disable, data] = [literalOf(pin?.threeState), literalOf(pin?.function)]
      return disable && data && !cell.storage ? { cell: cell.name, disable, data, output: pin.name } : []
    }),
    fullAdder: adders[0],
    fills: names(physical('fill')),
    decaps: names(physical('decap')),
    tap: physical('tap')[0]?.name,
    diode: diode && { cell: diode.name, pin: diode.pins[0].name },
    unusable: names(sorted.filter(isUnusable)),
    notForSynthesis: [
      ...[...buffers, ...having(1, 0b01)].filter((own) => isDelay(own) || isClock(own)).map(({ cell }) => cell),
      ...names(flipFlops.filter(({ storage }) => scanPins(storage!))),
    ],
  }
}

export interface Lack {
  what: string
  /** No flow runs without it. */
  isRequired: boolean
}

/** What a library must or should have to stand alone. */
export function lacksOf(roles: CellRoles): Lack[] {
  const has = (test: (cell: LibraryCell) => unknown): boolean => roles.flipFlops.some(test)
  const required = {
    'an inverter': roles.inverters.length,
    'a buffer': roles.buffers.length,
    'a NAND or NOR of two inputs': roles.gates.length,
    'a plain flip-flop': has(({ storage }) => pinsOf(storage!.data).length === 1),
    'tie cells': roles.tieHigh && roles.tieLow,
    'fill cells': roles.fills.length,
    'a decap': roles.decaps.length,
    'a well tap': roles.tap,
  }
  const wanted = {
    'buffers of several strengths': roles.buffers.length > 1,
    'clock buffers': roles.clockBuffers.length,
    'a delay cell': roles.delays.length,
    'a flip-flop with a reset': has(({ storage }) => storage!.clear ?? storage!.preset),
    'a scan flip-flop': has(({ storage }) => scanPins(storage!)),
    'a latch': roles.latches.length,
    'a clock gate': roles.clockGate,
    'a three-state driver': roles.threeStates.length,
    'an antenna diode': roles.diode,
  }
  return [required, wanted].flatMap((list) =>
    Object.entries(list).flatMap(([what, found]) => (found ? [] : { what, isRequired: list === required })),
  )
}
