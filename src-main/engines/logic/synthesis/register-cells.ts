/** Chooses a library cell for each register, and the logic that its pins need. */
import type { Aig } from '../../../model/logic/aig.ts'
import { controlLiterals, type Register } from '../../../model/logic/logic-design.ts'
import { InputError, type SourcePlace } from '../../../model/diagnostics.ts'
import type { Library, LibraryCell } from '../../../model/cells/liberty.ts'
import { evaluate, pinsOf, type LogicFunction } from '../../../model/logic/logic-function.ts'

/** A pin, and 1 if it acts when low. */
interface Control {
  pin: string
  inverted: number
}

interface RegisterCell {
  cell: LibraryCell
  data: string
  clock: Control
  enable?: Control
  set?: Control
  reset?: Control
  output: Control
  /** Pins of no use here, such as those for scan, and the level that idles them. */
  tied: [string, number][]
}

export interface BoundRegister {
  cell: string
  output: Control
  /** A literal for each input pin. -1 stands for the implicit clock, and -2 for its complement. */
  pins: [string, number][]
}

const mostDataPins = 5
/** A multiplexer for an enable, in inverters. */
const multiplexerSize = 3

function controlOf(logic: LogicFunction | undefined): Control | undefined {
  const [pin, ...others] = pinsOf(logic)
  return pin && !others.length ? { pin, inverted: +evaluate(logic!, () => false) } : undefined
}

/** Every way to use the cell as a register with or without an enable. */
function usesOf(cell: LibraryCell): RegisterCell[] {
  const { storage } = cell
  if (!storage?.data || cell.hasOtherState || cell.clockGate) return []
  const [clock, set, reset] = [storage.clock, storage.preset, storage.clear].map(controlOf)
  const outputs = cell.pins.flatMap(({ name, direction, function: logic, threeState }) => {
    const own = direction === 'output' && !threeState ? controlOf(logic) : undefined
    const variable = storage.variables.indexOf(own?.pin ?? '')
    return variable < 0 ? [] : [{ pin: name, inverted: own!.inverted ^ variable }]
  })
  const pins = pinsOf(storage.data).filter((pin) => !storage.variables.includes(pin))
  const known = [...pins, clock?.pin, set?.pin, reset?.pin]
  const hasStrangePin = cell.pins.some(({ name, direction }) => direction === 'input' && !known.includes(name))
  if (!clock || !outputs.length || hasStrangePin || pins.length > mostDataPins) return []
  const output = outputs.find(({ inverted }) => !inverted) ?? outputs[0]
  const enables = [undefined, ...pins.flatMap((pin) => [0, 1].map((inverted) => ({ pin, inverted })))]
  return pins.flatMap((data) =>
    enables.flatMap((enable): RegisterCell[] => {
      const rest = pins.filter((pin) => pin !== data && pin !== enable?.pin)
      for (let levels = 0; levels < 1 << rest.length && enable?.pin !== data; levels++) {
        const tied = rest.map((pin, at): [string, number] => [pin, (levels >> at) & 1])
        const holds = (row: number): boolean => {
          const [value, isEnabled, state] = [row & 1, enable ? (row >> 1) & 1 : 1, row >> 2]
          const values = new Map([
            ...tied,
            [data, value],
            [storage.variables[0], state],
            [storage.variables[1], 1 - state],
          ])
          if (enable) values.set(enable.pin, isEnabled ^ enable.inverted)
          return +evaluate(storage.data!, (pin) => !!values.get(pin)) === (isEnabled ? value : state)
        }
        if ([0, 1, 2, 3, 4, 5, 6, 7].every(holds)) return [{ cell, data, clock, enable, set, reset, output, tied }]
      }
      return []
    }),
  )
}

export class RegisterCells {
  private readonly uses: RegisterCell[]
  private readonly inverterArea: number
  private readonly libraryName: string

  constructor({ name, cells }: Pick<Library, 'name' | 'cells'>, inverterArea: number) {
    this.uses = cells.flatMap(usesOf)
    this.inverterArea = inverterArea
    this.libraryName = name
  }

  /** `aig` has the module's outputs, and receives the logic for the pins. */
  bind(register: Register, aig: Aig, state: number, place: SourcePlace | undefined): BoundRegister {
    const { data, clock, enable, set, reset } = controlLiterals(register, aig.outputs)
    const wanted = register.attributes?.register_type
    const fits = (use: RegisterCell): boolean =>
      use.cell.storage!.kind === register.kind &&
      (wanted ? use.cell.name === wanted : !use.cell.dontUse) &&
      (!set || !!use.set) &&
      (!reset || !!use.reset)
    const cost = (use: RegisterCell): number =>
      use.cell.area +
      this.inverterArea *
        ((enable !== 1 && !use.enable ? multiplexerSize : 0) +
          use.output.inverted +
          (((clock ?? 0) & 1) ^ use.clock.inverted) +
          use.tied.length)
    const [use] = this.uses.filter(fits).sort((a, b) => cost(a) - cost(b))
    if (!use) {
      const controls = [set && 'set', reset && 'reset'].filter(Boolean).join(' and ')
      const kind = `${register.kind}${wanted ? ` ${wanted}` : ''}${controls && ` with asynchronous ${controls}`}`
      throw new InputError(
        'library.no-register',
        `library ${this.libraryName} has no usable ${kind}, which ${register.name} needs`,
        {
          place: place && { file: place.file, line: register.line },
        },
      )
    }
    const pins: [string, number][] = [
      [use.clock.pin, clock === undefined ? -1 - use.clock.inverted : clock ^ use.clock.inverted],
      [use.data, use.enable ? data : aig.mux(enable, data, state)],
      ...use.tied,
    ]
    // Cells differ in what set and reset do together, so they are never given both.
    const controls = [
      [use.enable, enable],
      [use.set, aig.and(set, reset ^ 1)],
      [use.reset, reset],
    ] as const
    for (const [control, literal] of controls) if (control) pins.push([control.pin, literal ^ control.inverted])
    return { cell: use.cell.name, output: use.output, pins }
  }
}
