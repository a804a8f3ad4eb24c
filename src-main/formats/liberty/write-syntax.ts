/** Liberty's groups, attributes and numbers as lines of text. */
import { formatFunction, type LogicFunction } from '../../model/logic/logic-function.ts'

/** A list among the lines is indented by one step. */
export type Lines = (string | Lines)[]

const powersOfTen = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`))

/** Six digits. A library has millions of numbers, and `toPrecision` is slow. */
export function number(value: number): string {
  const scale = powersOfTen[5 - Math.floor(Math.log10(Math.abs(value)))]
  return String(scale ? Math.round(value * scale) / scale : Number(value.toPrecision(6)))
}

export const list = (numbers: number[], factor: number): string =>
  `"${numbers.map((each) => number(each * factor)).join(', ')}"`

export function textOf(lines: Lines, indent = ''): string {
  return lines.map((line) => (typeof line === 'string' ? indent + line : textOf(line, `${indent}  `))).join('\n')
}

// Liberty has no way to escape these inside a string.
export const quoted = (text: string): string => `"${text.replace(/["\\\n]/g, '_')}"`
export const group = (type: string, name: string, body: Lines): Lines => [
  `${type} (${name}) {`,
  ...(body.length ? [body] : []),
  '}',
]

/** One line for each value that is present. Strings are quoted; words that must not be are given in a list. */
export function attributes(
  values: Record<string, string | [string] | number | boolean | LogicFunction | undefined>,
): Lines {
  return Object.entries(values).flatMap(([name, value]) => {
    if (value === undefined) return []
    if (typeof value === 'number') return `${name} : ${number(value)};`
    if (typeof value === 'boolean' || Array.isArray(value)) return `${name} : ${value};`
    return `${name} : ${quoted(typeof value === 'string' ? value : formatFunction(value))};`
  })
}

export const scaled = (value: number | undefined, factor: number): number | undefined =>
  value === undefined ? undefined : value * factor
