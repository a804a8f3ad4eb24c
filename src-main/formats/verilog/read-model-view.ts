/** The ports of each module in a file of cell models, and the outputs that a plain `assign` gives. */
import { InputError } from '../../model/diagnostics.ts'
import type { PinKind, ViewCell } from '../../model/cells/library-view.ts'
import { pinsOf, type LogicFunction } from '../../model/logic/logic-function.ts'
import { parseFunction } from '../liberty/parse-function.ts'

const plain = (name: string): string => name.replace(/^\\/, '')

/** Liberty binds `^` before `&`, and Verilog after it, so they are not read side by side. */
function logicOf(text: string, pins: Map<string, PinKind>, file: string): LogicFunction | undefined {
  if (!/^[\w\s!~&|^()']*$/.test(text) || /\^[^()|]*&|&[^()|]*\^/.test(text)) return undefined
  try {
    const logic = parseFunction(
      text
        .replaceAll("1'b", '')
        .replace(/([&|])\1/g, '$1')
        .replaceAll('~', '!'),
      { file },
    )
    return pinsOf(logic).every((pin) => pins.get(pin) === 'input') ? logic : undefined
  } catch (error) {
    if (error instanceof InputError) return undefined
    throw error
  }
}

export function readModelView(text: string, file: string): ViewCell[] {
  const code = text.replace(/\\\S+|\/\/.*|\/\*[^]*?(\*\/|$)/g, (found) => (found[0] === '\\' ? found : ' '))
  return code.split(/\bendmodule\b/).flatMap((part) => {
    const [start, name] = /\bmodule\s+(\\\S+|[\w$]+)/.exec(part) ?? []
    if (!start) return []
    const body = part.slice(part.indexOf(start) + start.length)
    const pins = new Map<string, PinKind>()
    let [kind, isSupply]: [PinKind, boolean] = [undefined, false]
    for (const [word] of body.matchAll(/`ifn?def\s+\w+|\\\S+|[`\w$]+|[;)]/g)) {
      if (word[0] === '`') isSupply = /^`ifdef\s+USE_POWER_PINS/.test(word)
      else if (word === 'input' || word === 'output' || word === 'inout') kind = word
      else if (word === ';' || word === ')') kind = undefined
      else if (kind && !/^(wire|reg|logic|\d+)$/.test(word)) pins.set(plain(word), isSupply ? 'supply' : kind)
    }
    const functions: ViewCell['functions'] = new Map()
    for (const [, pin, value] of body.matchAll(/\bassign\s+(\w+)\s*=([^;]*);/g)) {
      const [floats, driven] = value.includes('?') ? value.split(/\?\s*1'bz\s*:/) : [undefined, value]
      const [logic, threeState] = [driven, floats].map((own) => (own ? logicOf(own, pins, file) : undefined))
      if (logic && (threeState || !floats)) functions.set(pin, { function: logic, threeState })
    }
    return { name: plain(name), pins, functions }
  })
}
