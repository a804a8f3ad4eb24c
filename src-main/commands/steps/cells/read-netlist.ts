/** Reads a command's netlists, and keeps source places out of tasks: moving a cell in its file must not undo its cache. */
import { existsSync } from 'node:fs'
import { looksLikeExpression } from '../../../formats/expression/read-expression.ts'
import { pinRenaming, withRenamedPins } from '../../../formats/spice/plain-pins.ts'
import { readCells } from '../../../formats/spice/read-cells.ts'
import { errorOf } from '../../../jobs/task.ts'
import { withoutResistance, type Cell } from '../../../model/cells/circuit.ts'
import { InputError, warning, type Diagnostic } from '../../../model/diagnostics.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import type { NetlistOptions } from '../../framework/cell-options.ts'
import type { CommandContext } from '../../framework/context.ts'
import { expressionGate } from './expression-gate.ts'

export interface Netlist {
  cells: Cell[]
  /** Cells that could not be read. They have been reported. */
  failures: { name: string; diagnostic: Diagnostic }[]
}

type Request = NetlistOptions & { keepsResistance?: boolean }

/** Only characterisation simulates the resistors of cells.pex.spice. All else takes them for the wires that they are. */
function withIdealWires(cells: Cell[], context: CommandContext): Cell[] {
  const isExtracted = ({ resistors }: Cell): boolean =>
    resistors.length > 0 && resistors.every(({ nets }) => nets.some((net) => /\.\d+_*$/.test(net)))
  const first = cells.find(isExtracted)
  if (first) context.report(warning('spice.ideal-wires', 'extracted resistance is left out', { place: first.place }))
  return cells.map((cell) => (isExtracted(cell) ? withoutResistance(cell) : cell))
}

/** For commands that write views of the cells: each pin has one name, which every format can hold. */
export async function readNetlist(options: Request, context: CommandContext): Promise<Netlist> {
  const netlist = await readNetlistAsWritten(options, context)
  const cells = netlist.cells.map((cell) => {
    const renaming = pinRenaming(cell)
    if (!renaming.size) return cell
    const list = [...renaming].map(([from, to]) => `${from} is ${to}`).join(', ')
    context.report(
      warning('spice.pins-renamed', `in every file written, pin ${list}`, { place: cell.place, cell: cell.name }),
    )
    return withRenamedPins(cell, renaming)
  })
  return { ...netlist, cells }
}

/** An argument that is no file but an expression or a truth table stands for its static gate. */
export async function readNetlistAsWritten(
  options: Request,
  context: CommandContext,
  topsOnly = false,
): Promise<Netlist> {
  const expressions = options.netlist.filter((text) => looksLikeExpression(text) && !existsSync(text))
  const files = options.netlist.filter((text) => !expressions.includes(text))
  if (options.drive && !expressions.length)
    throw new InputError('usage.bad-option', '--drive sizes expressions, and none is given', {
      hint: 'For a netlist, use variants --drives',
    })
  const netlist = files.length
    ? read({ ...options, netlist: files }, await context.technology(), context, topsOnly)
    : { cells: [], failures: [] }
  for (const [at, text] of expressions.entries()) {
    const { cell } = await expressionGate(
      text,
      expressions.length > 1 ? `gate${at + 1}` : 'gate',
      { drive: options.drive },
      context,
    )
    if (namesOf(netlist).includes(cell.name))
      throw new InputError('expression.duplicate', `there are two cells named ${cell.name}`, {
        hint: 'Write NAME: before the expression',
      })
    netlist.cells.push(cell)
  }
  return netlist
}

/** Takes the devices of any process, unless `--tech` names one. */
export async function readAnyNetlist(
  options: NetlistOptions & { tech?: string },
  context: CommandContext,
): Promise<Netlist> {
  return read(options, options.tech ? await context.technology() : undefined, context)
}

function read(
  { netlist, cells: select, keepsResistance }: Request,
  technology: Technology | undefined,
  context: CommandContext,
  topsOnly = false,
): Netlist {
  const { sources } = context
  const files = netlist.map((path) => sources.text(path))
  const { cells, failures, warnings } = readCells(files, technology, {
    select,
    topsOnly,
    readInclude: sources.readInclude,
  })
  for (const warning of warnings) context.report(warning)
  const last = cells.length ? undefined : failures.pop()
  for (const { diagnostic } of failures) context.report(diagnostic)
  if (last) throw errorOf(last.diagnostic)
  return { cells: keepsResistance ? cells : withIdealWires(cells, context), failures }
}

export function namesOf({ cells, failures }: Netlist): string[] {
  return [...cells, ...failures].map(({ name }) => name)
}

export function withoutPlaces(cell: Cell): Cell {
  return {
    ...cell,
    place: undefined,
    transistors: cell.transistors.map((transistor) => ({ ...transistor, place: undefined })),
  }
}

/** Gives a task's diagnostic the line of the transistor that it names, or else the cell's. */
export function located(diagnostic: Diagnostic, cell: Cell): Diagnostic {
  const words = new Set(diagnostic.message.split(/[\s,:]+/))
  const named = cell.transistors.find(({ name }) => words.has(name))
  return { ...diagnostic, cell: cell.name, place: diagnostic.place ?? named?.place ?? cell.place }
}
