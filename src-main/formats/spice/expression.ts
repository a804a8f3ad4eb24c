/** SPICE numbers, parameters and expressions. Random functions give their nominal value. */
import { InputError, type SourcePlace } from '../../model/diagnostics.ts'
import { spiceLimits } from './statements.ts'

const suffixes: Record<string, number> = {
  t: 1e12,
  g: 1e9,
  meg: 1e6,
  x: 1e6,
  k: 1e3,
  mil: 25.4e-6,
  m: 1e-3,
  u: 1e-6,
  µ: 1e-6,
  μ: 1e-6,
  n: 1e-9,
  p: 1e-12,
  f: 1e-15,
  a: 1e-18,
}
const numberPattern = /^([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)(meg|mil|[tgxkmuµμnpfa])?[a-z]*$/
const tokenPattern = /(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?[a-zµμ]*|[a-z_][\w.]*|\*\*|[<>=!]=|&&|\|\||\S/g

/** A number with its suffix and any unit after that, such as `1.5pF`. */
export function parseNumber(text: string): number | undefined {
  const match = numberPattern.exec(text.toLowerCase())
  return match ? Number(match[1]) * (match[2] ? suffixes[match[2]] : 1) : undefined
}

const nominal = (value: number): number => value
const builtIns = new Map<string, (...values: number[]) => number>(
  Object.entries({
    ...Object.fromEntries(
      (
        [
          'abs',
          'sqrt',
          'exp',
          'log',
          'log10',
          'sin',
          'cos',
          'tan',
          'atan',
          'sinh',
          'cosh',
          'tanh',
          'min',
          'max',
          'pow',
          'floor',
          'ceil',
          'round',
        ] as const
      ).map((name) => [name, Math[name]]),
    ),
    ln: Math.log,
    int: Math.trunc,
    nint: Math.round,
    sgn: Math.sign,
    pwr: (base: number, power: number) => Math.sign(base) * Math.abs(base) ** power,
    if: (test: number, yes: number, no: number) => (test ? yes : no),
    agauss: nominal,
    gauss: nominal,
    aunif: nominal,
    unif: nominal,
  }),
)

const operators = new Map<string, [precedence: number, apply: (a: number, b: number) => number]>([
  ['||', [1, (a, b) => +(a !== 0 || b !== 0)]],
  ['&&', [2, (a, b) => +(a !== 0 && b !== 0)]],
  ['==', [3, (a, b) => +(a === b)]],
  ['!=', [3, (a, b) => +(a !== b)]],
  ['<', [4, (a, b) => +(a < b)]],
  ['>', [4, (a, b) => +(a > b)]],
  ['<=', [4, (a, b) => +(a <= b)]],
  ['>=', [4, (a, b) => +(a >= b)]],
  ['+', [5, (a, b) => a + b]],
  ['-', [5, (a, b) => a - b]],
  ['*', [6, (a, b) => a * b]],
  ['/', [6, (a, b) => a / b]],
  ['%', [6, (a, b) => a % b]],
  ['**', [8, Math.pow]],
  ['^', [8, Math.pow]],
])
const unaryPrecedence = 7
const maxTokensEvaluated = 1_000_000

export interface Definition {
  expression: string
  place: SourcePlace
  /** Present for a `.func`. */
  formals?: string[]
}

interface Budget {
  depth: number
  tokens: number
}

/** The parameters in force at one level of the hierarchy. Each is evaluated when first used, so order is free. */
export class Scope {
  private readonly definitions: ReadonlyMap<string, Definition>
  private readonly parent: Scope | undefined
  private readonly known: Map<string, number>
  private readonly pending = new Set<string>()

  constructor(definitions: ReadonlyMap<string, Definition>, parent?: Scope, given: Iterable<[string, number]> = []) {
    this.definitions = definitions
    this.parent = parent
    this.known = new Map(given)
  }

  evaluate(expression: string, place: SourcePlace): number {
    const value = this.compute(expression, place, { depth: 0, tokens: 0 })
    if (Number.isFinite(value)) return value
    throw new InputError('spice.expression', `${expression.slice(0, 80)} has no finite value`, { place })
  }

  defines(name: string): boolean {
    return this.known.has(name) || this.definitions.has(name) || !!this.parent?.defines(name)
  }

  private lookUp(name: string, budget: Budget): number | undefined {
    const definition = this.definitions.get(name)
    if (this.known.has(name)) return this.known.get(name)
    if (!definition || definition.formals) return this.parent?.lookUp(name, budget)
    if (this.pending.has(name)) {
      // `w=w` in a subcircuit means the outer w.
      const outer = this.parent?.lookUp(name, budget)
      if (outer !== undefined) return outer
      throw new InputError('spice.expression', `parameter "${name}" depends on itself`, { place: definition.place })
    }
    this.pending.add(name)
    try {
      this.known.set(name, this.compute(definition.expression, definition.place, budget))
    } finally {
      this.pending.delete(name)
    }
    return this.known.get(name)
  }

  private call(name: string, values: number[], budget: Budget): number | undefined {
    const definition = this.definitions.get(name)
    if (!definition?.formals)
      return this.parent ? this.parent.call(name, values, budget) : builtIns.get(name)?.(...values)
    const given = definition.formals.map((formal, index): [string, number] => [formal, values[index] ?? NaN])
    return new Scope(new Map(), this, given).compute(definition.expression, definition.place, budget)
  }

  private compute(expression: string, place: SourcePlace, budget: Budget): number {
    const plain = parseNumber(expression)
    if (plain !== undefined) return plain
    const text = expression.toLowerCase().replace(/['"]/g, ' ').replaceAll('{', '(').replaceAll('}', ')')
    const tokens = text.match(tokenPattern) ?? []
    let at = 0
    const fail = (cause: string, code = 'spice.expression'): never => {
      throw new InputError(code, `${cause} in ${expression.slice(0, 80)}`, { place })
    }
    const accept = (token: string): boolean => tokens[at] === token && ++at > 0
    const expect = (token: string): unknown => accept(token) || fail(`"${token}" is missing`)

    const operand = (): number => {
      const token = tokens[at++] ?? fail('a value is missing')
      if (token === '-') return -binary(unaryPrecedence)
      if (token === '+') return binary(unaryPrecedence)
      if (token === '!') return +(binary(unaryPrecedence) === 0)
      if (token === '(') {
        const value = binary(0)
        expect(')')
        return value
      }
      if (!/^[a-z_]/.test(token)) return parseNumber(token) ?? fail(`"${token}" is unexpected`)
      if (!accept('('))
        return (
          this.lookUp(token, budget) ??
          (token === 'pi' ? Math.PI : fail(`parameter "${token}" is not defined`, 'spice.unknown-parameter'))
        )
      const values = [binary(0)]
      while (accept(',') && values.length < 100) values.push(binary(0))
      expect(')')
      return this.call(token, values, budget) ?? fail(`function "${token}" is not defined`)
    }
    const binary = (least: number): number => {
      if (++budget.depth > spiceLimits.expressionDepth || ++budget.tokens > maxTokensEvaluated)
        fail('the nesting is too deep', 'spice.limit')
      let value = operand()
      for (let next = operators.get(tokens[at]); next && next[0] >= least; next = operators.get(tokens[at])) {
        at++
        value = next[1](value, binary(next[0] > unaryPrecedence ? unaryPrecedence : next[0] + 1))
      }
      if (least === 0 && accept('?')) {
        const yes = binary(0)
        expect(':')
        const no = binary(0)
        value = value ? yes : no
      }
      budget.depth--
      return value
    }

    const value = binary(0)
    return at < tokens.length ? fail(`"${tokens[at]}" is unexpected`) : value
  }
}
