/** The devices of an analog netlist: its elements, each with the fingers that `m=` and `nf=` gave it. */
import type { Cell, Transistor } from '../../../model/cells/circuit.ts'
import { InputError } from '../../../model/diagnostics.ts'

export interface AnalogDevice extends Transistor {
  /** Each of `width`. */
  fingers: number
}

export const totalWidthOf = ({ width, fingers }: AnalogDevice): number => width * fingers

/** Devices of one class can share a stack. */
export const classOf = ({ device, bulk }: Transistor): string => `${device} ${bulk}`

export const canMatch = (a: AnalogDevice, b: AnalogDevice): boolean =>
  classOf(a) === classOf(b) && a.length === b.length
export const areTwins = (a: AnalogDevice, b: AnalogDevice): boolean =>
  canMatch(a, b) && totalWidthOf(a) === totalWidthOf(b)

export function analogDevices({ transistors }: Cell): AnalogDevice[] {
  const stem = (name: string): string => name.replace(/_\d+$/, '')
  const key = (own: Transistor): string =>
    JSON.stringify([stem(own.name), own.device, own.drain, own.gate, own.source, own.bulk, own.width, own.length])
  return [...Map.groupBy(transistors, key).values()].map(([first, ...rest]) => ({
    ...first,
    name: rest.length ? stem(first.name) : first.name,
    fingers: rest.length + 1,
  }))
}

/** Finds what a constraint names. */
export class Names {
  private readonly cell: Cell
  private readonly devices: AnalogDevice[]

  constructor(cell: Cell, devices: AnalogDevice[]) {
    this.cell = cell
    this.devices = devices
  }

  device = (name: string): AnalogDevice =>
    this.devices[
      this.indexIn(
        this.devices.map((own) => own.name),
        name,
        'device',
      )
    ]

  net = (name: string): string => {
    const nets = [...new Set(this.devices.flatMap(({ drain, gate, source, bulk }) => [drain, gate, source, bulk]))]
    return nets[this.indexIn(nets, name, 'net')]
  }

  contradiction(message: string): never {
    throw new InputError('stack.contradiction', `the constraints cannot be met: ${message}`, { cell: this.cell.name })
  }

  private indexIn(known: string[], name: string, kind: string): number {
    const at = known.findIndex((own) => own.toLowerCase() === name.toLowerCase())
    if (at >= 0) return at
    throw new InputError('stack.unknown-name', `the constraints name the ${kind} ${name}, which it lacks`, {
      cell: this.cell.name,
      hint: `It has ${known.slice(0, 30).join(', ')}`,
    })
  }
}
