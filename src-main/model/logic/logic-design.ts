/** A logic design before mapping: an and-inverter graph between ports, registers and instances, as plain data. */
import type { AigData } from './aig.ts'
import type { SourcePlace } from '../diagnostics.ts'
import type { Attributes, Port } from '../design/gate-netlist.ts'

/** One stored bit. Its controls are indices of the graph's outputs, and act when true. */
export interface Register {
  /** That of the net that it drives. */
  name: string
  kind: 'flip-flop' | 'latch'
  data: number
  /** A flip-flop stores as it rises, and a latch is open while it is true. Without one, it has the implicit clock. */
  clock?: number
  enable?: number
  /** Asynchronous, as is `reset`, which wins. */
  set?: number
  reset?: number
  initial?: boolean
  line?: number
  attributes?: Attributes
}

export const registerControls = ['data', 'clock', 'enable', 'set', 'reset'] as const
export type RegisterControl = (typeof registerControls)[number]

/** The literals of a register's controls, among a graph's outputs. One that it lacks is idle; the clock is then implicit. */
export function controlLiterals(
  { data, clock, enable, set, reset }: Register,
  outputs: readonly number[],
): Record<Exclude<RegisterControl, 'clock'>, number> & { clock?: number } {
  const literal = (control: number | undefined): number | undefined =>
    control === undefined ? undefined : outputs[control]
  return {
    data: outputs[data],
    clock: literal(clock),
    enable: literal(enable) ?? 1,
    set: literal(set) ?? 0,
    reset: literal(reset) ?? 0,
  }
}

export interface ModuleInstance {
  name: string
  /** The module's name. */
  cell: string
  /** The module's inputs are the graph's outputs from this index on. */
  firstOutput: number
  /** The module's outputs are the graph's inputs from this index on. */
  firstInput: number
  line?: number
  attributes?: Attributes
}

/** The nets that the source names, with the literal of each in the graph as it was read, and its line (or 0). */
export interface Signals {
  names: string[]
  literals: Int32Array
  lines: Int32Array
}

/**
 * The graph's inputs are `inputs`, then the state of each register, then the outputs of the instances. Its outputs are
 * `outputs`, then the registers' controls and the inputs of the instances. Any graph with the same inputs and outputs
 * can stand in for `logic`, once `signals` is dropped.
 */
export interface LogicModule {
  name: string
  place?: SourcePlace
  ports: Port[]
  /** The bits of the ports. */
  inputs: string[]
  outputs: string[]
  registers: Register[]
  instances: ModuleInstance[]
  logic: AigData
  signals?: Signals
  /** Over the inputs of `logic`: for each of `outputs`, when its value does not matter. */
  dontCare?: AigData
  attributes?: Attributes
  /** It stands for the library cell of its name, or for a net that must be kept; or it is only a declaration. */
  standsFor?: 'cell' | 'net' | 'stub'
  /** Its logic is unknown: a stub, a macro or a three-state cell. `logic` is then a placeholder. */
  isBlackBox?: boolean
}

/** The whole design, flat: it has no instances, and its names are paths. */
export interface Design extends LogicModule {
  /** If the source has instances: its modules, each after those that it uses. */
  hierarchy?: LogicModule[]
  /** The instances of black boxes. Their pins are the last inputs and outputs, named `instance/cell/pin`. */
  blackBoxes?: { name: string; cell: string; isStub: boolean }[]
}

/** The name of every input of a flat design's graph. */
export function inputNames({ inputs, registers }: LogicModule): string[] {
  return [...inputs, ...registers.map(({ name }) => name)]
}

/** The name of every output of a flat design's graph. A register's control is `name.data`, `name.clock` and so on. */
export function outputNames({ outputs, registers }: LogicModule): string[] {
  const names = [...outputs]
  for (const register of registers)
    for (const control of registerControls)
      if (register[control] !== undefined) names[register[control]] = `${register.name}.${control}`
  return names
}

/** Hands out names that differ from each other and from those that are taken. */
export class NameScope {
  private readonly taken: Set<string>
  private readonly counters = new Map<string, number>()

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set(taken)
  }

  /** The name itself if it is free. */
  claim(name: string): string {
    if (this.taken.has(name)) return this.numbered(`${name}_`)
    this.taken.add(name)
    return name
  }

  numbered(stem: string): string {
    let count = this.counters.get(stem) ?? 0
    while (this.taken.has(stem + ++count));
    this.counters.set(stem, count)
    this.taken.add(stem + count)
    return stem + count
  }
}
