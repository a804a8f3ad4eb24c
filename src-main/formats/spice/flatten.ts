/** Expands one subcircuit into transistors, resistors and capacitors. */
import type { Cell, Polarity } from '../../model/cells/circuit.ts'
import { InputError, leftOut, warning, type Diagnostic, type SourcePlace } from '../../model/diagnostics.ts'
import type { Technology } from '../../model/technology/technology.ts'
import { parseNumber, Scope } from './expression.ts'
import { isAmmeter, leastElements, nameInTwoCases } from './inspect-subcircuit.ts'
import { findOutwards, type Element, type Netlist, type Subcircuit } from './netlist.ts'
import { spiceLimits } from './statements.ts'
import { readTransistorLine } from './transistor-line.ts'

/** A cell whose ports have no roles yet. */
export interface FlatCircuit extends Omit<Cell, 'ports'> {
  ports: string[]
}

export interface FlattenContext {
  netlist: Netlist
  technology: Technology | undefined
  globalScope: Scope
  /** Counts the elements of all cells, against the limit. */
  expanded: number
  /** By place and message, so that a line which many instances share is named once. */
  warnings: Map<string, Diagnostic>
}

interface Frame {
  definition: Subcircuit
  scope: Scope
  prefix: string
  /** Outer nets by lower-case port name. */
  nets: Map<string, string>
  copies: number
  caller?: Frame
  depth: number
}

export function technologyDevice(
  technology: Technology | undefined,
  model: string,
): Technology['devices'][number] | undefined {
  const wanted = model.toLowerCase()
  return technology?.devices.find(({ name, aliases }) =>
    [name, ...aliases, technology.simulation.devices[name]?.model].some((known) => known?.toLowerCase() === wanted),
  )
}

function polarityFromName(model: string): Polarity | undefined {
  const match = /([np])_?(?:mos|fet|ch)|^([np])(?:$|[\d_]|[hlsr]vt|short|enh)/.exec(model.toLowerCase())
  return match ? ((match[1] ?? match[2]) as Polarity) : undefined
}

export function flatten(root: Subcircuit, context: FlattenContext): FlatCircuit {
  const { netlist, technology, globalScope } = context
  const flat: FlatCircuit = {
    name: root.name,
    ports: [...root.ports],
    transistors: [],
    capacitors: [],
    resistors: [],
    place: root.place,
  }
  const spellings = new Map(root.ports.map((port) => [port.toLowerCase(), port]))
  const shorts: { nets: string[]; place: SourcePlace }[] = []
  const entered = new Set<Subcircuit>()
  const start = context.expanded
  const fail = (code: string, message: string, place: SourcePlace, hint?: string): never => {
    throw new InputError(code, message, { place, hint, cell: root.name })
  }
  if (spellings.size < root.ports.length) fail('spice.duplicate-port', 'a port is listed twice', root.place)

  let absurdJunction: SourcePlace | undefined

  function note(diagnostic: Diagnostic): void {
    const key = `${diagnostic.place?.file} ${diagnostic.place?.line} ${diagnostic.message}`
    if (!context.warnings.has(key)) context.warnings.set(key, { ...diagnostic, cell: root.name })
  }

  function leaveOut({ words, statement: { place } }: Element, keys: string[]): void {
    if (keys.length)
      note(leftOut('spice.parameter-ignored', `${keys.join(' and ')} of ${words[0]} cannot be used`, { place }))
  }

  function checkRoom(elements: number, place: SourcePlace): void {
    if (
      context.expanded + elements - start > spiceLimits.cellElements ||
      context.expanded + elements > spiceLimits.totalElements
    )
      fail(
        'spice.limit',
        `the netlist expands to more than ${spiceLimits.cellElements} devices a cell or ${spiceLimits.totalElements} in all`,
        place,
      )
  }

  function count(elements: number, place: SourcePlace): void {
    checkRoom(elements, place)
    context.expanded += elements
  }

  function net(frame: Frame, word: string): string {
    const bound = frame.nets.get(word.toLowerCase())
    if (bound !== undefined) return bound
    const isGlobal = word === '0' || word.endsWith('!') || netlist.globalNets.has(word.toLowerCase())
    const name = isGlobal ? word : frame.prefix + word
    if (!spellings.has(name.toLowerCase())) {
      spellings.set(name.toLowerCase(), name)
      if (isGlobal) flat.ports.push(name)
    }
    return spellings.get(name.toLowerCase())!
  }

  function parameter(frame: Frame, { values, statement }: Element, name: string): number | undefined {
    const expression = values.get(name)
    if (expression === undefined) return undefined
    const { place } = statement
    if (parseNumber(expression) !== undefined) return frame.scope.evaluate(expression, place)
    // Schematic editors give junctions in terms of the same line's `w` and `nf`.
    const own = [...values].filter(([key]) => key !== name && !frame.scope.defines(key))
    const definitions = new Map(own.map(([key, value]) => [key, { expression: value, place }]))
    return new Scope(definitions, frame.scope).evaluate(expression, place)
  }

  function wholeNumber(frame: Frame, element: Element, name: string): number {
    const value = parameter(frame, element, name) ?? 1
    if (value >= 1 && Math.abs(value - Math.round(value)) < 1e-6) return Math.round(value)
    return fail(
      'spice.bad-size',
      `${element.words[0]} has ${name}=${value}, which is not a whole number from 1 up`,
      element.statement.place,
    )
  }

  function addTransistor(
    frame: Frame,
    element: Element,
    nodes: string[],
    model: string,
    kind: { device: string; polarity: Polarity },
  ): void {
    const { place } = element.statement
    const name = element.words[0]
    if (nodes.length !== 4)
      fail(
        'spice.port-count',
        `${name} has ${nodes.length} nodes, but ${model} needs drain, gate, source and bulk`,
        place,
      )
    const { finger, ...found } = readTransistorLine({
      name,
      keys: [...element.values.keys()],
      scale: frame.definition.scale,
      callsModel: !!technology && element.statement.keyword[0] === 'x',
      value: (key) => parameter(frame, element, key),
      wholeNumber: (key) => wholeNumber(frame, element, key),
      fail: (message, hint) => fail('spice.bad-size', message, place, hint),
    })
    if (found.hasAbsurdJunction) absurdJunction ??= place
    if (found.idleMultiplier)
      note(
        warning(
          'spice.mult',
          `${name} is one transistor: mult=${found.idleMultiplier} goes to its model, as in ngspice`,
          {
            place,
            hint: 'Write m= for copies',
          },
        ),
      )
    leaveOut(element, found.unread)
    const copies = frame.copies * found.copies
    const [drain, gate, source, bulk] = nodes.map((node) => net(frame, node))
    count(copies - 1, place)
    for (let copy = 0; copy < copies; copy++)
      flat.transistors.push({
        name: frame.prefix + name + (copies > 1 ? `_${copy + 1}` : ''),
        ...kind,
        drain,
        gate,
        source,
        bulk,
        ...finger,
        place,
      })
  }

  function addPassive(frame: Frame, element: Element, letter: 'r' | 'c'): void {
    const { words, values, statement } = element
    if (words.length < 3) fail('spice.syntax', `${words[0]} needs two nodes and a value`, statement.place)
    const nets: [string, string] = [net(frame, words[1]), net(frame, words[2])]
    const isValue = (word: string): boolean =>
      parseNumber(word) !== undefined ||
      /^['"{]/.test(word) ||
      !!findOutwards(frame.definition, (level) => level.parameters.get(word.toLowerCase()))
    const isShort = letter === 'r' && words[3]?.toLowerCase() === 'short'
    const expression = isShort ? '0' : (values.get(letter) ?? values.get('value') ?? words.slice(3).find(isValue))
    if (expression === undefined)
      return fail(
        'spice.unsupported-device',
        `${words[0]} (${words[3] ?? 'no model'}) has no value`,
        statement.place,
        'Resistors and capacitors must be given in ohms and farads',
      )
    const each = frame.scope.evaluate(expression, statement.place)
    // An extractor corrects a child's capacitance with a negative one.
    if (each < 0 && letter === 'r') fail('spice.bad-size', `${words[0]} has a negative value`, statement.place)
    if (each !== 0)
      leaveOut(
        element,
        [...values.keys()].filter((key) => !/^([rcmwl]|value|ic|noisy|isnoisy)$/.test(key)),
      )
    const copies = frame.copies * wholeNumber(frame, element, 'm')
    const name = frame.prefix + words[0]
    if (letter === 'c') flat.capacitors.push({ name, nets, value: each * copies })
    else if (each > 0) flat.resistors.push({ name, nets, value: each / copies })
    else shorts.push({ nets, place: statement.place })
  }

  function addInstance(frame: Frame, element: Element, nodes: string[], definition: Subcircuit): void {
    const { words, values, statement } = element
    const { place } = statement
    let outer = globalScope
    for (let level: Frame | undefined = frame; level; level = level.caller) {
      if (level.definition === definition) fail('spice.recursion', `${definition.name} contains itself`, place)
      if (level.definition === definition.parent) outer = level.scope
    }
    if (frame.depth >= spiceLimits.hierarchyDepth)
      fail('spice.limit', `the hierarchy is deeper than ${spiceLimits.hierarchyDepth}`, place)
    const ports = definition.ports.map((port) => port.toLowerCase())
    const byName = words.some((word) => word.toLowerCase() === '$pins')
    const actual = byName ? ports.flatMap((port) => values.get(port) ?? []) : nodes
    if (actual.length !== ports.length)
      fail(
        'spice.port-count',
        `${words[0]} has ${actual.length} nodes, but ${definition.name} has ${ports.length} ports`,
        place,
      )
    const given = [...values.keys()].filter((key) => definition.parameters.has(key))
    const isHeeded = (key: string): boolean =>
      key === 'm' ||
      given.includes(key) ||
      (byName && ports.includes(key)) ||
      (key === 'mult' && parameter(frame, element, key) === (parameter(frame, element, 'm') ?? 1))
    leaveOut(
      element,
      [...values.keys()].filter((key) => !isHeeded(key)),
    )
    const scope = new Scope(
      definition.parameters,
      outer,
      given.map((key) => [key, parameter(frame, element, key)!]),
    )
    // A subcircuit that declares `m` and uses it does its own multiplying.
    const usesM =
      definition.parameters.has('m') &&
      definition.elements.some((inner) => [...inner.values.values()].some((value) => /(?<![\w.])m\b/i.test(value)))
    expand({
      definition,
      scope,
      prefix: `${frame.prefix}${words[0]}/`,
      nets: new Map(ports.map((port, index) => [port, net(frame, actual[index])])),
      copies: frame.copies * (usesM ? 1 : wholeNumber(frame, element, 'm')),
      caller: frame,
      depth: frame.depth + 1,
    })
  }

  function addElement(frame: Frame, element: Element): void {
    const { keyword, place, text, spectre } = element.statement
    const words = element.words.filter(
      (word, at) => word !== '/' && !/^\$pins$/i.test(word) && !(at > 5 && keyword[0] === 'm' && /^off$/i.test(word)),
    )
    if (keyword === '.connect')
      return void shorts.push({ nets: words.slice(1, 3).map((word) => net(frame, word)), place })
    // Spectre puts the nodes in parentheses, and its names say nothing of the kind.
    const parenthesised = !!spectre || /^[^\s(.]+\s*\(/.test(text)
    const letter = keyword[0]
    if (isAmmeter(element)) return void shorts.push({ nets: words.slice(1, 3).map((word) => net(frame, word)), place })
    const model = (letter === 'm' && !parenthesised ? words[5] : undefined) ?? words.at(-1) ?? ''
    const key = model.replace(/^\//, '').toLowerCase()
    const nodes = words.slice(1, words.lastIndexOf(model))
    if (parenthesised && (key === 'resistor' || key === 'capacitor'))
      return addPassive(frame, element, key === 'resistor' ? 'r' : 'c')
    const device = technologyDevice(technology, key)
    const child = findOutwards(frame.definition, (level) => level.children.get(key))
    const isSized = element.values.has('l') && nodes.length === 4
    if (letter !== 'm' && letter !== 'x' && !(parenthesised && (device || child || isSized))) {
      if (letter === 'r' || letter === 'c') return addPassive(frame, element, letter)
      return fail(
        'spice.unsupported-device',
        `${words[0]} is not a transistor, resistor, capacitor or subcircuit`,
        place,
      )
    }
    const isOwnCircuit =
      child && (letter !== 'm' || parenthesised) && (!device || (child.elements.length > 1 && !child.fromLibrary))
    if (isOwnCircuit) return addInstance(frame, element, nodes, child)
    if (device) return addTransistor(frame, element, nodes, model, { device: device.name, polarity: device.polarity })
    const type = findOutwards(frame.definition, (level) => level.models.get(key))?.[0].type
    const polarity = technology ? undefined : polarityFromName(type ?? key)
    if (polarity && (letter === 'm' || element.values.has('w')))
      return addTransistor(frame, element, nodes, model, { device: model, polarity })
    const hint = technology
      ? `The transistors of ${technology.name} are ${technology.devices.map(({ name }) => name).join(', ')}`
      : 'Define it with .model or .subckt'
    fail(
      'spice.unknown-model',
      `${words[0]} uses "${model}", which is neither a known transistor model nor a subcircuit`,
      place,
      hint,
    )
  }

  function expand(frame: Frame): void {
    const clash = entered.has(frame.definition) ? undefined : nameInTwoCases(frame.definition)
    if (clash) fail('spice.letter-case', `nets ${clash} differ only in case`, frame.definition.place, 'Rename one')
    if (!entered.has(frame.definition)) frame.definition.omissions.forEach(note)
    entered.add(frame.definition)
    for (const element of frame.definition.elements) {
      count(1, element.statement.place)
      addElement(frame, element)
    }
  }

  checkRoom(leastElements(root), root.place)
  expand({
    definition: root,
    scope: new Scope(root.parameters, globalScope),
    prefix: '',
    nets: new Map(),
    copies: 1,
    depth: 0,
  })
  if (absurdJunction) {
    note(
      warning('spice.absurd-junction', 'its junctions are too large to be real, so the cell is read without any', {
        place: absurdJunction,
        hint: "Check the extractor's ad, as, pd and ps",
      }),
    )
    for (const transistor of flat.transistors) {
      delete transistor.drainJunction
      delete transistor.sourceJunction
    }
  }
  const joined = new Map<string, string>()
  const resolve = (name: string): string => {
    for (let next; (next = joined.get(name)) !== undefined; name = next) joined.set(name, joined.get(next) ?? next)
    return name
  }
  const ports = new Set(flat.ports)
  for (const { nets, place } of shorts) {
    const [a, b] = nets.map(resolve)
    if (a === b || b === undefined) continue
    if (ports.has(a) && ports.has(b)) fail('spice.shorted-ports', `ports ${a} and ${b} are shorted`, place)
    if (ports.has(a)) joined.set(b, a)
    else joined.set(a, b)
  }
  if (joined.size) renameNets(flat, resolve)
  return flat
}

export function renameNets(flat: FlatCircuit, rename: (net: string) => string): void {
  for (const transistor of flat.transistors)
    for (const terminal of ['drain', 'gate', 'source', 'bulk'] as const)
      transistor[terminal] = rename(transistor[terminal])
  for (const passive of [...flat.resistors, ...flat.capacitors])
    passive.nets = [rename(passive.nets[0]), rename(passive.nets[1])]
  flat.ports = [...new Set(flat.ports.map(rename))]
}
