/** Reads BLIF: models, covers, latches, subcircuits, library gates and external don't cares. */
import { buildRows } from '../../model/logic/cover.ts'
import { inputNames, type LogicModule } from '../../model/logic/logic-design.ts'
import { InputError, warning, type Diagnostic } from '../../model/diagnostics.ts'
import type { Library } from '../../model/cells/liberty.ts'
import { ModuleBuilder } from '../../model/logic/module-builder.ts'
import { CellLogic } from '../../model/logic/netlist-logic.ts'
import { boundedModulesUnder } from '../design/bounded-hierarchy.ts'
import { designName } from '../design/design-name.ts'
import { addGenericCell } from '../design/generic-cells.ts'
import { linesOf, wordsOf } from '../text/lines.ts'
import type { SourceText } from '../text/source-text.ts'

export { designName }

interface Statement {
  words: string[]
  line: number
  /** The cover under a `.names`. */
  rows: { words: string[]; line: number }[]
}

interface Model {
  name: string
  place: { file: string; line: number }
  statements: Statement[]
  dontCares?: Statement[]
  instances: { cell: string }[]
}

export interface BlifOptions {
  top?: string
  library?: Pick<Library, 'cells'>
  warn?: (diagnostic: Diagnostic) => void
}

/** The top is the first model, unless another is named. It is returned last. */
export function readBlif(files: SourceText[], { top, library, warn }: BlifOptions = {}): LogicModule[] {
  const cellNames = new Set(library?.cells.map(({ name }) => name))
  const models = files
    .flatMap(splitModels)
    .filter(({ statements }) => !statements.some(({ words }) => words[0] === '.blackbox'))
    .filter(({ name }, at) => !at || !cellNames.has(name))
  if (!models.length) throw new InputError('design.empty', 'there is no model', { place: { file: files[0].path } })
  const built = new Map<string, LogicModule>()
  const cells = new CellLogic(library)
  for (const model of boundedModulesUnder(models, top ?? models[0].name, sizeOf)) {
    const builder = new ModuleBuilder(model.name, model.place)
    addStatements(builder, model, model.statements, { built, cells, warn })
    const module = builder.finish()
    if (model.dontCares) module.dontCare = readDontCares(model, module, { built, cells, warn })
    built.set(model.name, module)
  }
  return [...built.values()]
}

function sizeOf({ statements }: Model): number {
  return statements.reduce((sum, { words, rows }) => sum + words.length + rows.length, 0)
}

/** A backslash at its end continues a line. */
function* joinedLines(text: string): Generator<{ words: string[]; line: number }> {
  let open: { words: string[]; line: number } | undefined
  let previous = 0
  for (const [content, line] of linesOf(text)) {
    if (open && line > previous + 1) {
      yield open
      open = undefined
    }
    const words = wordsOf(content)
    const goesOn = words.at(-1)?.endsWith('\\')
    if (goesOn) words.push(words.pop()!.slice(0, -1))
    open ??= { words: [], line }
    for (const word of words) if (word) open.words.push(word)
    previous = goesOn ? line : 0
  }
  if (open) yield open
}

function splitModels({ path, text }: SourceText): Model[] {
  const models: Model[] = []
  let target: Statement[] | undefined
  for (const { words, line } of joinedLines(text)) {
    if (!words.length) continue
    if (!words[0].startsWith('.')) {
      const last = target?.at(-1)
      if (!last) throw new InputError('blif.syntax', `"${words[0]}" is no directive`, { place: { file: path, line } })
      last.rows.push({ words, line })
    } else if (words[0] === '.end') target = undefined
    else {
      if (words[0] === '.model' || !target) {
        const name = (words[0] === '.model' && words[1]) || designName(path)
        models.push({ name, place: { file: path, line }, statements: (target = []), instances: [] })
      }
      if (words[0] === '.exdc') target = models.at(-1)!.dontCares = []
      else target.push({ words, line, rows: [] })
      if (words[0] === '.subckt') models.at(-1)!.instances.push({ cell: words[1] })
    }
  }
  return models
}

interface Scope {
  built: Map<string, LogicModule>
  cells: CellLogic
  warn: BlifOptions['warn']
}

function addStatements(builder: ModuleBuilder, model: Model, statements: Statement[], scope: Scope): void {
  const { file } = model.place
  const refuse = (message: string, line: number): InputError =>
    new InputError('blif.syntax', message, { place: { file, line } })
  const inputs = new Set(statements.flatMap(({ words }) => (words[0] === '.inputs' ? words.slice(1) : [])))
  const ignored = new Set<string>()
  statements.forEach(({ words: [directive, ...operands], line, rows }, at) => {
    const net = (name: string): number => builder.net(name, line)
    if (rows.length && /^\.(model|inputs|outputs|latch|subckt|gate)$/.test(directive))
      throw refuse(`"${rows[0].words[0]}" is no directive, and follows no .names`, rows[0].line)
    if (directive === '.inputs' || directive === '.outputs' || directive === '.clock') {
      for (const name of operands)
        if (directive !== '.clock' || !inputs.has(name))
          builder.port({ name, direction: directive === '.outputs' ? 'output' : 'input' }, line)
    } else if (directive === '.names') {
      if (!operands.length) throw refuse('.names needs an output', line)
      const width = operands.length - 1
      const texts = rows.map((row) => {
        const text = row.words.join('')
        if (text.length !== width + 1 || !/^[01-]*[01]$/.test(text))
          throw refuse(`a row here has ${width} of 0, 1 or -, and then 0 or 1`, row.line)
        if (text[width] !== rows[0].words.at(-1)!.at(-1)) throw refuse('the cover has rows for both 0 and 1', row.line)
        return text
      })
      const cubes = texts.map((text) => text.slice(0, width))
      const inverted = +(texts[0]?.[width] === '0')
      const fanins = operands.map(net)
      builder.drive(fanins.pop()!, fanins, (aig, literals) => buildRows(aig, cubes, literals) ^ inverted, line)
    } else if (directive === '.latch') {
      const [data, state, ...rest] = operands
      const initial = rest.length % 2 ? rest.pop() : '3'
      const [type = 're', control = 'NIL'] = rest
      if (!state || rest.length > 2 || !/^[0-3]$/.test(initial!) || !/^(re|fe|ah|al)$/.test(type))
        throw refuse('.latch takes an input, an output, then optionally re, fe, ah or al and a clock, and 0 to 3', line)
      const clock = control === 'NIL' ? undefined : net(control)
      builder.register(net(state), {
        kind: type[0] === 'a' ? 'latch' : 'flip-flop',
        data: net(data),
        clock: clock !== undefined && (type === 'fe' || type === 'al') ? builder.inverted(clock) : clock,
        initial: initial! < '2' ? initial === '1' : undefined,
        line,
      })
    } else if (directive === '.conn' || directive === '.barbuf') {
      if (operands.length !== 2) throw refuse(`${directive} takes two nets`, line)
      builder.alias(net(operands[1]), net(operands[0]), line)
    } else if (directive === '.subckt' || directive === '.gate') {
      const [cell, ...pairs] = operands
      if (!cell || pairs.some((pair) => !/.=./.test(pair))) throw refuse(`${directive} takes a name and pin=net`, line)
      const pins = pairs.map((pair) => pair.slice(0, pair.indexOf('=')))
      const nets = pairs.map((pair) => net(pair.slice(pair.indexOf('=') + 1)))
      const following = statements[at + 1]?.words
      const name = following?.[0] === '.cname' ? following[1] : `${cell}_${at}`
      const onPin = new Map(pins.map((pin, index) => [pin, nets[index]] as const).reverse())
      const netOf = (pin: string): number | undefined => onPin.get(pin)
      const module = scope.built.get(cell)
      const ports = module && new Set([...module.inputs, ...module.outputs])
      const unknown = ports && pins.find((pin) => !ports.has(pin))
      if (unknown)
        throw new InputError('design.unknown-pin', `${cell} has no port ${unknown}`, { place: { file, line } })
      if (module) builder.instance({ name, line }, module, netOf)
      else if (!addGenericCell(builder, cell, netOf, { line }))
        scope.cells.add(builder, { name, cell, pins, nets, line }, file)
    } else if (directive === '.start_kiss' || directive === '.mlatch')
      throw refuse(`${directive} holds logic, and is not supported`, line)
    else if (directive !== '.model' && directive !== '.cname' && !ignored.has(directive)) {
      ignored.add(directive)
      scope.warn?.(warning('blif.ignored', `${directive} is ignored`, { place: { file, line } }))
    }
  })
}

function readDontCares(model: Model, module: LogicModule, scope: Scope): LogicModule['dontCare'] {
  if (module.instances.length) return undefined
  const builder = new ModuleBuilder(model.name, model.place)
  for (const name of inputNames(module)) builder.port({ name, direction: 'input' })
  const logic = model.dontCares!.filter(({ words }) => words[0] !== '.inputs' && words[0] !== '.outputs')
  addStatements(builder, model, logic, scope)
  const defined = new Set(logic.map(({ words }) => words.at(-1)))
  for (const name of module.outputs)
    builder.port({ name, direction: 'output' }, 0, [defined.has(name) ? builder.net(name) : 0])
  return builder.finish().logic
}
