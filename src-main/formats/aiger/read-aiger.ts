/** Reads AIGER 1.9, as text (`aag`) or binary (`aig`). Bad-state properties become outputs. */
import { Aig } from '../../model/logic/aig.ts'
import { NameScope, type LogicModule } from '../../model/logic/logic-design.ts'
import { InputError } from '../../model/diagnostics.ts'
import { buildCone } from '../../model/logic/flatten-design.ts'
import { designName } from '../design/design-name.ts'

const mostNodes = 2 ** 26
const mostInputs = 2 ** 22

class Cursor {
  line = 0
  private at = 0
  private readonly bytes: Buffer
  private readonly path: string

  constructor(bytes: Uint8Array, path: string) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
    this.path = path
  }

  get done(): boolean {
    return this.at >= this.bytes.length
  }

  refuse(message: string, code = 'aiger.syntax'): InputError {
    return new InputError(code, message, { place: { file: this.path, line: this.line } })
  }

  text(): string {
    if (this.done) throw this.refuse('the file ends too soon')
    const found = this.bytes.indexOf(10, this.at)
    const end = found < 0 ? this.bytes.length : found
    const text = this.bytes.toString('utf8', this.at, end).trim()
    this.at = end + 1
    this.line++
    return text
  }

  numbers(least: number, highest: number): number[] {
    const words = this.text().split(/\s+/)
    if (words.length < least || words.some((word) => !/^\d+$/.test(word) || +word > highest))
      throw this.refuse(`expected ${least} literals of at most ${highest}`)
    return words.map(Number)
  }

  /** Seven bits a byte, the lowest first. */
  packed(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      if (this.done) throw this.refuse('the file ends too soon')
      const byte = this.bytes[this.at++]
      value += (byte & 127) * scale
      if (byte < 128) return value
    }
  }
}

export function readAiger(bytes: Uint8Array, path: string): LogicModule {
  const cursor = new Cursor(bytes, path)
  const header = /^a([ai])g((?:\s+\d+){5,9})$/.exec(cursor.text())
  if (!header) throw cursor.refuse('the header is "aag" or "aig" and five counts')
  const binary = header[1] === 'i'
  const [most, inputCount, latchCount, plainOutputs, andCount, bad = 0, ...liveness] = header[2]
    .trim()
    .split(/\s+/)
    .map(Number)
  if (liveness.some(Boolean)) throw cursor.refuse('constraints, justice and fairness are not supported')
  if (most > mostNodes || inputCount > mostInputs)
    throw cursor.refuse(`a file has at most ${mostNodes} nodes and ${mostInputs} inputs`, 'aiger.limit')
  if (inputCount + latchCount + andCount > most) throw cursor.refuse('the counts of the header do not add up')
  const read = (least: number): number[] => cursor.numbers(least, 2 * most + 1)
  const several = <T>(count: number, one: (at: number) => T): T[] => {
    const items: T[] = []
    while (items.length < count) items.push(one(items.length))
    return items
  }
  const defined = new Uint8Array(most + 1)
  defined[0] = 1
  const define = (literal: number): number => {
    if (literal & 1 || defined[literal >> 1]++)
      throw cursor.refuse(`literal ${literal} is odd, or is defined twice`, 'design.two-drivers')
    return literal >> 1
  }
  const sources = several(inputCount, (at) => define(binary ? 2 * at + 2 : read(1)[0]))
  const latches = several(latchCount, (at) => {
    const [state, next, initial = 0] = binary ? [2 * (inputCount + at + 1), ...read(1)] : read(2)
    sources.push(define(state))
    return { next, initial: initial < 2 ? !!initial : undefined }
  })
  const sinks = [...several(plainOutputs + bad, () => read(1)[0]), ...latches.map(({ next }) => next)]
  const fanins = new Int32Array(2 * most + 2)
  for (let at = 0; at < andCount; at++) {
    const own = 2 * (inputCount + latchCount + at + 1)
    const first = binary ? own - cursor.packed() : 0
    const [literal, a, b] = binary ? [own, first, first - cursor.packed()] : read(3)
    if (b < 0) throw cursor.refuse(`gate ${literal} has a negative input`)
    fanins[2 * define(literal)] = a
    fanins[literal + 1] = b
  }
  const undriven = sinks.find((literal) => !defined[literal >> 1]) ?? fanins.find((literal) => !defined[literal >> 1])
  if (undriven) throw cursor.refuse(`literal ${undriven} is used, but nothing defines it`, 'design.undriven')

  const symbols = new Map<string, string>()
  while (!cursor.done) {
    const text = cursor.text()
    if (!text) continue
    const [, key, name] = /^([ilob]\d+)\s+(.+)$/.exec(text) ?? []
    if (!key) break
    symbols.set(key, name.replace(/\s/g, '_'))
  }
  // Unnamed signals are numbered as ABC numbers them.
  const named = (kind: string, stem: string, count: number, scope: NameScope): string[] =>
    several(count, (at) => scope.claim(symbols.get(kind + at) ?? stem + `${at}`.padStart(`${count - 1}`.length, '0')))
  const [sourceScope, sinkScope] = [new NameScope(), new NameScope()]
  const inputs = named('i', 'pi', inputCount, sourceScope)
  const outputs = [...named('o', 'po', plainOutputs, sinkScope), ...named('b', 'bad', bad, sinkScope)]

  const aig = new Aig(sources.length, andCount)
  const literals = new Int32Array(most + 1).fill(-1)
  literals[0] = 0
  sources.forEach((node, at) => (literals[node] = aig.input(at)))
  const onLoop = (node: number): Error => cursor.refuse(`gate ${2 * node} is on a combinational loop`, 'design.loop')
  aig.outputs = sinks.map((sink) => buildCone(sink, fanins, literals, aig, onLoop))
  return {
    name: designName(path),
    place: { file: path },
    ports: [
      ...inputs.map((name) => ({ name, direction: 'input' as const })),
      ...outputs.map((name) => ({ name, direction: 'output' as const })),
    ],
    inputs,
    outputs,
    registers: named('l', 'lo', latchCount, sourceScope).map((name, at) => ({
      name,
      kind: 'flip-flop',
      data: outputs.length + at,
      initial: latches[at].initial,
    })),
    instances: [],
    logic: aig.toData(),
  }
}
