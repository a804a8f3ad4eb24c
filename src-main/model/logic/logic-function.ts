/** Boolean functions of named pins, as plain trees, and their construction from truth tables. */
import { isop } from './isop.ts'

export type LogicFunction =
  | { op: 'constant'; value: boolean }
  | { op: 'pin'; name: string }
  | { op: 'not'; operand: LogicFunction }
  | { op: 'and' | 'or' | 'xor'; operands: LogicFunction[] }

export function constant(value: boolean): LogicFunction {
  return { op: 'constant', value }
}

export function not(operand: LogicFunction): LogicFunction {
  if (operand.op === 'constant') return constant(!operand.value)
  return operand.op === 'not' ? operand.operand : { op: 'not', operand }
}

/** True while the pin is at `level`. */
export function literal(name: string, level: boolean | number = true): LogicFunction {
  return level ? { op: 'pin', name } : not({ op: 'pin', name })
}

export function combine(op: 'and' | 'or' | 'xor', operands: LogicFunction[]): LogicFunction {
  if (operands.length === 0) return constant(op === 'and')
  return operands.length === 1 ? operands[0] : { op, operands }
}

export function evaluate(logic: LogicFunction, valueOf: (pin: string) => boolean): boolean {
  switch (logic.op) {
    case 'constant':
      return logic.value
    case 'pin':
      return valueOf(logic.name)
    case 'not':
      return !evaluate(logic.operand, valueOf)
    case 'and':
      return logic.operands.every((operand) => evaluate(operand, valueOf))
    case 'or':
      return logic.operands.some((operand) => evaluate(operand, valueOf))
    case 'xor':
      return logic.operands.reduce((parity, operand) => parity !== evaluate(operand, valueOf), false)
  }
}

/** The value in a row of the truth table, where pin k is bit k of the row number. */
export const valueInRow = (logic: LogicFunction, pins: string[], row: number): boolean =>
  evaluate(logic, (pin) => !!((row >> pins.indexOf(pin)) & 1))

/** Evaluates 32 rows at once. */
export function wordOf(logic: LogicFunction, valueOf: (pin: string) => number): number {
  if (logic.op === 'constant') return -logic.value
  if (logic.op === 'pin') return valueOf(logic.name)
  if (logic.op === 'not') return ~wordOf(logic.operand, valueOf)
  const values = logic.operands.map((operand) => wordOf(operand, valueOf))
  return values.reduce((a, b) => (logic.op === 'and' ? a & b : logic.op === 'or' ? a | b : a ^ b))
}

export function pinsOf(logic: LogicFunction | undefined): string[] {
  if (!logic || logic.op === 'constant') return []
  if (logic.op === 'pin') return [logic.name]
  return logic.op === 'not' ? pinsOf(logic.operand) : [...new Set(logic.operands.flatMap(pinsOf))]
}

export function renamed(logic: LogicFunction, nameOf: (pin: string) => string): LogicFunction {
  if (logic.op === 'constant') return logic
  if (logic.op === 'pin') return literal(nameOf(logic.name))
  if (logic.op === 'not') return not(renamed(logic.operand, nameOf))
  return { op: logic.op, operands: logic.operands.map((operand) => renamed(operand, nameOf)) }
}

/** Writes with `!`, `&`, `|` and `^`, bracketed so that Liberty's precedence and Verilog's agree. */
export function formatFunction(
  logic: LogicFunction,
  spell: (pin: string) => string = (pin) => pin,
  constants = ['0', '1'],
): string {
  const inner = (operand: LogicFunction): string =>
    'operands' in operand ? `(${formatFunction(operand, spell, constants)})` : formatFunction(operand, spell, constants)
  if (logic.op === 'constant') return constants[+logic.value]
  if (logic.op === 'pin') return spell(logic.name)
  if (logic.op === 'not') return `!${inner(logic.operand)}`
  return logic.operands.map(inner).join({ and: ' & ', or: ' | ', xor: ' ^ ' }[logic.op])
}

/** A row of a truth table that may take either value. */
export const dontCare = 2

/**
 * The ISOP of a table of 0, 1 and `dontCare`, in which pin k is bit k of
 * the row number. When the complement's sum is shorter, the result is that sum negated.
 */
export function fromTruthTable(table: Uint8Array, pins: string[]): LogicFunction {
  const words = (holds: (value: number) => boolean): number[] => {
    const own = Array<number>(Math.ceil(table.length / 32)).fill(0)
    for (let row = 0; row < 32 * own.length; row++) own[row >> 5] |= +holds(table[row % table.length]) << row
    return own
  }
  // By pin: 0 where it is absent, 1 where it is low and 2 where it is high. Cubes are written in that order.
  const digits = (cube: number): number[] => pins.map((_, at) => [0, 2, 1][Math.floor(cube / 4 ** at) % 4])
  const rank = (cube: number[]): number => cube.reduceRight((sum, digit) => 3 * sum + digit, 0)
  const cover = (value: number): LogicFunction[][] =>
    isop(
      words((row) => row === value),
      words((row) => row !== 1 - value),
    )
      .map(digits)
      .sort((a, b) => rank(a) - rank(b))
      .map((cube) => cube.flatMap((digit, at) => (digit ? literal(pins[at], digit - 1) : [])))
  const sum = (cubes: LogicFunction[][]): LogicFunction =>
    combine(
      'or',
      cubes.map((cube) => combine('and', cube)),
    )
  const [ones, zeros] = [cover(1), cover(0)]
  return zeros.flat().length < ones.flat().length ? not(sum(zeros)) : sum(ones)
}

const mostPinsForPrimes = 8

/**
 * The same function, in a form that three-valued logic evaluates exactly: a multiplexer with equal inputs does not need
 * its select. One that names no pin in both polarities is so already. Else it becomes the sum of all its prime implicants.
 */
export function allPrimes(logic: LogicFunction): LogicFunction {
  const pins = pinsOf(logic)
  const literals = (own: LogicFunction, isTrue: boolean): string[] => {
    if (own.op === 'constant') return []
    if (own.op === 'pin') return [`${+isTrue}${own.name}`]
    if (own.op === 'not') return literals(own.operand, !isTrue)
    return own.operands.flatMap((operand) => [
      ...literals(operand, isTrue),
      ...(own.op === 'xor' ? literals(operand, !isTrue) : []),
    ])
  }
  if (pins.length > mostPinsForPrimes || new Set(literals(logic, true)).size === pins.length) return logic
  const rows = [...Array(1 << pins.length).keys()]
  const zeros = rows.filter((row) => !valueInRow(logic, pins, row))
  const implies = (cared: number, levels: number): boolean => zeros.every((row) => (row ^ levels) & cared)
  const primes = rows.flatMap((cared) => {
    const used = [...pins.keys()].filter((at) => (cared >> at) & 1)
    return rows
      .filter(
        (levels) =>
          !(levels & ~cared) && implies(cared, levels) && !used.some((at) => implies(cared ^ (1 << at), levels)),
      )
      .map((levels) =>
        combine(
          'and',
          used.map((at) => literal(pins[at], (levels >> at) & 1)),
        ),
      )
  })
  return combine('or', primes)
}
