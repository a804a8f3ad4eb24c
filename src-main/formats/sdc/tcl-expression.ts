/** Tcl's `expr`. Values are text, and whole numbers divide as whole numbers. */
import { splitList, type Cursor, type Tcl } from './tcl.ts'

const precedences = new Map(
  [
    ['||'],
    ['&&'],
    ['|'],
    ['^'],
    ['&'],
    ['in', 'ni'],
    ['eq', 'ne'],
    ['==', '!='],
    ['<', '>', '<=', '>='],
    ['<<', '>>'],
    ['+', '-'],
    ['*', '/', '%'],
    ['**'],
  ].flatMap((signs, level) => signs.map((sign) => [sign, level + 1] as const)),
)
const operator = /\*\*|<<|>>|[<>=!]=|&&|\|\||[-+*/%<>&|^]|(?:eq|ne|in|ni)\b/y
const literal = /0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[a-z]\w*/iy

const wholeFunctions = new Map([
  ['int', Math.trunc],
  ['wide', Math.trunc],
  ['round', (value) => Math.sign(value) * Math.round(Math.abs(value))],
] as [string, (value: number) => number][])
const keepingFunctions = ['abs', 'min', 'max']
const realFunctions = ['sqrt', 'pow', 'exp', 'log', 'log10', 'floor', 'ceil', 'sin', 'cos', 'tan', 'hypot']

const isWhole = (value: string): boolean => /^\s*[-+]?(\d+|0x[\da-f]+)\s*$/i.test(value)
const isNumber = (value: string): boolean => !!value.trim() && !Number.isNaN(Number(value))
const real = (value: number): string => (/^-?\d+$/.test(String(value)) ? `${value}.0` : String(value))

export function numberOf(tcl: Tcl, value: string | undefined): number {
  return value !== undefined && isNumber(value) && Number.isFinite(Number(value))
    ? Number(value)
    : tcl.fail(`"${(value ?? '').slice(0, 40)}" is not a number`)
}

export function isTrue(tcl: Tcl, value: string): boolean {
  return /^(true|yes|on)$/i.test(value) || (!/^(false|no|off)$/i.test(value) && numberOf(tcl, value) !== 0)
}

export function evaluateExpression(tcl: Tcl, text: string): string {
  const cursor: Cursor = { text: text.replaceAll('\\\n', ' '), at: 0, line: tcl.line }
  const refuse = (): never => tcl.fail(`the expression "${text.slice(0, 60)}" is not valid`, 'sdc.syntax')
  const peek = (): string | undefined => {
    while (/\s/.test(cursor.text[cursor.at] ?? '')) cursor.at++
    return cursor.text[cursor.at]
  }
  const accept = (sign: string): boolean => peek() === sign && ++cursor.at > 0
  const matching = (pattern: RegExp): string | undefined => {
    peek()
    pattern.lastIndex = cursor.at
    return pattern.exec(cursor.text)?.[0]
  }

  /** A branch that is not taken is parsed without `live`. */
  function choice(live: boolean): string {
    const condition = binary(1, live)
    if (!accept('?')) return condition
    const holds = live && isTrue(tcl, condition)
    const first = tcl.nested(() => choice(holds))
    const second = accept(':') ? tcl.nested(() => choice(live && !holds)) : refuse()
    return holds ? first : second
  }

  function binary(least: number, live: boolean): string {
    let left = tcl.nested(() => operand(live))
    for (let sign; (sign = matching(operator)) && precedences.get(sign)! >= least;) {
      cursor.at += sign.length
      const isLogical = sign === '&&' || sign === '||'
      const isSettled = live && isLogical && isTrue(tcl, left) === (sign === '||')
      const next = precedences.get(sign)! + +(sign !== '**')
      const right = tcl.nested(() => binary(next, live && !isSettled))
      if (live) left = isLogical ? String(+isTrue(tcl, isSettled ? left : right)) : apply(tcl, sign, left, right)
    }
    return left
  }

  function operand(live: boolean): string {
    const sign = peek() ?? refuse()
    if (sign === '$' || sign === '[') return tcl.substitution(cursor, live)
    if (sign === '"') return tcl.enclosed(cursor, '"', live)
    if (sign === '{') return tcl.braced(cursor)
    if (accept('(')) {
      const value = choice(live)
      return accept(')') ? value : refuse()
    }
    if ('+-!'.includes(sign) && accept(sign)) {
      const value = tcl.nested(() => operand(live))
      return !live ? '' : sign === '!' ? String(+!isTrue(tcl, value)) : apply(tcl, sign, '0', value)
    }
    const word = matching(literal) ?? refuse()
    cursor.at += word.length
    if (!accept('(')) return word
    const values: string[] = []
    do values.push(choice(live))
    while (accept(','))
    return !accept(')') ? refuse() : live ? call(tcl, word, values) : ''
  }

  const value = choice(true)
  return peek() === undefined ? value : refuse()
}

function call(tcl: Tcl, name: string, values: string[]): string {
  const numbers = values.map((value) => numberOf(tcl, value))
  if (wholeFunctions.has(name)) return String(wholeFunctions.get(name)!(numbers[0]))
  if (name === 'double') return real(numbers[0])
  if (name === 'fmod') return real(numbers[0] % numbers[1])
  if (!keepingFunctions.includes(name) && !realFunctions.includes(name)) tcl.fail(`there is no function ${name}`)
  const result = Math[name as 'max'](...numbers)
  return keepingFunctions.includes(name) && values.every(isWhole) ? String(result) : real(result)
}

function apply(tcl: Tcl, sign: string, left: string, right: string): string {
  if (sign === 'eq' || sign === 'ne') return String(+((left === right) === (sign === 'eq')))
  if (sign === 'in' || sign === 'ni') return String(+(splitList(right).includes(left) === (sign === 'in')))
  const [x, y] = isNumber(left) && isNumber(right) ? [Number(left), Number(right)] : [left, right]
  const comparison = { '==': x === y, '!=': x !== y, '<': x < y, '>': x > y, '<=': x <= y, '>=': x >= y }[sign]
  if (comparison !== undefined) return String(+comparison)
  const [a, b] = [numberOf(tcl, left), numberOf(tcl, right)]
  if (!b && (sign === '/' || sign === '%')) tcl.fail('an expression divides by zero')
  const bits = { '&': a & b, '|': a | b, '^': a ^ b, '<<': a * 2 ** b, '>>': a / 2 ** b }[sign]
  const result =
    bits ?? { '+': a + b, '-': a - b, '*': a * b, '/': a / b, '%': a - b * Math.floor(a / b), '**': a ** b }[sign]!
  return isWhole(left) && isWhole(right) ? String(Math.floor(result)) : real(result)
}
