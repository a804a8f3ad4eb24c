/** Reads the cells of SPICE and CDL netlists. Faults of syntax throw; a fault of one cell fails that cell alone. */
import type { Cell } from '../../model/cells/circuit.ts'
import { InputError, leftOut, warning, type Diagnostic } from '../../model/diagnostics.ts'
import type { Technology } from '../../model/technology/technology.ts'
import { matchesGlob } from '../text/glob.ts'
import type { ReadInclude, SourceText } from '../text/source-text.ts'
import { Scope } from './expression.ts'
import { flatten, technologyDevice, type FlattenContext } from './flatten.ts'
import { isAmmeter } from './inspect-subcircuit.ts'
import { parseNetlist, type Element, type Subcircuit } from './netlist.ts'
import { assignRoles } from './port-roles.ts'
import { readStatements } from './statements.ts'

export interface ReadCellsOptions {
  /** Names, or globs with `*` and `?`, in any letter case. The default is every subcircuit that is not a device. */
  select?: string[]
  /** Without `select`, leaves out the subcircuits that others use. */
  topsOnly?: boolean
  readInclude?: ReadInclude
}

export interface CellReading {
  cells: Cell[]
  failures: { name: string; diagnostic: Diagnostic }[]
  warnings: Diagnostic[]
}

export function readCells(
  files: SourceText[],
  technology: Technology | undefined,
  options: ReadCellsOptions = {},
): CellReading {
  const reading: CellReading = { cells: [], failures: [], warnings: [] }
  const { warnings } = reading
  const netlist = parseNetlist(
    files.map((file) => readStatements(file, { readInclude: options.readInclude, warnings })),
  )
  for (const { name, place, parent } of netlist.duplicates) {
    const first = parent!.children.get(name.toLowerCase())!.place
    if (first.file !== place.file || first.line !== place.line)
      warnings.push(
        warning(
          'spice.duplicate-subcircuit',
          `${name} is defined again; the definition at ${first.file}:${first.line} is used`,
          { place },
        ),
      )
  }
  for (const place of netlist.undecided)
    warnings.push(leftOut('spice.condition', 'this condition has no value, so all its branches are read', { place }))

  warnings.push(...netlist.top.omissions)

  const defined = [...netlist.top.children.values()]
  const benches = defined.length > 1 ? defined.filter(isTestBench) : []
  for (const { name, place } of benches)
    warnings.push(
      warning('spice.test-bench', `${name} has sources or no ports, so it is taken for a test bench`, { place }),
    )
  const all = defined.filter((subcircuit) => !benches.includes(subcircuit))
  const designs = all.filter((subcircuit) => !isDeviceWrapper(subcircuit, technology))
  if (!designs.length)
    throw new InputError('spice.no-cells', 'the netlist defines no cell', {
      place: files[0] && { file: files[0].path },
      hint: 'Put each cell between .subckt and .ends',
    })
  const own = designs.filter(({ fromLibrary }) => !fromLibrary)
  const chosen = options.select?.length ? select(designs, options.select) : own.length ? own : designs
  const instantiated = new Set(all.flatMap(({ elements }) => elements.map(({ words }) => words.at(-1)?.toLowerCase())))
  const context: FlattenContext = {
    netlist,
    technology,
    globalScope: new Scope(netlist.top.parameters),
    expanded: 0,
    warnings: new Map(),
  }
  for (const subcircuit of chosen) {
    const { name } = subcircuit
    if (options.topsOnly && !options.select?.length && instantiated.has(name.toLowerCase())) continue
    try {
      reading.cells.push(assignRoles(flatten(subcircuit, context), subcircuit.pinInfo, technology))
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      const diagnostic = { ...error.diagnostic, cell: name }
      // A pass gate or a stack that other cells are built from is a part, not a failed cell.
      const isPart =
        !options.select?.length && diagnostic.code === 'spice.no-supply' && instantiated.has(name.toLowerCase())
      if (isPart)
        warnings.push(
          warning('spice.part', 'it has no supplies, so it is read only as a part of other cells', {
            place: subcircuit.place,
            cell: name,
          }),
        )
      else reading.failures.push({ name, diagnostic })
    }
  }
  for (const each of context.warnings.values()) warnings.push(each)
  return reading
}

function isTestBench({ isImplied, ports, elements }: Subcircuit): boolean {
  const isSource = (element: Element): boolean => /^[vi]/.test(element.statement.keyword) && !isAmmeter(element)
  return !!isImplied && (!ports.length || elements.some(isSource))
}

/** One transistor whose four terminals are the ports, as model files define them. */
function isDeviceWrapper({ name, ports, elements }: Subcircuit, technology: Technology | undefined): boolean {
  if (ports.length !== 4 || elements.length !== 1) return false
  const terminals = elements[0].words.slice(1, 5).join(' ').toLowerCase()
  return (
    terminals === ports.join(' ').toLowerCase() &&
    (/^m/.test(elements[0].statement.keyword) || !!technologyDevice(technology, name))
  )
}

function select(subcircuits: Subcircuit[], patterns: string[]): Subcircuit[] {
  const chosen = new Set<Subcircuit>()
  for (const pattern of patterns) {
    const matches = subcircuits.filter(({ name }) => matchesGlob(pattern.toLowerCase(), name.toLowerCase()))
    const near = subcircuits.find(({ name }) => name.toLowerCase().includes(pattern.toLowerCase()))
    if (!matches.length)
      throw new InputError('spice.no-such-cell', `no cell matches "${pattern}"`, {
        place: { file: subcircuits[0].place.file },
        hint: near && `Did you mean ${near.name}?`,
      })
    for (const match of matches) chosen.add(match)
  }
  return subcircuits.filter((subcircuit) => chosen.has(subcircuit))
}
