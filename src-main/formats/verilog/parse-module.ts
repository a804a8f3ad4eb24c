/** Parses one module of structural Verilog. The pins of its instances are bound later, once all modules are known. */
import {
  bitNames,
  constantNets,
  emptyModule,
  type Attributes,
  type BusRange,
  type GateModule,
  type Instance,
  type Port,
} from '../../model/design/gate-netlist.ts'
import { notStructural, type Tokens } from './tokens.ts'

/** What is written on an instance: the nets of each connection from left to right, and its pin if it is named. */
export interface Connections {
  pins: string[]
  nets: number[][]
}

export interface ParsedModule {
  module: GateModule
  /** One for each instance. */
  connections: Connections[]
}

/** Stands for a bit `z`, which connects nothing. */
export const openNet = -1

/** The last two hold for a whole file. */
export const verilogLimits = { busWidth: 2 ** 20, braces: 100, declaredBits: 2 ** 22, connectedBits: 2 ** 25 }

const directions = new Set(['input', 'output', 'inout'])
const netTypes = new Set(['wire', 'tri', 'logic', 'supply0', 'supply1'])
const behavioural = new Set(
  `always always_ff always_comb always_latch initial reg integer real genvar generate parameter localparam defparam
  function task for if case typedef import module`.split(/\s+/),
)

export function parseModule(tokens: Tokens): ParsedModule {
  return new ModuleParser(tokens).parse()
}

class ModuleParser {
  private readonly tokens: Tokens
  private readonly module = emptyModule('')
  private readonly connections: Connections[] = []
  private readonly scalars = new Map<string, number>()
  private readonly buses = new Map<string, { range: BusRange; nets: number[] }>()
  private readonly directions = new Map<string, Port['direction']>()
  /** Of the ports written `.outer(inner)`: the inner nets. */
  private readonly aliases = new Map<string, string[]>()

  constructor(tokens: Tokens) {
    this.tokens = tokens
  }

  parse(): ParsedModule {
    const { tokens, module } = this
    module.place = { file: tokens.file, line: tokens.line }
    if (tokens.attributes) module.attributes = tokens.attributes
    tokens.expect('module')
    module.name = tokens.name()
    const portNames = this.header()
    while (!tokens.accept('endmodule')) this.item()
    module.ports = portNames.map((name) => {
      const inner = this.aliases.get(name) ?? [name]
      const [direction, other] = new Set(inner.map((own) => this.directions.get(own)))
      if (!direction || other)
        throw tokens.error(
          'verilog.syntax',
          `port ${name} has no${other ? ' single' : ''} direction`,
          module.place!.line,
        )
      if (inner.length === 1)
        return { name, direction, ...(this.buses.get(inner[0]) ?? { nets: this.whole(inner[0]) }) }
      const nets = inner.flatMap((own) => this.whole(own))
      return { name, direction, range: [nets.length - 1, 0], nets }
    })
    for (const port of module.ports.filter(({ name }) => this.aliases.has(name))) {
      const [bits, inner] = [bitNames(port), new Set(port.nets)]
      module.netNames = module.netNames.map((name, net) =>
        bits.includes(name) && !inner.has(net) ? `${name}$inner` : name,
      )
      port.nets.forEach((net, at) => (module.netNames[net] = bits[at]))
    }
    for (const [name, { range }] of this.buses) {
      if (!this.directions.has(name)) module.buses.push({ name, range })
      // An escaped name may look like a bit of a bus, and is still another net.
      for (const bit of bitNames({ name, range }))
        if (this.scalars.has(bit)) module.netNames[this.scalars.get(bit)!] = bit.replace(/[[\]]/g, '\\$&')
    }
    for (const name of constantNets) if (this.scalars.has(name)) module.netNames[this.scalars.get(name)!] = `\\${name}`
    return { module, connections: this.connections }
  }

  private header(): string[] {
    const { tokens } = this
    const names: string[] = []
    if (tokens.accept('(') && !tokens.accept(')')) {
      let direction: Port['direction'] | undefined
      let range: BusRange | undefined
      do {
        if (tokens.kind === 'word' && directions.has(tokens.text)) {
          direction = tokens.next() as Port['direction']
          range = this.type()
        }
        const isAlias = !direction && tokens.accept('.')
        const name = tokens.name()
        names.push(name)
        if (isAlias) this.alias(name)
        if (direction) this.declareNets(name, range, direction)
      } while (tokens.accept(','))
      tokens.expect(')')
    }
    tokens.expect(';')
    return names
  }

  private alias(port: string): void {
    const { tokens } = this
    tokens.expect('(')
    const isList = tokens.accept('{')
    const names = [tokens.name()]
    while (isList && tokens.accept(',')) names.push(tokens.name())
    if (isList) tokens.expect('}')
    tokens.expect(')')
    this.aliases.set(port, names)
  }

  private item(): void {
    const { tokens } = this
    const { attributes } = tokens
    const keyword = tokens.kind === 'word' ? tokens.text : ''
    if (tokens.accept(';')) return
    if (behavioural.has(keyword)) throw tokens.unexpected('a declaration, an assign or an instance')
    if (keyword === 'specify') {
      while (tokens.kind !== 'end' && !tokens.accept('endspecify')) tokens.next()
      return
    }
    const first = tokens.name()
    if (directions.has(keyword) || netTypes.has(keyword)) this.declarations(keyword, attributes)
    else if (keyword === 'assign') {
      this.skipDelay()
      do this.assign(this.expression())
      while (tokens.accept(','))
    } else this.instances(first, attributes)
    tokens.expect(';')
  }

  private declarations(keyword: string, attributes: Attributes | undefined): void {
    const { tokens, module } = this
    const range = this.type()
    do {
      const nets = this.declareNets(tokens.name(), range, directions.has(keyword) ? (keyword as 'input') : undefined)
      if (attributes) for (const net of nets) (module.netAttributes ??= {})[net] = attributes
      if (keyword.startsWith('supply')) for (const to of nets) module.assigns.push({ to, from: +keyword[6] })
      if (tokens.is('=')) this.assign(nets)
    } while (tokens.accept(','))
  }

  private type(): BusRange | undefined {
    const { tokens } = this
    if (tokens.kind === 'word' && netTypes.has(tokens.text)) tokens.next()
    if (tokens.is('signed') || tokens.is('reg')) throw tokens.unexpected('a range or a name')
    if (!tokens.accept('[')) return undefined
    const left = tokens.integer()
    tokens.expect(':')
    const right = tokens.integer()
    tokens.expect(']')
    this.checkWidth(Math.abs(left - right))
    return [left, right]
  }

  private checkWidth(width: number): void {
    if (width > verilogLimits.busWidth)
      throw this.tokens.error('verilog.too-wide', `a bus has at most ${verilogLimits.busWidth} bits`)
  }

  private spend(kind: 'declaredBits' | 'connectedBits', bits: number): void {
    if ((this.tokens.spent[kind] += bits) > verilogLimits[kind])
      throw this.tokens.error('verilog.limit', `the file's buses come to more than ${verilogLimits[kind]} bits`)
  }

  private declareNets(name: string, range: BusRange | undefined, direction?: Port['direction']): number[] {
    if (direction) this.directions.set(name, direction)
    if (range && this.scalars.has(name))
      throw this.tokens.error('verilog.syntax', `${name} is both a single net and a bus`)
    if (range && !this.buses.has(name)) {
      this.spend('declaredBits', Math.abs(range[0] - range[1]) + 1)
      this.buses.set(name, { range, nets: bitNames({ name, range }).map((bit) => this.module.netNames.push(bit) - 1) })
    }
    return this.whole(name)
  }

  /** An undeclared name is a single net. */
  private whole(name: string): number[] {
    let net = this.scalars.get(name)
    if (net !== undefined) return [net]
    const bus = this.buses.get(name)
    if (bus) return bus.nets
    this.scalars.set(name, (net = this.module.netNames.push(name) - 1))
    return [net]
  }

  private assign(targets: number[]): void {
    const { line } = this.tokens
    this.tokens.expect('=')
    const isSigned = this.tokens.kind === 'number' && /'s/i.test(this.tokens.text)
    const values = this.expression()
    if (targets.length > 32) this.spend('declaredBits', targets.length)
    targets.forEach((to, at) => {
      const from = values[values.length - targets.length + at] ?? (isSigned ? values[0] : 0)
      if (from !== openNet) this.module.assigns.push({ to, from, line })
    })
  }

  private expression(depth = 0): number[] {
    if (depth > verilogLimits.braces)
      throw this.tokens.error('verilog.limit', `braces are nested more than ${verilogLimits.braces} deep`)
    const nets = this.operand(depth)
    if (nets.length > 32) this.spend('connectedBits', nets.length)
    return nets
  }

  private operand(depth: number): number[] {
    const { tokens } = this
    const { kind } = tokens
    if (kind === 'number') return this.constant(tokens.next())
    if (tokens.accept('{')) {
      const count = tokens.kind === 'number' ? Number(tokens.text) : NaN
      let nets = this.expression(depth + 1)
      if (tokens.is('{') && count >= 0) {
        const repeated = this.expression(depth + 1)
        this.checkWidth(count * Math.max(1, repeated.length))
        nets = Array.from({ length: count }, () => repeated).flat()
      }
      const parts = [nets]
      while (tokens.accept(',')) parts.push(this.expression(depth + 1))
      tokens.expect('}')
      return parts.flat()
    }
    const name = tokens.name()
    if (!tokens.accept('[')) return this.whole(name)
    const first = tokens.integer()
    const last = tokens.accept(':') ? tokens.integer() : first
    const bus = this.buses.get(name)
    if (!bus) throw tokens.error('verilog.no-such-bit', `${name} is not declared as a bus`)
    const [left, right] = bus.range
    const [from, to] = left > right ? [left - first, left - last] : [first - left, last - left]
    if (!tokens.is(']')) throw tokens.unexpected('"]"')
    if (from < 0 || to >= bus.nets.length || from > to)
      throw tokens.error('verilog.no-such-bit', `${name}[${left}:${right}] has no bits [${first}:${last}]`)
    tokens.next()
    return bus.nets.slice(from, to + 1)
  }

  /** `x` counts as 0. */
  private constant(text: string): number[] {
    const [, size, base = 'd', digits] = /^(?:(\d*)'s?(.))?(.*)$/.exec(text.replace(/[\s_]/g, '').toLowerCase())!
    const width = size ? Number(size) : 32
    this.checkWidth(width)
    if (/^[z?]+$/.test(digits)) return Array<number>(width).fill(openNet)
    this.checkWidth(digits.length)
    const prefix = { b: '0b', o: '0o', h: '0x' }[base] ?? ''
    try {
      const bits = BigInt(prefix + digits.replace(/[xz?]/g, '0')).toString(2)
      return Array.from(bits.padStart(width, '0').slice(-width), Number)
    } catch {
      throw this.tokens.error('verilog.syntax', `${text} is not a number`)
    }
  }

  private skipDelay(): void {
    const { tokens } = this
    if (!tokens.accept('#')) return
    if (tokens.kind !== 'number') throw tokens.error(notStructural, 'a netlist has no parameters')
    tokens.next()
  }

  private instances(cell: string, attributes: Attributes | undefined): void {
    const { tokens, module } = this
    this.skipDelay()
    do {
      const { line } = tokens
      const name = tokens.is('(') ? `$${cell}${module.instances.length}` : tokens.name()
      const written: Connections = { pins: [], nets: [] }
      tokens.expect('(')
      if (!tokens.is(')'))
        do {
          const named = tokens.accept('.')
          if (named) {
            written.pins.push(tokens.name())
            tokens.expect('(')
          }
          written.nets.push(tokens.is(')') || tokens.is(',') ? [] : this.expression())
          if (named) tokens.expect(')')
        } while (tokens.accept(','))
      tokens.expect(')')
      if (written.pins.length && written.pins.length < written.nets.length)
        throw tokens.error('verilog.syntax', `${name} has connections both by name and by position`, line)
      const instance: Instance = { name, cell, pins: [], nets: [], line }
      if (attributes) instance.attributes = attributes
      module.instances.push(instance)
      this.connections.push(written)
    } while (tokens.accept(','))
  }
}
