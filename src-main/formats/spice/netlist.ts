/** Groups statements into the tree of subcircuit definitions, with their parameters and models. */
import { InputError, type Diagnostic, type SourcePlace } from '../../model/diagnostics.ts'
import { Scope, type Definition } from './expression.ts'
import { splitFields, type Fields } from './fields.ts'
import { omissionsIn } from './other-statements.ts'
import { spiceLimits, type Statement } from './statements.ts'

export interface Element extends Fields {
  statement: Statement
}

export interface ModelStatement {
  /** In lower case, such as `nmos`. */
  type: string
  statement: Statement
}

/** A subcircuit, or the top level of a file. All maps have lower-case keys. */
export interface Subcircuit {
  name: string
  ports: string[]
  place: SourcePlace
  parent?: Subcircuit
  fromLibrary: boolean
  parameters: Map<string, Definition>
  /** The bins `name.0`, `name.1` and so on stand together under `name`. */
  models: Map<string, ModelStatement[]>
  children: Map<string, Subcircuit>
  elements: Element[]
  /** The direction letters of `*.PININFO`. */
  pinInfo: Map<string, string>
  /** The scale that its file states. */
  scale?: number
  /** Its statements that are not read, and could change the circuit. */
  omissions: Diagnostic[]
  /** The top of a schematic or layout, which its tool writes without `.subckt`. What it defines is global. */
  isImplied?: boolean
}

export interface Netlist {
  top: Subcircuit
  globalNets: Set<string>
  /** Later definitions of a name that is taken. The first one holds. */
  duplicates: Subcircuit[]
  /** Conditions outside subcircuits that have no value. All their branches were read. */
  undecided: SourcePlace[]
}

function newSubcircuit(name: string, place: SourcePlace, parent?: Subcircuit): Subcircuit {
  return {
    name,
    ports: [],
    place,
    parent,
    fromLibrary: false,
    parameters: new Map(),
    models: new Map(),
    children: new Map(),
    elements: [],
    pinInfo: new Map(),
    omissions: [],
  }
}

function define(owner: Subcircuit, values: Map<string, string>, place: SourcePlace): void {
  for (const [name, expression] of values) owner.parameters.set(name, { expression, place })
}

function defineParameters(owner: Subcircuit, statement: Statement): void {
  const { text, place } = statement
  const header = /^\S+\s+(\w+)\s*\(([\w\s,]*)\)\s*=?/.exec(text)
  if (!header) return define(owner, splitFields(statement).values, place)
  const formals = header[2].toLowerCase().match(/\w+/g) ?? []
  owner.parameters.set(header[1].toLowerCase(), { expression: text.slice(header[0].length), formals, place })
}

/** Follows `.if`, `.elseif`, `.else` and `.endif`. The function returned tells whether a statement counts. */
function conditionsOf({ top, undecided }: Netlist): (statement: Statement) => boolean {
  const open: { outer: boolean; done: boolean }[] = []
  let isLive = true
  return ({ keyword, text, place }) => {
    if (!/^\.(if|elseif|else|endif)$/.test(keyword)) return isLive
    if (keyword === '.if') open.push({ outer: isLive, done: false })
    const level = keyword === '.endif' ? open.pop() : open.at(-1)
    if (!level) return false
    isLive = level.outer && (keyword === '.endif' || !level.done)
    if (!isLive || keyword === '.else' || keyword === '.endif') return false
    try {
      isLive = level.done = new Scope(top.parameters).evaluate(text.slice(keyword.length), place) !== 0
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      undecided.push(place)
    }
    return false
  }
}

/** Spectre names the kind of model, and gives the polarity as a parameter. */
function modelType(kind: string, { text, spectre }: Statement): string {
  if (!spectre || !/^(bsim|mos|psp|hisim|ekv)/.test(kind)) return kind
  return /\stype\s*=\s*p\b/.test(text) ? 'pmos' : 'nmos'
}

/** Each list of statements is one file with its includes. They share definitions, but each has its own scale. */
export function parseNetlist(files: Statement[][]): Netlist {
  const top = newSubcircuit('', { file: '' })
  const netlist: Netlist = { top, globalNets: new Set(), duplicates: [], undecided: [] }
  for (const statements of files) {
    const defined = [top]
    let current = top
    const enclosing: Subcircuit[] = []
    let scale: Definition | undefined
    const counts = conditionsOf(netlist)
    const unclosed = (): InputError =>
      new InputError('spice.unclosed-subcircuit', `subcircuit ${current.name} has no .ends`, { place: current.place })

    for (const statement of statements) {
      const { keyword, text, place } = statement
      const owner = current.isImplied ? top : current
      if (owner === top && !counts(statement)) continue
      if (keyword === '.subckt' || keyword === '.macro') {
        const { words, values } = splitFields(statement)
        if (words.length < 2) throw new InputError('spice.syntax', '.subckt has no name', { place })
        if (enclosing.push(current) > spiceLimits.hierarchyDepth)
          throw new InputError('spice.limit', `subcircuits are nested more than ${spiceLimits.hierarchyDepth} deep`, {
            place,
            hint: 'Is an .ends missing?',
          })
        const child = newSubcircuit(words[1], place, owner)
        if (statement.isImplied) child.isImplied = true
        child.ports = words.slice(2).filter((word) => word !== '/')
        child.fromLibrary = statement.fromLibrary
        define(child, values, place)
        if (owner.children.has(child.name.toLowerCase())) netlist.duplicates.push(child)
        else owner.children.set(child.name.toLowerCase(), child)
        defined.push(child)
        current = child
      } else if (keyword === '.ends' || keyword === '.eom') {
        if (!current.parent) throw new InputError('spice.syntax', '.ends has no .subckt', { place })
        const name = text.split(/\s+/)[1]?.toLowerCase()
        if (name !== current.name.toLowerCase() && enclosing.length > 1 && name === current.parent.name.toLowerCase())
          throw unclosed()
        current = enclosing.pop()!
      } else if (/^\.(param|params|parameters?|func)$/.test(keyword)) defineParameters(owner, statement)
      else if (keyword === '.model') {
        const [, name, type] = /^\S+\s+(\S+)\s+(\w+)/.exec(text.slice(0, 1000).toLowerCase()) ?? []
        if (!type) throw new InputError('spice.syntax', '.model needs a name and a type', { place })
        const family = name.replace(/\.\d+$/, '')
        if (!owner.models.has(family)) owner.models.set(family, [])
        owner.models.get(family)!.push({ type: modelType(type, statement), statement })
      } else if (keyword === '.global') {
        for (const net of splitFields(statement).words.slice(1))
          netlist.globalNets.add(net.toLowerCase().replace(/:[pg]$/, ''))
      } else if (/^\.opt(ions?)?$/.test(keyword)) {
        const expression = splitFields(statement).values.get('scale')
        // Spectre's netlister writes its default of 1 into every file, whatever the process.
        if (expression && !(statement.spectre && Number(expression) === 1)) scale = { expression, place }
        if (!statement.fromLibrary) top.omissions.push(...omissionsIn(statement))
      } else if (keyword === '.pininfo') {
        for (const word of text.toLowerCase().split(/\s+/))
          if (word.at(-2) === ':') current.pinInfo.set(word.slice(0, -2), word.slice(-1))
      } else if (current !== top && (!keyword.startsWith('.') || /^\.(if|connect)$/.test(keyword))) {
        // Elements at the top level are a title or a test bench.
        current.elements.push({ ...splitFields(statement), statement })
      } else if (!statement.fromLibrary && !(current === top && keyword === '.connect'))
        owner.omissions.push(...omissionsIn(statement))
    }
    if (current !== top) throw unclosed()
    const factor = scale && new Scope(top.parameters).evaluate(scale.expression, scale.place)
    for (const subcircuit of defined) subcircuit.scale = factor
  }
  return netlist
}

/** The nearest enclosing level, from `from` outwards, at which `pick` finds something. */
export function findOutwards<T>(
  from: Subcircuit | undefined,
  pick: (level: Subcircuit) => T | undefined,
): T | undefined {
  return from && (pick(from) ?? findOutwards(from.parent, pick))
}
