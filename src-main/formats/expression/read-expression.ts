/** A gate written on the command line: `[NAME:][OUTPUT=]FUNCTION`, where the function is an expression or a truth table. */
import { InputError } from '../../model/diagnostics.ts'
import { fromTruthTable, pinsOf, type LogicFunction } from '../../model/logic/logic-function.ts'
import { parseFunction } from '../liberty/parse-function.ts'

export interface GateExpression {
  name: string
  output: string
  logic: LogicFunction
}

const place = { file: 'the expression' }

/** Whether an argument that names no file was meant as a gate. */
export function looksLikeExpression(text: string): boolean {
  return /[*+!~^&|'=]|(^|:)\s*0[xb][\da-f]+\s*$/i.test(text) && !/[./\\]/.test(text)
}

/** `0x` or `0b` digits, last row first, over the inputs A, B, C and so on; A is the lowest bit of the row. */
function readTruthTable(text: string): LogicFunction {
  const digits = text.slice(2)
  const isBinary = text[1].toLowerCase() === 'b'
  const bits = isBinary ? digits : [...digits].map((digit) => parseInt(digit, 16).toString(2).padStart(4, '0')).join('')
  const inputs = Math.log2(bits.length)
  if (!Number.isInteger(inputs) || inputs > 15 || /[^01]/.test(bits))
    throw new InputError(
      'expression.truth-table',
      `a truth table has 2, 4, 8 or up to 32768 rows of 0 and 1, and ${text.slice(0, 40)} has ${bits.length}`,
      { place, hint: 'Write its leading zeros' },
    )
  const names = Array.from({ length: inputs }, (_, at) => String.fromCharCode(65 + at))
  return fromTruthTable(Uint8Array.from([...bits].reverse(), Number), names)
}

export function readExpression(text: string, defaultName: string): GateExpression {
  const [, name = defaultName, output, body] = /^(?:([A-Za-z_]\w*)\s*:)?\s*(?:([A-Za-z_]\w*)\s*=)?\s*([^]*)/.exec(
    text.trim(),
  )!
  const logic = /^0[xb][\da-f]+$/i.test(body) ? readTruthTable(body) : parseFunction(body.replaceAll('·', '*'), place)
  const pins = pinsOf(logic)
  const odd = pins.find((pin) => !/^[A-Za-z_]\w*$/.test(pin))
  if (odd)
    throw new InputError('expression.name', `"${odd.slice(0, 40)}" is neither a name nor an operator`, {
      place,
      hint: 'The operators are ! * + ^ and brackets',
    })
  const isFree = (port: string): boolean => !pins.some((pin) => pin.toLowerCase() === port.toLowerCase())
  return { name, output: output ?? ['Y', 'OUT'].find(isFree) ?? 'OUTPUT_', logic }
}
