/** Liberty's Boolean expressions. From the tightest: `!` and `'`, then `^`, then `&`, `*` or a space, then `|` or `+`. */
import { InputError, type SourcePlace } from '../../model/diagnostics.ts'
import { combine, constant, literal, not, type LogicFunction } from '../../model/logic/logic-function.ts'
import { libertyLimits } from './syntax.ts'

export function parseFunction(text: string, place: SourcePlace): LogicFunction {
  const tokens = text.replaceAll('\\"', '').match(/&&|\|\||[!~'^&*|+()]|[^\s!~'^&*|+()]+/g) ?? []
  let at = 0
  const fail = (cause: string): never => {
    throw new InputError('liberty.function', `${cause} in the function "${text.slice(0, 80)}"`, { place })
  }
  const accept = (...wanted: string[]): boolean => wanted.includes(tokens[at]) && ++at > 0
  const startsOperand = (): boolean => at < tokens.length && !/^['^&*|+)]/.test(tokens[at])
  const chain = (op: 'and' | 'or' | 'xor', operand: () => LogicFunction, goesOn: () => boolean): LogicFunction => {
    const operands = [operand()]
    while (goesOn()) operands.push(operand())
    return combine(op, operands)
  }

  function factor(depth: number): LogicFunction {
    if (depth > libertyLimits.functionDepth) fail('the nesting is too deep')
    if (!startsOperand()) fail('an operand is missing')
    const token = tokens[at++]
    if (token === '!' || token === '~') return not(factor(depth + 1))
    let value =
      token === '(' ? sum(depth + 1) : token === '0' || token === '1' ? constant(token === '1') : literal(token)
    if (token === '(' && !accept(')')) fail('")" is missing')
    while (accept("'")) value = not(value)
    return value
  }
  function sum(depth: number): LogicFunction {
    const parity = (): LogicFunction =>
      chain(
        'xor',
        () => factor(depth),
        () => accept('^'),
      )
    const product = (): LogicFunction => chain('and', parity, () => accept('&', '&&', '*') || startsOperand())
    return chain('or', product, () => accept('|', '||', '+'))
  }

  const logic = sum(0)
  return at < tokens.length ? fail(`"${tokens[at]}" is unexpected`) : logic
}
